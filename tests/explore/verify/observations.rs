//! A model that has been observed must keep still for the rest of that date, and no longer.

use devs::prelude::*;
use devs::{Advance, ErrorKind};

use super::{MODES, verifier};

/// At date 1 it looks at one of two bears. It pokes the first after a delay from `soonest` to 2.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Keeper {
    #[input]
    seen: bool,
    #[output]
    look: bool,
    #[output]
    poke: (),
    soonest: Time,
    /// Which of its two choices is the first bear.
    looks_on: usize,
    looks: Option<bool>,
}

#[atomic(forkable)]
impl Atomic for Keeper {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.looks = Some(cx.choose(2) == self.looks_on);
        Time::secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(self.looks.map_or(KeeperOutput::Poke, KeeperOutput::Look));
    }

    fn external(&mut self, _: Bag<Self>) -> Advance {
        self.looks = None;
        Advance::within(self.soonest..=Time::secs(2))
    }

    fn internal(&mut self) -> Time {
        self.looks = None;
        Time::NEVER
    }
}

#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Bear {
    #[input]
    poke: (),
    is_awake: bool,
    has_watch: bool,
    /// Whether its watch showed 1 when it was woken.
    woke_at_one: bool,
}

#[atomic(forkable)]
impl Atomic for Bear {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.is_awake = true;
        self.woke_at_one = self.has_watch && cx.elapsed() <= Time::secs(1);
        Next::Keep
    }

    #[observe]
    fn is_awake(&self) -> bool {
        self.is_awake
    }
}

coupled! {
    struct Zoo { keeper: Keeper, bears: Vec<Bear> }
    couplings {
        keeper.look(is_first) -> bears[usize::from(!is_first)].is_awake -> keeper.seen;
        keeper.poke -> bears[0].poke;
    }
}

#[test]
fn a_reaction_is_a_failure_only_if_it_can_come_at_the_date_of_the_look() {
    for mode in MODES {
        for (soonest, looks_on) in [(Time::TICK, 0), (Time::ZERO, 0), (Time::ZERO, 1)] {
            let keeper = Keeper { soonest, looks_on, looks: None };
            let zoo = verifier(Zoo { keeper, bears: vec![Bear::default(); 2] }, mode);
            let report = zoo.possibly("woken", |zoo| zoo.bears[0].is_awake).run().unwrap();
            let failure = report.failure.as_ref().map(|failure| failure.error.kind());
            assert_eq!(failure.is_some(), soonest == Time::ZERO, "{report}");
            assert!(failure.is_none_or(|kind| matches!(kind, ErrorKind::Perturbed { .. })));
            assert_eq!(report.holds("woken"), Some(true), "{report}");
        }
    }
}

#[test]
fn no_run_goes_on_after_a_reaction_at_the_date_of_the_look() {
    for mode in MODES {
        // A look at the second bear, which is not there, ends that run.
        let bears = vec![Bear { has_watch: true, ..Bear::default() }];
        let keeper = Keeper { soonest: Time::ZERO, looks_on: 0, looks: None };
        let report = verifier(Zoo { keeper, bears }, mode)
            .possibly("woken", |zoo| zoo.bears[0].is_awake)
            .possibly("at once", |zoo| zoo.bears[0].woke_at_one)
            .run()
            .unwrap();
        assert_eq!([report.holds("woken"), report.holds("at once")], [Some(true), None], "{mode}");
    }
}
