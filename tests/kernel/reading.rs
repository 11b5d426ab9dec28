//! Reading a running model, and what its types say of themselves.

use devs::prelude::*;

use crate::parts::*;

#[choice]
enum Either {
    Relay(Relay),
}

coupled! {
    struct Shelf { boxed: Box<Relay>, chosen: Either, row: Vec<Relay>, lazy: Many<Relay> }
    couplings {}
}

fn shelf() -> Simulation<Shelf> {
    let (boxed, chosen) = (Box::new(relay(1)), Either::Relay(relay(2)));
    let lazy = Many::from_fn(1, |_| relay(4));
    Simulation::new(Shelf { boxed, chosen, row: vec![relay(3)], lazy })
}

#[test]
fn every_running_form_debugs_as_the_models_in_it() {
    let sim = shelf();
    let (model, [one, two, three, four]) = (sim.model(), [1, 2, 3, 4].map(relay));
    assert_eq!(
        format!("{:?}", (&model.boxed, &model.chosen, &model.row, &model.lazy)),
        format!("{:?}", (&one, &two, [&three], [&four]))
    );
    let whole =
        format!("Shelf {{ boxed: {one:?}, chosen: {two:?}, row: [{three:?}], lazy: [{four:?}] }}");
    assert_eq!(format!("{model:?}"), whole);
    assert!(format!("{sim:?}").contains(&whole));
}

#[test]
fn a_lazy_collection_knows_its_size_and_its_members() {
    let sizes = [0, 2].map(|len| Many::from_fn(len, |_| relay(1)));
    assert_eq!(sizes.map(|many| (many.len(), many.is_empty())), [(0, true), (2, false)]);
    let sim = shelf();
    let delays = (&sim.model().lazy).into_iter().map(|relay| relay.delay);
    assert_eq!(delays.collect::<Vec<_>>(), [secs(4)]);
}

#[test]
fn a_sink_gets_the_outputs_before_the_end() {
    let mut dates = Vec::new();
    Simulation::new(ticker(0, secs(1)))
        .run_before_with(secs(3), |date, _| dates.push(date))
        .unwrap();
    assert_eq!(dates, [secs(1), secs(2)]);
}

#[test]
#[cfg(feature = "serde")]
fn a_stored_run_whose_clock_has_passed_an_event_is_refused() {
    #[atomic]
    #[derive(Debug, serde::Serialize, serde::Deserialize)]
    struct Alarm;

    #[atomic]
    impl Atomic for Alarm {
        fn start(&mut self) -> Time {
            secs(77)
        }
    }

    let mut sim = Simulation::new(Alarm);
    sim.run_until(secs(55)).unwrap();
    let [stored, now, later] = [
        serde_json::to_string(&sim),
        serde_json::to_string(&secs(55)),
        serde_json::to_string(&secs(99)),
    ]
    .map(Result::unwrap);
    let error = serde_json::from_str::<Simulation<Alarm>>(&stored.replace(&now, &later));
    assert!(error.unwrap_err().to_string().contains("clock is later than its next event"));
}

#[test]
#[cfg(feature = "serde")]
fn a_stored_message_for_a_port_past_the_last_is_refused() {
    use serde::de::value::{Error, U32Deserializer};

    let read = <PipeInput as serde::Deserialize>::deserialize(U32Deserializer::<Error>::new(1));
    assert!(read.unwrap_err().to_string().starts_with("invalid value: integer `1`"));
}
