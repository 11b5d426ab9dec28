//! Taking the samples of views.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::fmt;
use core::sync::atomic::Ordering::Relaxed;

use super::View;
use super::pattern::{IndexPattern, Pattern};
use super::series::{Series, SeriesTable};
use crate::driver::Oracle;
use crate::inspect::hooks::{Inspect, Lull};
use crate::inspect::{Event, EventKind, Monitor, Part};
use crate::simulator::signals::Signals;
use crate::{BoxError, Path, Time, Value};

/// One reading of one `#[observe]` function.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// The date.
    pub date: Time,
    /// The position of the view among those given to [`Views::new`].
    pub view: usize,
    /// The function's path, as `clerks[2].waiting`.
    pub path: &'a str,
    /// What it returned. A member that has been removed gives one last [`Value::Empty`].
    pub value: &'a Value,
    /// Whether this is that last sample.
    pub removed: bool,
    /// A small number that stands for `path` in this view until it is removed, and may then be used
    /// again. A sample from [`new`](Self::new) has none.
    pub series: Option<usize>,
}

impl<'a> Sample<'a> {
    /// A sample that was taken elsewhere or earlier.
    #[must_use]
    pub fn new(date: Time, view: usize, path: &'a str, value: &'a Value) -> Self {
        Self { date, view, path, value, removed: false, series: None }
    }
}

/// A monitor that streams the samples of some [`View`]s to a closure.
///
/// It keeps one value for each function watched, however long the run. The samples of a date come
/// by view, then by index.
///
/// ```
/// # use devs::prelude::*;
/// # #[atomic] #[derive(Debug, Default)] struct Counter { count: u32 }
/// # #[atomic] impl Atomic for Counter {
/// #     fn start(&mut self) -> Time { Time::secs(1) }
/// #     fn internal(&mut self) -> Time { self.count += 1; Time::secs(1) }
/// #     #[observe] fn count(&self) -> u32 { self.count }
/// # }
/// let mut rows = Vec::new();
/// let mut views = Views::new([View::new("count")?.every(Time::secs(2))], |sample| {
///     rows.push(format!("{} {}", sample.date, sample.value));
///     Ok(())
/// });
/// Simulation::new(Counter::default()).watched(&mut views).run_until(Time::secs(5))?;
/// assert_eq!(rows, ["0 0", "2 2", "4 4"]);
/// # Ok::<(), devs::BoxError>(())
/// ```
pub struct Views<F> {
    views: Vec<Sampler>,
    sink: F,
    /// The version of the change log for which the series are resolved, once the run has begun.
    version: Option<(u64, u64)>,
    /// The earliest date that a timed view is due at.
    wake: Time,
    /// Whether nothing is left to do but what the change log and the clock will ask for.
    is_quiet: bool,
}

/// The state of one view.
struct Sampler {
    view: View,
    position: usize,
    /// The next date of a timed view.
    due: Time,
    /// The first date that may be sampled by the clock.
    from: Time,
    /// Whether every function is to be read when the date is over.
    fresh: bool,
    on_change: bool,
    table: SeriesTable,
    /// The atomics that have made a transition of a kind that the view asks for, and have no series
    /// yet. Their numbers would not outlive a save.
    asked: Vec<Path>,
    /// Room for a value that may or may not be a change.
    spare: Value,
    /// Whether its first function does, if that has been looked up since the structure changed.
    takes_cx: Option<bool>,
}

