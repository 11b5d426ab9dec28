//! A model that has been in its first state for a while when it starts: `t_last = t − e`, and
//! `t_next = t_last + ta(s)`.

use devs::Advance;
use devs::explore::Explorer;
use devs::prelude::*;
use devs::verify::Verifier;
use serde::{Deserialize, Serialize};

/// Rings ten seconds after its last transition, and tells its elapsed time.
#[atomic(derive(PartialEq))]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Oven {
    #[input]
    look: (),
    #[output]
    elapsed: Time,
    age: Time,
}

#[atomic]
impl Atomic for Oven {
    fn initial_elapsed(&self) -> Time {
        self.age
    }
    fn start(&mut self) -> Time {
        Time::secs(10)
    }
    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(OvenOutput::Elapsed(cx.elapsed().exact()));
    }
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        cx.send(OvenOutput::Elapsed(cx.elapsed().exact()));
        Next::Keep
    }
}

fn told(sim: &mut Simulation<Oven>) -> Vec<[f64; 2]> {
    let outputs = sim.run_until(Time::NEVER).unwrap().into_iter();
    outputs.map(|(date, OvenOutput::Elapsed(time))| [date, time].map(Time::as_secs_f64)).collect()
}

#[test]
fn the_first_event_comes_sooner_and_the_elapsed_time_counts_until_the_first_transition() {
    for settings in [Settings::default(), Settings::default().classic()] {
        let mut sim = Simulation::with(Oven { age: Time::secs(4) }, settings);
        assert_eq!(told(&mut sim.clone()), [[6.0, 10.0]]);
        let mut confluent = sim.clone();
        confluent.inject(Time::secs(6), OvenInput::Look).unwrap();
        assert_eq!(told(&mut confluent), [[6.0, 10.0], [6.0, 0.0]]);
        sim.inject(Time::secs(1), OvenInput::Look).unwrap();
        sim.inject(Time::secs(3), OvenInput::Look).unwrap();
        assert_eq!(told(&mut sim), [[1.0, 5.0], [3.0, 2.0], [6.0, 3.0]]);
    }
}

#[test]
fn a_saved_simulation_keeps_it() {
    for age in [Time::from_ticks(1), Time::from_ticks(2), Time::secs(4)] {
        let mut sim = Simulation::new(Oven { age });
        sim.run_until(Time::secs(2)).unwrap();
        let binary = postcard::from_bytes(&postcard::to_stdvec(&sim).unwrap()).unwrap();
        let text = serde_json::from_str(&serde_json::to_string(&sim).unwrap()).unwrap();
        for mut copy in [binary, text] as [Simulation<Oven>; 2] {
            let rings = (Time::secs(10) - age, OvenOutput::Elapsed(Time::secs(10)));
            assert_eq!(copy.run_until(Time::NEVER).unwrap(), [rings]);
        }
    }
}

#[test]
fn a_simulation_that_is_saved_at_the_date_of_a_transition_counts_from_that() {
    let mut sim = Simulation::new(Oven { age: Time::secs(4) });
    sim.inject(Time::secs(2), OvenInput::Look).unwrap();
    sim.run_until(Time::secs(2)).unwrap();
    let mut copy = postcard::from_bytes(&postcard::to_stdvec(&sim).unwrap()).unwrap();
    assert_eq!(told(&mut copy), [[6.0, 4.0]]);
}

#[test]
fn it_may_reach_the_first_time_advance_but_not_pass_it() {
    assert_eq!(told(&mut Simulation::new(Oven { age: Time::secs(10) })), [[0.0, 10.0]]);
    let error = Simulation::new(Oven { age: Time::secs(11) }).run_until(Time::NEVER).unwrap_err();
    assert!(error.to_string().contains("11 is beyond the first time advance, 10"), "{error}");
    let error = Simulation::new(Oven { age: Time::MAX }).run_until(Time::NEVER).unwrap_err();
    assert!(error.to_string().contains("a quarter of the horizon"), "{error}");
}

