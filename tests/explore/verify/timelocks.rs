//! Cycles without delay whose way out depends on an elapsed time.

use devs::Advance;
use devs::prelude::*;
use devs::verify::{Mode, Verifier, VerifyError};

use super::{MODES, secs, verifier};

/// Asks at one of its `dates`, and again at once until it has the answer that it `wants`. It may
/// hesitate for any number of steps, so there is a cycle before anything has been compared.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Asker {
    #[input]
    told: bool,
    #[output]
    ask: (),
    dates: (Time, Time),
    wants: bool,
    is_ready: bool,
}

#[atomic(forkable)]
impl Atomic for Asker {
    fn start(&mut self) -> Advance {
        Advance::within(self.dates.0..=self.dates.1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.is_ready.then_some(AskerOutput::Ask));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let has_asked = self.is_ready;
        self.is_ready = !has_asked && cx.choose(2) == 0;
        if has_asked { Time::NEVER } else { Time::ZERO }
    }

    fn external(&mut self, mut bag: Bag<Self>) -> Next {
        let is_content = bag.any(|AskerInput::Told(answer)| answer == self.wants);
        Next::After(if is_content { Time::NEVER } else { Time::ZERO })
    }
}

/// Is rested once `needs` has passed since it was last woken, until a minute has.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Sleeper {
    #[input]
    wake: (),
    needs: Time,
}

#[atomic(forkable)]
impl Atomic for Sleeper {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    #[request]
    fn is_rested(&self, cx: &Cx<Self>) -> bool {
        // Zones are always cut at the greatest limit, so this leaves `needs` within one.
        cx.elapsed() < Time::secs(60) && cx.elapsed() >= self.needs
    }
}

coupled! {
    struct Ward {
        #[input] wake: (),
        asker: Asker,
        sleeper: Sleeper,
    }
    couplings {
        self.wake -> sleeper.wake;
        asker.ask -> sleeper.is_rested -> asker.told;
    }
}

fn ward(dates: (Time, Time), wants: bool, needs: Time) -> Ward {
    Ward { asker: Asker { dates, wants, is_ready: false }, sleeper: Sleeper { needs } }
}

#[test]
fn time_is_locked_if_and_only_if_some_date_gives_the_unwanted_answer() {
    let needs = Time::secs(5);
    let (early, just_before, late) = (Time::secs(3), needs - Time::TICK, Time::secs(7));
    for mode in MODES {
        let locks = |dates, wants| {
            let report = verifier(ward(dates, wants, needs), mode).run().unwrap();
            report.failure.map(|failure| failure.error.date())
        };
        assert_eq!([locks((needs, late), true), locks((early, just_before), false)], [None; 2]);
        if mode == Mode::Parallel {
            assert_eq!(locks((just_before, late), true), Some(just_before));
            assert_eq!(locks((early, needs), false), Some(needs));
        }
    }
}

#[test]
fn time_is_locked_if_an_input_can_come_late_enough() {
    for (latest, is_locked) in [(Time::secs(4), false), (Time::secs(4) + Time::TICK, true)] {
        let ward = ward((Time::secs(9), Time::secs(9)), true, Time::secs(5));
        let verifier = Verifier::new(ward).input(Time::secs(1)..=latest, WardInput::Wake);
        let report = verifier.input(secs(10, 20), WardInput::Wake).run().unwrap();
        assert_eq!(report.failure.is_some(), is_locked, "{report}");
    }
}

#[test]
fn an_elapsed_time_is_compared_up_to_the_longest_time_and_no_further() {
    let run = |ticks| {
        let ward = ward((Time::secs(1), Time::secs(2)), false, Time::from_ticks(ticks));
        Verifier::new(ward).run().map(|report| report.failure.is_none())
    };
    assert_eq!(run(1 << 61), Ok(true));
    for ticks in [(1 << 61) + 1, 1 << 63] {
        assert!(matches!(run(ticks), Err(VerifyError::TooLong { path, .. }) if path == "sleeper"));
    }
}
