//! The usual benchmarks of timed automata, each sound and broken.

use std::collections::HashSet;
use std::sync::Mutex;

use devs::prelude::*;
use devs::verify::Mode;
use devs::{Forkable, StateEq};

use super::{MODES, secs, verifier};

#[path = "../../../examples/alternating_bit/model.rs"]
mod alternating_bit;
#[path = "../../../examples/csma_cd/model.rs"]
mod csma_cd;
#[path = "../../../examples/fischer/model.rs"]
mod fischer;
#[path = "../../../examples/train_gate/model.rs"]
mod train_gate;

/// The property holds in every mode, and fails for the broken model in a run that replays.
fn holds_unless_broken<M>(
    build: impl Fn(bool) -> M,
    is_safe: impl Fn(&M::State) -> bool + Send + Sync + Copy,
) where
    M: Model<State: Clone + StateEq> + Forkable,
{
    for mode in MODES {
        let report = verifier(build(false), mode)
            .always("safe", is_safe)
            .never_rests("alive")
            .run()
            .unwrap();
        assert_eq!([report.holds("safe"), report.holds("alive")], [Some(true); 2], "{report}");
    }
    // Under `select` the order of a tie happens to save Fischer's protocol.
    for mode in [Mode::Parallel, Mode::AnyOrder] {
        let broken = verifier(build(true), mode).always("safe", is_safe);
        let report = broken.run().unwrap();
        assert_eq!(report.holds("safe"), Some(false), "{report}");
        let witness = &report.trace("safe").unwrap().witness;
        assert!(!is_safe(broken.replay(witness, &mut ()).unwrap().model()));
        assert!(witness.steps < 30 && witness.end.ticks().is_multiple_of(1_000_000), "{report}");
    }
}

#[test]
fn fischer_excludes() {
    holds_unless_broken(
        |broken| fischer::fischer(3, broken),
        |net| net.processes.iter().filter(|each| each.inside()).count() <= 1,
    );
}

/// The counts are those of TChecker 0.8.
#[test]
fn fischer_has_the_states_that_other_tools_find() {
    for (processes, states) in [(2, 18), (3, 65), (4, 220), (5, 727), (6, 2378)] {
        let seen = Mutex::new(HashSet::new());
        let note = |net: &fischer::FischerState| {
            let phases: Vec<_> = net.processes.iter().map(|each| each.phase()).collect();
            seen.lock().unwrap().insert((phases, net.processes[0].owner))
        };
        let report = verifier(fischer::fischer(processes, false), Mode::AnyOrder)
            .always("new", note)
            .run()
            .unwrap();
        assert_eq!(
            (report.holds("new"), report.states, report.zones),
            (Some(true), states, states)
        );
    }
}

#[test]
fn two_trains_are_never_on_the_bridge() {
    holds_unless_broken(
        |broken| train_gate::railway(3, broken),
        |net| net.trains.iter().filter(|each| each.crossing()).count() <= 1,
    );
}

/// At best a train is stopped and restarted at once. At worst it waits for the first to come in 20 and
/// cross in 5, for each other to start in 15 and cross in 5, and then starts in 15.
#[test]
fn a_train_waits_at_most_for_all_the_others() {
    use train_gate::RailwayOutput::{Approach, Enter};
    for trains in 2..=3 {
        let report = verifier(train_gate::railway(trains, false), Mode::AnyOrder)
            .time_between("wait", |it| matches!(it, Approach(0)), |it| matches!(it, Enter(0)))
            .run();
        assert_eq!(report.unwrap().time_between("wait"), Some(secs(7, 20 * trains as u64)));
    }
}

#[test]
fn a_station_that_has_sent_for_a_slot_has_the_bus() {
    holds_unless_broken(
        |broken| csma_cd::network(3, broken),
        |net| {
            let sending = net.stations.iter().filter(|each| each.sending()).count();
            sending <= 1 || !net.stations.iter().any(|each| each.established())
        },
    );
}

#[test]
fn the_alternating_bit_keeps_the_order() {
    holds_unless_broken(
        |broken| alternating_bit::link(0.1, broken),
        |link| link.receiver.in_order(),
    );
    for (loss, most) in [(0.0, Time::secs(6)), (0.1, Time::NEVER)] {
        let report = verifier(alternating_bit::link(loss, false), Mode::Parallel)
            .time_between("gap", |_| true, |_| true)
            .run();
        assert_eq!(report.unwrap().time_between("gap"), Some(Time::secs(2)..=most));
    }
}
