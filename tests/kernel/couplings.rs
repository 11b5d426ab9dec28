use devs::prelude::*;

use crate::parts::*;

const THIRD: usize = 2;

#[derive(Clone, Debug, PartialEq)]
struct Scaled {
    factor: u32,
    value: u32,
}

coupled! {
    struct Forms {
        sources: Vec<Script<u32>>,
        all: Recorder<(usize, u32)>,
        picked: Recorder<(&'static str, u32)>,
        filtered: Recorder<u32>,
        scaled: Recorder<Scaled>,
        targets: Many<Recorder<(usize, u32)>>,
        #[data] chosen: usize,
        #[data] factor: u32,
        #[data] table: Vec<u32>,
    }
    couplings {
        sources[i].out(n) -> all.put(i, n);
        sources[0].out(n) -> picked.put(("literal", n));
        sources[chosen].out(n) -> picked.put(("data", n));
        sources[(THIRD)].out(n) -> picked.put(("constant", n));
        sources[sources.len() - 1].out(n) -> picked.put(("last", n));
        sources[*].out(10 | 30..=39) -> filtered.put;
        sources[i].out(n) -> filtered.put(table[i] + n) if n > factor * 15;
        sources[0].out(value) -> scaled.put(Scaled { factor, value });
        sources[1].out(factor) -> scaled.put(Scaled { factor, value: table.iter().map(|chosen| chosen / 1000).sum() });
        sources[0].out(n) -> targets[*].put((9, n));
        sources[i].out(n) -> targets[j in 0..targets.len()].put((j, n)) if i == 1 && j != i;
        sources[2].out(n) -> targets[chosen].put((chosen, n));
    }
}

#[test]
fn every_form_of_coupling_routes_as_written() {
    let forms = Forms {
        sources: [10, 20, 30, 40].map(|value| script([(1, vec![value])])).into(),
        all: recorder(),
        picked: recorder(),
        filtered: recorder(),
        scaled: recorder(),
        targets: Many::from_fn(3, |_| recorder()),
        chosen: 1,
        factor: 2,
        table: vec![1000, 2000, 3000, 4000],
    };
    let sim = finished(forms, Settings::default());
    let model = sim.model();
    assert_eq!(model.all.all(), [(0, 10), (1, 20), (2, 30), (3, 40)]);
    assert_eq!(model.picked.all(), [("literal", 10), ("data", 20), ("constant", 30), ("last", 40)]);
    assert_eq!(model.filtered.all(), [10, 30, 4040]);
    assert_eq!(
        model.scaled.all(),
        [Scaled { factor: 2, value: 10 }, Scaled { factor: 20, value: 10 }]
    );
    let targets: Vec<_> = model.targets.iter().map(|target| target.all()).collect();
    assert_eq!(targets, [[(9, 10), (0, 20)], [(9, 10), (1, 30)], [(9, 10), (2, 20)]]);
    assert_eq!(model.chosen, 1);
}

coupled! {
    struct Overlap { #[input] pair: (u32, u32), recorder: Recorder<(u32, u32)> }
    couplings { self.pair((0, _) | (_, 0)) -> recorder.put; }
}

#[test]
fn a_message_that_matches_two_alternatives_arrives_once() {
    let mut sim = Simulation::new(Overlap { recorder: recorder() });
    sim.inject(secs(1), OverlapInput::Pair((0, 0))).unwrap();
    sim.inject(secs(1), OverlapInput::Pair((1, 1))).unwrap();
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(sim.model().recorder.all(), [(0, 0)]);
}

coupled! {
    #[ports(Pipe)]
    #[derive(Debug)]
    struct Tandem<M: Model<Ports = Pipe>> { first: M, second: M }
    couplings { self.enter -> first.enter; first.leave -> second.enter; second.leave -> self.leave; }
}

fn transit<M: Model<Ports = Pipe>>(model: M, settings: Settings) -> Vec<(Time, PipeOutput)> {
    let mut sim = Simulation::with(model, settings);
    sim.inject(Time::ZERO, PipeInput::Enter(5)).unwrap();
    sim.run_until(Time::NEVER).unwrap()
}

#[test]
fn a_message_that_crosses_three_levels_arrives_once() {
    fn pair<M: Model<Ports = Pipe>>(part: impl Fn() -> M) -> Tandem<M> {
        Tandem { first: part(), second: part() }
    }
    for settings in modes() {
        assert_eq!(
            transit(pair(|| pair(|| pair(|| relay(1)))), settings),
            [(secs(8), PipeOutput::Leave(5))]
        );
    }
}

#[test]
fn an_absent_component_drops_its_inputs() {
    assert_eq!(transit(Tandem { first: Some(relay(1)), second: None }, Settings::default()), []);
    assert_eq!(transit(None::<Relay>, Settings::default()), []);
}

coupled! {
    #[ports(Pipe)]
    struct Nest { relay: Relay, inner: Option<Box<Self>>, #[data] innermost: bool }
    couplings {
        self.enter -> relay.enter;
        relay.leave(n) -> inner.enter(n + 1);
        relay.leave -> self.leave if innermost;
        inner.leave -> self.leave;
    }
}

fn nest(levels: usize) -> Nest {
    let wrap = |inner, _| Nest { relay: relay(1), inner: Some(Box::new(inner)), innermost: false };
    (1..levels).fold(Nest { relay: relay(1), inner: None, innermost: true }, wrap)
}

#[test]
fn a_model_nests_within_itself_up_to_the_limit_and_is_refused_past_it() {
    let run = || {
        for levels in [1025, 1_000_000] {
            let refusal = std::panic::catch_unwind(|| Simulation::new(nest(levels))).unwrap_err();
            let message = refusal.downcast::<String>().unwrap();
            assert!(message.starts_with("`Nest` is nested too deep: the limit is 1024"));
        }
        transit(nest(1024), Settings::default())
    };
    // The stack of a main thread: a test's own is a quarter of that.
    let run = std::thread::Builder::new().stack_size(8 << 20).spawn(run);
    assert_eq!(run.unwrap().join().unwrap(), [(secs(1024), PipeOutput::Leave(1028))]);
}

coupled! {
    #[ports(Pipe)]
    struct Echo { relays: [Relay; 1] }
    couplings {
        self.enter -> relays[0].enter;
        relays[i].leave(n @ 1..) -> relays[i].enter(n - 1);
        relays[*].leave(0) -> self.leave;
    }
}

#[test]
fn a_member_of_a_collection_may_send_to_itself() {
    for settings in modes() {
        assert_eq!(
            transit(Echo { relays: [relay(1)] }, settings),
            [(secs(6), PipeOutput::Leave(0))]
        );
    }
}

#[atomic]
#[derive(Debug, Default)]
struct Dice {
    rolls: Vec<u64>,
}

#[atomic]
impl Atomic for Dice {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.rolls.extend([cx.rng().random::<u64>(), cx.rng().random()]);
        Time::NEVER
    }
}

coupled! { #[derive(Default)] struct Few { dice: Vec<Dice>, single: Dice } }
coupled! { #[derive(Default)] struct More { extra: Dice, single: Dice, dice: Vec<Dice> } }

#[test]
fn random_numbers_depend_on_the_seed_and_the_path_alone() {
    let dice = |count| (0..count).map(|_| Dice::default()).collect();
    let few =
        |seed| finished(Few { dice: dice(2), ..Few::default() }, Settings::default().seed(seed));
    let (few, reseeded) = (few(7), few(8));
    let more = finished(More { dice: dice(3), ..More::default() }, Settings::default().seed(7));
    let (few, more) = (few.model(), more.model());
    assert_eq!((&few.single.rolls, &few.dice[1].rolls), (&more.single.rolls, &more.dice[1].rolls));
    let streams = [
        &more.extra,
        &more.single,
        &more.dice[0],
        &more.dice[1],
        &more.dice[2],
        &reseeded.model().single,
    ];
    let distinct: std::collections::BTreeSet<_> =
        streams.iter().flat_map(|dice| &dice.rolls).collect();
    assert_eq!(distinct.len(), 12);
    // Users' stored results rest on these very numbers.
    assert_eq!(few.dice[1].rolls, [15_730_375_979_902_007_800, 548_212_527_761_716_970]);
}

coupled! {
    struct Picked<const NTH: usize> { tickers: Vec<Ticker>, recorder: Recorder<u32> }
    couplings { tickers[NTH].tick -> recorder.put; tickers[0].tick -> recorder.put; }
}

#[test]
fn a_number_or_a_constant_parameter_on_the_left_picks_one_sender() {
    let tickers = (0..4).map(|number| ticker(number, secs(1))).collect();
    let mut sim = Simulation::new(Picked::<2> { tickers, recorder: recorder() });
    sim.run_until(secs(1)).unwrap();
    assert_eq!(sim.model().recorder.all(), [0, 2]);
}
