//! The metrics of one run, while it goes on.

use std::collections::BTreeSet;
use std::fmt::Write;

use devs_runtime::inspect::Monitor;
use devs_runtime::view::{Sample, Summary, View};
use devs_runtime::{BoxError, DynMessage, DynSimulation, Path, Time, Value};

use super::gauge::Gauge;
use super::groups::{self, Grouped, Label};
use super::messages::MessageCounter;
use super::plan::{MeasureSource, SignalInput, SignalPlan};
use super::{Measured, Metrics, Setting};
use crate::error::{Error, Result};
use crate::formats::data::{OutputRow, RowReader};
use crate::studies::expression::{Doubts, Operand, Scope};

/// What stops a run when a metric has met a mistake. [`Meter::finish`] tells which.
const MISTAKE: &str = "a metric cannot be computed";

/// Its three parts take a run's results at the same time.
pub(crate) struct Meter<'a> {
    metrics: &'a Metrics,
    setting: &'a Setting,
    pub(crate) samples: SampleMeter<'a>,
    pub(crate) outputs: OutputMeter<'a>,
    pub(crate) inner: InnerMeter<'a>,
}

/// Takes the samples of [`Metrics::views`].
pub(crate) struct SampleMeter<'a> {
    setting: &'a Setting,
    /// Each with the number of its measure.
    gauges: Vec<(Gauge<'a>, usize)>,
    /// By view, the gauges that read it.
    readers: Vec<Vec<usize>>,
    views: &'a [View],
    /// The views whose samples come here, and those that the simulation summarises.
    sampled: Vec<usize>,
    kept: Vec<usize>,
}

/// Takes the top model's outputs.
pub(crate) struct OutputMeter<'a> {
    setting: &'a Setting,
    ports: Vec<PortMeter<'a>>,
}

#[derive(Default)]
struct PortMeter<'a> {
    count: u64,
    /// The measures that are just that count.
    tallies: Vec<usize>,
    counters: Vec<(MessageCounter<'a>, usize)>,
    reads_fields: bool,
    reader: RowReader,
    /// How often the names of the rows have changed.
    layout: u64,
}

/// Takes the messages of inner models.
pub(crate) struct InnerMeter<'a> {
    setting: &'a Setting,
    /// Each with one counter.
    ports: Vec<PortMeter<'a>>,
    name: String,
}

const NO_FIELDS: OutputRow<'_> = OutputRow { position: 0, names: &[], values: &[], is_new: false };

fn views_of(signal: &SignalPlan, views: &mut BTreeSet<usize>) {
    for input in &signal.inputs {
        match input {
            SignalInput::Observation { view, .. } => _ = views.insert(*view),
            SignalInput::Total { signal, .. } => views_of(signal, views),
        }
    }
}

impl<'a> Meter<'a> {
    pub(crate) fn new(metrics: &'a Metrics, setting: &'a Setting) -> Self {
        let mut samples = SampleMeter {
            setting,
            gauges: Vec::new(),
            readers: vec![Vec::new(); metrics.views.len()],
            views: &metrics.views,
            sampled: (0..metrics.views.len()).collect(),
            kept: Vec::new(),
        };
        let mut outputs = OutputMeter { setting, ports: Vec::new() };
        let mut inner = InnerMeter { setting, ports: Vec::new(), name: String::new() };
        for (number, (measure, _)) in metrics.measures.iter().enumerate() {
            match &measure.source {
                MeasureSource::Observations(signal, across) => {
                    let mut views = BTreeSet::new();
                    views_of(signal, &mut views);
                    views
                        .into_iter()
                        .for_each(|view| samples.readers[view].push(samples.gauges.len()));
                    samples.gauges.push((Gauge::new((measure, signal), *across, setting), number));
                }
                MeasureSource::Messages(port) if port.senders.is_some() => {
                    let counter = MessageCounter::new(measure, port, setting);
                    let (reads_fields, counters) =
                        (counter.reads_fields(), vec![(counter, number)]);
                    inner.ports.push(PortMeter { counters, reads_fields, ..PortMeter::default() });
                }
                MeasureSource::Messages(port) => {
                    let (ports, counter) =
                        (&mut outputs.ports, MessageCounter::new(measure, port, setting));
                    ports.resize_with(ports.len().max(port.position + 1), PortMeter::default);
                    let port = &mut ports[port.position];
                    port.reads_fields |= counter.reads_fields();
                    match counter.is_tally() {
                        true => port.tallies.push(number),
                        false => port.counters.push((counter, number)),
                    }
                }
            }
        }
        Self { metrics, setting, samples, outputs, inner }
    }

