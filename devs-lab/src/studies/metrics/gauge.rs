//! A statistic of observations over time.

use std::mem::replace;

use devs_runtime::Time;
use devs_runtime::view::{Sample, Summary};

use super::Setting;
use super::accumulator::{AcrossMembers, RunningStatistic};
use super::groups::{GroupBy, Grouped, Label};
use super::plan::{Measure, SignalInput, SignalPlan};
use super::signal::{Effect, ObservedSignal};
use crate::studies::expression::{Doubts, Scope, Statistic};

pub(super) struct Gauge<'a> {
    measure: &'a Measure,
    signal: ObservedSignal<'a>,
    /// Whether the value of a sample is all that is needed, and whether it is a member's.
    shortcut: Option<bool>,
    /// By the places of the signal's members.
    tracks: Vec<Option<Track>>,
    arrivals: u64,
    across: Option<(Statistic, Grouped<AcrossMembers>)>,
    /// Where all members' times go if there is no `across`.
    pooled: Grouped<RunningStatistic>,
    pub(super) doubts: Doubts,
}

/// One member's value, and its statistic so far.
struct Track {
    since: Time,
    value: f64,
    key: Vec<Label>,
    totals: Grouped<RunningStatistic>,
    order: u64,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(
        (measure, plan): (&'a Measure, &'a SignalPlan),
        across: Option<Statistic>,
        setting: &Setting,
    ) -> Self {
        let is_plain = measure.term.is_plain() && measure.groups.is_empty();
        let shortcut = match &plan.inputs[..] {
            [SignalInput::Observation { field, of_member, .. }] if field.is_empty() && is_plain => {
                Some(*of_member)
            }
            _ => None,
        };
        let mut gauge = Self {
            measure,
            signal: ObservedSignal::new(plan),
            shortcut,
            tracks: Vec::new(),
            arrivals: 0,
            across: across.map(|across| (across, Grouped::new(AcrossMembers::new(across)))),
            pooled: Grouped::new(RunningStatistic::new(measure.statistic, true)),
            doubts: Doubts::default(),
        };
        // A total is 0 while there are no members, and so no samples.
        if plan.members.is_none() {
            gauge.update(0, Time::ZERO, setting);
        }
        gauge
    }

    /// Whether the summaries of its one view tell it all that the samples would.
    pub(super) fn takes_summaries(&self) -> bool {
        use Statistic::{Max, Mean, Min};
        self.shortcut.is_some()
            && self.across.is_some()
            && matches!(self.measure.statistic, Mean | Min | Max)
    }

    /// Takes a summary for each member, in place of all samples.
    pub(super) fn add_summaries(&mut self, summaries: &[Summary]) {
        self.tracks.clear();
        for (summary, order) in summaries.iter().zip(0..) {
            let result = match self.measure.statistic {
                Statistic::Min => summary.min,
                Statistic::Max => summary.max,
                _ => summary.mean,
            };
            if let (Some((_, across)), Some(result)) = (&mut self.across, result) {
                across.all.add(order, result);
            }
        }
    }

    /// Takes a sample of one of its views, and tells whether all is well.
    #[inline(always)]
    pub(super) fn add(&mut self, sample: &Sample<'_>, setting: &Setting) -> bool {
        let place = match self.shortcut {
            Some(false) => Some(0),
            Some(true) if !sample.removed => self.signal.known_place(0, sample),
            _ => None,
        };
        let Some(Some(track)) = place.map(|place| &mut self.tracks[place]) else {
            return self.compute(sample, setting);
        };
        let value = replace(&mut track.value, sample.value.as_f64().unwrap_or(f64::NAN));
        let since = replace(&mut track.since, sample.date.max(setting.warmup));
        let totals = if self.across.is_some() { &mut track.totals } else { &mut self.pooled };
        totals.all.hold(value, sample.date.saturating_sub(since));
        true
    }

