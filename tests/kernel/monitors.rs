//! The dates at which a monitor that follows no events is woken.

use devs::BoxError;
use devs::inspect::{Monitor, Part};
use devs::prelude::*;

use crate::parts::*;

/// Asks to be woken at one date, also when that has passed.
pub struct Alarm {
    date: Time,
    /// The date at whose end it begins to ask.
    set_at: Time,
    pub settled: Vec<Time>,
}

pub fn alarm(date: Time) -> Alarm {
    Alarm { date, set_at: Time::ZERO, settled: Vec::new() }
}

impl Monitor for Alarm {
    fn follows(&self) -> bool {
        false
    }

    fn wake(&self) -> Time {
        let is_set = self.settled.last().copied().unwrap_or(Time::ZERO) >= self.set_at;
        if is_set { self.date } else { Time::NEVER }
    }

    fn settled(&mut self, now: Time, _: Part<'_>) -> Result<(), BoxError> {
        self.settled.push(now);
        if self.settled.len() < 100 { Ok(()) } else { Err("woken without end".into()) }
    }
}

#[test]
fn a_date_that_has_passed_neither_holds_the_clock_nor_turns_it_back() {
    let (mut sim, mut alarm) = (Simulation::new(ticker(0, secs(2))), alarm(secs(1)));
    for end in [3, 7] {
        sim.watched(&mut alarm).run_until(secs(end)).unwrap();
    }
    assert!(alarm.settled.contains(&secs(1)) && alarm.settled.is_sorted(), "{:?}", alarm.settled);
}

#[test]
fn a_step_goes_past_the_dates_of_a_monitor_to_the_next_event() {
    let (mut sim, mut alarm) = (Simulation::new(ticker(7, secs(2))), alarm(secs(1)));
    let outputs = sim.watched(&mut alarm).step().unwrap();
    assert_eq!(outputs, Some(vec![(secs(2), TickerOutput::Tick(7))]));
    assert_eq!(alarm.settled, [secs(0), secs(1)]);
}

#[test]
fn a_date_that_is_named_at_the_end_of_another_is_kept() {
    let views = Views::new([View::new("ticks").unwrap().on_change()], |_| Ok(()));
    let mut both = (views, Alarm { set_at: secs(3), ..alarm(Time::millis(3500)) });
    Simulation::new(ticker(0, secs(1))).watched(&mut both).run_until(secs(9)).unwrap();
    assert!(both.1.settled.contains(&Time::millis(3500)), "{:?}", both.1.settled);
}

coupled! {
    struct Shift { ticker: Ticker, halt: Halt }
    couplings {}
}

#[test]
fn a_stop_among_dates_at_which_nobody_is_woken_ends_the_run() {
    let date = Time::millis(3500);
    let mut sim = Simulation::new(Shift { ticker: ticker(0, secs(1)), halt: Halt { date } });
    sim.run_until(secs(9)).unwrap();
    assert_eq!((sim.now(), sim.model().ticker.ticks), (date, 3));
}
