//! The rows of a study's tables.

use std::sync::Arc;

use devs_runtime::Value;

use super::estimate::Estimate;
use super::job::{GroupKey, Outcome, RunValues, StudyJob};
use super::records::records;
use super::results::{Names, Scenario};
use crate::formats::input::Cells;
use crate::formats::output::csv::Row;

const RUN: [&str; 3] = ["scenario", "replica", "seed"];
const SUMMARY: [&str; 7] = ["metric", "runs", "failed", "mean", "sd", "low", "high"];
const ESTIMATE: [&str; 5] = ["runs", "mean", "sd", "low", "high"];

/// What is stored of one run: its row of `runs.csv`, and its rows of `groups.csv`.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct RunRows {
    pub(super) run: String,
    pub(super) groups: String,
}

impl RunRows {
    /// The scenario and the replica.
    pub(super) fn place(&self) -> Option<(u64, u32)> {
        super::records::place(&self.run)
    }
}

pub(super) struct Tables {
    names: Arc<Names>,
    factors: Vec<String>,
    /// Whether each of them is text.
    are_texts: Vec<bool>,
    metrics: Vec<String>,
    /// The headings of all that the metrics are grouped by.
    groups: Vec<String>,
    row: Row,
}

impl Tables {
    /// A name that another column has gets `factor.` or `metric.` in front.
    pub(super) fn new(names: Arc<Names>, are_texts: Vec<bool>) -> Self {
        let Names { factors, metrics, .. } = &*names;
        let is_fixed = |name: &str| RUN.contains(&name) || name == "error";
        let column = |kind, name: &str, is_taken| {
            if is_taken || is_fixed(name) { format!("{kind}.{name}") } else { name.to_owned() }
        };
        let mut groups = Vec::new();
        for heading in names.groups.iter().flatten().map(|column| &column.heading) {
            groups.extend((!groups.contains(heading)).then(|| heading.clone()));
        }
        Self {
            factors: factors.iter().map(|n| column("factor", n, SUMMARY.contains(&&**n))).collect(),
            metrics: metrics.iter().map(|n| column("metric", n, factors.contains(n))).collect(),
            are_texts,
            groups,
            row: Row::default(),
            names,
        }
    }

    /// The header of a table with the factors between `first` and `rest`.
    pub(super) fn header(&self, first: &[&str], rest: &[&str]) -> String {
        let factor = |name: &String| match rest.contains(&name.as_str()) {
            true => format!("factor.{name}"),
            false => name.clone(),
        };
        Row::default()
            .texts(first)
            .texts(self.factors.iter().map(factor))
            .texts(rest)
            .end(str::to_owned)
    }

    fn grouped_header(&self, first: &[&str], before: &[&str], after: &[&str]) -> String {
        let groups: Vec<_> = self.groups.iter().map(String::as_str).collect();
        self.header(first, &[before, &["metric"], &groups, after].concat())
    }

    pub(super) fn groups_header(&self) -> String {
        self.grouped_header(&RUN[..2], &[], &["value"])
    }

    pub(super) fn group_summary_header(&self) -> String {
        self.grouped_header(&RUN[..1], &[], &ESTIMATE)
    }

    pub(super) fn differences_header(&self) -> String {
        self.grouped_header(&RUN[..1], &["baseline"], &[&ESTIMATE[..], &["clear"]].concat())
    }

    /// The cells that begin each row of a run's groups and outputs, without a last comma.
    pub(super) fn prefix(&self, job: &StudyJob) -> String {
        let mut row = Row::default();
        add_levels(row.plain(job.scenario).plain(job.replica), &job.levels, &self.are_texts);
        row.end(|line| line[..line.len() - 1].to_owned())
    }

    pub(super) fn runs_header(&mut self) -> String {
        self.row
            .texts(RUN)
            .texts(&self.factors)
            .texts(&self.metrics)
            .text("error")
            .end(str::to_owned)
    }

    pub(super) fn run(&mut self, job: &StudyJob, outcome: &Outcome) -> RunRows {
        self.row.plain(job.scenario).plain(job.replica).plain(job.seed);
        add_levels(&mut self.row, &job.levels, &self.are_texts);
        for index in 0..self.metrics.len() {
            self.row.value(&number(outcome.as_ref().map_or(f64::NAN, |run| run.whole[index])));
        }
        let run =
            self.row.text(outcome.as_ref().err().map_or("", String::as_str)).end(str::to_owned);
        let mut groups = String::new();
        for (key, value) in outcome.iter().flat_map(|run| &run.groups) {
            add_levels(
                self.row.plain(job.scenario).plain(job.replica),
                &job.levels,
                &self.are_texts,
            );
            self.add_group(key.metric, &key.labels)
                .value(&number(*value))
                .end(|row| groups.push_str(row));
        }
        RunRows { run, groups }
    }

