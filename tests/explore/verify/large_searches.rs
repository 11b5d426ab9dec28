//! Past 5,000 zones a search is no longer breadth first, so it looks again for shorter traces.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use devs::Advance;
use devs::prelude::*;
use devs::verify::{Limit, Verifier};

use super::secs;

const SHORT: usize = 10;
const LONG: usize = 11;

/// Two of its ways lead to the exit, and the longer has the wider zones. Those before them end after
/// one step, and those after them at once.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Maze {
    #[timer]
    dusk: (),
    way: usize,
    steps: usize,
}

impl Maze {
    fn is_at_exit(&self) -> bool {
        matches!((self.way, self.steps), (SHORT, 2) | (LONG, 4))
    }

    fn delay(&self) -> Advance {
        match (self.way, self.steps) {
            (..SHORT, 0) | (SHORT, ..=2) => Time::secs(1).into(),
            (LONG, ..=4) => Advance::within(secs(1, 100)),
            _ => Time::NEVER.into(),
        }
    }
}

#[atomic(forkable)]
impl Atomic for Maze {
    fn start(&mut self, cx: &mut Cx<Self>) -> Advance {
        self.way = cx.choose(5000);
        if self.way == SHORT {
            // Two dates that are held apart make a narrow zone.
            cx.set_timer(Time::secs(1000), MazeTimer::Dusk);
        }
        self.delay()
    }

    fn timer(&mut self, _: MazeTimer) -> Next {
        Next::Keep
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Advance {
        // Enough beyond the exit for the search to look at its limits.
        self.steps += 1 + if self.is_at_exit() { cx.choose(300) } else { 0 };
        self.delay()
    }
}

#[test]
fn the_trace_takes_the_shorter_way() {
    let verifier = Verifier::new(Maze::default()).always("within", |maze| !maze.is_at_exit());
    assert_eq!(verifier.run().unwrap().trace("within").unwrap().witness.choices, [SHORT]);
}

#[test]
fn a_limit_that_is_met_after_a_late_trace_is_still_reported() {
    let flag = AtomicBool::new(false);
    let is_out = |maze: &<Maze as Model>::State| {
        flag.store(maze.is_at_exit(), Relaxed);
        maze.is_at_exit()
    };
    let report =
        Verifier::new(Maze::default()).possibly("out", is_out).stop_on(&flag).run().unwrap();
    assert_eq!(report.holds("out"), Some(true));
    assert_eq!(report.limit.map(|it| it.0), Some(Limit::Interrupted));
}
