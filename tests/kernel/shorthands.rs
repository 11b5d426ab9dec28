//! `cx.send` and timers, each against the plain DEVS model that it stands for.

use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use crate::parts::*;

const BEAT: Time = Time::secs(3);

/// Echoes each input at once, and sends its count of inputs on every beat.
#[atomic(ports = Pipe)]
#[derive(Debug, Default)]
struct Echo {
    seen: Vec<Time>,
}

#[atomic]
impl Atomic for Echo {
    fn start(&mut self) -> Time {
        BEAT
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.seen.push(cx.elapsed().exact());
        bag.for_each(|PipeInput::Enter(value)| cx.send(PipeOutput::Leave(value)));
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PipeOutput::Leave(1000 + self.seen.len() as u32));
    }

    fn internal(&mut self) -> Time {
        BEAT
    }
}

/// The same with a passing phase and a saved sigma.
#[atomic(ports = Pipe)]
#[derive(Debug, Default)]
struct PlainEcho {
    seen: Vec<Time>,
    outbox: Vec<u32>,
    sigma: Time,
}

#[atomic]
impl Atomic for PlainEcho {
    fn start(&mut self) -> Time {
        self.sigma = BEAT;
        self.sigma
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.seen.push(cx.elapsed().exact());
        self.sigma -= cx.elapsed().exact();
        self.outbox.extend(bag.map(|PipeInput::Enter(value)| value));
        Next::After(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.outbox.iter().copied().map(PipeOutput::Leave));
        if self.outbox.is_empty() || self.sigma == Time::ZERO {
            out.send(PipeOutput::Leave(1000 + self.seen.len() as u32));
        }
    }

    fn internal(&mut self) -> Time {
        if std::mem::take(&mut self.outbox).is_empty() || self.sigma == Time::ZERO {
            self.sigma = BEAT;
        }
        self.sigma
    }
}

/// An input below 5 sets that timer, for as many seconds; one from 5 on cancels timer `input - 5`.
#[atomic(ports = Pipe)]
#[derive(Debug, Default)]
struct Alarms {
    #[timer]
    ring: u32,
    rung: Vec<(Time, u32)>,
}

#[atomic(allow(never_acts))]
impl Atomic for Alarms {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for PipeInput::Enter(value) in bag {
            if value < 5 {
                cx.set_timer(secs(value.into()), AlarmsTimer::Ring(value));
            } else {
                cx.cancel_timer(AlarmsTimer::Ring(value - 5));
            }
        }
        Next::Keep
    }

    fn output(&self, _: &mut Outputs<Self>) {
        unreachable!("a timer is no internal event")
    }

    fn timer(&mut self, AlarmsTimer::Ring(id): AlarmsTimer, cx: &mut Cx<Self>) -> Next {
        self.rung.push((cx.now(), id));
        Next::Keep
    }
}

/// The same with a list of deadlines, in the order set.
#[atomic(ports = Pipe)]
#[derive(Debug, Default)]
struct PlainAlarms {
    deadlines: Vec<(Time, u32)>,
    rung: Vec<(Time, u32)>,
}

impl PlainAlarms {
    fn step(&mut self, now: Time, rings: bool, inputs: impl Iterator<Item = PipeInput>) -> Time {
        let mut due: Vec<_> =
            self.deadlines.extract_if(.., |(date, _)| rings && *date == now).collect();
        for PipeInput::Enter(value) in inputs {
            due.retain(|(_, id)| *id != value % 5);
            self.deadlines.retain(|(_, id)| *id != value % 5);
            self.deadlines.extend((value < 5).then(|| (now + secs(value.into()), value)));
        }
        self.rung.extend(due);
        self.deadlines.iter().map(|(date, _)| *date - now).min().unwrap_or(Time::NEVER)
    }
}

#[atomic]
impl Atomic for PlainAlarms {
    fn output(&self, _: &mut Outputs<Self>) {}

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.step(cx.now(), true, std::iter::empty())
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        Next::After(self.step(cx.now(), false, bag))
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        self.step(cx.now(), true, bag)
    }
}

coupled! {
    #[ports(Pipe)]
    struct Driven<M: Model<Ports = Pipe>> { script: Script<u32>, model: M }
    couplings { self.enter -> model.enter; script.out -> model.enter; model.leave -> self.leave; }
}

type Step = Vec<(Time, PipeOutput)>;

/// The outputs of each step, and the final simulation, under inputs drawn from `seed`.
fn drive<M: Model<Ports = Pipe>>(
    model: M,
    seed: u64,
    settings: &Settings,
) -> (Vec<Step>, Simulation<Driven<M>>) {
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut dates: Vec<u64> = (0..25).map(|_| rng.random_range(0..20)).collect();
    dates.sort_unstable();
    let script = script(
        dates.into_iter().map(|date| (date, vec![rng.random_range(0..8)])).collect::<Vec<_>>(),
    );
    let mut sim = Simulation::with(Driven { script, model }, settings.clone());
    for _ in 0..10 {
        sim.inject(secs(rng.random_range(0..20)), PipeInput::Enter(rng.random_range(0..8)))
            .unwrap();
    }
    let mut steps = Vec::new();
    while sim.next_event() < secs(30) {
        steps.extend(sim.step().unwrap());
    }
    (steps, sim)
}

#[test]
fn sending_from_a_transition_is_a_passing_phase_with_a_saved_sigma() {
    for (seed, settings) in (0..100).zip(modes().iter().cycle()) {
        let (short, plain) =
            (drive(Echo::default(), seed, settings), drive(PlainEcho::default(), seed, settings));
        assert_eq!(short.0, plain.0, "seed {seed}");
        assert_eq!(short.1.model().model.seen, plain.1.model().model.seen, "seed {seed}");
    }
}

#[test]
fn timers_are_a_list_of_deadlines() {
    for (seed, settings) in (0..100).zip(modes().iter().cycle()) {
        let (short, plain) = (
            drive(Alarms::default(), seed, settings),
            drive(PlainAlarms::default(), seed, settings),
        );
        assert_eq!(short.0.len(), plain.0.len(), "seed {seed}");
        assert_eq!(short.1.model().model.rung, plain.1.model().model.rung, "seed {seed}");
        assert!(short.1.model().model.rung.len() > 3);
    }
}