coupled! {
    struct Bakery { #[input] buy: Oven, #[output] rang: Time, old: Vec<Oven>, new: Dynamic<Oven> }
    couplings { self.buy -> new.add; old[*].elapsed -> self.rang; new[*].elapsed -> self.rang; }
}

#[test]
fn members_have_their_own_on_threads_and_when_added_later() {
    let old = (0..3000).map(|index| Oven { age: Time::secs(index % 3) }).collect();
    let mut sim =
        Simulation::with(Bakery { old, new: Dynamic::new() }, Settings::default().threads(2));
    sim.inject(Time::secs(5), BakeryInput::Buy(Oven { age: Time::secs(3) })).unwrap();
    sim.run_until(Time::secs(6)).unwrap();
    let saved = postcard::from_bytes(&postcard::to_stdvec(&sim).unwrap()).unwrap();
    for mut sim in [sim, saved] {
        let rang = sim.run_until(Time::NEVER).unwrap();
        assert!(rang.iter().all(|(_, BakeryOutput::Rang(elapsed))| *elapsed == Time::secs(10)));
        let at = |date| rang.iter().filter(|(when, _)| *when == Time::secs(date)).count();
        assert_eq!([8, 9, 10, 12].map(at), [1000, 1000, 1000, 1]);
    }
}

/// Tells whether it has been shut for five seconds.
#[atomic(derive(PartialEq))]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Door {
    #[input]
    knock: (),
    #[output]
    cold: bool,
    was_cold: bool,
}

#[atomic(forkable)]
impl Atomic for Door {
    fn initial_elapsed(&self) -> Time {
        Time::secs(3)
    }
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.was_cold = cx.elapsed() >= Time::secs(5);
        cx.send(DoorOutput::Cold(self.was_cold));
        Next::Keep
    }
}

#[test]
fn the_explorer_splits_where_the_whole_elapsed_time_meets_the_limit() {
    let histories = |first: Time, last: Time| {
        let explorer = Explorer::until(Time::secs(9)).input(first..=last, DoorInput::Knock);
        explorer.explore(Door { was_cold: false }).unwrap().histories().count()
    };
    let (limit, tick) = (Time::secs(2), Time::from_ticks(1));
    assert_eq!(histories(Time::secs(1), limit - tick), 1);
    assert_eq!(histories(limit - tick, limit), 2);
    assert_eq!(histories(limit, Time::secs(8)), 1);
}

#[test]
fn a_saved_state_equals_the_original() {
    use devs::StateEq;

    let mut sim = Simulation::new(Door { was_cold: false });
    sim.run_until(Time::secs(1)).unwrap();
    let copy: Simulation<Door> = postcard::from_bytes(&postcard::to_stdvec(&sim).unwrap()).unwrap();
    assert!(copy.model().state_eq(sim.model()));
}

#[test]
fn the_verifier_counts_it_up_to_the_first_transition_alone() {
    let may_be_cold = |last: Time, again: Option<Time>| {
        let verifier = Verifier::new(Door { was_cold: false })
            .input(Time::secs(1)..=last, DoorInput::Knock)
            .inputs(again.map(|date| (date..=date, DoorInput::Knock)))
            .possibly("cold", |door: &<Door as Model>::State| door.was_cold);
        verifier.run().unwrap().holds("cold").unwrap()
    };
    let (limit, tick) = (Time::secs(2), Time::from_ticks(1));
    assert!(may_be_cold(limit, None) && !may_be_cold(limit - tick, None));
    assert!(may_be_cold(limit - tick, Some(Time::secs(6))));
    assert!(!may_be_cold(limit - tick, Some(Time::secs(6) - tick)));
}

#[atomic]
#[derive(Debug)]
struct Fuse {
    age: Time,
}

#[atomic(forkable)]
impl Atomic for Fuse {
    fn initial_elapsed(&self) -> Time {
        self.age
    }
    fn start(&mut self) -> Advance {
        Advance::within(Time::secs(2)..=Time::secs(6))
    }
}

#[test]
fn of_an_open_delay_only_what_has_not_passed_is_drawn() {
    for (age, least, most) in [(1, 1.0, 5.0), (4, 0.0, 2.0), (6, 0.0, 0.0)] {
        let first = |seed| {
            let fuse = Fuse { age: Time::secs(age) };
            Simulation::with(fuse, Settings::default().seed(seed)).next_event().as_secs_f64()
        };
        let dates: Vec<_> = (0..400).map(first).collect();
        assert!(dates.iter().all(|date| (least..=most).contains(date)));
        assert!((dates.iter().sum::<f64>() / 400.0 - (least + most) / 2.0).abs() < 0.2);
    }
}

#[test]
fn an_atomic_without_one_stores_none() {
    #[atomic]
    #[derive(Debug)]
    struct Plain {
        age: Time,
    }
    #[atomic(forkable)]
    impl Atomic for Plain {
        fn start(&mut self) -> Advance {
            self.age.into()
        }
    }
    // Nor does one that cannot read its elapsed time.
    assert_eq!(size_of::<<Fuse as Model>::State>(), size_of::<<Plain as Model>::State>());
}
