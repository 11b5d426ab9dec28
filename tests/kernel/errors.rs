use devs::prelude::*;
use devs::{Error, ErrorKind};

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Trouble {
    None,
    Delay(f64),
    PanicInStart,
    PanicInOutput,
    Fail,
}

/// Meets its trouble at date 2.
#[atomic]
#[derive(Debug)]
struct Faulty(Trouble);

#[atomic]
impl Atomic for Faulty {
    fn start(&mut self) -> Time {
        assert!(self.0 != Trouble::PanicInStart, "no start");
        secs(2)
    }

    fn output(&self, _: &mut Outputs<Self>) {
        assert!(self.0 != Trouble::PanicInOutput, "no output");
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        match self.0 {
            Trouble::Delay(delay) => return Time::from_secs_f64(delay),
            Trouble::Fail => cx.fail(std::io::Error::other("the pump is dry")),
            _ => {}
        }
        Time::NEVER
    }
}

coupled! { struct Room { pumps: Vec<Faulty> } }
coupled! { struct Plant { spare: Faulty, rooms: [Box<Room>; 2] } }

fn failure(trouble: Trouble) -> Error {
    let room = |last| Box::new(Room { pumps: vec![Faulty(Trouble::None), Faulty(last)] });
    let mut sim = Simulation::new(Plant {
        spare: Faulty(Trouble::None),
        rooms: [room(trouble), room(Trouble::None)],
    });
    let error = sim.run_until(Time::NEVER).unwrap_err();
    assert_eq!(sim.step().unwrap_err().to_string(), error.to_string());
    assert_eq!(error.path(), "rooms[0].pumps[1]");
    error
}

#[test]
fn a_bad_delay_tells_the_model_the_date_and_the_value() {
    let message = |delay| failure(Trouble::Delay(delay)).to_string();
    assert_eq!(message(-1.5), "`rooms[0].pumps[1]` panicked at date 2: the time -1.5 is negative");
    assert!(message(f64::NAN).ends_with("at date 2: the time NaN is not a number"));
    assert!(message(1e12).contains("at date 2: the time 1000000000000.0 is beyond the last date"));
    assert!(
        message(18_446_744_073.0).contains(
            "cannot schedule its next event at date 2: the time 2 + 18446744073 is beyond"
        )
    );
}

#[test]
fn a_panic_tells_the_model_and_the_date() {
    for (trouble, date, text) in
        [(Trouble::PanicInStart, 0, "no start"), (Trouble::PanicInOutput, 2, "no output")]
    {
        let error = failure(trouble);
        assert!(matches!(error.kind(), ErrorKind::Panicked(message) if message == text));
        assert_eq!(error.date(), secs(date));
    }
}

#[test]
#[cfg(feature = "threads")]
fn a_fault_on_a_worker_thread_is_the_same_error() {
    for trouble in [Trouble::PanicInOutput, Trouble::Delay(-1.0), Trouble::Fail] {
        let [alone, spread] = [1, 3].map(|threads| {
            let pumps = (0..50)
                .map(|index| Faulty(if index == 40 { trouble } else { Trouble::None }))
                .collect();
            let mut sim =
                Simulation::with(Room { pumps }, Settings::default().threads(threads).eager());
            sim.run_until(Time::NEVER).unwrap_err().to_string()
        });
        assert!(alone == spread && alone.starts_with("`pumps[40]`"), "{alone}; {spread}");
    }
}

#[test]
fn a_model_can_fail_with_an_error_of_its_own() {
    let error = failure(Trouble::Fail);
    assert_eq!(error.to_string(), "`rooms[0].pumps[1]` failed at date 2: the pump is dry");
    assert!(matches!(error.kind(), ErrorKind::Failed(cause) if cause.is::<std::io::Error>()));
    assert_eq!(
        Simulation::new(Faulty(Trouble::Fail)).run_until(secs(9)).unwrap_err().path(),
        "Faulty"
    );
}

#[test]
#[should_panic(expected = "the caller's own")]
fn a_panic_in_the_callers_closure_is_not_blamed_on_a_model() {
    let _ = Simulation::new(ticker(0, secs(1)))
        .run_until_with(secs(1), |_, _| panic!("the caller's own"));
}

coupled! {
    struct Bins { #[input] put: u32, bins: Vec<Relay>, #[data] watched: usize, recorder: Recorder<u32> }
    couplings {
        self.put(n) -> bins[60 / n as usize].enter;
        bins[watched].leave -> recorder.put;
    }
}
coupled! {
    struct Yard { script: Script<u32>, bins: Bins }
    couplings { script.out -> bins.put; }
}

#[test]
fn a_bad_index_names_the_coupling_the_index_and_the_date() {
    let message = |value, watched| {
        let bins = Bins { bins: vec![relay(1), relay(1)], watched, recorder: recorder() };
        Simulation::new(Yard { script: script([(3, vec![value])]), bins })
            .run_until(Time::NEVER)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message(30, 0),
        "in `bins` at date 3, the coupling `self.put(n) -> bins[60 / n as usize].enter` gives index 2, but the collection's length is 2"
    );
    assert!(message(60, 5).starts_with(
        "in `bins` at date 4, the coupling `bins[watched].leave -> recorder.put` gives index 5"
    ));
    assert_eq!(message(0, 0), "`bins` panicked at date 3: attempt to divide by zero");
}

coupled! {
    #[ports(Pipe)]
    #[devs(allow(unconnected))]
    struct Loop { lead: Relay, there: Relay, back: Relay, waiting: Ticker }
    couplings {
        self.enter -> lead.enter;
        lead.leave -> there.enter;
        there.leave(n @ 1..) -> back.enter(n - 1);
        back.leave -> there.enter;
    }
}

fn laps(laps: u32, settings: Settings) -> Result<usize, Error> {
    let model =
        Loop { lead: relay(0), there: relay(0), back: relay(0), waiting: ticker(0, secs(1)) };
    let mut sim = Simulation::with(model, settings);
    sim.inject(Time::ZERO, PipeInput::Enter(0))?;
    sim.inject(Time::millis(500), PipeInput::Enter(laps))?;
    sim.run_until(secs(1)).map(|outputs| outputs.len())
}

#[test]
fn a_zero_delay_cycle_is_reported_with_its_models() {
    for settings in modes() {
        let error = laps(u32::MAX, settings.max_steps_per_date(10_000)).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::ZeroDelayCycle { models, .. } if *models == ["back", "there"])
        );
        assert!(error.to_string().starts_with("date 0.5 has not ended after 10000 steps: a zero-delay cycle runs through `back`, `there`;"));
    }
}

#[test]
fn the_limit_counts_the_steps_of_one_date_exactly() {
    // The input, `lead`, two steps for each lap, and `there` once more.
    assert!(laps(10, Settings::default().max_steps_per_date(23)).is_ok());
    assert!(laps(10, Settings::default().max_steps_per_date(22)).is_err());
}

#[test]
fn a_million_zero_delay_steps_are_no_cycle() {
    assert!(laps(500_000, Settings::default()).is_ok());
}
