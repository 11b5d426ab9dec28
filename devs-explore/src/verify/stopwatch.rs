//! Measuring the time from one output to another, as one more date in the zone.

use super::matrix::{Matrix, Offset, UNBOUNDED, plus};

pub(super) type OutputTest<'a, O> = dyn Fn(&O) -> bool + Send + Sync + 'a;

/// Which end of the range of times a search is after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extreme {
    Least,
    Greatest,
}

pub(super) struct Stopwatch<'a, O> {
    pub(super) from: &'a OutputTest<'a, O>,
    pub(super) to: &'a OutputTest<'a, O>,
    pub(super) extreme: Extreme,
}

/// What the outputs of one step do to the stopwatch.
#[derive(Clone, Copy)]
pub(super) struct Lap {
    pub(super) is_timing: bool,
    /// Whether the measurement under way began in this step.
    pub(super) has_started: bool,
    /// Whether one from an earlier step has ended.
    pub(super) ends_old: bool,
    /// Whether one has both begun and ended.
    pub(super) ends_new: bool,
}

impl Lap {
    pub(super) fn new(is_timing: bool) -> Self {
        Self { is_timing, has_started: false, ends_old: false, ends_new: false }
    }
}

impl<O> Stopwatch<'_, O> {
    /// Of several starts before an end, the first gives the greatest time and the last the least.
    pub(super) fn see(&self, output: &O, lap: &mut Lap) {
        if lap.is_timing && (self.to)(output) {
            *if lap.has_started { &mut lap.ends_new } else { &mut lap.ends_old } = true;
            (lap.is_timing, lap.has_started) = (false, false);
        }
        if (self.extreme == Extreme::Least || !lap.is_timing) && (self.from)(output) {
            (lap.is_timing, lap.has_started) = (true, true);
        }
    }

    /// The start at `date` has a bound on one side alone, so that a zone includes those that are
    /// less extreme.
    pub(super) fn start(&self, date: usize) -> Offset {
        let (up, down) =
            if self.extreme == Extreme::Least { (0, UNBOUNDED) } else { (UNBOUNDED, 0) };
        Offset { from: date, up, down, is_kept: false }
    }
}

impl Extreme {
    /// That of `date − start` in `zone`.
    pub(super) fn of(self, zone: &Matrix, date: usize, start: usize) -> i64 {
        match self {
            Self::Least => -zone.most(start, date),
            Self::Greatest => zone.most(date, start),
        }
    }

    pub(super) fn beats(self, time: i64, best: Option<i64>) -> bool {
        best.is_none_or(|best| if self == Self::Least { time < best } else { time > best })
    }
}

/// Whether `zone` includes the `earlier` one of the same state, with its start a tick sooner. The
/// steps between the two can then be repeated for ever, and take time each time.
pub(super) fn has_gained<'a>(zone: &Matrix, earlier: impl Iterator<Item = &'a [i64]>) -> bool {
    let start = zone.size() - 1;
    zone.rows().zip(earlier).take(start).all(|(ours, theirs)| {
        ours[start] >= plus(theirs[start], 1)
            && ours.iter().zip(theirs).all(|(ours, theirs)| ours >= theirs)
    })
}
