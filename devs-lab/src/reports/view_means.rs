//! The views of a study: each path's mean over the replicas, from the files that its runs wrote.

use super::axis::Axis;
use super::chart::{Chart, Curve, MOST_OVERLAID};
use super::metrics::heights;
use super::numbers::{drawn, name, percent, varying};
use crate::error::Result;
use crate::formats::input::Cells;
use crate::formats::output::text::counted;
use crate::studies::{Estimator, Experiment, Moments, RecordReader, Scenario};

const MOST_RUNS: u32 = 100;
const MOST_PATHS: usize = 8;
const SLICES: f64 = 200.0;

/// Gives `visit` each sample of a run: its date, its path, and its number or NaN. A run that failed has none.
fn read(
    experiment: &Experiment<'_>,
    (scenario, replica): (u64, u32),
    mut visit: impl FnMut(f64, &str, f64),
) -> Result<()> {
    let Ok(mut file) = RecordReader::open(&experiment.views_file(scenario, replica)) else {
        return Ok(());
    };
    while let Some(row) = file.next()? {
        let Some(cells) = Cells::of_csv(row.trim_end_matches('\n')) else { continue };
        let value = match cells.get(2) {
            "true" => 1.0,
            "false" => 0.0,
            number => number.parse().unwrap_or(f64::NAN),
        };
        cells.get(0).parse().into_iter().for_each(|date| visit(date, cells.get(1), value));
    }
    Ok(())
}

/// One path in one run, as its mean over each slice of time.
#[derive(Clone)]
struct Slices {
    /// Each is the area under the curve, and the time that it has a value.
    sums: Vec<(f64, f64)>,
    /// The last sample, with its date in slices.
    last: (f64, f64),
}

impl Slices {
    fn add(&mut self, date: f64, value: f64) {
        let (since, held) = std::mem::replace(&mut self.last, (date, value));
        let covered =
            self.sums.iter_mut().enumerate().take(date.ceil() as usize).skip(since as usize);
        for (slice, (area, time)) in covered.filter(|_| held.is_finite()) {
            let span = date.min(slice as f64 + 1.0) - since.max(slice as f64);
            (*area, *time) = (*area + held * span, *time + span);
        }
    }
}

/// Each as a chart with its caption.
pub(super) fn charts(
    experiment: &Experiment<'_>,
    all: &[Scenario],
) -> Result<Vec<(Chart, String)>> {
    let (plan, factors) = (experiment.plan, varying(all));
    let scenarios =
        drawn(experiment, all, if plan.views.is_empty() { 0 } else { MOST_OVERLAID }, |it| it);
    let (mut paths, mut is_cut) = (Vec::<(String, Vec<Curve>)>::new(), false);
    let (mut estimator, mut latest) = (Estimator::new(plan.confidence()), 0.0_f64);
    for scenario in &scenarios {
        let runs = (0..scenario.runs.min(MOST_RUNS)).map(|replica| (scenario.index, replica));
        let until = experiment.design.dates(plan, &scenario.levels).0;
        let mut end = if until.is_never() { 0.0 } else { until.as_secs_f64() };
        for run in runs.clone().filter(|_| until.is_never()) {
            read(experiment, run, |date, _, _| end = end.max(date))?;
        }
        // Samples that come with a period are shown at their own dates.
        let period =
            plan.every.map(|it| it.as_secs_f64()).filter(|period| end / period <= 2.0 * SLICES);
        let width = period.unwrap_or(end / SLICES);
        let count = (end / width).round() as usize;
        let mut sums = vec![vec![Moments::default(); count]; MOST_PATHS];
        for run in runs.filter(|_| count > 0) {
            let mut slices =
                vec![Slices { sums: vec![(0.0, 0.0); count], last: (0.0, f64::NAN) }; MOST_PATHS];
            read(experiment, run, |date, path, value| {
                match paths.iter().position(|(known, _)| known == path) {
                    Some(at) => slices[at].add(date / width, value),
                    None if value.is_finite() && paths.len() < MOST_PATHS => {
                        slices[paths.len()].add(date / width, value);
                        paths.push((path.into(), Vec::new()));
                    }
                    None => is_cut |= value.is_finite(),
                }
            })?;
            for (sums, mut slices) in sums.iter_mut().zip(slices) {
                slices.add(count as f64, f64::NAN);
                sums.iter_mut()
                    .zip(slices.sums)
                    .for_each(|(sums, (area, time))| sums.add(area / time));
            }
        }
        for ((_, curves), sums) in paths.iter_mut().zip(sums) {
            let mut curve = Curve { name: name(scenario, &factors), ..Curve::default() };
            for (slice, sums) in sums.into_iter().enumerate() {
                curve.add(
                    (slice as f64 + if period.is_some() { 0.0 } else { 0.5 }) * width,
                    &estimator.estimate(sums),
                );
            }
            curves.push(curve);
        }
        latest = latest.max(end);
    }
    let runs =
        counted(scenarios.iter().map(|it| it.runs.min(MOST_RUNS)).max().unwrap_or(0).into(), "run");
    let chart = |(path, series): (String, Vec<Curve>)| {
        let mut caption = format!(
            "{path} over time: the mean of {runs}, with its {}% band.",
            percent(plan.confidence())
        );
        if scenarios.len() < all.len() {
            caption += &format!(" Only {} of the scenarios are drawn.", scenarios.len());
        }
        if is_cut {
            caption += &format!(" Only the first {MOST_PATHS} paths have a figure.");
        }
        let (x, y) = (
            Axis::of_time(0.0..latest, plan.time_unit),
            Axis::of_means(&path, heights(&series), 0.0),
        );
        (Chart { size: (510, 320), x, y, series, guides: Vec::new() }, caption)
    };
    Ok(paths.into_iter().map(chart).collect())
}
