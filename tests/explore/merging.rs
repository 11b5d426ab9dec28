//! Branches merge when their states are equal, and only then, whatever holds those states.

use std::hash::{Hash, Hasher};

use devs::Forkable;
use devs::explore::{Explorer, Mergeable};
use devs::prelude::*;

ports! { struct Ballot { #[input] vote: u8, #[output] result: u8 } }

/// Tells its first vote at date 10.
#[atomic(ports = Ballot)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct First(Option<u8>);

/// Every state has one hash, so that equality alone tells them apart.
impl Hash for First {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[atomic(forkable)]
impl Atomic for First {
    fn start(&mut self) -> Time {
        Time::secs(10)
    }

    fn external(&mut self, mut bag: Bag<Self>) -> Next {
        self.0 = self.0.or(bag.next().map(|BallotInput::Vote(vote)| vote));
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.0.map(BallotOutput::Result));
    }
}

/// Explores two votes that may come in either order.
fn check<M: Model<Ports = Ballot, State: Clone> + Forkable + Mergeable>(model: impl Fn() -> M) {
    let explorer = |votes: [u8; 2]| {
        let vote = |vote| (Time::secs(1)..=Time::secs(2), BallotInput::Vote(vote));
        Explorer::until(Time::secs(10)).inputs(votes.map(vote))
    };
    let results = |votes| {
        let exploration = explorer(votes).explore(model()).unwrap();
        let mut results: Vec<_> =
            exploration.outputs().map(|(_, BallotOutput::Result(vote))| *vote).collect();
        results.sort_unstable();
        results
    };
    assert!(results([0, 1]).ends_with(&[0, 1]));
    assert_eq!(results([1, 1]), [1]);
    assert!(explorer([1, 1]).explore_unmerged(model()).unwrap().outputs().count() > 1);
}

#[choice]
enum Booth {
    Left(First),
    Right(First),
}

coupled! {
    #[ports(Ballot)]
    struct Row { booths: Vec<First> }
    couplings { self.vote -> booths[1].vote; booths[*].result -> self.result; }
}

coupled! {
    #[ports(Ballot)]
    struct LazyRow { booths: Many<First> }
    couplings { self.vote -> booths[1].vote; booths[*].result -> self.result; }
}

coupled! {
    /// The first vote is kept in the links alone.
    #[ports(Ballot)]
    struct Linked { clock: First, #[links] votes: Links }
    couplings {
        self.vote(vote) -> votes.make((0, usize::from(vote))) if votes.from(0).count() == 0;
        clock.result -> self.result(u8::from(!votes.contains(0, 0)));
    }
}

#[test]
fn the_states_within_each_kind_of_component_are_compared() {
    check(First::default);
    check(|| Some(Box::new(First::default())));
    check(|| Booth::Left(First::default()));
    check(|| Booth::Right(First::default()));
    check(|| Row { booths: vec![First::default(); 2] });
    check(|| LazyRow { booths: Many::from_fn(2, |_| First::default()) });
    check(|| Linked { clock: First(Some(0)), votes: Links::new() });
}
