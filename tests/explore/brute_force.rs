//! The explorer against plain runs on every combination of input dates.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use devs::Value;
use devs::explore::{Date, EventKind, Exploration, Explorer, Property, Sequence, Verdict};
use devs::prelude::*;
use devs::view::View;

use crate::random::{Case, NetworkInput, NetworkOutput, case};

type Explored = Exploration<NetworkOutput>;

/// One plain run.
struct Run {
    dates: Vec<Time>,
    outputs: Vec<(Time, u64)>,
    /// By tick until the run ends or stops, then by view.
    values: Vec<Vec<Value>>,
}

fn word(NetworkOutput::Said(word): &NetworkOutput) -> u64 {
    *word
}

fn run(case: &Case, views: &[View], dates: Vec<Time>) -> Run {
    let mut simulation = Simulation::with(case.model.clone(), case.settings.clone());
    for (&date, (_, input)) in dates.iter().zip(&case.inputs) {
        simulation.inject(date, input.clone()).unwrap();
    }
    let (mut outputs, mut values) = (Vec::new(), Vec::new());
    for tick in (0..=case.until.ticks()).map(Time::from_ticks) {
        simulation.run_until_with(tick, |at, output| outputs.push((at, word(&output)))).unwrap();
        let mut row = Vec::new();
        for view in views {
            view.owners().visit(simulation.part(), |_, owner| row.extend(owner.observe("look")));
        }
        values.push(row);
        if simulation.stopped() {
            break;
        }
    }
    Run { dates, outputs, values }
}

fn every_run(case: &Case) -> Vec<Run> {
    let mut choices = vec![Vec::new()];
    for (dates, _) in &case.inputs {
        let ticks = dates.start().ticks()..=dates.end().ticks();
        let extend =
            |tick| choices.iter().map(move |c| [&c[..], &[Time::from_ticks(tick)]].concat());
        choices = ticks.flat_map(extend).collect();
    }
    let views: Vec<_> = case.views.iter().map(|path| View::new(path).unwrap()).collect();
    choices.into_iter().map(|dates| run(case, &views, dates)).collect()
}

fn explorer(case: &Case) -> Explorer<NetworkInput> {
    let explorer = Explorer::until(case.until).settings(case.settings.clone());
    explorer.inputs(case.inputs.clone()).view("group.cells[*].look").view("lone.look")
}

/// Calls `check` on each of some seeded cases; `DEVS_SEEDS` asks for more of them.
fn for_each_case(mut check: impl FnMut(&Case, &Explored, &[Run])) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    static CASES: LazyLock<Vec<(Case, Explored, Vec<Run>)>> = LazyLock::new(|| {
        let seeds = std::env::var("DEVS_SEEDS").map_or(200, |seeds| seeds.parse().unwrap());
        let prepare = |seed: Seed| {
            let case = case(seed.0);
            let exploration = explorer(&case).explore(case.model.clone()).unwrap();
            let runs = every_run(&case);
            (case, exploration, runs)
        };
        (0..seeds).map(Seed).map(prepare).collect()
    });
    for ((case, exploration, runs), _seed) in CASES.iter().zip((0..).map(Seed)) {
        check(case, exploration, runs);
    }
}

fn run_on<'a>(runs: &'a [Run], witness: &[Time]) -> &'a Run {
    runs.iter().find(|run| run.dates == witness).expect("a witness lies within the intervals")
}

fn evaluate(date: Date<'_>, dates: &[Time]) -> Time {
    date.after.map_or(date.earliest, |(input, delay)| dates[input.index] + delay)
}

fn extremes(dates: impl Iterator<Item = Time> + Clone) -> (Time, Time) {
    (dates.clone().min().unwrap(), dates.max().unwrap())
}

