//! One uncertain input among exact ones, whose histories can be counted by hand.

use devs::explore::{ExploreError, Explorer, Limit, Property};
use devs::prelude::*;

/// Boils 100 after it is lit, which ends the run. It ignores knocks.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Kettle {
    #[input]
    light: (),
    #[input]
    knock: (),
    #[output]
    boils: (),
    #[output]
    waited: usize,
    /// Up to this many, it tells the whole seconds since its last input.
    counts_to: u64,
}

#[atomic(forkable)]
impl Atomic for Kettle {
    fn external(&mut self, mut bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if self.counts_to > 0 {
            let seconds =
                (1..=self.counts_to).filter(|nth| cx.elapsed() >= Time::secs(*nth)).count();
            cx.send(KettleOutput::Waited(seconds));
        }
        let is_lit = bag.any(|input| matches!(input, KettleInput::Light));
        if is_lit { Next::After(Time::secs(100)) } else { Next::Keep }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(KettleOutput::Boils);
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.stop();
        Time::NEVER
    }
}

fn lit_by(latest: u64, knocks: impl IntoIterator<Item = u64>) -> Explorer<KettleInput> {
    let knocks =
        knocks.into_iter().map(|date| (Time::secs(date)..=Time::secs(date), KettleInput::Knock));
    Explorer::until(Time::NEVER)
        .input(Time::ZERO..=Time::secs(latest), KettleInput::Light)
        .inputs(knocks)
}

#[test]
fn it_comes_with_each_knock_or_in_a_gap_between_them() {
    assert_eq!(
        lit_by(31, 1..=30).explore(Kettle::default()).unwrap().count().exact(),
        Some(30 + 31)
    );
}

#[test]
fn histories_that_merge_are_still_counted_exactly() {
    let found = lit_by(31, []).explore(Kettle { counts_to: 30 }).unwrap();
    assert_eq!(found.count().exact(), Some(31));
}

#[test]
fn a_date_that_a_later_tie_fixes_reads_as_an_equation() {
    let found = lit_by(2, [101]).explore(Kettle::default()).unwrap();
    let mut dates: Vec<_> = found.histories().map(|it| it.events[0].date.to_string()).collect();
    dates.sort();
    assert_eq!(dates, ["light#1 = 1", "light#1 in (1, 2]", "light#1 in [0, 1)"]);
}

#[test]
fn a_port_of_exact_inputs_has_no_remedy() {
    let found = lit_by(4, [1]).explore(Kettle::default()).unwrap();
    let blame = found.blame(&Property::emits(|_| true).at(Time::secs(103))).unwrap().unwrap();
    assert_eq!(Vec::from_iter(blame.by_port.iter().map(|(port, _)| *port)), ["light"]);
}

#[test]
fn every_limit_below_the_number_of_steps_stops_the_search() {
    let steps = lit_by(2, [1]).explore(Kettle::default()).unwrap().steps();
    for most in 0..=steps {
        let limit = match lit_by(2, [1]).max_steps(most).explore(Kettle::default()) {
            Err(ExploreError::Limit { limit, .. }) => Some(limit),
            found => found.map(|_| None).unwrap(),
        };
        assert_eq!(limit, (most < steps).then_some(Limit::Steps(most)));
    }
}
