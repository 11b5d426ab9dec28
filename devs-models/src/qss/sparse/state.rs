//! The variables, as a sparse system's functions see them.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use devs_runtime::Time;

use super::Unknown;
use super::tables::Dependencies;
use crate::qss::Signal3;

/// A variable as the reader that was last admitted to it sees it: a polynomial of the time from
/// now. Admissions are never withdrawn, since dependencies do not change.
#[derive(Clone, Copy)]
pub(super) struct Published {
    pub(super) course: Signal3,
    pub(super) reader: usize,
}

impl Published {
    pub(super) const HIDDEN: Self =
        Self { course: Signal3 { value: 0.0, slope: 0.0, curvature: 0.0 }, reader: usize::MAX };
}

/// The variables that a derivative or an indicator of a [`SparseSystem`](super::SparseSystem) has
/// declared.
pub struct SparseState<'a> {
    pub(super) shown: &'a [Cell<Published>],
    pub(super) tables: &'a Dependencies,
    pub(super) reader: usize,
    pub(super) order: usize,
    pub(super) time: Cell<f64>,
}

impl SparseState<'_> {
    /// The variable at a position.
    ///
    /// # Panics
    /// If it is not a declared dependency, which a run reports with the model's path and the date.
    #[must_use]
    #[inline(always)]
    pub fn get(&self, position: usize) -> f64 {
        match self.shown.get(position).map(Cell::get) {
            Some(shown) if shown.reader == self.reader => {
                shown.course.at(self.order, self.time.get())
            }
            _ => self.tables.undeclared(self.reader, position),
        }
    }
}

impl fmt::Debug for SparseState<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs = self.tables.inputs.of(self.reader);
        f.debug_map().entries(inputs.map(|position| (position, self.get(position)))).finish()
    }
}

/// All the variables of a [`SparseSystem`](super::SparseSystem), at a crossing.
pub struct SparseStateMut<'a> {
    pub(super) unknowns: &'a [Unknown],
    pub(super) now: Time,
    pub(super) jumps: BTreeMap<usize, f64>,
}

impl SparseStateMut<'_> {
    /// The variable at a position.
    ///
    /// # Panics
    /// If there is none.
    #[must_use]
    #[track_caller]
    pub fn get(&self, position: usize) -> f64 {
        self.check(position);
        self.jumps.get(&position).copied().unwrap_or_else(|| self.unknowns[position].at(self.now))
    }

    /// The variable at a position jumps to `value`.
    ///
    /// # Panics
    /// If there is none.
    #[track_caller]
    pub fn set(&mut self, position: usize, value: f64) {
        self.check(position);
        self.jumps.insert(position, value);
    }

    #[track_caller]
    fn check(&self, position: usize) {
        let size = self.unknowns.len();
        assert!(position < size, "there is no variable {position} in a system of {size}");
    }
}

impl fmt::Debug for SparseStateMut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..self.unknowns.len()).map(|position| self.get(position))).finish()
    }
}
