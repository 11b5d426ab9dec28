//! A zone over the dates of one state, which are told apart by position alone.
//!
//! Unlike the explorer's zones, these have no origin: a run has no end, and only differences matter.

/// No bound.
pub(super) const UNBOUNDED: i64 = i64::MAX;

/// The position of the date of the last step.
pub(super) const NOW: usize = 0;

/// The longest delay or limit, 73 years in seconds, so that a sum of bounds fits in an `i64`.
pub(super) const LONGEST: u64 = 1 << 61;

#[inline(always)]
pub(super) fn plus(one: i64, other: i64) -> i64 {
    if one == UNBOUNDED || other == UNBOUNDED { UNBOUNDED } else { one.saturating_add(other) }
}

/// A date of the next zone: a date of this one, plus at most `up` and at least `-down` ticks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offset {
    pub(super) from: usize,
    pub(super) up: i64,
    pub(super) down: i64,
    /// Whether it is the old date itself.
    pub(super) is_kept: bool,
}

impl Offset {
    pub(super) fn kept(from: usize) -> Self {
        Self { from, up: 0, down: 0, is_kept: true }
    }

    pub(super) fn after(from: usize, least: i64, most: i64) -> Self {
        Self { from, up: most, down: -least, is_kept: false }
    }
}

/// A difference-bound matrix that is never empty, and in which every bound is reached.
#[derive(Clone, Debug)]
pub(super) struct Matrix {
    size: usize,
    /// Row by row, the most by which the row's date exceeds the column's.
    cells: Vec<i64>,
}

impl Matrix {
    /// The zone of [`NOW`] alone.
    pub(super) fn new() -> Self {
        Self { size: 1, cells: vec![0] }
    }

    pub(super) fn from_rows<'a>(rows: impl ExactSizeIterator<Item = &'a [i64]>) -> Self {
        let size = rows.len();
        let mut cells = Vec::with_capacity(size * size);
        rows.for_each(|row| cells.extend_from_slice(row));
        Self { size, cells }
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, i64> {
        self.cells.chunks_exact(self.size)
    }

    /// Lets [`NOW`] be any later date that is after none of `deadlines`.
    pub(super) fn let_time_pass(&mut self, deadlines: std::ops::Range<usize>) {
        self.cells[1..self.size].fill(UNBOUNDED);
        deadlines.for_each(|deadline| self.relax(NOW, deadline, 0));
    }

    /// The less the dates are held apart, the higher. A zone that includes another is no lower.
    pub(super) fn width(&self) -> i64 {
        self.cells.iter().fold(0, |sum, most| sum.saturating_add(*most.min(&0)))
    }

    /// The greatest value of `left − right`.
    #[inline]
    pub(super) fn most(&self, left: usize, right: usize) -> i64 {
        self.cells[left * self.size + right]
    }

    /// Whether `left − right ≤ most` can hold.
    #[inline]
    pub(super) fn allows(&self, left: usize, right: usize, most: i64) -> bool {
        plus(self.most(right, left), most) >= 0
    }

    /// Keeps the part in which `left − right ≤ most`. If there is none, changes nothing and says so.
    pub(super) fn restrict(&mut self, left: usize, right: usize, most: i64) -> bool {
        self.restrict_all(left, std::iter::once((right, most)))
    }

    /// Whether all of `bounds` on `left`, each as in [`restrict`](Self::restrict), can hold at once.
    /// A negative cycle would pass through `left` only once, so they can be tried one by one.
    pub(super) fn allows_all(
        &self,
        left: usize,
        mut bounds: impl Iterator<Item = (usize, i64)>,
    ) -> bool {
        bounds.all(|(right, most)| self.allows(left, right, most))
    }

    /// As [`restrict`](Self::restrict) for each of `bounds`, at the cost of one.
    pub(super) fn restrict_all(
        &mut self,
        left: usize,
        bounds: impl Iterator<Item = (usize, i64)> + Clone,
    ) -> bool {
        if !self.allows_all(left, bounds.clone()) {
            return false;
        }
        let mut is_changed = false;
        for (right, most) in bounds {
            if self.most(left, right) > most {
                self.relax(left, right, most);
                is_changed = true;
            }
        }
        for row in (0..self.size).filter(|row| is_changed && *row != left) {
            let through = self.most(row, left);
            if through != UNBOUNDED {
                self.relax(row, left, through);
            }
        }
        true
    }

    /// Lowers the bounds of `row` to those of `other` plus `step`.
    #[inline]
    fn relax(&mut self, row: usize, other: usize, step: i64) {
        let size = self.size;
        let Ok([ours, theirs]) =
            self.cells.get_disjoint_mut([row, other].map(|at| at * size..(at + 1) * size))
        else {
            return;
        };
        ours.iter_mut()
            .zip(theirs)
            .for_each(|(ours, theirs)| *ours = plus(*theirs, step).min(*ours));
    }

    /// Whether `left − right ≤ most`. If that is open it holds from now on, and the rest is returned.
    pub(super) fn decide(&mut self, left: usize, right: usize, most: i64) -> (bool, Option<Self>) {
        if !self.allows(left, right, most) || self.most(left, right) <= most {
            return (self.most(left, right) <= most, None);
        }
        let mut rest = self.clone();
        rest.restrict(right, left, -most - 1);
        self.restrict(left, right, most);
        (true, Some(rest))
    }

    /// The zone of `dates`.
    pub(super) fn of(&self, dates: &[Offset]) -> Self {
        let size = dates.len();
        let mut cells = Vec::with_capacity(size * size);
        for (position, row) in dates.iter().enumerate() {
            let old = &self.cells[row.from * self.size..][..self.size];
            match row.up {
                UNBOUNDED => cells.resize(cells.len() + size, UNBOUNDED),
                up => cells.extend(dates.iter().map(|to| plus(old[to.from], plus(up, to.down)))),
            }
            cells[position * size + position] = 0;
        }
        Self { size, cells }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_with_no_bound_has_none_from_a_later_date_either() {
        let dates = [Offset::kept(NOW), Offset::after(NOW, 0, UNBOUNDED)];
        let zone = Matrix::new().of(&dates).of(&[Offset::after(NOW, 2, 3), Offset::kept(1)]);
        assert_eq!([zone.most(1, NOW), zone.most(NOW, 1)], [UNBOUNDED, 3]);
    }
}
