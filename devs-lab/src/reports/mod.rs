//! One self-contained HTML page about a run or a study: inline SVG, and no script.

mod chart;
mod diagram;
pub(crate) mod exploration;
mod film;
mod metrics;
mod page;
mod picture;
mod run;
mod steps;
mod study;
mod values;
pub(crate) mod verification;

pub(crate) use film::Films;
pub(crate) use metrics::{interval, percent, runs_with_a_value, scenario_table};
pub(crate) use page::{Page, escape, shorten};
pub(crate) use run::{OutputLog, ViewLog, between_events, every_observation, run};
pub(crate) use study::{optimum, sweep};
