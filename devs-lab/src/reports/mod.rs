//! One self-contained HTML page about a run or a study: inline SVG, and no script.

mod answer;
mod axis;
mod chart;
mod diagram;
pub(crate) mod exploration;
mod film;
mod groups;
mod histograms;
mod metrics;
mod numbers;
mod page;
mod picture;
mod run;
mod steps;
mod study;
mod tables;
pub(crate) mod terminal;
pub(crate) mod values;
pub(crate) mod verification;
mod view_means;
mod warmup;

pub(crate) use chart::MOST_OVERLAID;
pub(crate) use film::Films;
pub(crate) use page::{Page, escape, shorten};
pub(crate) use run::{OutputLog, ViewLog, between_events, every_observation, run};
pub(crate) use study::{optimum, sweep};
