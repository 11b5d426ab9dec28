//! What the first of two ranks tells its transport, while the second has nothing to say.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use devs::BoxError;
use devs::inspect::{Event, EventKind, Monitor};
use devs::prelude::*;
use devs_runtime::ranks::{Codec, Shareable, Transport};
use serde::{Deserialize, Serialize};

use crate::parts::*;

struct Postcard;

impl Codec for Postcard {
    fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>, BoxError> {
        Ok(postcard::to_stdvec(value).map_err(|error| error.to_string())?)
    }

    fn decode<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T, BoxError> {
        Ok(postcard::from_bytes(bytes).map_err(|error| error.to_string())?)
    }
}

#[derive(Default)]
struct Log {
    meetings: AtomicUsize,
    marks: AtomicUsize,
    failed_at: OnceLock<usize>,
}

impl Transport for Log {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        2
    }

    fn exchange(&self, mut parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, BoxError> {
        self.meetings.fetch_add(1, Relaxed);
        parcels[1].clear();
        Ok(parcels)
    }

    fn mark(&self) {
        self.marks.fetch_add(1, Relaxed);
    }

    fn fails_at(&self, index: usize) {
        self.failed_at.set(index).unwrap();
    }
}

fn start<M: Shareable<Postcard>>(model: M) -> (Simulation<M>, Arc<Log>) {
    let log = Arc::new(Log::default());
    let transport: Arc<dyn Transport> = Arc::<Log>::clone(&log);
    (model.start_on_ranks(Settings::default(), &transport), log)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Deed {
    Sends,
    PanicsInOutput,
    Fails,
    FailsAndPanics,
}

/// Does its deed when it is `due`, or 5 after an input.
#[atomic(ports = Pipe)]
#[derive(Clone, Debug)]
struct Worker {
    due: Time,
    deed: Deed,
}

#[atomic]
impl Atomic for Worker {
    fn start(&mut self) -> Time {
        self.due
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(secs(5))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        assert!(self.deed != Deed::PanicsInOutput, "broken");
        out.send(PipeOutput::Leave(0));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        if self.deed != Deed::Sends {
            cx.fail("broken");
        }
        assert!(self.deed != Deed::FailsAndPanics, "broken");
        Time::NEVER
    }

    #[observe]
    fn due(&self) -> Time {
        self.due
    }
}

macro_rules! plant {
    ($($idle:ident)*) => {
        coupled! {
            #[ports(Pipe)]
            struct Plant { halt: Halt, workers: Many<Worker>, ticker: Ticker, $($idle: Halt),* }
            couplings {
                self.enter(nth) -> workers[nth as usize].enter;
                workers[0].leave -> workers[1].enter;
                workers[*].leave -> self.leave;
            }
        }

        /// The first two of four workers are on this rank. Their dates are in milliseconds.
        fn plant(own: [(u64, Deed); 2], lookahead: u64) -> Plant {
            let worker = move |nth: usize| Worker { due: Time::millis(own[nth].0), deed: own[nth].1 };
            let (workers, idle) = (Many::from_fn(4, worker).lookahead(secs(lookahead)), Halt { date: Time::NEVER });
            Plant { workers, ticker: ticker(0, secs(1)), $($idle: idle.clone(),)* halt: idle }
        }
    };
}

// So many components that a single process visits only the active ones.
plant!(a b c d e f g h i j k l m n o p q r s t u v w);

const SENDS: (u64, Deed) = (1000, Deed::Sends);

#[test]
fn a_rank_meets_the_others_when_only_their_members_have_an_input() {
    let (mut sim, log) = start(plant([SENDS; 2], 0));
    let before = log.meetings.load(Relaxed);
    for steps in 1..=3 {
        sim.inject(Time::ZERO, PipeInput::Enter(3)).unwrap();
        sim.step().unwrap();
        assert_eq!(log.meetings.load(Relaxed), before + steps);
    }
}

#[test]
fn every_date_is_settled() {
    let (mut sim, mut alarm) = (start(plant([SENDS; 2], 0)).0, crate::monitors::alarm(Time::NEVER));
    sim.watched(&mut alarm).run_until(secs(5)).unwrap();
    alarm.settled.dedup();
    assert_eq!(alarm.settled, [0, 1, 2, 3, 4, 5].map(secs));
}

/// Notes the number of marks at each transition.
struct Marks<'a>(&'a Log, Vec<usize>);

