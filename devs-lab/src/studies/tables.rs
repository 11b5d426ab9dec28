//! The rows of `runs.csv` and `summary.csv`.

use devs_runtime::Value;

use super::job::{Outcome, StudyJob};
use super::tracker::Closed;
use crate::formats::input::Cells;
use crate::formats::output::csv::Row;

const RUN: [&str; 3] = ["scenario", "replica", "seed"];
const SUMMARY: [&str; 7] = ["metric", "runs", "failed", "mean", "sd", "low", "high"];

pub(super) struct Tables {
    factors: Vec<String>,
    /// Whether each of them is text.
    are_texts: Vec<bool>,
    metrics: Vec<String>,
    row: Row,
}

impl Tables {
    /// A name that another column has gets `factor.` or `metric.` in front.
    pub(super) fn new(factors: &[String], are_texts: Vec<bool>, metrics: &[String]) -> Self {
        let is_fixed = |name: &str| RUN.contains(&name) || name == "error";
        let column = |kind, name: &str, is_taken| {
            if is_taken || is_fixed(name) { format!("{kind}.{name}") } else { name.to_owned() }
        };
        Self {
            factors: factors.iter().map(|n| column("factor", n, SUMMARY.contains(&&**n))).collect(),
            metrics: metrics.iter().map(|n| column("metric", n, factors.contains(n))).collect(),
            are_texts,
            row: Row::default(),
        }
    }

    pub(super) fn runs_header(&mut self) -> String {
        self.row
            .texts(RUN)
            .texts(&self.factors)
            .texts(&self.metrics)
            .text("error")
            .end(str::to_owned)
    }

    pub(super) fn run(&mut self, job: &StudyJob, outcome: &Outcome) -> String {
        self.row.plain(job.scenario).plain(job.replica).plain(job.seed);
        add_levels(&mut self.row, &job.levels, &self.are_texts);
        for index in 0..self.metrics.len() {
            self.row.value(&number(outcome.as_ref().map_or(f64::NAN, |values| values[index])));
        }
        self.row.text(outcome.as_ref().err().map_or("", String::as_str)).end(str::to_owned)
    }

    /// The scenario, the replica and the outcome in a row that [`run`](Self::run) wrote.
    pub(super) fn read_run(&self, row: &str) -> Option<(u64, u32, Outcome)> {
        let cells = Cells::of_csv(row.strip_suffix('\n')?)?;
        let start = RUN.len() + self.factors.len();
        let end = start + self.metrics.len();
        let value = |cell: &str| if cell.is_empty() { Some(f64::NAN) } else { cell.parse().ok() };
        let outcome = match cells.get(end) {
            "" => Ok((start..end).map(|index| value(cells.get(index))).collect::<Option<_>>()?),
            error => Err(error.to_owned()),
        };
        Some((cells.get(0).parse().ok()?, cells.get(1).parse().ok()?, outcome))
    }

    pub(super) fn summary_header(&mut self) -> String {
        self.row.text("scenario").texts(&self.factors).texts(SUMMARY).end(str::to_owned)
    }

    pub(super) fn summary(&mut self, closed: &Closed) -> String {
        let mut rows = String::new();
        for (metric, estimate) in self.metrics.iter().zip(&closed.estimates) {
            add_levels(self.row.plain(closed.index), &closed.scenario.levels, &self.are_texts);
            self.row.text(metric);
            self.row.plain(estimate.runs).plain(closed.failed);
            for value in [estimate.mean, estimate.deviation, estimate.low, estimate.high] {
                self.row.value(&number(value));
            }
            self.row.end(|row| rows.push_str(row));
        }
        rows
    }
}

fn add_levels(row: &mut Row, levels: &[String], are_texts: &[bool]) {
    for (level, is_text) in levels.iter().zip(are_texts) {
        // As text it would get an apostrophe.
        if level == "-inf" && !is_text {
            row.plain(level)
        } else {
            row.text(level)
        };
    }
}

fn number(value: f64) -> Value {
    if value.is_nan() { Value::Empty } else { Value::Float(value) }
}