impl<F: FnMut(&Sample<'_>) -> Result<(), BoxError>> Views<F> {
    /// Gives each sample of `views` to `sink`, whose error ends the run.
    pub fn new(views: impl IntoIterator<Item = View>, sink: F) -> Self {
        let sampler = |(position, view): (usize, View)| Sampler {
            fresh: view.watches_changes(),
            on_change: view.watches_changes(),
            view,
            position,
            due: Time::NEVER,
            from: Time::ZERO,
            table: SeriesTable::default(),
            asked: Vec::new(),
            spare: Value::Empty,
            takes_cx: None,
        };
        let views = views.into_iter().enumerate().map(sampler).collect();
        Self { views, sink, version: None, wake: Time::NEVER, is_quiet: false }
    }

    /// Goes on where equal views left off, when `date` was over. Give [`remember`](Self::remember)
    /// their samples, and the new ones are those of a run that was never broken off.
    #[must_use]
    pub fn resumed(mut self, date: Time) -> Self {
        for sampler in &mut self.views {
            (sampler.fresh, sampler.from) = (false, date.saturating_add(Time::TICK));
        }
        self
    }

    /// Takes note of a sample from before the run was [`resumed`](Self::resumed). It is not given
    /// to the closure.
    pub fn remember(&mut self, sample: &Sample<'_>) {
        let (Some(sampler), Ok(Pattern(levels))) =
            (self.views.get_mut(sample.view), sample.path.parse())
        else {
            return;
        };
        let key = levels.iter().filter_map(|level| match level.index {
            IndexPattern::One(index) => Some(index),
            IndexPattern::None | IndexPattern::Any => None,
        });
        let id = sampler.table.entry(key.collect(), || sample.path.to_owned());
        let series = &mut sampler.table.all[id];
        (series.date, series.last) = (sample.date, sample.value.clone());
        if sample.removed {
            sampler.table.remove(id);
        }
    }

    /// It takes a `Part` in pieces, since a whole one would be copied on the quick path too.
    #[inline(never)]
    fn settle(
        &mut self,
        now: Time,
        top: &dyn Inspect,
        signals: &Signals,
        oracle: Option<&dyn Oracle>,
    ) -> Result<(), BoxError> {
        let (top, log) = (Part::new(top, now, signals, oracle), &signals.changes);
        if (self.version != Some(log.version()) || !log.structure.is_empty())
            && !self.views.is_empty()
        {
            self.restructure(top);
            // The log counts this date when it is closed.
            let changed = u64::from(!log.structure.is_empty());
            self.version = self.version.map(|(epoch, count)| (epoch, count + changed));
        }
        self.wake = Time::NEVER;
        for sampler in &mut self.views {
            sampler.settle(now, &top, &mut self.sink)?;
            self.wake = self.wake.min(sampler.due);
        }
        self.is_quiet = true;
        Ok(())
    }

    /// Brings the series up to date with the structure of the model.
    #[cold]
    fn restructure(&mut self, top: Part<'_>) {
        self.is_quiet = false;
        let log = &top.signals.changes;
        let is_other = self.version != Some(log.version());
        for Sampler { view, table, takes_cx, .. } in &mut self.views {
            *takes_cx = None;
            if is_other {
                table.rebind(view, top);
                continue;
            }
            for &(number, member) in &log.structure {
                table.restructure(view, top, number as usize, member);
            }
        }
        self.version = Some(log.claim());
    }
}

