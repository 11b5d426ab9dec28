//! Sets of input dates, as bounds on their differences.

/// An uncertain input's date: one more than its rank by earliest date.
pub(crate) type Variable = u32;

/// The variable that is always zero.
pub(crate) const ORIGIN: Variable = 0;

/// A date in a forkable model: a variable plus some ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term {
    pub(crate) variable: Variable,
    pub(crate) offset: u64,
}

impl Term {
    pub(crate) const fn constant(offset: u64) -> Self {
        Self { variable: ORIGIN, offset }
    }

    /// A sum that saturates is beyond every date, as the true one is.
    pub(crate) fn plus(self, ticks: u64) -> Self {
        Self { offset: self.offset.saturating_add(ticks), ..self }
    }

    pub(crate) fn at_most(self, other: Self) -> Bound {
        let most = i128::from(other.offset) - i128::from(self.offset);
        Bound { left: self.variable, right: other.variable, most }
    }

    pub(crate) fn before(self, other: Self) -> Bound {
        other.at_most(self).negated()
    }
}

/// `left − right ≤ most`. Dates are whole ticks, so no bound needs to be strict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bound {
    pub(crate) left: Variable,
    pub(crate) right: Variable,
    pub(crate) most: i128,
}

impl Bound {
    pub(crate) fn negated(self) -> Self {
        Self { left: self.right, right: self.left, most: -self.most - 1 }
    }
}

/// The bounds under which some date is at or after all of `starts`, and before all of `ends`.
pub(crate) fn overlap<'a>(starts: &'a [Term], ends: &'a [Term]) -> impl Iterator<Item = Bound> {
    starts.iter().flat_map(|start| ends.iter().map(|end| start.before(*end)))
}

/// A difference-bound matrix that is never empty, and in which every bound is reached.
///
/// That form is unique, so equal sets are equal values; and to drop a variable is to drop its row
/// and column.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Zone {
    /// In rising order, from [`ORIGIN`].
    variables: Vec<Variable>,
    /// Row by row, the most by which the row's variable exceeds the column's.
    cells: Vec<i128>,
}

impl Zone {
    pub(crate) fn new() -> Self {
        Self { variables: vec![ORIGIN], cells: vec![0] }
    }

    pub(crate) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub(crate) fn has(&self, variable: Variable) -> bool {
        self.variables.binary_search(&variable).is_ok()
    }

    fn place(&self, variable: Variable) -> usize {
        self.variables.binary_search(&variable).expect("a date in use keeps its variable")
    }

    fn cell(&self, row: usize, column: usize) -> i128 {
        self.cells[row * self.variables.len() + column]
    }

    /// The greatest value of `left − right`.
    pub(crate) fn most(&self, left: Variable, right: Variable) -> i128 {
        self.cell(self.place(left), self.place(right))
    }

    pub(crate) fn earliest(&self, term: Term) -> u64 {
        term.offset.saturating_add(-self.most(ORIGIN, term.variable) as u64)
    }

    pub(crate) fn latest(&self, term: Term) -> u64 {
        term.offset.saturating_add(self.most(term.variable, ORIGIN) as u64)
    }

    /// Adds a variable that is above all the others in number, and free within an interval.
    pub(crate) fn admit(&mut self, variable: Variable, (earliest, latest): (u64, u64)) {
        let size = self.variables.len();
        let mut cells = Vec::with_capacity((size + 1) * (size + 1));
        for row in self.cells.chunks(size) {
            cells.extend_from_slice(row);
            cells.push(row[0] - i128::from(earliest));
        }
        cells.extend(self.cells[..size].iter().map(|most| i128::from(latest) + most));
        cells.push(0);
        self.cells = cells;
        self.variables.push(variable);
    }

    /// The same set, seen on `variables` alone. They rise, from [`ORIGIN`].
    pub(crate) fn project(&self, variables: &[Variable]) -> Self {
        let places: Vec<_> = variables.iter().map(|&variable| self.place(variable)).collect();
        let mut cells = Vec::with_capacity(places.len() * places.len());
        for &row in &places {
            cells.extend(places.iter().map(|&column| self.cell(row, column)));
        }
        Self { variables: variables.to_vec(), cells }
    }

    pub(crate) fn implies(&self, bound: Bound) -> bool {
        self.most(bound.left, bound.right) <= bound.most
    }

    pub(crate) fn allows(&self, bound: Bound) -> bool {
        !self.implies(bound.negated())
    }

    /// Keeps the part in which `bound` holds. If there is none, changes nothing and says `false`.
    pub(crate) fn restrict(&mut self, bound: Bound) -> bool {
        if !self.allows(bound) {
            return false;
        }
        if !self.implies(bound) {
            let (left, right) = (self.place(bound.left), self.place(bound.right));
            let size = self.variables.len();
            for row in 0..size {
                let through = self.cell(row, left) + bound.most;
                for column in 0..size {
                    let most = through + self.cell(right, column);
                    let cell = &mut self.cells[row * size + column];
                    *cell = most.min(*cell);
                }
            }
        }
        true
    }

