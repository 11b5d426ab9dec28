//! Traces, and replays of witnesses that fit the model or do not.

use devs::Advance;
use devs::inspect::{EventKind, TransitionKind};
use devs::prelude::*;
use devs::verify::{TraceLineKind, Verifier, Witness};
use devs::view::Tracer;

use super::secs;

/// Once it is called it rings after 1 to 3, and picks a side. It lands on the first after 4 to 6,
/// and on the second after at least 7.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Coin {
    #[input]
    call: u8,
    #[output]
    land: usize,
    #[timer]
    ring: (),
    side: Option<usize>,
}

#[atomic(forkable)]
impl Atomic for Coin {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        cx.set_timer_within(secs(1, 3), CoinTimer::Ring);
        Next::Keep
    }

    fn timer(&mut self, _: CoinTimer, cx: &mut Cx<Self>) -> Advance {
        self.side = Some(cx.choose(2));
        match self.side {
            Some(0) => Advance::within(secs(4, 6)),
            _ => Advance::at_least(Time::secs(7), Time::secs(1)),
        }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.side.map(CoinOutput::Land));
    }

    fn internal(&mut self) -> Time {
        Time::NEVER
    }
}

fn coin() -> Verifier<'static, Coin> {
    Verifier::new(Coin::default()).input(secs(10, 10), CoinInput::Call(9))
}

/// The date at which the coin lands, or why the witness does not fit.
fn replay(delays: &[u64], choices: &[usize]) -> Result<Time, String> {
    let mut witness = Witness::default();
    (witness.end, witness.inputs) = (Time::secs(99), vec![(0, Time::secs(10))]);
    witness.delays = delays.iter().copied().map(Time::secs).collect();
    witness.choices = choices.into();
    let mut landed = Time::NEVER;
    let mut tracer = Tracer::new(|event| {
        if matches!(event.kind, EventKind::Output(..)) {
            landed = event.date;
        }
        Ok(())
    });
    coin().replay(&witness, &mut tracer).map_err(|error| error.to_string())?;
    drop(tracer);
    Ok(landed)
}

#[test]
fn past_its_witness_a_replay_takes_the_first_choice_and_the_longest_delay_that_ends() {
    assert_eq!(replay(&[2, 5], &[0]), Ok(Time::secs(17)));
    assert_eq!(replay(&[], &[]), Ok(Time::secs(19)));
    assert_eq!(replay(&[1], &[1]), Ok(Time::secs(18)));
}

#[test]
fn a_witness_with_a_choice_or_a_decision_too_many_is_refused() {
    let error = replay(&[2], &[2]).unwrap_err();
    assert!(error.contains("the choice 2, and the model has 2 options"), "{error}");
    for (delays, choices) in [(&[2, 5, 1][..], &[0][..]), (&[2, 5], &[0, 0])] {
        let error = replay(delays, choices).unwrap_err();
        assert!(error.contains("decisions left"), "{error}");
    }
}

#[test]
fn a_trace_has_each_input_timer_output_and_transition() {
    let report = coin().never_rests("alive").run().unwrap();
    let lines = &report.trace("alive").unwrap().lines;
    let has = |kind, value: &str| lines.iter().any(|it| it.kind == kind && it.value == value);
    assert!(
        has(TraceLineKind::Input("call"), "9") && has(TraceLineKind::Timer, "Ring"),
        "{report}"
    );
    assert!(has(TraceLineKind::Transition(TransitionKind::External), "Coin { side: None }"));
    assert!(has(TraceLineKind::Output("land"), "0"), "{report}");
}

#[test]
fn an_input_may_come_up_to_the_longest_time_and_no_later() {
    let until = |ticks| {
        let dates = Time::ZERO..=Time::from_ticks(ticks);
        coin().input(dates, CoinInput::Call(0)).run().map(|report| report.is_complete)
    };
    assert_eq!(until(1 << 61), Ok(true));
    for ticks in [(1 << 61) + 1, u64::MAX] {
        let error = until(ticks).unwrap_err();
        let text = "the dates of input 2 end before they begin, or after 2305843009.213693952";
        assert_eq!([error.to_string(), format!("{error:?}")], [text; 2]);
    }
}

#[test]
fn inputs_that_must_come_apart_come_at_whole_dates() {
    use crate::crowds::{Tally, TallyInput};

    let inputs = [1, 2].map(|value| (super::secs(1, 5), TallyInput::Reading(value)));
    let verifier = super::verifier(Tally::default(), devs::verify::Mode::Parallel).inputs(inputs);
    let report = verifier.possibly("swapped", |it| (it.count, it.last) == (2, 1)).run().unwrap();
    let dates = &report.trace("swapped").unwrap().witness.inputs;
    let is_whole = |date: Time| (1..=5).any(|whole| date == Time::secs(whole));
    assert!(
        matches!(dates[..], [(1, one), (0, next)] if is_whole(one) && is_whole(next)),
        "{dates:?}"
    );
}
