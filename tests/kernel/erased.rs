//! A simulation without its type.

use devs::prelude::*;
use devs::{DynOptions, DynSimulation, Value};

use crate::parts::*;

coupled! {
    #[ports(Pipe)]
    struct Works { relay: Relay, tickers: Vec<Ticker> }
    couplings { self.enter -> relay.enter; relay.leave -> self.leave; }
}

fn works() -> Simulation<Works> {
    let tickers = vec![ticker(0, secs(1)), ticker(1, secs(2))];
    Simulation::new(Works { relay: relay(2), tickers })
}

#[test]
fn it_runs_on_another_thread_by_the_names_of_ports_and_paths() {
    let mut sim = DynSimulation::new(works());
    let ports = sim.part().description();
    assert_eq!((ports.inputs[0].name, ports.outputs[0].name), ("enter", "leave"));
    sim.inject(secs(1), "enter", Value::Int(7)).unwrap();
    let run = std::thread::spawn(move || (sim.run_until(secs(4)).unwrap(), sim));
    let (outputs, mut sim) = run.join().unwrap();
    let outputs: Vec<_> = outputs.iter().map(|sent| (sent.date, sent.port, &sent.value)).collect();
    assert_eq!(outputs, [(secs(3), "leave", &Value::Int(7))]);
    assert_eq!(
        sim.observe("tickers[*].ticks").unwrap(),
        [("tickers[0].ticks".into(), Value::Int(4)), ("tickers[1].ticks".into(), Value::Int(2))]
    );
}

#[test]
fn a_mistake_is_named_and_leaves_it_running() {
    let mut sim = DynSimulation::with(works(), DynOptions::default().cloneable());
    for (error, part) in [
        (sim.inject(secs(1), "entre", Value::Int(7)).unwrap_err(), "`enter`"),
        (sim.inject(secs(1), "enter", Value::Int(-7)).unwrap_err(), "-7"),
        (sim.inject(secs(1), "enter", Value::Float(0.5)).unwrap_err(), "0.5"),
        (sim.observe("tickers[0].tick").unwrap_err(), "`tickers[*].ticks`"),
        (sim.save().unwrap_err(), "saved"),
    ] {
        assert!(error.to_string().contains(part), "{error}");
    }
    assert!(sim.try_clone().unwrap().run_until(secs(9)).unwrap().is_empty());
    assert_eq!((sim.now(), sim.next_event()), (Time::ZERO, secs(1)));
}

#[test]
fn it_runs_by_steps_up_to_a_date_or_to_an_output() {
    let dates = |outputs: Vec<devs::DynOutput>| Vec::from_iter(outputs.iter().map(|it| it.date));
    let mut sim = DynSimulation::new(Simulation::new(ticker(0, secs(2))));
    assert_eq!(sim.step().unwrap().map(dates), Some(vec![secs(2)]));
    assert_eq!(dates(sim.run_before(secs(6)).unwrap()), [secs(4)]);
    assert_eq!(dates(sim.run_to_output(Some("tick"), secs(9)).unwrap()), [secs(6)]);
    assert_eq!(sim.now(), secs(6));
    assert!(sim.run_to_output(None, secs(7)).unwrap().is_empty());
    assert_eq!(sim.now(), secs(7));
    let error = sim.run_to_output(Some("tock"), secs(9)).unwrap_err();
    assert!(error.to_string().contains("no output `tock`; the model has `tick`"), "{error}");

    let paused = std::sync::atomic::AtomicBool::new(true);
    sim.watched(&mut ()).pause_on(&paused).run_until_with(secs(20), |_, _| Ok(())).unwrap();
    assert_eq!(sim.now(), secs(7));
}

#[test]
fn a_clone_of_the_options_allows_as_much() {
    for options in std::iter::repeat_n(DynOptions::default().cloneable(), 2) {
        assert!(DynSimulation::with(works(), options).try_clone().is_ok());
    }
}
