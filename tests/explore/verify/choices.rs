//! Choices and comparisons that leave nothing open.

use devs::explore::Explorer;
use devs::prelude::*;
use devs::verify::Verifier;

/// At date 1, notes what each of its questions gives.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Gambler {
    /// In percent.
    chance: u8,
    has_won: Option<bool>,
}

#[atomic(forkable)]
impl Atomic for Gambler {
    fn initial_elapsed(&self) -> Time {
        Time::secs(3)
    }

    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        assert!(cx.elapsed() < Time::secs(4) && cx.elapsed() >= Time::secs(3));
        Time::secs(4)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        assert!(cx.choose(1) == 0 && cx.elapsed() < Time::NEVER);
        self.has_won = Some(cx.chance(f64::from(self.chance) / 100.0));
        Time::NEVER
    }
}

fn gambler(chance: u8) -> Gambler {
    Gambler { chance, has_won: None }
}

#[test]
fn a_chance_goes_both_ways_unless_it_is_certain() {
    for (chance, ways) in [(0, [false, true]), (1, [true, true]), (100, [true, false])] {
        let report = Verifier::new(gambler(chance))
            .possibly("wins", |it| it.has_won == Some(true))
            .possibly("loses", |it| it.has_won == Some(false))
            .run()
            .unwrap();
        assert_eq!(["wins", "loses"].map(|name| report.holds(name)), ways.map(Some), "{report}");
        if chance == 1 {
            assert_eq!(report.trace("wins").unwrap().witness.choices, [1]);
        }
    }
}

#[test]
fn the_explorer_refuses_a_chance_unless_it_is_certain() {
    let explore = |chance| Explorer::until(Time::secs(9)).explore(gambler(chance));
    assert!(explore(0).is_ok() && explore(100).is_ok());
    assert!(explore(50).unwrap_err().to_string().contains("a choice"));
}
