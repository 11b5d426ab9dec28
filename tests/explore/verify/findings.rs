//! Failures, limits and refusals, and how they read.

use std::hash::{Hash, Hasher};

use devs::Advance;
use devs::prelude::*;
use devs::verify::{Growth, Limit, Mode, Verifier, VerifyError};

use super::{MODES, secs, verifier};

/// Counts its events, and does what `rule` says for the next.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq)]
struct Counter {
    #[input]
    set: u32,
    #[output]
    tick: u32,
    count: u32,
    rule: Rule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    Grow,
    PanicAtThree,
    LockAtThree,
    MayHurry,
    Strict,
    Wait(Time),
}

/// As poor as a hash may be.
impl Hash for Counter {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.count / 8).hash(state);
    }
}

#[atomic(forkable)]
impl Atomic for Counter {
    fn start(&mut self) -> Time {
        if let Rule::Wait(delay) = self.rule { delay } else { Time::secs(1) }
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|CounterInput::Set(count)| self.count = count);
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(CounterOutput::Tick(self.count));
    }

    fn internal(&mut self) -> Advance {
        self.count += u32::from(self.count < 3 || self.rule == Rule::Grow);
        match (self.rule, self.count) {
            (Rule::PanicAtThree, 3) => panic!("three"),
            (Rule::LockAtThree, 3) => Time::ZERO.into(),
            (Rule::MayHurry, _) => Advance::within(secs(0, 1)),
            (Rule::Strict, _) => {
                Advance::within(Time::secs(2) + Time::TICK..=Time::secs(9) - Time::TICK)
            }
            _ => Advance::within(secs(1, 2)),
        }
    }
}

fn counter(rule: Rule) -> Counter {
    Counter { count: 0, rule }
}

#[test]
fn a_panic_is_a_finding_and_proves_nothing() {
    let report = Verifier::new(counter(Rule::PanicAtThree))
        .always("small", |it| it.count < 9)
        .run()
        .unwrap();
    let failure = report.failure.as_ref().unwrap();
    assert_eq!((report.holds("small"), failure.error.date()), (None, Time::secs(3)));
    assert!(report.to_string().starts_with("the model can fail: "), "{report}");
    assert!(failure.trace.to_string().contains("output    tick: 2"), "{report}");
}

#[test]
fn a_cycle_is_a_finding_only_if_it_cannot_take_time() {
    for mode in MODES {
        let report = verifier(counter(Rule::LockAtThree), mode).run().unwrap();
        assert!(
            report.to_string().starts_with("time can never pass from date 3: `Counter`"),
            "{report}"
        );
        let report = verifier(counter(Rule::MayHurry), mode).never_rests("alive").run().unwrap();
        assert_eq!((report.holds("alive"), report.states), (Some(true), 4));
    }
}

#[test]
fn a_limit_keeps_what_was_found_and_names_what_grows() {
    let report = Verifier::new(counter(Rule::Grow))
        .always("small", |it| it.count < 9)
        .always("counts", |it| it.count < u32::MAX)
        .possibly("five", |it| it.count == 5)
        .max_memory(100_000)
        .run()
        .unwrap();
    assert_eq!(
        ["small", "counts", "five"].map(|name| report.holds(name)),
        [Some(false), None, Some(true)]
    );
    assert!(
        matches!(&report.limit, Some((Limit::Memory(_), Growth::Atomic { path, .. })) if path == "Counter")
    );

    let hurried =
        Verifier::new(counter(Rule::Grow)).never_rests("alive").max_time(std::time::Duration::ZERO);
    assert!(matches!(hurried.run().unwrap().limit, Some((Limit::Time(_), _))));
}

#[test]
fn open_bounds_print_as_open() {
    let report = Verifier::new(counter(Rule::Strict))
        .time_between("one", |_| true, |_| true)
        .time_between(
            "two",
            |it| matches!(it, CounterOutput::Tick(0)),
            |it| matches!(it, CounterOutput::Tick(2)),
        )
        .time_between("none", |it| matches!(it, CounterOutput::Tick(7)), |_| true)
        .time_between("lost", |_| true, |it| matches!(it, CounterOutput::Tick(7)))
        .run()
        .unwrap();
    let lines: Vec<_> = report.times_between.iter().map(ToString::to_string).collect();
    assert_eq!(
        lines,
        ["takes (2, 9): one", "takes (4, 18): two", "never begins: none", "never ends: lost"]
    );
}

#[test]
fn inputs_that_meet_keep_their_order_unless_asked_otherwise() {
    let race = |verifier: Verifier<'static, Counter>| {
        let inputs = [(secs(1, 1), CounterInput::Set(1)), (secs(1, 2), CounterInput::Set(2))];
        verifier.inputs(inputs).time_between(
            "wrong",
            |it| matches!(it, CounterOutput::Tick(1)),
            |_| true,
        )
    };
    let wait = || counter(Rule::Wait(Time::secs(5)));
    assert_eq!(race(verifier(wait(), Mode::AnyOrder)).run().unwrap().time_between("wrong"), None);
    let report = race(Verifier::new(wait()).any_input_order()).run().unwrap();
    let witness = &report.times_between[0].shortest.as_ref().unwrap().witness;
    assert_eq!(witness.inputs, [(1, Time::secs(1)), (0, Time::secs(1))]);
}

#[test]
fn a_long_file_of_inputs_and_many_equal_ones_take_few_zones() {
    let apart = (0..2000).map(|nth| (secs(2 * nth, 2 * nth + 1), CounterInput::Set(0)));
    let report = Verifier::new(counter(Rule::Wait(Time::NEVER)))
        .inputs(apart)
        .never_rests("alive")
        .run()
        .unwrap();
    assert_eq!(report.trace("alive").unwrap().witness.inputs.len(), 2000);
    let equal = (0..30).map(|_| (secs(9, 11), CounterInput::Set(0)));
    assert!(
        Verifier::new(counter(Rule::Wait(Time::NEVER))).inputs(equal).run().unwrap().zones < 40
    );
}

#[test]
fn what_cannot_be_verified_is_refused() {
    let start = || Verifier::new(counter(Rule::MayHurry));
    assert_eq!(
        start().input(secs(2, 1), CounterInput::Set(0)).run().unwrap_err(),
        VerifyError::Interval(0)
    );
    assert_eq!(
        start().never_rests("a").never_rests("a").run().unwrap_err(),
        VerifyError::DuplicateName("a".into())
    );
    let error = Verifier::new(counter(Rule::Wait(Time::MAX))).run().unwrap_err();
    assert!(
        matches!(error, VerifyError::TooLong { path, time: Time::MAX, .. } if path == "Counter")
    );

    let witness = start()
        .always("small", |it| it.count < 3)
        .run()
        .unwrap()
        .trace("small")
        .unwrap()
        .witness
        .clone();
    let error = Verifier::new(counter(Rule::Strict)).replay(&witness, &mut ()).unwrap_err();
    assert!(error.to_string().contains("the witness has the delay"), "{error}");
}
