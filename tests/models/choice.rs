use devs::models::queueing::*;
use devs::prelude::*;

use crate::{child, explorable, modes, storable, trace};

#[choice]
#[derive(Clone, Debug)]
enum Step {
    Belt(Delay),
    Pool(Servers),
    #[cfg(any())]
    Absent(NoSuchModel),
    /// A coupled model among atomics.
    Desk(Station),
}

#[choice]
enum Generic<J: Payload + Sync, M: Model<Ports = Stage<J>>> {
    Belt(Delay<J>),
    Other(Box<M>),
}

#[choice]
enum Only {
    Belt(Delay),
}

const _: [fn(); 3] = [storable::<Step>, explorable::<Generic<u8, Delay<u8>>>, explorable::<Only>];

coupled! {
    struct Fed<M: Model<Ports = Stage<Job>>> { source: Source, step: M, sink: Sink }
    couplings { source.job -> step.arrive; step.depart -> sink.arrive; }
}

fn fed<M: Model<Ports = Stage<Job>>>(step: M, mode: &Settings) -> Simulation<Fed<M>> {
    Simulation::with(
        Fed { source: Source::poisson(2.0), step, sink: Sink::default() },
        mode.clone(),
    )
}

fn pool() -> Servers {
    Servers::new(2, Exponential::rate(1.0))
}

fn desk() -> Station {
    Station::new(Queue::fifo(), pool())
}

#[test]
fn a_choice_runs_exactly_as_the_model_that_it_holds() {
    let (end, belt) = (Time::secs(20), || Delay::new(Time::secs(1)));
    for mode in &modes() {
        assert_eq!(trace(fed(Step::Belt(belt()), mode), end), trace(fed(belt(), mode), end));
        assert_eq!(trace(fed(Only::Belt(belt()), mode), end), trace(fed(belt(), mode), end));
        assert_eq!(trace(fed(Step::Pool(pool()), mode), end), trace(fed(pool(), mode), end));
        let nested = Generic::Other(Box::new(Step::Desk(desk())));
        assert_eq!(trace(fed(nested, mode), end), trace(fed(desk(), mode), end));
        assert!(trace(fed(Generic::<_, Step>::Belt(belt()), mode), end).len() > 100);
    }
}

#[test]
fn the_chosen_model_can_be_read_and_observed() {
    let mut sim = fed(Step::Desk(desk()), &Settings::default());
    sim.run_until(Time::secs(50)).unwrap();
    let StepState::Desk(desk) = sim.model().step.chosen() else { panic!("a desk was chosen") };
    let inside = desk.queue.length() + desk.servers.busy();
    assert_eq!(inside as u64, sim.model().source.made() - sim.model().sink.received());
    let waiting = child(sim.part(), "step", None).observe("waiting");
    assert_eq!(waiting, Some(devs::Value::Int(desk.queue.length() as i128)));
}

#[test]
fn a_choice_is_stored_with_its_variant() {
    let sim = Simulation::new(Step::Pool(pool()));
    let stored = serde_json::to_string(sim.model()).unwrap();
    let read: <Step as Model>::State = serde_json::from_str(&stored).unwrap();
    assert!(matches!(read.chosen(), StepState::Pool(_)));
    assert_eq!(format!("{read:?}"), format!("{:?}", sim.model()));
}
