//! What a search does at its limits, and what it says has been growing.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use devs::Advance;
use devs::prelude::*;
use devs::verify::{Growth, Limit, Mode, Verifier};

use super::{secs, verifier};

/// Spells every word of `letters` letters out of four, with two choices for each, and then rests.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Speller {
    #[output]
    spell: (),
    word: Vec<usize>,
    letters: usize,
}

#[atomic(forkable)]
impl Atomic for Speller {
    fn start(&mut self) -> Advance {
        Advance::within(secs(1, 2))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SpellerOutput::Spell);
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Advance {
        self.word.push(2 * cx.choose(2) + cx.choose(2));
        if self.word.len() < self.letters { self.start() } else { Time::NEVER.into() }
    }
}

fn speller(letters: usize) -> Speller {
    Speller { word: Vec::new(), letters }
}

/// Does nothing but hold bytes, which its copies share.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub bytes: Arc<Vec<u8>>,
}

impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(&self.bytes);
    }
}

#[atomic(forkable)]
impl Atomic for Table {}

coupled! {
    struct Class {
        table: Table,
        spellers: Vec<Speller>,
    }
    couplings {}
}

fn class(spellers: usize, letters: usize, bytes: usize) -> Class {
    Class {
        table: Table { bytes: vec![0; bytes].into() },
        spellers: vec![speller(letters); spellers],
    }
}

/// States so large wait as their parents, and are made again in their turn.
#[test]
fn large_states_give_every_pair_of_words_once() {
    for bytes in [0, 8_000_000] {
        let pairs = Mutex::new(std::collections::HashSet::new());
        let is_new = |class: &ClassState| {
            let words: Vec<_> = class.spellers.iter().map(|each| each.word.clone()).collect();
            pairs.lock().unwrap().insert(words)
        };
        let verifier = Verifier::new(class(2, 2, bytes)).always("new", is_new);
        let report = verifier.max_memory(usize::MAX).run().unwrap();
        // Neither can spell two letters before the other spells one.
        let states = 21 * 21 - 2 * 16;
        assert_eq!((report.holds("new"), report.states), (Some(true), states), "{bytes}");
    }
}

#[test]
fn the_wait_after_a_last_output_has_no_bound() {
    let report = Verifier::new(speller(2)).time_between("gap", |_| true, |_| true).run().unwrap();
    assert_eq!(report.time_between("gap"), Some(Time::secs(1)..=Time::NEVER));
}

#[test]
fn the_memory_counts_what_the_states_hold_on_the_heap() {
    let limit = |bytes| {
        Verifier::new(class(1, 4, bytes)).max_memory(2_000_000).run().unwrap().limit.map(|it| it.0)
    };
    // There are 341 states.
    assert_eq!([limit(2_000), limit(20_000)], [None, Some(Limit::Memory(2_000_000))]);
}

#[test]
fn a_search_that_is_interrupted_leaves_its_questions_open() {
    let flag = AtomicBool::new(false);
    let report = Verifier::new(speller(5))
        .always("short", |speller| {
            flag.fetch_or(speller.word.len() == 3, Ordering::Relaxed);
            speller.word.len() < 5
        })
        .time_between("gap", |_| true, |_| true)
        .stop_on(&flag)
        .run()
        .unwrap();
    let text = report.to_string();
    assert!(text.starts_with("open: short\nopen: gap\nParallel DEVS: the first "), "{text}");
    assert!(text.contains("stopped as it was interrupted; `Speller` keeps growing"), "{text}");
    assert_eq!(report.time_between("gap"), None);
}

#[test]
fn a_limit_that_is_met_while_a_time_is_measured_leaves_that_open_alone() {
    let flag = AtomicBool::new(false);
    let report = Verifier::new(speller(4))
        .always("short", |speller| speller.word.len() < 5)
        .time_between("gap", |_| flag.swap(true, Ordering::Relaxed), |_| true)
        .stop_on(&flag)
        .run()
        .unwrap();
    assert!(report.to_string().starts_with("holds: short\nopen: gap\n"), "{report}");
}

#[test]
fn progress_is_told_once_a_second_has_passed() {
    let (has_slept, told) = (AtomicBool::new(false), Mutex::new(Vec::new()));
    let report = Verifier::new(speller(4))
        .always("slow", |speller| {
            if speller.word.len() == 4 && !has_slept.swap(true, Ordering::Relaxed) {
                std::thread::sleep(Duration::from_secs(1));
            }
            true
        })
        .on_progress(|progress| told.lock().unwrap().push(*progress))
        .run()
        .unwrap();
    let told = told.into_inner().unwrap();
    assert!((1..).zip(&told).all(|(nth, progress)| progress.elapsed.as_secs() >= nth), "{told:?}");
    assert!((1..=report.states).contains(&told[0].states), "{told:?}");
}

/// Fires with its period, for ever.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Beat {
    period: Time,
}

#[atomic(forkable)]
impl Atomic for Beat {
    fn start(&mut self) -> Time {
        self.period
    }

    fn internal(&mut self) -> Time {
        self.period
    }
}

coupled! {
    struct Beats {
        beats: Vec<Beat>,
    }
    couplings {}
}

#[test]
fn many_zones_and_many_combinations_are_told_apart() {
    let beats = [1, 1_000_000].map(|period| Beat { period: Time::secs(period) }).into();
    let report = Verifier::new(Beats { beats }).max_memory(20_000).run().unwrap();
    assert_eq!(report.limit, Some((Limit::Memory(20_000), Growth::Zones)));
    let report = verifier(class(6, 1, 0), Mode::AnyOrder).max_memory(50_000).run().unwrap();
    assert_eq!(report.limit, Some((Limit::Memory(50_000), Growth::Combinations)));
}
