//! Taking the samples of views.

use std::collections::BTreeMap;
use std::fmt;

use super::View;
use super::pattern::descend;
use crate::inspect::{Event, EventKind, Monitor, Part};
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
}

impl<'a> Sample<'a> {
    /// A sample that was taken elsewhere or earlier.
    #[must_use]
    pub fn new(date: Time, view: usize, path: &'a str, value: &'a Value) -> Self {
        Self { date, view, path, value }
    }
}

/// A monitor that streams the samples of some [`View`]s to a closure.
///
/// It keeps one value for each function watched, however long the run. The samples of a date come
/// by view, then by index.
pub struct Views<F> {
    views: Vec<Active>,
    sink: F,
    begun: bool,
}

struct Active {
    view: View,
    position: usize,
    /// The next date of a timed view.
    due: Time,
    /// Whether every function is to be read when the date is over.
    fresh: bool,
    /// The atomics below the view's owners that have had events at this date, and whether one was
    /// a transition that the view asks for.
    touched: BTreeMap<Path, bool>,
    /// By the indices in the owner's path.
    series: BTreeMap<Vec<usize>, Series>,
    /// Room for an owner's path and key, so that a timed sample allocates nothing.
    path: Path,
    key: Vec<usize>,
}

struct Series {
    path: String,
    last: Value,
    /// The date of the last sample.
    date: Time,
}

type Sink<'a> = dyn FnMut(&Sample<'_>) -> Result<(), BoxError> + 'a;

impl<F: FnMut(&Sample<'_>) -> Result<(), BoxError>> Views<F> {
    /// Gives each sample of `views` to `sink`, whose error ends the run.
    pub fn new(views: impl IntoIterator<Item = View>, sink: F) -> Self {
        let active = |(position, view): (usize, View)| Active {
            fresh: view.watches_changes(),
            view,
            position,
            due: Time::NEVER,
            touched: BTreeMap::new(),
            series: BTreeMap::new(),
            path: Path::default(),
            key: Vec::new(),
        };
        Self { views: views.into_iter().enumerate().map(active).collect(), sink, begun: false }
    }
}

impl<F: FnMut(&Sample<'_>) -> Result<(), BoxError>> Monitor for Views<F> {
    fn follows(&self) -> bool {
        self.views.iter().any(Active::follows)
    }

    fn begin(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        for active in &mut self.views {
            if !self.begun {
                active.view.check(top)?;
            }
            if !self.begun || active.due < now {
                active.due = active.first_due(now);
            }
        }
        self.begun = true;
        Ok(())
    }

    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        self.views.iter_mut().for_each(|active| active.note(event));
        Ok(())
    }

    fn wake(&self) -> Time {
        self.views.iter().map(|active| active.due).min().unwrap_or(Time::NEVER)
    }

    fn settled(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.views.iter_mut().try_for_each(|active| active.settle(now, top, &mut self.sink))
    }

    fn finish(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        let mut wanted = self.views.iter_mut().filter(|active| active.view.at_finish);
        wanted.try_for_each(|active| active.sample_all(now, top, &mut self.sink))
    }
}

