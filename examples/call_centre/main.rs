//! A call centre: a forecast of calls, a roster of agents, priority callers, and callers who hang up.
//!
//! ```text
//! cargo run --release --example call_centre -- sweep examples/call_centre/plan.toml
//! ```

use std::{path::PathBuf, process::ExitCode};

use devs::lab::{ClockForm, InputOptions, read_table_with};
use devs::models::queueing::*;
use devs::{BoxError, prelude::*};
use serde::{Deserialize, Serialize};

coupled! {
    struct CallCentre {
        #[output] call: VisitRecord,
        #[devs(allow(unconnected))] callers: Arrivals,
        desk: Facility,
    }
    couplings { callers.job -> desk.arrive; desk.visit -> self.call; }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// A table of `Start,Calls,VIP share` by half hours. Without one, `calls` come in each.
    forecast: Option<PathBuf>,
    calls: f64,
    /// A table of `Start,End,Agents`. Without one, `agents` are always there.
    shifts: Option<PathBuf>,
    agents: usize,
    talk: RandomTime,
    patience: RandomTime,
    /// Whether the callers of class 0 go first.
    priority: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        let [talk, patience] = [180, 120].map(|mean| RandomTime::exponential(Time::secs(mean)));
        let (calls, agents) = (100.0, 12);
        Self { forecast: None, calls, shifts: None, agents, talk, patience, priority: true }
    }
}

#[derive(Deserialize)]
struct Period {
    start: Time,
    calls: f64,
    vip_share: f64,
}

#[derive(Deserialize)]
struct Shift {
    start: Time,
    end: Time,
    agents: usize,
}

fn build(p: Parameters) -> Result<CallCentre, BoxError> {
    let (day, clock) = (Time::hours(24), InputOptions::default().clock(ClockForm::HoursMinutes));
    let mut callers = Arrivals::poisson(p.calls / 1800.0)?;
    if let Some(path) = p.forecast {
        let rows: Vec<Period> = read_table_with(path, &clock)?;
        if rows.len() != 48 {
            return Err(format!("the forecast has {} half hours, not 48", rows.len()).into());
        }
        let rates = rows.iter().map(|row| (row.start, row.calls / 1800.0));
        let shares = rows.iter().map(|row| (row.start, vec![row.vip_share, 1.0 - row.vip_share]));
        callers = Arrivals::poisson(Timetable::repeating(day, rates)?)?
            .shares(Timetable::repeating(day, shares)?)?;
    }
    let mut roster = Timetable::from(p.agents);
    if let Some(path) = p.shifts {
        let rows: Vec<Shift> = read_table_with(path, &clock)?;
        roster = Timetable::shifts(day, rows.iter().map(|row| (row.start, row.end, row.agents)))?;
    }
    let order = if p.priority { Discipline::Priority } else { Discipline::Fifo };
    let desk = Facility::new(roster, p.talk).patience(p.patience).discipline(order);
    Ok(CallCentre { callers, desk })
}

pub(crate) fn main() -> ExitCode {
    devs::lab::program!(build).about("A call centre with shifts and impatient callers").main()
}