impl Monitor for Marks<'_> {
    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        let is_transition = matches!(event.kind, EventKind::Transition(_));
        self.1.extend(is_transition.then(|| self.0.marks.load(Relaxed)));
        Ok(())
    }
}

#[test]
fn marks_part_the_members_from_the_rest_and_end_with_a_failure() {
    let (mut sim, log) = start(Plant { halt: Halt { date: secs(1) }, ..plant([SENDS; 2], 0) });
    let mut marks = Marks(&log, Vec::new());
    sim.watched(&mut marks).step().unwrap();
    let [before, first, second, after] = marks.1[..] else { panic!("{:?}", marks.1) };
    assert!(before < first && first == second && second < after, "{:?}", marks.1);

    let (mut sim, log) = start(plant([SENDS, (1000, Deed::Fails)], 0));
    assert!(sim.step().is_err());
    assert_eq!(log.marks.load(Relaxed), second);
}

#[test]
fn a_member_that_fails_is_named_with_lookahead_as_without() {
    for deed in [Deed::PanicsInOutput, Deed::Fails, Deed::FailsAndPanics] {
        for (culprit, lookahead) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let mut own = [SENDS; 2];
            own[culprit].1 = deed;
            let (mut sim, log) = start(plant(own, lookahead));
            let error = sim.run_until(secs(2)).unwrap_err();
            assert_eq!(error.path(), format!("workers[{culprit}]"), "{deed:?}: {error}");
            assert_eq!(log.failed_at.get(), (deed == Deed::PanicsInOutput).then_some(&culprit));
        }
    }
}

#[test]
fn an_input_may_move_an_event_that_is_just_the_lookahead_away() {
    let outputs = start(plant([SENDS, (2000, Deed::Sends)], 1)).0.run_until(secs(9)).unwrap();
    assert_eq!(outputs, [1, 6].map(|date| (secs(date), PipeOutput::Leave(0))));
}

#[test]
fn a_stop_from_outside_the_collection_breaks_no_lookahead() {
    let plant = Plant { halt: Halt { date: secs(1) }, ..plant([(1500, Deed::Sends), SENDS], 1) };
    let (mut sim, _) = start(plant);
    assert_eq!(sim.run_until(secs(9)).unwrap(), [(secs(1), PipeOutput::Leave(0))]);
}

#[test]
fn a_view_may_name_a_member_of_any_rank_and_no_other() {
    let (sim, _) = start(plant([SENDS; 2], 0));
    let is_known = |index| View::new(&format!("workers[{index}].due")).unwrap().check(sim.part());
    assert_eq!([1, 3, 4].map(|index| is_known(index).is_ok()), [true, true, false]);
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Letter {
    text: u8,
    #[serde(skip)]
    postscript: u8,
}

coupled! {
    struct Post { #[output] out: Letter, senders: Many<Script<Letter>> }
    couplings { senders[*].out -> self.out; }
}

#[test]
fn a_message_crosses_ranks_only_if_it_arrives_whole() {
    let send = |postscript| {
        let senders =
            Many::from_fn(2, move |_| script([(1, vec![Letter { text: 1, postscript }])]));
        start(Post { senders }).0.run_until(secs(2))
    };
    assert!(matches!(
        send(0).unwrap()[..],
        [(_, PostOutput::Out(Letter { text: 1, postscript: 0 }))]
    ));
    assert!(send(7).unwrap_err().to_string().contains("cannot cross ranks"));
}
