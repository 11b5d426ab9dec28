//! Which thread does the work. That the result is the same on any is tested with random models.

use std::thread::{self, ThreadId};

use devs::prelude::*;

use crate::parts::*;

/// Each second, sends the thread of its output and notes that of its transition.
#[atomic]
#[derive(Debug)]
struct Witness {
    #[output]
    spoke_on: ThreadId,
    moved_on: Option<ThreadId>,
    stops: bool,
}

#[atomic]
impl Atomic for Witness {
    fn start(&mut self) -> Time {
        secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(WitnessOutput::SpokeOn(thread::current().id()));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.moved_on = Some(thread::current().id());
        if self.stops {
            cx.stop();
        }
        secs(1)
    }

    #[observe]
    fn moved_elsewhere(&self) -> bool {
        self.moved_on.is_some_and(|thread| thread != thread::current().id())
    }
}

coupled! {
    struct Jury { #[output] spoke_on: ThreadId, witnesses: Vec<Witness> }
    couplings { witnesses[*].spoke_on -> self.spoke_on; }
}

fn jury(size: usize, stopper: Option<usize>, settings: Settings) -> Simulation<Jury> {
    let witness = |index| Witness { moved_on: None, stops: Some(index) == stopper };
    Simulation::with(Jury { witnesses: (0..size).map(witness).collect() }, settings)
}

/// How many of the next second's outputs, and of its transitions, are on other threads.
fn elsewhere(sim: &mut Simulation<Jury>) -> [usize; 2] {
    let (here, outputs) = (thread::current().id(), sim.run_until(sim.now() + secs(1)).unwrap());
    [
        outputs.iter().filter(|(_, JuryOutput::SpokeOn(thread))| *thread != here).count(),
        sim.model().witnesses.iter().filter(|witness| witness.moved_on != Some(here)).count(),
    ]
}

#[test]
fn outputs_and_transitions_run_on_the_threads_that_are_asked_for() {
    for size in [3, 40] {
        let mut sim = jury(size, None, Settings::default().threads(2).eager());
        assert_eq!(elsewhere(&mut sim), [size; 2]);
        sim.set_threads(1);
        assert_eq!(elsewhere(&mut sim), [0; 2]);
    }
}

#[test]
fn a_small_step_stays_on_the_callers_thread() {
    let mut sim = jury(15, None, Settings::default().threads(2));
    (0..100).for_each(|_| assert_eq!(elsewhere(&mut sim), [0; 2]));
}

#[test]
fn a_member_on_another_thread_can_stop_the_run() {
    let mut sim = jury(40, Some(17), Settings::default().threads(2).eager());
    sim.run_until(secs(9)).unwrap();
    assert_eq!((sim.stopped(), sim.now()), (true, secs(1)));
}

#[test]
#[cfg(feature = "serde")]
fn threads_are_set_without_the_type_too() {
    coupled! {
        struct Gallery { witnesses: Vec<Witness> }
        couplings {}
    }

    let witnesses = (0..3).map(|_| Witness { moved_on: None, stops: false }).collect();
    let sim = Simulation::with(Gallery { witnesses }, Settings::default().eager());
    let mut sim = devs::DynSimulation::new(sim);
    sim.set_threads(2);
    sim.run_until(secs(1)).unwrap();
    let moved = sim.observe("witnesses[*].moved_elsewhere").unwrap();
    assert_eq!(Vec::from_iter(moved.into_iter().map(|it| it.1)), vec![devs::Value::Bool(true); 3]);
}

#[test]
fn erratic_spreading_uses_the_threads_for_some_small_steps_and_not_for_all() {
    let mut sim = jury(3, None, Settings::default().threads(2).erratic());
    let moved: Vec<_> = (0..40).map(|_| elsewhere(&mut sim)[1]).collect();
    assert!(moved.contains(&0) && moved.contains(&3), "{moved:?}");
}
