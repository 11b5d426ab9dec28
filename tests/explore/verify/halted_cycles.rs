//! Cycles without delay that something else ends, if it falls on their date.

use devs::Advance;
use devs::prelude::*;
use devs::verify::{Mode, Verifier};

use super::{secs, verifier};

/// From its `first` date on, fires without delay until it is halted.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Spinner {
    #[input]
    halt: (),
    #[output]
    turn: (),
    first: Time,
}

#[atomic(forkable)]
impl Atomic for Spinner {
    fn start(&mut self) -> Time {
        self.first
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SpinnerOutput::Turn);
    }

    fn internal(&mut self) -> Time {
        Time::ZERO
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::NEVER)
    }
}

#[test]
fn time_is_locked_if_the_input_that_would_end_the_cycle_can_be_later() {
    for (latest, locked_at) in [(0, None), (1, Some(Time::ZERO))] {
        let spinner = Verifier::new(Spinner { first: Time::ZERO });
        let report = spinner.input(secs(0, latest), SpinnerInput::Halt).run().unwrap();
        assert_eq!(report.failure.map(|failure| failure.error.date()), locked_at);
    }
}

#[test]
fn no_time_is_measured_in_a_model_that_can_fail() {
    let spinner = Verifier::new(Spinner { first: Time::secs(1) });
    let report = spinner.time_between("gap", |_| true, |_| true).run().unwrap();
    assert!(report.failure.is_some() && report.times_between[0].times.is_none(), "{report}");
}

/// Sends once, from 1 to `latest`.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Brake {
    #[output]
    halt: (),
    latest: u64,
}

#[atomic(forkable)]
impl Atomic for Brake {
    fn start(&mut self) -> Advance {
        Advance::within(secs(1, self.latest))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(BrakeOutput::Halt);
    }
}

coupled! {
    struct Wheel { spinner: Spinner, brake: Brake }
    couplings { brake.halt -> spinner.halt; }
}

#[test]
fn time_is_locked_if_the_event_that_would_end_the_cycle_can_be_later() {
    for mode in [Mode::Parallel, Mode::AnyOrder] {
        for (latest, locked_at) in [(1, None), (2, Some(Time::secs(1)))] {
            let wheel =
                Wheel { spinner: Spinner { first: Time::secs(1) }, brake: Brake { latest } };
            let report = verifier(wheel, mode).run().unwrap();
            assert_eq!(report.failure.map(|failure| failure.error.date()), locked_at, "{mode}");
        }
    }
}

/// Asks until the door is open. It has up to three `ways` to begin: at 3, at 3 after a silent event,
/// and at 2 after two.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Visitor {
    #[input]
    told: bool,
    #[output]
    ask: (),
    ways: usize,
    silent_events: usize,
}

#[atomic(forkable)]
impl Atomic for Visitor {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.silent_events = cx.choose(self.ways);
        Time::millis([3000, 3000, 1500][self.silent_events])
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend((self.silent_events == 0).then_some(VisitorOutput::Ask));
    }

    fn internal(&mut self) -> Time {
        let delay = [Time::NEVER, Time::ZERO, Time::millis(500)][self.silent_events];
        self.silent_events = self.silent_events.saturating_sub(1);
        delay
    }

    fn external(&mut self, mut bag: Bag<Self>) -> Next {
        let is_open = bag.any(|VisitorInput::Told(is_open)| is_open);
        Next::After(if is_open { Time::NEVER } else { Time::ZERO })
    }
}

#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Door {
    #[input]
    open: (),
    is_open: bool,
}

#[atomic(forkable)]
impl Atomic for Door {
    fn external(&mut self, _: Bag<Self>) -> Next {
        self.is_open = true;
        Next::Keep
    }

    #[request]
    fn is_open(&self) -> bool {
        self.is_open
    }
}

coupled! {
    struct Porch { #[input] open: (), visitor: Visitor, door: Door }
    couplings {
        self.open -> door.open;
        visitor.ask -> door.is_open -> visitor.told;
    }
}

/// The search meets the cycle at 3 first, when the door must open, and then in the same state at 2.
#[test]
fn a_cycle_that_an_input_ends_at_one_date_may_lock_time_at_another() {
    for (ways, locked_at) in [(2, None), (3, Some(Time::secs(2)))] {
        let porch = Porch { visitor: Visitor { ways, silent_events: 0 }, door: Door::default() };
        let report =
            verifier(porch, Mode::Classic).input(secs(1, 3), PorchInput::Open).run().unwrap();
        assert_eq!(report.failure.map(|failure| failure.error.date()), locked_at);
    }
}