    /// The results of a run that came to `end`, or the mistake in a metric that it has shown. No
    /// other run can do better.
    pub(crate) fn finish(self, end: Time) -> Result<Measured> {
        let Self { metrics, setting, samples, outputs, inner } = self;
        let mut results = vec![Grouped::new(f64::NAN); metrics.measures.len()];
        let refuse = |number: usize, cause| metrics.refuse(metrics.measures[number].1, cause);
        for (gauge, number) in samples.gauges {
            let (result, doubts) = gauge.finish(end, setting);
            results[number] =
                doubts.conclusion().map_or(Ok(result), |cause| Err(refuse(number, cause)))?;
        }
        let mut counters = Vec::new();
        for port in outputs.ports.into_iter().chain(inner.ports) {
            port.tallies.iter().for_each(|&number| results[number].all = port.count as f64);
            counters.extend(port.counters);
        }
        let histograms = vec![Vec::new(); metrics.histograms.len()];
        let mut measured = Measured { histograms, ..Measured::default() };
        for (counter, number) in counters {
            if let Some(place) = metrics.histograms.iter().position(|it| *it == number) {
                measured.histograms[place] = counter.into_totals().all.bins();
                continue;
            }
            if let Some(cause) = counter.doubts.conclusion() {
                return Err(refuse(
                    number,
                    format!("on the port `{}`, {cause}", counter.port.name),
                ));
            }
            results[number] = counter.into_totals().map(|group| group.result());
        }
        for position in 0..metrics.metrics.len() {
            let (value, groups) = combine(metrics, position, &results, setting)?;
            measured.values.push(value);
            measured.groups.push(groups);
        }
        Ok(measured)
    }
}

type Groups = Vec<(Vec<Value>, f64)>;

/// Computes one metric from the results of the measures, for the whole run and for each group.
fn combine(
    metrics: &Metrics,
    position: usize,
    results: &[Grouped<f64>],
    setting: &Setting,
) -> Result<(f64, Groups)> {
    let (metric, doubts) = (&metrics.metrics[position], Doubts::default());
    let value = |key: Option<&[Label]>| {
        let inputs = |number: usize| {
            let (result, measure) = (&results[number], &metrics.measures[number].0);
            let of_nothing = || measure.of_nothing();
            let group = key.map(|key| result.groups.get(key).copied().unwrap_or_else(of_nothing));
            Some(Operand::Float(group.unwrap_or(result.all)))
        };
        let scope = Scope { inputs: &inputs, parameters: &setting.parameters, doubts: &doubts };
        metric.formula.value(&scope).number().unwrap_or_else(|| {
            doubts.refuse(|| "its value is no number".into());
            f64::NAN
        })
    };
    let keys = metric.measures.iter().flat_map(|&number| results[number].groups.keys());
    let group = |key: &[Label]| {
        (key.iter().map(|label| setting.texts.value(*label)).collect::<Vec<_>>(), value(Some(key)))
    };
    let mut all: Groups = BTreeSet::from_iter(keys).into_iter().map(|key| group(key)).collect();
    all.sort_by(|left, right| groups::order(&left.0, &right.0));
    let whole = value(None);
    doubts.refusal().map_or(Ok((whole, all)), |cause| Err(metrics.refuse(position, cause.clone())))
}

#[inline(always)]
fn go_on(is_well: bool) -> Result<(), BoxError> {
    if is_well { Ok(()) } else { Err(Error::input(MISTAKE).into()) }
}

