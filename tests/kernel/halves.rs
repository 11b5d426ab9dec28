//! A step in two halves at its edges. That joined simulations are one model is tested with random ones.

use devs::ErrorKind;
use devs::prelude::*;

use crate::parts::*;

/// Stops the run on a zero, and fails on anything else.
#[atomic(ports = Pipe)]
#[derive(Debug)]
struct Fuse {}

#[atomic]
impl Atomic for Fuse {
    fn output(&self, _: &mut Outputs<Self>) {}

    fn external(&mut self, mut bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if bag.all(|input| input == PipeInput::Enter(0)) {
            cx.stop()
        } else {
            cx.fail("blown")
        }
        Next::Keep
    }
}

fn enter<M: Model<Ports = Pipe>>(
    sim: &mut Simulation<M>,
    date: u64,
    number: u32,
) -> Result<(), devs::Error> {
    let mut step = sim.begin_step(secs(date))?;
    step.inject(PipeInput::Enter(number));
    step.finish()
}

#[test]
fn a_step_that_is_dropped_is_finished() {
    let mut sim = Simulation::new(relay(2));
    sim.begin_step(secs(1)).unwrap().inject(PipeInput::Enter(7));
    assert_eq!(sim.next_event(), secs(3));
    assert!(sim.begin_step(secs(3)).unwrap().outputs().eq([PipeOutput::Leave(7)]));
    assert_eq!((sim.model().held, sim.next_event()), (None, Time::NEVER));
}

#[test]
fn finishing_gives_the_failure_of_a_transition() {
    let error = enter(&mut Simulation::new(Fuse {}), 1, 9).unwrap_err();
    assert!(!error.is_refusal());
    assert_eq!(format!("{error:?}"), "`Fuse` failed at date 1: blown");
}

#[test]
fn after_a_stop_a_step_may_begin_at_that_date_and_no_later() {
    let mut sim = Simulation::new(Fuse {});
    enter(&mut sim, 1, 0).unwrap();
    let error = enter(&mut sim, 2, 0).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::EventSkipped(date) if *date == secs(1)), "{error}");
    assert!(error.is_refusal());
    enter(&mut sim, 1, 0).unwrap();
}

#[test]
fn steps_in_halves_count_towards_the_limit_unless_nothing_happens_in_them() {
    let mut sim = Simulation::with(relay(5), Settings::default().max_steps_per_date(3));
    (0..9).for_each(|_| sim.begin_step(secs(1)).unwrap().finish().unwrap());
    (0..3).for_each(|number| enter(&mut sim, 1, number).unwrap());
    let error = enter(&mut sim, 1, 3).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::ZeroDelayCycle { steps: 3, .. }), "{error}");
}

#[test]
#[cfg(feature = "serde")]
fn a_stop_in_a_step_shows_without_the_type_too() {
    let mut sim = Simulation::new(Fuse {});
    enter(&mut sim, 1, 0).unwrap();
    assert!(devs::DynSimulation::new(sim).stopped());
}
