//! Delays within bounds and choices, in a plain run.

use devs::prelude::*;
use devs::{Advance, ErrorKind};

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Habit {
    Ticks,
    AtLeast,
    AtLeastTicks,
    Keep,
    Empty,
    Endless,
    Never,
    NoOption,
    NoChance,
}

/// Its first event is at 1, and each later one as its habit says. It ignores its input.
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Drummer {
    #[input]
    nudge: (),
    #[output]
    beat: (),
    habit: Habit,
}

#[atomic(forkable)]
impl Atomic for Drummer {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(DrummerOutput::Beat);
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Advance {
        match self.habit {
            Habit::Ticks => Advance::within(Time::from_ticks(2)..=Time::from_ticks(5)),
            Habit::AtLeast => Advance::at_least(Time::secs(2), Time::secs(3)),
            Habit::AtLeastTicks => Advance::at_least(Time::TICK, Time::from_ticks(2)),
            Habit::Keep => Next::Keep.into(),
            Habit::Empty => Advance::within(Time::secs(2)..=Time::secs(1)),
            Habit::Endless => Advance::within(Time::secs(2)..=Time::NEVER),
            Habit::Never => Advance::at_least(Time::secs(2), Time::NEVER),
            Habit::NoOption => Time::secs(cx.choose(0) as u64).into(),
            Habit::NoChance => Time::secs(cx.chance(1.5).into()).into(),
        }
    }
}

fn gaps(mut sim: Simulation<Drummer>, count: usize) -> Vec<Time> {
    let dates: Vec<_> = (0..=count).map(|_| sim.step().unwrap().unwrap()[0].0).collect();
    dates.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The bounds are four standard deviations.
#[test]
fn a_plain_run_draws_from_the_stated_laws() {
    let ticks = gaps(Simulation::new(Drummer { habit: Habit::Ticks }), 8000);
    for each in (2..=5).map(Time::from_ticks) {
        assert!(ticks.iter().filter(|gap| **gap == each).count().abs_diff(2000) < 155);
    }
    assert!(ticks.iter().all(|gap| (2..=5).contains(&gap.ticks())));
    let open = gaps(Simulation::new(Drummer { habit: Habit::AtLeast }), 8000);
    let mean = open.iter().map(|gap| gap.as_secs_f64()).sum::<f64>() / 8000.0;
    assert!(open.iter().all(|gap| *gap >= Time::secs(2)) && (mean - 5.0).abs() < 0.135, "{mean}");
    // An exponential time exceeds its mean with the chance 1/e.
    assert!(open.iter().filter(|gap| **gap > Time::secs(5)).count().abs_diff(2943) < 173);
}

#[test]
fn the_default_confluent_keeps_the_interval_of_internal() {
    let mut nudged = Simulation::new(Drummer { habit: Habit::AtLeast });
    nudged.inject(Time::secs(1), DrummerInput::Nudge).unwrap();
    assert_eq!(gaps(nudged, 3), gaps(Simulation::new(Drummer { habit: Habit::AtLeast }), 3));
}

/// Has its event at 1, and leaves the delay open after each kind of transition.
#[atomic]
#[derive(Debug)]
struct Restless {
    #[input]
    nudge: (),
}

#[atomic]
impl Atomic for Restless {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn internal(&mut self) -> Advance {
        Advance::within(Time::secs(2)..=Time::secs(3))
    }

    fn external(&mut self, _: Bag<Self>) -> Advance {
        Advance::within(Time::secs(20)..=Time::secs(30))
    }
}

#[test]
fn the_default_confluent_draws_from_the_interval_of_external_if_that_has_one() {
    let mut sim = Simulation::new(Restless {});
    sim.inject(Time::secs(1), RestlessInput::Nudge).unwrap();
    sim.run_until(Time::secs(1)).unwrap();
    assert!((Time::secs(21)..=Time::secs(31)).contains(&sim.next_event()), "{}", sim.next_event());
}

#[test]
fn or_replaces_keep_and_nothing_else() {
    let [one, other] = [1, 2].map(|least| Advance::within(Time::secs(least)..=Time::secs(9)));
    assert_eq!([Advance::from(Next::Keep).or(other), one.or(other)], [other, one]);
}

#[test]
#[cfg(feature = "serde")]
fn a_saved_run_draws_the_same_delays() {
    let mut sim = Simulation::new(Drummer { habit: Habit::AtLeast });
    sim.run_until(Time::secs(50)).unwrap();
    let saved = serde_json::to_string(&sim).unwrap();
    assert_eq!(gaps(serde_json::from_str(&saved).unwrap(), 20), gaps(sim, 20));
}

#[test]
fn what_cannot_be_drawn_fails_the_model() {
    for (habit, cause) in [
        (Habit::Keep, "cannot return `Keep`"),
        (Habit::Empty, "end before they begin"),
        (Habit::Endless, "use `Advance::at_least`"),
        (Habit::Never, "takes no `NEVER`"),
        (Habit::NoOption, "nothing to choose from"),
        (Habit::NoChance, "not from 0 to 1"),
    ] {
        let error = Simulation::new(Drummer { habit }).run_until(Time::secs(9)).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::Panicked(said) if said.contains(cause)),
            "{error}"
        );
        assert_eq!((error.path(), error.date()), ("Drummer", Time::secs(1)));
    }
}

#[test]
fn an_open_delay_is_rounded_to_the_nearest_tick() {
    let gaps = gaps(Simulation::new(Drummer { habit: Habit::AtLeastTicks }), 2000);
    let least = gaps.iter().filter(|gap| **gap == Time::TICK).count() as f64;
    // The chance of less than half a tick more, within four standard deviations.
    assert!((least - 2000.0 * (1.0 - (-0.25_f64).exp())).abs() < 75.0, "{least}");
}