    /// The part in which all of `bounds` hold, if there is one.
    pub(crate) fn with(&self, bounds: impl IntoIterator<Item = Bound>) -> Option<Self> {
        let mut zone = self.clone();
        bounds.into_iter().all(|bound| zone.restrict(bound)).then_some(zone)
    }

    /// Takes on what `other` says of the variables that the two share.
    pub(crate) fn learn(&mut self, other: &Self) {
        let shared: Vec<_> = other.variables.iter().copied().filter(|&v| self.has(v)).collect();
        for &left in &shared {
            for &right in &shared {
                self.restrict(Bound { left, right, most: other.most(left, right) });
            }
        }
    }

    /// Whether `other`, which has the same variables, lies within this.
    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.cells.iter().zip(&other.cells).all(|(ours, theirs)| ours >= theirs)
    }

    /// The least zone that holds both this and `other`, which has the same variables.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        let cells = self.cells.iter().zip(&other.cells).map(|(ours, theirs)| *ours.max(theirs));
        Self { variables: self.variables.clone(), cells: cells.collect() }
    }

    /// The union with `other`, which has the same variables, if that is a zone.
    pub(crate) fn union(&self, other: &Self) -> Option<Self> {
        let size = self.variables.len();
        let places = || (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        if places().any(|(row, column)| self.cell(row, column) + other.cell(column, row) < -1) {
            return None;
        }
        let hull = self.hull(other);
        // What lies in the hull, beyond a bound of this zone, must lie in the other.
        let is_covered = |(row, column): (usize, usize)| {
            let (left, right) = (self.variables[row], self.variables[column]);
            let beyond = Bound { left, right, most: self.cell(row, column) }.negated();
            !hull.allows(beyond) || hull.with([beyond]).is_some_and(|rest| other.includes(&rest))
        };
        (hull == *other || places().all(is_covered)).then_some(hull)
    }

    /// The dates that can be at or after all of `starts` and before all of `ends`; neither is empty.
    pub(crate) fn span(&self, starts: &[Term], ends: &[Term]) -> Option<Span> {
        // A zone has a point at which all its variables are least, and one at which all are greatest.
        let zone = self.with(overlap(starts, ends))?;
        let from = starts.iter().map(|&start| zone.earliest(start)).max()?;
        Some(Span { from, before: ends.iter().map(|&end| zone.latest(end)).min()? })
    }

    /// Drops each of `bounds` that follows from this zone and the rest.
    pub(crate) fn prune(&self, bounds: &mut Vec<Bound>) {
        for index in (0..bounds.len()).rev() {
            let others = bounds[..index].iter().chain(&bounds[index + 1..]).copied();
            if self.with(others).is_some_and(|zone| zone.implies(bounds[index])) {
                bounds.remove(index);
            }
        }
    }
}

/// Takes from `others` each that has a `union` with `zone`, which grows to that.
pub(crate) fn absorb<T>(
    zone: &mut Zone,
    others: &mut Vec<T>,
    union: impl Fn(&Zone, &T) -> Option<Zone>,
    mut absorbed: impl FnMut(T),
) {
    while let Some((index, both)) = (others.iter().enumerate().rev())
        .find_map(|(index, other)| Some((index, union(zone, other)?)))
    {
        *zone = both;
        absorbed(others.remove(index));
    }
}

/// Consecutive dates, in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) from: u64,
    pub(crate) before: u64,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(first: (u64, u64), second: (u64, u64)) -> Zone {
        let mut zone = Zone::new();
        zone.admit(1, first);
        zone.admit(2, second);
        zone
    }

    #[test]
    fn two_zones_have_a_union_only_if_together_they_fill_their_hull() {
        let zone = square((0, 4), (0, 4));
        assert_eq!(zone.union(&square((5, 9), (0, 4))), Some(square((0, 9), (0, 4))));
        assert_eq!(zone.union(&square((1, 2), (1, 2))), Some(zone.clone()));
        assert_eq!(zone.union(&square((6, 9), (0, 4))), None);
        assert_eq!(zone.union(&square((5, 9), (0, 9))), None);
        let diagonal = Bound { left: 1, right: 2, most: 0 };
        let [below, above] = [diagonal, diagonal.negated()].map(|half| zone.with([half]).unwrap());
        assert_eq!(below.union(&above), Some(zone));
    }

    #[test]
    fn pruning_leaves_the_bounds_that_say_something() {
        let at_most = |left, most| Bound { left, right: ORIGIN, most };
        let mut bounds = vec![at_most(1, 3), at_most(1, 2), at_most(2, 4)];
        square((0, 4), (0, 4)).prune(&mut bounds);
        assert_eq!(bounds, [at_most(1, 2)]);
    }
}
