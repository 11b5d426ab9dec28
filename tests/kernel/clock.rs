use devs::ErrorKind;
use devs::prelude::*;

use crate::parts::*;

coupled! {
    struct TwoClocks { fast: Ticker, slow: Ticker, recorder: Recorder<u32> }
    couplings { fast.tick -> recorder.put; slow.tick -> recorder.put; }
}

#[test]
fn ten_tenths_meet_one_second_in_one_bag() {
    let (fast, slow) = (ticker(1, Time::from_secs_f64(0.1)), ticker(2, secs(1)));
    let mut sim = Simulation::new(TwoClocks { fast, slow, recorder: recorder() });
    sim.run_until(secs(10_000)).unwrap();
    let bags = &sim.model().recorder.bags;
    let met: Vec<_> =
        bags.iter().filter(|(_, bag)| *bag == [1, 2]).map(|(date, _)| *date).collect();
    assert_eq!(met, (1..=10_000).map(secs).collect::<Vec<_>>());
    assert_eq!(bags.len(), 100_000);
}

#[test]
fn run_until_leaves_the_clock_at_its_end() {
    let mut sim = Simulation::new(ticker(0, secs(3)));
    let outputs = sim.run_until(secs(1000)).unwrap();
    assert_eq!((outputs.len(), outputs[332].0), (333, secs(999)));
    assert_eq!((sim.now(), sim.next_event()), (secs(1000), secs(1002)));
}

#[test]
fn running_to_one_date_twice_is_running_once() {
    let mut sim = Simulation::new(ticker(0, secs(1)));
    assert_eq!(sim.run_until(secs(2)).unwrap().len(), 2);
    assert_eq!(sim.run_until(secs(2)).unwrap(), []);
    assert_eq!(sim.run_before(secs(2)).unwrap(), []);
    assert_eq!((sim.now(), sim.model().ticks), (secs(2), 2));
}

#[test]
fn run_before_leaves_a_date_open_and_run_until_closes_it() {
    let mut sim = Simulation::new(relay(2));
    sim.inject(secs(1), PipeInput::Enter(1)).unwrap();
    assert_eq!(sim.run_before(secs(3)).unwrap(), []);
    assert_eq!((sim.now(), sim.next_event()), (secs(3), secs(3)));
    sim.inject(secs(3), PipeInput::Enter(2)).unwrap();
    assert_eq!(sim.run_until(secs(3)).unwrap(), [(secs(3), PipeOutput::Leave(1))]);

    let error = sim.inject(secs(3), PipeInput::Enter(3)).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::DateClosed) && error.to_string().contains("`run_before`")
    );
    assert_eq!(sim.run_until(Time::NEVER).unwrap(), [(secs(5), PipeOutput::Leave(2))]);
    assert_eq!(sim.now(), secs(5));
}

#[test]
fn the_past_is_refused_and_the_run_can_go_on() {
    let mut sim = Simulation::new(relay(1));
    sim.run_until(secs(5)).unwrap();
    let error = sim.inject(secs(4), PipeInput::Enter(1)).unwrap_err();
    assert_eq!(error.to_string(), "date 4 is in the past: the clock of `Relay` reads 5");
    assert!(matches!(sim.run_until(secs(4)).unwrap_err().kind(), ErrorKind::InThePast(_)));
    assert!(matches!(
        sim.inject(Time::NEVER, PipeInput::Enter(1)).unwrap_err().kind(),
        ErrorKind::InputAtNever
    ));
    sim.inject(secs(6), PipeInput::Enter(1)).unwrap();
    assert_eq!(sim.run_until(Time::NEVER).unwrap().len(), 1);
}

#[test]
fn a_step_is_one_round_of_transitions() {
    let mut sim = Simulation::new(relay(0));
    sim.inject(secs(1), PipeInput::Enter(7)).unwrap();
    assert_eq!(sim.step().unwrap(), Some(vec![]));
    assert_eq!((sim.now(), sim.model().held), (secs(1), Some(7)));
    assert_eq!(sim.step().unwrap(), Some(vec![(secs(1), PipeOutput::Leave(7))]));
    assert_eq!(sim.step().unwrap(), None);
}

#[test]
fn a_passive_model_never_fires() {
    let mut sim = Simulation::new(ticker(0, Time::NEVER));
    assert_eq!(sim.run_until(Time::MAX).unwrap(), []);
    assert_eq!(sim.run_until(Time::NEVER).unwrap(), []);
    assert_eq!((sim.model().ticks, sim.next_event()), (0, Time::NEVER));
}

#[test]
fn an_event_can_fall_on_the_last_date() {
    let mut sim = Simulation::new(Relay { delay: Time::MAX, held: None });
    sim.inject(Time::ZERO, PipeInput::Enter(1)).unwrap();
    assert_eq!(sim.run_before(Time::NEVER).unwrap(), [(Time::MAX, PipeOutput::Leave(1))]);
}

/// Beats every 3 seconds, and notes what each transition sees.
#[atomic]
#[derive(Debug, Default)]
struct Heart {
    #[input]
    poke: (),
    #[input]
    halt: (),
    log: Vec<String>,
}

impl Heart {
    fn note(&mut self, kind: &str, cx: &Cx<Self>) {
        self.log.push(format!(
            "{kind} at {} after {} with {} left",
            cx.now(),
            cx.elapsed().exact(),
            cx.remaining()
        ));
    }
}