    /// The outcome in rows that [`run`](Self::run) wrote.
    pub(super) fn read_run(&self, rows: &RunRows) -> Option<Outcome> {
        let cells = Cells::of_csv(rows.run.strip_suffix('\n')?)?;
        let start = RUN.len() + self.factors.len();
        let end = start + self.metrics.len();
        if !cells.get(end).is_empty() {
            return Some(Err(cells.get(end).to_owned()));
        }
        let whole =
            (start..end).map(|index| read_number(cells.get(index))).collect::<Option<_>>()?;
        let groups =
            records(&rows.groups).map(|row| self.read_group(row)).collect::<Option<_>>()?;
        Some(Ok(RunValues { whole, groups, profile: None }))
    }

    fn read_group(&self, row: &str) -> Option<(GroupKey, f64)> {
        let (cells, start) = (Cells::of_csv(row.strip_suffix('\n')?)?, 2 + self.factors.len());
        let metric = self.metrics.iter().position(|name| name == cells.get(start))?;
        let label = |heading: &String| {
            let column = self.groups.iter().position(|known| known == heading)?;
            Some(cells.get(start + 1 + column).to_owned())
        };
        let labels =
            self.names.groups[metric].iter().map(|it| label(&it.heading)).collect::<Option<_>>()?;
        Some((GroupKey { metric, labels }, read_number(cells.get(start + 1 + self.groups.len()))?))
    }

    /// Without `labels` the cells of the groups are empty, which stands for all together.
    fn add_group(&mut self, metric: usize, labels: &[String]) -> &mut Row {
        self.row.text(&self.metrics[metric]);
        for heading in &self.groups {
            let own = self.names.groups[metric].iter().position(|it| it.heading == *heading);
            self.row.text(own.and_then(|at| labels.get(at)).map_or("", String::as_str));
        }
        &mut self.row
    }

    pub(super) fn summary_header(&mut self) -> String {
        self.row.text("scenario").texts(&self.factors).texts(SUMMARY).end(str::to_owned)
    }

    pub(super) fn summary(&mut self, scenario: &Scenario) -> String {
        let mut rows = String::new();
        for (metric, estimate) in self.metrics.iter().zip(&scenario.estimates) {
            add_levels(self.row.plain(scenario.index), &scenario.levels, &self.are_texts);
            self.row.text(metric).plain(estimate.runs).plain(scenario.failed);
            add_estimate(&mut self.row, estimate).end(|row| rows.push_str(row));
        }
        rows
    }

    pub(super) fn group_summary(&mut self, scenario: &Scenario) -> String {
        let mut rows = String::new();
        for (key, estimate) in &scenario.groups {
            add_levels(self.row.plain(scenario.index), &scenario.levels, &self.are_texts);
            let row = self.add_group(key.metric, &key.labels).plain(estimate.runs);
            add_estimate(row, estimate).end(|row| rows.push_str(row));
        }
        rows
    }

    pub(super) fn differences(&mut self, scenario: &Scenario) -> String {
        let (mut rows, Some(comparison)) = (String::new(), &scenario.comparison) else {
            return String::new();
        };
        let whole =
            comparison.estimates.iter().enumerate().map(|(metric, it)| (metric, &[][..], it));
        let groups = comparison.groups.iter().map(|(key, it)| (key.metric, &key.labels[..], it));
        for (metric, labels, estimate) in whole.chain(groups) {
            add_levels(self.row.plain(scenario.index), &scenario.levels, &self.are_texts);
            self.row.plain(comparison.baseline);
            let row = add_estimate(self.add_group(metric, labels).plain(estimate.runs), estimate);
            row.plain(estimate.is_clear()).end(|row| rows.push_str(row));
        }
        rows
    }
}

fn add_estimate<'r>(row: &'r mut Row, estimate: &Estimate) -> &'r mut Row {
    let values = [estimate.mean, estimate.deviation, estimate.low, estimate.high];
    values.into_iter().fold(row, |row, value| row.value(&number(value)))
}

fn read_number(cell: &str) -> Option<f64> {
    if cell.is_empty() { Some(f64::NAN) } else { cell.parse().ok() }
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
