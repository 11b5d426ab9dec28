//! The verifier against a search over every tick, choice and order, which knows nothing of zones.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hasher};
use std::sync::Mutex;

use devs::inspect::{Monitor, Part};
use devs::prelude::*;
use devs::verify::Mode;
use devs::{BoxError, ErrorKind, Path, StateEq, Value};
use devs_runtime::driver::{DateRole, Delays, Driver, Oracle, Steering};

use super::players::{Band, BandOutput, GREATEST_LIMIT, band, cues};
use super::{MODES, verifier};

/// Every state is moved to this date, so that equal ones meet.
const NOW: Time = Time::from_ticks(10);
/// Added to a date, it means that date or any later one.
const OR_LATER: u64 = 1000;
/// A time between outputs that reaches this is taken to have no bound.
const ENDLESS: u64 = 80;

/// Counts through every list of answers.
#[derive(Default)]
struct Odometer {
    /// Each answer, with the number of options.
    digits: RefCell<Vec<(u64, u64)>>,
    asked: Cell<usize>,
    first: Option<Path>,
}

impl Odometer {
    fn below(&self, options: u64) -> u64 {
        let mut digits = self.digits.borrow_mut();
        let nth = self.asked.replace(self.asked.get() + 1);
        if nth == digits.len() {
            digits.push((0, options));
        }
        digits[nth].0
    }

    fn each(first: Option<Path>, mut run: impl FnMut(&Self)) {
        let mut this = Self { first, ..Self::default() };
        loop {
            this.asked.set(0);
            run(&this);
            let digits = this.digits.get_mut();
            while digits.pop_if(|(digit, options)| *digit + 1 == *options).is_some() {}
            let Some(last) = digits.last_mut() else { return };
            last.0 += 1;
        }
    }
}

impl Oracle for Odometer {
    fn first(&self) -> Option<&Path> {
        self.first.as_ref()
    }

    fn delay(&self, delays: Delays) -> Result<Time, BoxError> {
        let (least, most) = (delays.least.ticks(), delays.most.ticks());
        Ok(Time::from_ticks(match delays.most.is_never() {
            true => least + self.below(2) * (1 + OR_LATER),
            false => least + self.below(most - least + 1),
        }))
    }

    fn choose(&self, options: usize) -> Result<usize, BoxError> {
        Ok(self.below(options as u64) as usize)
    }
}

#[derive(Clone)]
struct Node {
    driver: Driver<Band>,
    /// For each input, the ticks until it comes.
    cues: Vec<Option<u64>>,
}

/// The hash of a state, what its date holds, its inputs, and whether it has stopped.
type Likeness = (u64, Vec<u32>, Vec<Option<u64>>, bool);

type Look = Vec<(u8, bool)>;

fn look(top: Part<'_>) -> Look {
    let players = top.components().flat_map(|each| each.members());
    let one = |(_, player): (_, Part<'_>)| match (player.observe("phase"), player.observe("mood")) {
        (Some(Value::Int(phase)), Some(Value::Bool(mood))) => (phase as u8, mood),
        other => panic!("{other:?}"),
    };
    players.map(one).collect()
}

#[derive(Default)]
struct Truth {
    nodes: Vec<Node>,
    known: HashMap<Likeness, Vec<usize>>,
    /// From each node: the target, and the outputs of a step or `None` for a tick.
    edges: Vec<Vec<(usize, Option<Vec<BandOutput>>)>>,
    roots: Vec<usize>,
    fails: HashSet<Option<usize>>,
    looks: BTreeSet<Look>,
    rests: bool,
}

