//! What counts as memory, and what is said to grow, in models whose states can be counted by hand.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use devs::prelude::*;
use devs::verify::{Growth, Limit, Verifier};

use super::limits::Table;

/// Shows any of its `faces` after each `delay`.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Die {
    faces: usize,
    delay: Time,
    shown: usize,
}

#[atomic(forkable)]
impl Atomic for Die {
    fn start(&mut self) -> Time {
        self.delay
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.shown = cx.choose(self.faces);
        self.delay
    }
}

coupled! {
    struct Game { table: Table, dice: Vec<Die> }
    couplings {}
}

/// Each state has 10 kB. Each die is given by its faces and its delay.
fn game(dice: &[(usize, u64)]) -> Game {
    let die = |&(faces, delay)| Die { faces, delay: Time::secs(delay), shown: 0 };
    Game { table: Table { bytes: vec![0; 10_000].into() }, dice: dice.iter().map(die).collect() }
}

#[test]
fn the_memory_counts_the_states_that_wait() {
    // All 256 states come from the first, and wait. Only 31 are kept for the faces that they show.
    for (most, is_reached) in [(1_000_000, true), (4_000_000, false)] {
        let is_not_last = |game: &GameState| game.dice.iter().any(|die| die.shown < 15);
        let verifier = Verifier::new(game(&[(16, 1); 2])).always("not the last", is_not_last);
        let limit = verifier.max_memory(most).run().unwrap().limit;
        assert_eq!(limit.map(|it| it.0), is_reached.then_some(Limit::Memory(most)));
    }
}

#[test]
fn the_memory_counts_the_search_for_a_way_out_of_a_cycle() {
    // 35 states wait and 11 are kept for their faces. That search has up to 36 more.
    let run = |most| Verifier::new(game(&[(6, 0); 2])).max_memory(most).run().unwrap();
    let (tight, ample) = (run(650_000), run(1_200_000));
    assert!(tight.limit.is_some() && tight.failure.is_none(), "{tight}");
    assert!(ample.limit.is_none() && ample.failure.is_some(), "{ample}");
    assert!(!ample.is_complete, "with no property to judge, the first failure ends the search");
}

/// The atomic that is said to grow, if the search is interrupted after so many `states`.
fn growing(dice: &[(usize, u64)], states: usize) -> Option<String> {
    let (flag, count) = (AtomicBool::new(false), AtomicUsize::new(0));
    let counted = |_: &GameState| {
        flag.store(count.fetch_add(1, Relaxed) >= states, Relaxed);
        true
    };
    let report = Verifier::new(game(dice)).always("counted", counted).stop_on(&flag).run().unwrap();
    match report.limit.unwrap().1 {
        Growth::Atomic { path, .. } => Some(path),
        Growth::Combinations => None,
        other => panic!("{other}"),
    }
}

#[test]
fn an_atomic_is_said_to_grow_if_it_has_sixteen_states_and_stands_out() {
    assert_eq!(growing(&[(15, 1)], 0), None);
    assert_eq!(growing(&[(16, 1)], 0).as_deref(), Some("dice[0]"));
    assert_eq!(growing(&[(16, 1); 3], 300), None);
    // Five zones for each state are not many.
    assert_eq!(growing(&[(1, 1), (20, 5)], 0).as_deref(), Some("dice[1]"));
}

#[derive(Clone, Debug)]
struct Incomparable;

/// Has many ways to send the same.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Herald {
    #[output]
    news: Incomparable,
}

#[atomic(forkable)]
impl Atomic for Herald {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        _ = cx.choose(300);
        cx.send(HeraldOutput::News(Incomparable));
        Time::NEVER
    }
}

#[test]
fn messages_that_cannot_be_compared_are_the_cause_and_not_their_sender() {
    let flag = AtomicBool::new(true);
    let report = Verifier::new(Herald {}).stop_on(&flag).run().unwrap();
    assert_eq!(report.limit, Some((Limit::Interrupted, Growth::Messages)));
}