#[test]
fn each_choice_of_dates_lies_in_one_history_which_gives_its_trace() {
    let (mut forked, mut merged) = (0, 0);
    for_each_case(|case, exploration, runs| {
        let histories: Vec<_> = exploration.histories().collect();
        assert_eq!(exploration.count().exact(), Some(histories.len() as u128));
        for run in runs {
            assert_eq!(histories.iter().filter(|h| h.condition.holds(&run.dates)).count(), 1);
        }
        for history in &histories {
            assert!(history.condition.holds(&run_on(runs, &history.witness).dates));
            let own: Vec<_> =
                runs.iter().filter(|run| history.condition.holds(&run.dates)).collect();
            for run in &own {
                let trace =
                    history.outputs().map(|(at, said)| (evaluate(at, &run.dates), word(said)));
                assert_eq!(trace.collect::<Vec<_>>(), run.outputs);
            }
            for (position, (date, _)) in history.outputs().enumerate() {
                let seen = extremes(own.iter().map(|run| run.outputs[position].0));
                assert_eq!((date.earliest, date.latest), seen);
            }
            for event in &history.events {
                if let EventKind::View(path, value) = event.kind {
                    let view = case.views.iter().position(|known| known == path).unwrap();
                    let tick = event.date.earliest.ticks() as usize;
                    assert!(
                        own.iter()
                            .any(|run| run.values.get(tick).is_some_and(|row| row[view] == *value))
                    );
                }
            }
        }
        let unmerged = explorer(case).explore_unmerged(case.model.clone()).unwrap();
        assert_eq!(unmerged.count().exact(), exploration.count().exact());
        forked += usize::from(histories.len() >= 10);
        merged += usize::from(exploration.steps() < unmerged.steps());
    });
    assert!(forked >= 40 && merged >= 20, "{forked} cases fork often, and {merged} merge");
}

#[test]
fn bands_hold_the_values_that_some_run_has_and_no_others() {
    for_each_case(|case, exploration, runs| {
        for (view, path) in case.views.iter().enumerate() {
            let mut ticks = 0..;
            for band in exploration.bands(path).unwrap() {
                let values = band.values.iter().map(|value| Some(value.to_string()));
                let values: BTreeSet<_> = values.chain(band.absent.then_some(None)).collect();
                for tick in band.first.ticks() as usize..=band.last.ticks() as usize {
                    let seen = runs.iter().map(|run| Some(run.values.get(tick)?[view].to_string()));
                    assert_eq!((ticks.next(), &values), (Some(tick), &seen.collect()));
                }
            }
            assert_eq!(ticks.start as u64, case.until.ticks() + 1);
        }
    });
}

#[test]
fn sequences_of_outputs_come_with_the_conditions_and_dates_of_their_runs() {
    for_each_case(|_, exploration, runs| {
        let sequences = exploration.sequences(usize::MAX).unwrap();
        let holds = |sequence: &Sequence<'_, _>, run: &Run| {
            sequence.conditions.iter().any(|condition| condition.holds(&run.dates))
        };
        for run in runs {
            assert_eq!(sequences.iter().filter(|sequence| holds(sequence, run)).count(), 1);
        }
        for sequence in &sequences {
            assert!(holds(sequence, run_on(runs, &sequence.witness)));
            let own: Vec<_> = runs.iter().filter(|run| holds(sequence, run)).collect();
            for run in &own {
                let trace = sequence
                    .outputs
                    .iter()
                    .map(|&(at, said)| (evaluate(at, &run.dates), word(said)));
                assert_eq!(trace.collect::<Vec<_>>(), run.outputs);
            }
            for (position, &(date, _)) in sequence.outputs.iter().enumerate() {
                let seen = extremes(own.iter().map(|run| run.outputs[position].0));
                assert_eq!((date.earliest, date.latest), seen);
            }
        }
        let dates = runs.iter().flat_map(|run| &run.outputs).filter(|o| o.1 == 1).map(|o| o.0);
        let seen = dates.clone().min().zip(dates.max()).map(|(first, last)| first..=last);
        assert_eq!(exploration.dates_of(|output| word(output) == 1), seen);
    });
}

type Oracle = fn(&Run) -> bool;