impl Truth {
    fn number(&mut self, node: Node) -> usize {
        let (mut hasher, mut date) = (DefaultHasher::new(), Vec::new());
        node.driver.model().state_hash(&mut hasher);
        node.driver.describe_date(&mut date);
        let alike = self
            .known
            .entry((hasher.finish(), date, node.cues.clone(), node.driver.stopped()))
            .or_default();
        let is_same =
            |other: &&usize| self.nodes[**other].driver.model().state_eq(node.driver.model());
        alike.iter().find(is_same).copied().unwrap_or_else(|| {
            alike.push(self.nodes.len());
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// `None` if there are too many states.
    fn of(seed: u64, mode: Mode, most: usize) -> Option<Self> {
        let (mut truth, inputs) = (Self::default(), cues(seed));
        let settings = if mode == Mode::Parallel {
            Settings::default()
        } else {
            Settings::default().classic()
        };
        Odometer::each(None, |oracle| {
            let mut driver = Driver::start(band(seed), settings.clone(), Some(oracle));
            let dates =
                inputs.iter().map(|(dates, _)| (dates.start().ticks(), dates.end().ticks()));
            let cues =
                dates.map(|(first, last)| Some(first + oracle.below(last - first + 1))).collect();
            if driver.failure().is_some() {
                truth.fails.insert(None);
                return;
            }
            driver.retime(NOW, &mut |_, date| date + NOW);
            let next = truth.number(Node { driver, cues });
            truth.roots.push(next);
        });
        while let Some(node) = truth.nodes.get(truth.edges.len()).cloned() {
            (truth.nodes.len() < most).then_some(())?;
            let (from, mut edges, mut imminent) = (truth.edges.len(), Vec::new(), Vec::new());
            node.driver.part().walk(|path, part| {
                imminent.extend(
                    (part.state().is_some() && part.next_event() == NOW)
                        .then(|| Some(path.clone())),
                );
            });
            let mut due: Vec<_> =
                (0..inputs.len()).filter(|cue| node.cues[*cue] == Some(0)).collect();
            if imminent.is_empty() && due.is_empty() && !node.driver.has_questions() {
                truth.looks.insert(look(node.driver.part()));
                let is_over = node.driver.stopped();
                truth.rests |= is_over
                    || (node.driver.next_event().is_never()
                        && node.cues.iter().all(Option::is_none));
                Odometer::each(None, |oracle| {
                    edges.push((
                        if is_over { from } else { truth.number(tick(node.clone(), oracle)) },
                        None,
                    ));
                });
                truth.edges.push(edges);
                continue;
            }
            due.truncate(if mode == Mode::Parallel {
                usize::MAX
            } else {
                usize::from(imminent.is_empty())
            });
            for first in
                if mode == Mode::AnyOrder && !imminent.is_empty() { imminent } else { vec![None] }
            {
                Odometer::each(first, |oracle| {
                    let (mut next, mut outputs) = (node.clone(), Vec::new());
                    for &cue in &due {
                        next.driver.inject(NOW, inputs[cue].1.clone()).unwrap();
                        next.cues[cue] = None;
                    }
                    let mut sink = |_, output| {
                        outputs.push(output);
                        Ok(())
                    };
                    match next.driver.step(Steering::new(Some(oracle), &mut sink)) {
                        Ok(_) => edges.push((truth.number(next), Some(outputs))),
                        Err(_) => _ = truth.fails.insert(Some(from)),
                    }
                });
            }
            truth.edges.push(edges);
        }
        Some(truth)
    }

    fn has_timelock(&self) -> bool {
        let mut is_free: Vec<_> =
            (0..self.nodes.len()).map(|node| self.fails.contains(&Some(node))).collect();
        let frees = |is_free: &[bool], node: usize| {
            self.edges[node].iter().any(|(to, step)| step.is_none() || is_free[*to])
        };
        loop {
            let before = is_free.clone();
            (0..is_free.len())
                .rev()
                .for_each(|node| is_free[node] = is_free[node] || frees(&is_free, node));
            if before == is_free {
                return is_free.contains(&false);
            }
        }
    }

    /// Every start of a measurement is followed by itself.
    fn times(&self) -> Option<(Time, Time)> {
        let mut waiting = Vec::new();
        let mut times = BTreeSet::new();
        for (to, outputs) in self.edges.iter().flatten() {
            let outputs = outputs.as_deref().unwrap_or_default();
            for start in (0..outputs.len()).filter(|nth| is_start(&outputs[*nth])) {
                match outputs[start + 1..].iter().any(is_end) {
                    true => _ = times.insert(0),
                    false => waiting.push((*to, 0)),
                }
            }
        }
        let mut seen: HashSet<_> = waiting.iter().copied().collect();
        while let Some((node, ticks)) = waiting.pop() {
            for (to, outputs) in &self.edges[node] {
                let next = (*to, ticks + u64::from(outputs.is_none()));
                if outputs.iter().flatten().any(is_end) || next.1 == ENDLESS {
                    times.insert(next.1);
                } else if seen.insert(next) {
                    waiting.push(next);
                }
            }
        }
        let time =
            |ticks: &u64| if *ticks == ENDLESS { Time::NEVER } else { Time::from_ticks(*ticks) };
        times.first().map(time).zip(times.last().map(time))
    }
}

fn is_start(BandOutput::Said((player, word)): &BandOutput) -> bool {
    *player == 0 && *word != 2
}

fn is_end(BandOutput::Said((player, word)): &BandOutput) -> bool {
    *player == 1 || *word == 1
}

fn tick(Node { mut driver, cues }: Node, oracle: &Odometer) -> Node {
    driver.close_date();
    driver.retime(NOW, &mut |role, date| match role {
        DateRole::Last(_) => (date - Time::TICK).max(NOW - Time::from_ticks(GREATEST_LIMIT)),
        _ if date == NOW + Time::from_ticks(OR_LATER + 1) => [NOW, date][oracle.below(2) as usize],
        _ => date - Time::TICK,
    });
    Node { driver, cues: cues.into_iter().map(|ticks| Some(ticks? - 1)).collect() }
}

/// Notes how the model looks at every tick, and when its outputs came.
#[derive(Default)]
struct Onlooker {
    looks: Vec<Look>,
    said: Vec<(Time, BandOutput)>,
}

impl Monitor for Onlooker {
    fn event(&mut self, event: &devs::inspect::Event<'_>) -> Result<(), BoxError> {
        if let devs::inspect::EventKind::Output("say", word) = event.kind {
            let player = event.path.segments()[0].index.unwrap();
            self.said.push((event.date, BandOutput::Said((player, format!("{word:?}").parse()?))));
        }
        Ok(())
    }

    fn wake(&self) -> Time {
        Time::from_ticks(self.looks.len() as u64)
    }

    fn settled(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.looks.extend((now == self.wake()).then(|| look(top)));
        Ok(())
    }
}

/// Counts of the cases that were compared, that failed or locked, and whose greatest time was finite.
fn compare(seed: u64, mode: Mode, counts: &mut [usize; 4]) {
    let Some(truth) = Truth::of(seed, mode, 600) else { return };
    let (looks, case) = (Mutex::new(BTreeSet::new()), format!("seed {seed}, {mode}"));
    let rare = truth
        .looks
        .iter()
        .nth(seed as usize % truth.looks.len().max(1))
        .cloned()
        .unwrap_or_default();
    let verifier = verifier(band(seed), mode)
        .inputs(cues(seed))
        .always_observed("noted", |top| {
            looks.lock().unwrap().insert(look(top));
            truth.looks.contains(&look(top))
        })
        .possibly_observed("rare", |top| look(top) == rare)
        .never_rests("alive")
        .time_between("answer", is_start, is_end);
    let report = verifier.run().unwrap();
    assert!(
        report.trace("noted").is_none() && looks.lock().unwrap().is_superset(&truth.looks),
        "{case}"
    );
    assert_eq!(report.trace("alive").is_some(), truth.rests, "{case}");
    counts[0] += 1;

    if let Some(trace) = report.trace("rare") {
        let replayed = verifier.replay(&trace.witness, &mut ()).expect(&case);
        assert_eq!(look(replayed.part()), rare, "{case}");
    }
    let is_locked = truth.has_timelock();
    assert_eq!(report.failure.is_some(), is_locked || !truth.fails.is_empty(), "{case}");
    if let Some(failure) = &report.failure {
        let error = verifier.replay(&failure.trace.witness, &mut ()).expect_err(&case);
        assert_eq!(error.to_string(), failure.error.to_string(), "{case}");
        let is_cycle = matches!(error.kind(), ErrorKind::ZeroDelayCycle { .. });
        assert!(if is_cycle { is_locked } else { !truth.fails.is_empty() }, "{case}");
        counts[1 + usize::from(is_cycle)] += 1;
        return assert_eq!(report.holds("noted"), None, "{case}");
    }

    assert_eq!(
        report.time_between("answer").map(|times| times.into_inner()),
        truth.times(),
        "{case}"
    );
    let timing = &report.times_between[0];
    for (time, trace) in truth
        .times()
        .iter()
        .flat_map(|times| [(times.0, &timing.shortest), (times.1, &timing.longest)])
    {
        if let Some(trace) = trace.as_ref().filter(|_| !time.is_never()) {
            let mut seen = Onlooker::default();
            // The rest of the last date is not the witness's, and may be endless.
            _ = verifier.replay(&trace.witness, &mut seen);
            let has = |date, is: fn(&BandOutput) -> bool| {
                seen.said.iter().any(|said| said.0 == date && is(&said.1))
            };
            assert!(
                has(trace.witness.end, is_end) && has(trace.witness.end - time, is_start),
                "{case}"
            );
        }
    }
    counts[3] += usize::from(truth.times().is_some_and(|times| !times.1.is_never()));

    // A plain run of any order is one of Classic DEVS.
    let settings = Settings::default().seed(seed);
    let mut sim = Simulation::with(
        band(seed),
        if mode == Mode::Parallel { settings } else { settings.classic() },
    );
    cues(seed).into_iter().for_each(|(dates, cue)| sim.inject(*dates.end(), cue).unwrap());
    let mut seen = Onlooker::default();
    sim.watched(&mut seen).run_until(Time::from_ticks(100)).expect(&case);
    assert!(seen.looks.iter().all(|look| truth.looks.contains(look)), "{case}");
}

#[test]
fn states_times_and_failures_equal_those_of_a_search_over_every_tick() {
    let seeds = std::env::var("DEVS_SEEDS").map_or(30, |seeds| seeds.parse().unwrap());
    let mut counts = [0; 4];
    (0..seeds).for_each(|seed| MODES.into_iter().for_each(|mode| compare(seed, mode, &mut counts)));
    println!("{counts:?}");
    assert!(counts[0] >= seeds as usize && !counts.contains(&0), "{counts:?}");
}