impl<F: FnMut(&Sample<'_>) -> Result<(), BoxError>> Monitor for Views<F> {
    fn follows(&self) -> bool {
        self.views.iter().any(|sampler| !sampler.view.kinds.is_empty())
    }

    fn begin(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.is_quiet = false;
        for sampler in &mut self.views {
            if self.version.is_none() {
                sampler.view.check(top)?;
            }
            if self.version.is_none() || sampler.due < now {
                sampler.due = sampler.first_due(now.max(sampler.from));
            }
        }
        self.wake = self.views.iter().map(|sampler| sampler.due).min().unwrap_or(Time::NEVER);
        let log = &top.signals.changes;
        if !self.views.is_empty() && self.version != Some(log.claim()) {
            self.restructure(top);
            // Whoever has moved at this date has not been logged.
            for Sampler { table, .. } in self.views.iter_mut().filter(|_| log.incomplete) {
                table.sort();
                (0..table.in_order.len()).for_each(|nth| table.touch(table.in_order[nth]));
            }
        }
        Ok(())
    }

    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        let (EventKind::Transition(kind), Some(slot)) = (event.kind, event.part.inner.slot())
        else {
            return Ok(());
        };
        for Sampler { view, asked, table, .. } in &mut self.views {
            if view.kinds.contains(&kind) && view.owners.covers(event.path) {
                self.is_quiet = false;
                match table.of_number(event.part.signals.changes.number(slot)) {
                    Some(id) => table.ask(id),
                    None if asked.last() == Some(event.path) => {}
                    None => asked.push(event.path.clone()),
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn wake(&self) -> Time {
        self.wake
    }

    #[inline(always)]
    fn settled(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        let log = &top.signals.changes;
        if !self.is_quiet || !log.structure.is_empty() || self.version != Some(log.version()) {
            core::hint::cold_path();
            return self.settle(now, top.inner, top.signals, top.oracle);
        }
        match log.transitions[..] {
            // The usual case: one atomic has moved.
            [number] if now < self.wake => (self.views.iter_mut())
                .try_for_each(|sampler| sampler.sample_moved(number, now, &top, &mut self.sink)),
            _ => self.settle(now, top.inner, top.signals, top.oracle),
        }
    }

    /// For one timed view of one function. Unless that takes `cx`, it is read once for all the dates.
    #[inline]
    fn settle_lull(&mut self, lull: Lull<'_>, top: Part<'_>) -> Result<Time, BoxError> {
        if self.is_quiet
            && let [Sampler { view, table, due, spare, takes_cx, .. }] = &mut self.views[..]
            && let ([id], Some(period)) = (&table.in_order[..], view.period)
            && let Series { path, reader: Some(reader), last, date, .. } = &mut table.all[*id]
            && *date != *due
        {
            let (takes_cx, first) = (*takes_cx.get_or_insert_with(|| view.takes_cx(top)), *due);
            while *due < lull.end && !lull.pause.load(Relaxed) {
                let now = *due;
                *due = now.saturating_add(period);
                (*lull.clock, *date, self.wake) = (now, now, *due);
                if takes_cx || now == first {
                    reader.read(&Part { now, ..top }, last, spare);
                }
                (self.sink)(&Sample { series: Some(*id), ..Sample::new(now, 0, path, last) })?;
            }
        }
        Ok(self.wake)
    }

    fn finish(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.restructure(top);
        let mut wanted = self.views.iter_mut().filter(|sampler| sampler.view.at_finish);
        wanted.try_for_each(|sampler| sampler.sample_all(now, &top, &mut self.sink))
    }
}

/// Takes samples.
trait SampleSink: FnMut(&Sample<'_>) -> Result<(), BoxError> {}

impl<F: FnMut(&Sample<'_>) -> Result<(), BoxError>> SampleSink for F {}

impl Sampler {
    /// The atomic with this number is the only one that has moved at this date.
    #[inline(always)]
    fn sample_moved(
        &mut self,
        number: u32,
        now: Time,
        top: &Part<'_>,
        sink: &mut impl SampleSink,
    ) -> Result<(), BoxError> {
        match self.table.of_number(number as usize) {
            Some(id) if self.on_change => self.sample(id, false, now, top, sink),
            _ => Ok(()),
        }
    }

    /// The first date of a timed view that is not before `date`.
    fn first_due(&self, date: Time) -> Time {
        match self.view.period {
            Some(period) if !date.is_never() => Time::from_ticks(
                date.ticks().div_ceil(period.ticks()).saturating_mul(period.ticks()),
            ),
            _ => Time::NEVER,
        }
    }

    fn settle(
        &mut self,
        now: Time,
        top: &Part<'_>,
        sink: &mut impl SampleSink,
    ) -> Result<(), BoxError> {
        if self.due == now || self.fresh {
            if self.due == now {
                self.due = now.saturating_add(self.view.period.unwrap_or(Time::NEVER));
            }
            self.fresh = false;
            return self.sample_all(now, top, sink);
        }
        self.sample_touched(now, top, sink)
    }

    fn sample_touched(
        &mut self,
        now: Time,
        top: &Part<'_>,
        sink: &mut impl SampleSink,
    ) -> Result<(), BoxError> {
        let table = &mut self.table;
        let log = &top.signals.changes;
        for &number in log.transitions.iter().filter(|_| self.on_change) {
            table.of_number(number as usize).into_iter().for_each(|id| table.touch(id));
        }
        for path in self.asked.drain(..) {
            let atomic = path.0.iter().try_fold(*top, |at, segment| at.child(*segment));
            let number = atomic.and_then(|atomic| atomic.inner.slot()).map(|slot| log.number(slot));
            number
                .and_then(|number| table.of_number(number))
                .into_iter()
                .for_each(|id| table.ask(id));
        }
        let mut touched = core::mem::take(&mut table.touched);
        touched.sort_by_key(|&id| &table.all[id].key);
        for id in touched.drain(..) {
            let (asked, series) = (self.table.untouch(id), &self.table.all[id]);
            if series.reader.is_none() {
                // A view that goes by the clock alone tells of it at its next date.
                if self.view.watches_transitions() || series.date.is_never() {
                    self.close(id, now, sink)?;
                }
            } else if asked || self.on_change {
                self.sample(id, asked, now, top, sink)?;
            }
        }
        self.table.touched = touched;
        Ok(())
    }

    #[inline]
    fn sample_all(
        &mut self,
        now: Time,
        top: &Part<'_>,
        sink: &mut impl SampleSink,
    ) -> Result<(), BoxError> {
        self.asked.clear();
        while let Some(id) = self.table.touched.pop() {
            self.table.untouch(id);
        }
        self.table.sort();
        let mut any_gone = false;
        for nth in 0..self.table.in_order.len() {
            let id = self.table.in_order[nth];
            any_gone |= self.table.all[id].reader.is_none();
            self.sample(id, true, now, top, sink)?;
        }
        if any_gone { self.close_all_gone(now, sink) } else { Ok(()) }
    }

    #[cold]
    fn close_all_gone(&mut self, now: Time, sink: &mut impl SampleSink) -> Result<(), BoxError> {
        let mut gone = self.table.in_order.clone();
        gone.retain(|&id| self.table.all[id].reader.is_none());
        gone.into_iter().try_for_each(|id| self.close(id, now, sink))
    }

    /// Reads a function, and gives a sample if that is `asked` for or the value has changed.
    #[inline(always)]
    fn sample(
        &mut self,
        id: usize,
        asked: bool,
        now: Time,
        top: &Part<'_>,
        sink: &mut impl SampleSink,
    ) -> Result<(), BoxError> {
        let series = &mut self.table.all[id];
        let Some(reader) = series.reader.as_ref().filter(|_| series.date != now) else {
            return Ok(());
        };
        let has_changed = reader.read(top, &mut series.last, &mut self.spare);
        if !(has_changed || asked || series.date.is_never()) {
            return Ok(());
        }
        series.date = now;
        sink(&Sample {
            series: Some(id),
            ..Sample::new(now, self.position, &series.path, &series.last)
        })
    }

    /// Ends the series of a model that has gone.
    fn close(&mut self, id: usize, now: Time, sink: &mut impl SampleSink) -> Result<(), BoxError> {
        self.table.remove(id);
        let series = &self.table.all[id];
        if series.date.is_never() || series.date == now {
            return Ok(());
        }
        let last = Sample::new(now, self.position, &series.path, &Value::Empty);
        sink(&Sample { removed: true, series: Some(id), ..last })
    }
}

impl<F> fmt::Debug for Views<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.views.iter().map(|sampler| &sampler.view)).finish()
    }
}