fn properties() -> [(Property<'static, NetworkOutput>, Oracle); 5] {
    let [t3, t5, t8] = [3, 5, 8].map(Time::from_ticks);
    const ONE: Value = Value::Int(1);
    [
        (Property::emits(|said| word(said) == 2), |run| run.outputs.iter().any(|o| o.1 == 2)),
        (!Property::emits(|_| true).during(t5..=t8), |run| {
            !run.outputs.iter().any(|output| (5..=8).contains(&output.0.ticks()))
        }),
        (Property::ever("lone.look", |value| *value == ONE).at(t5), |run| {
            run.values.get(5).is_some_and(|row| row.last() == Some(&ONE))
        }),
        (Property::throughout("group.cells[0].look", |value| *value != ONE), |run| {
            run.values.iter().all(|row| row[0] != ONE)
        }),
        (Property::ever("group.cells[*].look", |value| *value == ONE).during(t3..=t8), |run| {
            run.values.iter().take(9).skip(3).any(|row| row[..row.len() - 1].contains(&ONE))
        }),
    ]
}

#[test]
fn verdicts_and_their_witnesses_agree_with_the_runs() {
    let mut seen = [0; 3];
    for_each_case(|_, exploration, runs| {
        for (property, oracle) in properties() {
            let (kind, agrees) = match exploration.check(&property).unwrap() {
                Verdict::Always => (0, runs.iter().all(oracle)),
                Verdict::Never => (1, !runs.iter().any(oracle)),
                Verdict::Sometimes { holds, fails } => {
                    (2, oracle(run_on(runs, &holds)) && !oracle(run_on(runs, &fails)))
                }
            };
            assert!(agrees);
            seen[kind] += 1;
        }
    });
    assert!(seen.iter().all(|&count| count >= 50), "{seen:?}");
}

#[test]
fn blame_names_a_least_set_of_causes_and_the_widest_margins_that_settle() {
    let mut remedies = 0;
    for_each_case(|_, exploration, runs| {
        let inputs = exploration.measurements();
        for (property, oracle) in properties() {
            let is_open = |margin: &dyn Fn(usize) -> u64| {
                let is_near = |run: &&Run| {
                    let distance =
                        |i: usize| run.dates[i].ticks().abs_diff(inputs[i].midpoint().ticks());
                    (0..inputs.len()).all(|index| distance(index) <= margin(index))
                };
                runs.iter().filter(is_near).map(oracle).collect::<BTreeSet<_>>().len() == 2
            };
            let Some(blame) = exploration.blame(&property).unwrap() else {
                assert!(!is_open(&|_| u64::MAX));
                continue;
            };
            let without = |spared| {
                let is_free =
                    |index| index != spared && blame.causes.iter().any(|c| c.index == index);
                is_open(&|index| if is_free(index) { u64::MAX } else { 0 })
            };
            assert!(without(usize::MAX) && !blame.causes.iter().any(|cause| without(cause.index)));
            let midpoints: Vec<_> = inputs.iter().map(|input| input.midpoint()).collect();
            assert_eq!(blame.holds_at_midpoints, oracle(run_on(runs, &midpoints)));
            assert_ne!(blame.holds_at_midpoints, oracle(run_on(runs, &blame.witness)));
            let moved =
                inputs.iter().filter(|input| blame.witness[input.index] != input.midpoint());
            assert_eq!(moved.collect::<Vec<_>>(), blame.causes);
            let ports = blame.by_port.iter().map(|&(port, remedy)| (Some(port), remedy));
            for (port, remedy) in ports.chain([(None, blame.together)]) {
                let narrows = |index: usize| port.is_none_or(|port| port == inputs[index].port);
                let settles =
                    |&m: &u64| !is_open(&|index| if narrows(index) { m } else { u64::MAX });
                assert_eq!(remedy.needed, (1..5).rev().find(settles).map(Time::from_ticks));
                remedies += usize::from(remedy.needed.is_some());
            }
        }
    });
    assert!(remedies >= 10, "{remedies}");
}

#[test]
fn samples_are_plain_runs() {
    for_each_case(|case, _, runs| {
        let sampled = explorer(case).sample(5, || case.model.clone()).unwrap();
        assert!(!sampled.is_exhaustive());
        let mut own = Vec::new();
        for history in sampled.histories() {
            let run = run_on(runs, &history.witness);
            let trace = history.outputs().map(|(date, said)| (date.earliest, word(said)));
            assert_eq!(trace.collect::<Vec<_>>(), run.outputs);
            own.push(run);
        }
        assert_eq!(own.len(), 5);
        for band in sampled.bands("lone.look").unwrap() {
            let tick = band.last.ticks() as usize;
            let seen = own.iter().filter_map(|run| Some(run.values.get(tick)?.last()?.to_string()));
            let values = band.values.iter().map(ToString::to_string);
            assert_eq!(values.collect::<BTreeSet<_>>(), seen.collect());
        }
    });
}