    #[inline(never)]
    fn compute(&mut self, sample: &Sample<'_>, setting: &Setting) -> bool {
        match self.signal.take(sample, &setting.parameters, &self.doubts) {
            Effect::Nothing => {}
            Effect::Changed(place) => self.update(place, sample.date, setting),
            Effect::ChangedAll => (0..self.tracks.len()).for_each(|place| {
                if self.tracks[place].is_some() {
                    self.update(place, sample.date, setting);
                }
            }),
            Effect::Left(place) => self.close(place, sample.date, false),
        }
        self.doubts.refusal().is_none()
    }

    fn update(&mut self, place: usize, date: Time, setting: &Setting) {
        self.tracks.resize_with(self.tracks.len().max(place + 1), || None);
        self.hold(place, date);
        let Self { measure, signal, doubts, arrivals, .. } = self;
        let track = self.tracks[place].get_or_insert_with(|| {
            *arrivals += 1;
            let totals = Grouped::new(RunningStatistic::new(measure.statistic, true));
            Track { since: date, value: f64::NAN, key: Vec::new(), totals, order: *arrivals }
        });
        let inputs = |input| signal.input(place, input);
        let scope = Scope { inputs: &inputs, parameters: &setting.parameters, doubts };
        track.since = date.max(setting.warmup);
        track.value = measure.term.value(&scope).number().unwrap_or(f64::NAN);
        let member = || setting.texts.label(signal.name(place));
        setting.texts.key(&measure.groups, member, &scope, &mut track.key);
    }

    /// Counts a member's value up to `date`.
    fn hold(&mut self, place: usize, date: Time) {
        let Some(Track { since, value, key, totals, .. }) = &mut self.tracks[place] else { return };
        let totals = if self.across.is_some() { totals } else { &mut self.pooled };
        totals.all.hold(*value, date.saturating_sub(*since));
        while *since < date && !key.is_empty() && !value.is_nan() {
            let mut span = date - *since;
            for (label, group) in key.iter_mut().zip(&self.measure.groups) {
                if let GroupBy::Date(intervals) = group {
                    let (start, left) = intervals.locate(since.ticks().into());
                    (*label, span) = (start, span.min(Time::from_ticks(left)));
                }
            }
            let make = || RunningStatistic::new(self.measure.statistic, true);
            let has_room = totals.update(key, make, &self.doubts, |group| group.hold(*value, span));
            *since = if has_room { *since + span } else { date };
        }
    }

    fn close(&mut self, place: usize, date: Time, is_present: bool) {
        self.hold(place, date);
        let (Some(mut track), Some((statistic, across))) =
            (self.tracks[place].take(), &mut self.across)
        else {
            return;
        };
        track.totals.all.end_with(if is_present { track.value } else { f64::NAN });
        let is_dated = self.measure.groups.iter().any(|group| matches!(group, GroupBy::Date(_)));
        if is_present && !track.key.is_empty() && !is_dated && !track.value.is_nan() {
            let make = || RunningStatistic::new(self.measure.statistic, true);
            track
                .totals
                .update(&track.key, make, &self.doubts, |group| group.end_with(track.value));
        }
        across.all.add(track.order, track.totals.all.result());
        for (key, group) in &track.totals.groups {
            let make = || AcrossMembers::new(*statistic);
            across.update(key, make, &self.doubts, |all| all.add(track.order, group.result()));
        }
    }

    /// The results of a run that ended at `end`.
    pub(super) fn finish(mut self, end: Time, setting: &Setting) -> (Grouped<f64>, Doubts) {
        if end < setting.warmup {
            return (Grouped::new(f64::NAN), self.doubts);
        }
        (0..self.tracks.len()).for_each(|place| self.close(place, end, true));
        let results = match self.across {
            Some((_, across)) => across.map(|mut group| group.result()),
            None => self.pooled.map(|group| group.result()),
        };
        (results, self.doubts)
    }
}
