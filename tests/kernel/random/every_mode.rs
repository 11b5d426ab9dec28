//! One result, in each of the ways to run a model and to watch it.

use std::collections::BTreeSet;

use devs::prelude::*;

use super::brain::Logs;
use super::ranks::run_ranks;
use super::ways::{Driving, Record, Run, WATCHINGS, Watching, Way};
use super::world::world;
use super::yard::RETRACTED;

/// `DEVS_SEEDS` asks for a longer search.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("DEVS_SEEDS").map_or(24, |seeds| seeds.parse().unwrap())
}

fn run(seed: u64, way: Way) -> Record {
    Run::new(way, seed).of(&mut Simulation::with(world(seed), way.settings(seed)), seed)
}

fn plainly(classic: bool) -> Way {
    Way { classic, threads: 1, watching: Watching::Events, driving: Driving::Whole }
}

/// Names the first difference, since the lists are long.
#[track_caller]
fn assert_same<T: PartialEq + std::fmt::Debug>(
    found: impl IntoIterator<Item = T>,
    expected: impl IntoIterator<Item = T>,
    context: &str,
) {
    let ended = |all: Vec<T>| all.into_iter().map(Some).chain([None]);
    let (found, expected) = (found.into_iter().collect(), expected.into_iter().collect());
    for (nth, (found, expected)) in ended(found).zip(ended(expected)).enumerate() {
        assert_eq!(found, expected, "{context}, at {nth}");
    }
}

#[test]
fn threads_watching_and_breaking_off_change_nothing() {
    let (mut errors, mut removals, mut events) = (BTreeSet::new(), 0, 0);
    let (mut retractions, mut questions) = (0, 0);
    for (seed, classic) in seeds().flat_map(|seed| [(seed, false), (seed, true)]) {
        let expected = run(seed, plainly(classic));
        let drivings = [Driving::Whole, Driving::Broken, Driving::Erased];
        // Each seed takes a third of the combinations.
        for (nth, watching) in WATCHINGS.into_iter().enumerate() {
            let driving = drivings[(nth + seed as usize) % 3];
            let way =
                Way { classic, threads: 1 + (seed as usize / 3 + nth) % 4, watching, driving };
            let (found, context) = (run(seed, way), format!("seed {seed}, {way:?}"));
            assert_eq!((&found.error, found.now), (&expected.error, expected.now), "{context}");
            assert_same(&found.outputs, &expected.outputs, &context);
            let views = way.views().len();
            let samples = expected.samples.iter().filter(|sample| sample.1 < views);
            assert_same(&found.samples, samples, &context);
            if watching >= Watching::Dates {
                assert_same(found.summaries(), expected.summaries(), &context);
            }
            if watching >= Watching::Messages {
                assert_same(&found.messages, &expected.messages, &context);
            }
            if watching == Watching::Events {
                assert_same(&found.trace, &expected.trace, &context);
            }
            if driving != Driving::Erased {
                assert_same(found.logs.iter().flatten(), expected.logs.iter().flatten(), &context);
            }
        }
        let kinds = ["broken in mood", "a fit", "gives index"];
        errors.extend(
            kinds
                .into_iter()
                .filter(|kind| expected.error.iter().any(|error| error.contains(kind))),
        );
        removals += expected.samples.iter().filter(|sample| sample.4).count();
        events += expected.trace.len();
        questions += expected.trace.iter().filter(|line| line.contains("Answer(\"hints")).count();
        let seen = expected.logs.iter().flatten().flat_map(|(_, log)| log);
        retractions += seen.filter(|seen| seen.inputs.contains(&RETRACTED)).count();
    }
    assert!(retractions > 20 && questions > 100, "{retractions} {questions}");
    assert!(
        errors.len() == 3 && removals > 100 && events > 100_000,
        "{errors:?} {removals} {events}"
    );
}

#[test]
fn ranks_change_nothing() {
    for seed in seeds() {
        let expected = run(seed, plainly(false));
        // On ranks the laboratory refuses metrics of inner messages.
        let watching = [Watching::Nothing, Watching::Dates, Watching::Events][seed as usize % 3];
        let way = Way { threads: 1 + seed as usize / 3 % 2, watching, ..plainly(false) };
        let size = [2, 3, 4, 1, 9][seed as usize % 5];
        let context = format!("seed {seed}, {size} ranks, {way:?}");
        let work = |sim: &mut _| Run::new(way, seed).of(sim, seed);
        let ends = run_ranks(size, &way.settings(seed), || world(seed), work);

        let failed = ends.iter().filter(|end| end.result.error.is_some());
        let first = &failed.min_by_key(|end| end.progress).unwrap_or(&ends[0]).result;
        assert_eq!((&first.error, first.now), (&expected.error, expected.now), "{context}");
        assert_same(&first.outputs, &expected.outputs, &context);
        if expected.error.is_some() {
            continue;
        }
        // Each rank sees its own members, and all that is not shared out.
        let records: Vec<_> = ends.iter().map(|end| &end.result).collect();
        let views = way.views().len();
        let seen = |records: &[&Record]| -> BTreeSet<String> {
            let samples = records.iter().flat_map(|record| &record.samples);
            let samples =
                samples.filter(|sample| sample.1 < views).map(|sample| format!("{sample:?}"));
            let trace = records.iter().flat_map(|record| record.trace.clone());
            samples.chain(trace.filter(|_| watching == Watching::Events)).collect()
        };
        assert_same(seen(&records), seen(&[&expected]), &context);
        let logs: Logs = records.iter().flat_map(|record| record.logs.clone().unwrap()).collect();
        assert_same(logs, expected.logs.unwrap(), &context);
        assert!(records.iter().all(|record| record.outputs == expected.outputs), "{context}");
    }
}