impl Active {
    fn follows(&self) -> bool {
        self.view.watches_changes() || !self.view.kinds.is_empty()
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

    fn note(&mut self, event: &Event<'_>) {
        let asked = match event.kind {
            EventKind::Transition(kind) => self.view.kinds.contains(&kind),
            EventKind::Added | EventKind::Removed => false,
            _ => return,
        };
        if self.follows() && self.view.owners.covers(event.path) {
            match self.touched.get_mut(event.path) {
                Some(already) => *already |= asked,
                None => _ = self.touched.insert(event.path.clone(), asked),
            }
        }
    }

    fn settle(&mut self, now: Time, top: Part<'_>, sink: &mut Sink<'_>) -> Result<(), BoxError> {
        let timed = self.due == now;
        if timed {
            self.due = self.first_due(Time::from_ticks(now.ticks() + 1));
        }
        if std::mem::take(&mut self.fresh) || timed {
            self.touched.clear();
            return self.sample_all(now, top, sink);
        }
        while let Some((atomic, asked)) = self.touched.pop_first() {
            self.sample_touched(now, top, &atomic, asked, sink)?;
        }
        Ok(())
    }

    fn sample_all(
        &mut self,
        now: Time,
        top: Part<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<(), BoxError> {
        let (mut result, mut seen) = (Ok(()), 0);
        let Self { view, series, position, path, key, .. } = self;
        descend(&view.owners.0, top, path, &mut |path, owner| {
            let (Ok(()), Some(value)) = (&result, owner.observe(&view.observation)) else { return };
            seen += 1;
            key.clear();
            key.extend(path.segments().iter().filter_map(|segment| segment.index));
            result = match series.get_mut(key.as_slice()) {
                Some(known) => known.write(now, *position, value, sink),
                None => series
                    .entry(key.clone())
                    .or_insert(Series::new(path, view))
                    .write(now, *position, value, sink),
            };
        });
        result?;
        if seen < series.len() {
            for (_, mut gone) in series.extract_if(.., |_, each| each.date != now) {
                gone.write(now, *position, Value::Empty, sink)?;
            }
        }
        Ok(())
    }

    fn sample_touched(
        &mut self,
        now: Time,
        top: Part<'_>,
        atomic: &Path,
        asked: bool,
        sink: &mut Sink<'_>,
    ) -> Result<(), BoxError> {
        let (own, mut below) = atomic.segments().split_at(self.view.owners.0.len());
        let key: Vec<_> = own.iter().filter_map(|segment| segment.index).collect();
        let owner = own.iter().try_fold(top, |part, segment| part.child(*segment));
        let mut on_the_way = true;
        let source = owner.and_then(|owner| {
            owner.resolve(&self.view.observation, &mut |segment| {
                on_the_way &= below.split_off_first() == Some(&segment)
            })
        });
        // An event elsewhere in a coupled owner says nothing of the function that it forwards.
        if !on_the_way || (source.is_some() && !below.is_empty()) {
            return Ok(());
        }
        let Some(value) = source.and_then(|(source, name)| source.observe(name)) else {
            let gone = self.series.remove(&key);
            return gone
                .map_or(Ok(()), |mut gone| gone.write(now, self.position, Value::Empty, sink));
        };
        let known = self.series.get(&key);
        if asked
            || (self.view.watches_changes() && known.is_none_or(|known| !same(&known.last, &value)))
        {
            let series = self
                .series
                .entry(key)
                .or_insert_with(|| Series::new(&Path(own.to_vec()), &self.view));
            series.write(now, self.position, value, sink)?;
        }
        Ok(())
    }
}

/// Equality, under which NaN has not changed if it is still NaN.
fn same(before: &Value, after: &Value) -> bool {
    match (before, after) {
        (Value::Float(before), Value::Float(after)) => {
            before == after || (before.is_nan() && after.is_nan())
        }
        (Value::List(before), Value::List(after)) => {
            before.len() == after.len()
                && before.iter().zip(after).all(|(before, after)| same(before, after))
        }
        (Value::Record(before), Value::Record(after)) => {
            before.len() == after.len()
                && before
                    .iter()
                    .zip(after)
                    .all(|(ours, theirs)| ours.0 == theirs.0 && same(&ours.1, &theirs.1))
        }
        _ => before == after,
    }
}

impl Series {
    fn new(owner: &Path, view: &View) -> Self {
        let dot = if owner.segments().is_empty() { "" } else { "." };
        Self {
            path: format!("{owner}{dot}{}", view.observation),
            last: Value::Empty,
            date: Time::NEVER,
        }
    }

    fn write(
        &mut self,
        date: Time,
        view: usize,
        value: Value,
        sink: &mut Sink<'_>,
    ) -> Result<(), BoxError> {
        if self.date == date {
            return Ok(());
        }
        (self.date, self.last) = (date, value);
        sink(&Sample { date, view, path: &self.path, value: &self.last })
    }
}

impl<F> fmt::Debug for Views<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.views.iter().map(|active| &active.view)).finish()
    }
}