#[atomic]
impl Atomic for Heart {
    fn start(&mut self) -> Time {
        secs(3)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.note("internal", cx);
        secs(3)
    }

    fn external(&mut self, mut bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.note("external", cx);
        if bag.any(|input| matches!(input, HeartInput::Halt)) {
            cx.stop();
            return Next::After(Time::ZERO);
        }
        Next::Keep
    }
}

#[test]
fn the_default_confluent_is_internal_then_external_and_keep_does_not_drift() {
    let mut sim = Simulation::new(Heart::default());
    sim.inject(secs(1), HeartInput::Poke).unwrap();
    sim.inject(secs(3), HeartInput::Poke).unwrap();
    sim.run_until(secs(6)).unwrap();
    let expected = [
        "external at 1 after 1 with 2 left",
        "internal at 3 after 2 with 0 left",
        "external at 3 after 0 with 3 left",
        "internal at 6 after 3 with 0 left",
    ];
    assert_eq!(sim.model().log, expected);
}

#[test]
fn stop_ends_the_run_when_its_date_is_over() {
    let mut sim = Simulation::new(Heart::default());
    sim.inject(secs(4), HeartInput::Halt).unwrap();
    sim.inject(secs(5), HeartInput::Poke).unwrap();
    for _ in 0..2 {
        sim.run_until(secs(100)).unwrap();
        assert_eq!(sim.model().log.last().unwrap(), "internal at 4 after 0 with 0 left");
        assert_eq!((sim.now(), sim.stopped(), sim.next_event()), (secs(4), true, Time::NEVER));
    }
}

#[atomic]
#[derive(Debug, Default)]
struct OwnConfluent {
    #[input]
    poke: (),
    confluents: u32,
    beats: u32,
}

#[atomic]
impl Atomic for OwnConfluent {
    fn start(&mut self) -> Time {
        Time::millis(100)
    }

    fn internal(&mut self) -> Time {
        self.beats += 1;
        Time::millis(100)
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn confluent(&mut self, bag: Bag<Self>) -> Time {
        self.confluents += 1;
        self.external(bag).or(self.internal())
    }
}

#[test]
fn an_input_on_an_event_calls_confluent_once() {
    let mut sim = Simulation::new(OwnConfluent::default());
    sim.inject(Time::millis(700), OwnConfluentInput::Poke).unwrap();
    sim.inject(Time::millis(700), OwnConfluentInput::Poke).unwrap();
    sim.run_until(secs(1)).unwrap();
    assert_eq!(
        (sim.model().confluents, sim.model().beats, sim.next_event()),
        (1, 10, Time::millis(1100))
    );
}

#[test]
fn a_run_pauses_between_dates_and_goes_on() {
    use std::sync::atomic::{AtomicBool, Ordering};
    let (mut sim, flag) = (Simulation::new(ticker(0, secs(1))), AtomicBool::new(false));
    let at_third = |date, _| {
        flag.store(date == secs(3), Ordering::Relaxed);
        Ok(())
    };
    sim.watched(&mut ()).pause_on(&flag).run_until_with(secs(10), at_third).unwrap();
    assert_eq!((sim.now(), sim.model().ticks), (secs(3), 3));
    assert_eq!(sim.run_until(secs(10)).unwrap().len(), 7);
}

#[test]
fn a_clone_runs_on_by_itself() {
    let mut sim = Simulation::new(relay(2));
    sim.inject(secs(1), PipeInput::Enter(1)).unwrap();
    sim.run_until(secs(1)).unwrap();
    let mut what_if = sim.clone();
    what_if.inject(secs(2), PipeInput::Enter(2)).unwrap();
    assert_eq!(what_if.run_until(Time::NEVER).unwrap(), [(secs(4), PipeOutput::Leave(2))]);
    assert_eq!(sim.run_until(Time::NEVER).unwrap(), [(secs(3), PipeOutput::Leave(1))]);
}

/// Compares its elapsed time in every way, and from both sides, with each bound that it is sent.
#[atomic]
#[derive(Debug)]
struct Comparer {
    #[input]
    bound: Time,
    compared: usize,
}

#[atomic]
impl Atomic for Comparer {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        fn compare<A: PartialOrd<B>, B>(a: A, b: B) -> ([bool; 5], Option<std::cmp::Ordering>) {
            ([a < b, a <= b, a == b, a >= b, a > b], a.partial_cmp(&b))
        }
        for ComparerInput::Bound(bound) in bag {
            assert_eq!(Time::from(cx.elapsed()), secs(2));
            assert_eq!(compare(cx.elapsed(), bound), compare(secs(2), bound));
            assert_eq!(compare(bound, cx.elapsed()), compare(bound, secs(2)));
            self.compared += 1;
        }
        Next::Keep
    }
}

#[test]
fn an_elapsed_time_compares_as_the_time_that_it_is() {
    let mut sim = Simulation::new(Comparer { compared: 0 });
    for bound in [Time::ZERO, secs(2) - Time::TICK, secs(2), secs(2) + Time::TICK, Time::NEVER] {
        sim.inject(secs(2), ComparerInput::Bound(bound)).unwrap();
    }
    sim.run_until(secs(2)).unwrap();
    assert_eq!(sim.model().compared, 5);
}