impl SampleMeter<'_> {
    /// Leaves to `simulation` the views of which summaries are enough, as far as it can keep them.
    /// Gives the others, whose samples are then to be added.
    pub(crate) fn delegate(&mut self, simulation: &mut DynSimulation<'_>) -> Vec<View> {
        let Self { views, readers, gauges, setting, .. } = self;
        (self.kept, self.sampled) = (0..views.len()).partition(|&view| {
            readers[view].iter().all(|&gauge| gauges[gauge].0.takes_summaries())
                && simulation.keep_summaries(&views[view], setting.warmup)
        });
        self.sampled.iter().map(|&view| views[view].clone()).collect()
    }

    /// Takes the summaries of the views that were delegated, and gives back any after them.
    pub(crate) fn add_summaries(&mut self, mut all: Vec<Vec<Summary>>) -> Vec<Vec<Summary>> {
        for (&view, summaries) in self.kept.iter().zip(all.drain(..self.kept.len())) {
            for &gauge in &self.readers[view] {
                self.gauges[gauge].0.add_summaries(&summaries);
            }
        }
        all
    }

    #[inline]
    pub(crate) fn add(&mut self, sample: &Sample<'_>) -> Result<(), BoxError> {
        let (mut sample, mut is_well) = (*sample, true);
        sample.view = self.sampled[sample.view];
        for &gauge in &self.readers[sample.view] {
            is_well &= self.gauges[gauge].0.add(&sample, self.setting);
        }
        go_on(is_well)
    }
}

impl PortMeter<'_> {
    #[inline(always)]
    fn add(
        &mut self,
        date: Time,
        message: DynMessage<'_>,
        setting: &Setting,
    ) -> Result<(), BoxError> {
        for (nth, (counter, _)) in self.counters.iter_mut().enumerate() {
            if !counter.add_quickly(date, message, setting) {
                return self.add_slowly(nth, date, message, setting);
            }
        }
        Ok(())
    }

    /// Gives a row to the counters from the `first` on.
    fn add_row(
        &mut self,
        first: usize,
        date: Time,
        row: &OutputRow<'_>,
        setting: &Setting,
    ) -> Result<(), BoxError> {
        self.layout += u64::from(row.is_new);
        let mut counters = self.counters[first..].iter_mut();
        go_on(
            counters
                .all(|(counter, _)| counter.add((date, Label::None), (row, self.layout), setting)),
        )
    }

    #[inline(never)]
    fn add_slowly(
        &mut self,
        first: usize,
        date: Time,
        message: DynMessage<'_>,
        setting: &Setting,
    ) -> Result<(), BoxError> {
        let mut reader = std::mem::take(&mut self.reader);
        let row = if self.reads_fields { reader.read(message)? } else { NO_FIELDS };
        let added = self.add_row(first, date, &row, setting);
        self.reader = reader;
        added
    }
}

impl OutputMeter<'_> {
    pub(crate) fn is_used(&self) -> bool {
        !self.ports.is_empty()
    }

    /// Reads no more of the payload than the metrics need.
    #[inline(always)]
    pub(crate) fn add(&mut self, date: Time, message: DynMessage<'_>) -> Result<(), BoxError> {
        let Some(port) = self.ports.get_mut(message.position()) else { return Ok(()) };
        port.count += u64::from(date >= self.setting.warmup);
        if port.counters.is_empty() { Ok(()) } else { port.add(date, message, self.setting) }
    }

    pub(crate) fn add_row(&mut self, date: Time, row: OutputRow<'_>) -> Result<(), BoxError> {
        let Some(port) = self.ports.get_mut(row.position) else { return Ok(()) };
        port.count += u64::from(date >= self.setting.warmup);
        port.add_row(0, date, &row, self.setting)
    }
}

impl Monitor for InnerMeter<'_> {
    fn follows(&self) -> bool {
        false
    }

    fn follows_messages(&self) -> bool {
        !self.ports.is_empty()
    }

    fn message(
        &mut self,
        date: Time,
        sender: &Path,
        message: DynMessage<'_>,
    ) -> Result<(), BoxError> {
        for PortMeter { counters, reads_fields, reader, layout, .. } in &mut self.ports {
            let counter = &mut counters[0].0;
            if !counter.port.has(sender, message.position())
                || counter.add_quickly(date, message, self.setting)
            {
                continue;
            }
            let mut label = Label::None;
            if counter.is_by_member() {
                self.name.clear();
                write!(self.name, "{sender}")?;
                label = self.setting.texts.label(&self.name);
            }
            let row = if *reads_fields { reader.read(message)? } else { NO_FIELDS };
            *layout += u64::from(row.is_new);
            go_on(counter.add((date, label), (&row, *layout), self.setting))?;
        }
        Ok(())
    }
}
