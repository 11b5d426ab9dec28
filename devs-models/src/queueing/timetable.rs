//! Values that change at given dates.

use std::collections::BTreeSet;

use devs_runtime::Time;

use super::QueueingError;
use super::error::require;

/// A value for each date of a run: rates of arrival, shares of classes, or a roster of servers.
///
/// Each row holds from its start until the next. A plain value converts into a table that never
/// changes.
///
/// ```
/// use devs::Time;
/// use devs::models::queueing::Timetable;
///
/// let shifts = [(22, 6, 2), (5, 22, 7)].map(|(start, end, n)| (Time::hours(start), Time::hours(end), n));
/// let roster = Timetable::shifts(Time::hours(24), shifts)?;
/// assert_eq!([1, 5, 6, 25].map(|hour| *roster.at(Time::hours(hour))), [2, 9, 7, 2]);
/// # Ok::<(), devs::BoxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "StoredTimetable<T>"))]
#[cfg_attr(
    feature = "serde",
    serde(bound(deserialize = "T: serde::Deserialize<'de> + Clone + PartialEq"))
)]
pub struct Timetable<T> {
    /// By their starts, the first of which is zero. Neighbours differ.
    rows: Vec<(Time, T)>,
    /// `NEVER` if it does not repeat.
    period: Time,
}

impl<T: Clone + PartialEq> Timetable<T> {
    /// A table of `(start, value)`, in any order. Before the first start the value is the default,
    /// such as zero, and the last value holds for ever.
    ///
    /// # Errors
    /// If there is no row, or two have one start.
    pub fn new(rows: impl IntoIterator<Item = (Time, T)>) -> Result<Self, QueueingError>
    where
        T: Default,
    {
        let mut rows = Vec::from_iter(rows);
        if !rows.is_empty() && rows.iter().all(|row| row.0 > Time::ZERO) {
            rows.push((Time::ZERO, T::default()));
        }
        Self::repeating(Time::NEVER, rows)
    }

    /// A table of `(start, value)` that starts again after each `period`. The last value holds
    /// until the first start of the next period, and so also before the first of all.
    ///
    /// # Errors
    /// If there is no row, two have one start, or one does not start within the period. With a
    /// period of `NEVER`, one must start at zero.
    pub fn repeating(
        period: Time,
        rows: impl IntoIterator<Item = (Time, T)>,
    ) -> Result<Self, QueueingError> {
        let mut rows = Vec::from_iter(rows);
        rows.sort_by_key(|row| row.0);
        let Some((last, value)) = rows.last().cloned() else {
            return Err(QueueingError::new("a timetable needs at least one row".into()));
        };
        require(last < period, || {
            format!("a row starts at {last}, which is not within the period of {period}")
        })?;
        for pair in rows.windows(2) {
            require(pair[0].0 != pair[1].0, || format!("two rows start at {}", pair[0].0))?;
        }
        if rows[0].0 > Time::ZERO {
            require(!period.is_never(), || "a table that never repeats needs a row at 0".into())?;
            rows.insert(0, (Time::ZERO, value));
        }
        rows.dedup_by(|later, earlier| later.1 == earlier.1);
        Ok(Self { rows, period })
    }

    /// The value at `date`.
    #[must_use]
    pub fn at(&self, date: Time) -> &T {
        self.holding(date).0
    }

    /// The value at `date`, and the date at which it next changes.
    #[inline]
    pub(super) fn holding(&self, date: Time) -> (&T, Time) {
        if let [(_, value)] = &self.rows[..] {
            return (value, Time::NEVER);
        }
        let within = Time::from_ticks(date.ticks() % self.period.ticks());
        let next = self.rows.partition_point(|row| row.0 <= within);
        let value = &self.rows[next - 1].1;
        let end = match self.rows.get(next) {
            Some(row) => row.0,
            None if *value == self.rows[0].1 => self.period.saturating_add(self.rows[1].0),
            None => self.period,
        };
        (value, date.saturating_add(end - within))
    }

    pub(super) fn rows(&self) -> &[(Time, T)] {
        &self.rows
    }

    pub(super) fn period(&self) -> Time {
        self.period
    }
}

impl Timetable<usize> {
    /// How many are at work, from shifts of `(start, end, number)` that repeat after each `period`.
    /// Shifts may overlap, and one that ends before it starts runs into the next period.
    ///
    /// # Errors
    /// If there is no shift, or one lies outside the period or ends when it starts.
    pub fn shifts(
        period: Time,
        shifts: impl IntoIterator<Item = (Time, Time, usize)>,
    ) -> Result<Self, QueueingError> {
        let shifts = Vec::from_iter(shifts);
        require(!shifts.is_empty(), || "a roster needs at least one shift".into())?;
        for &(start, end, _) in &shifts {
            let shift = || format!("the shift from {start} to {end}");
            require(start < period && end <= period, || {
                format!("{} is not within the period of {period}", shift())
            })?;
            require(start != end, || {
                format!("{} has no length; one that never ends is from 0 to {period}", shift())
            })?;
        }
        let at_work = |date| {
            let covers = |&&(start, end, _): &&(Time, Time, usize)| {
                if start < end { start <= date && date < end } else { start <= date || date < end }
            };
            shifts.iter().filter(covers).fold(0_usize, |sum, shift| sum.saturating_add(shift.2))
        };
        let changes = shifts.iter().flat_map(|shift| [Time::ZERO, shift.0, shift.1]);
        let changes: BTreeSet<_> = changes.filter(|&date| date < period).collect();
        Self::repeating(period, changes.into_iter().map(|date| (date, at_work(date))))
    }
}

impl<T> From<T> for Timetable<T> {
    fn from(value: T) -> Self {
        Self { rows: vec![(Time::ZERO, value)], period: Time::NEVER }
    }
}

/// A table as it is read, and not yet checked.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Timetable")]
struct StoredTimetable<T> {
    rows: Vec<(Time, T)>,
    period: Time,
}

#[cfg(feature = "serde")]
impl<T: Clone + PartialEq> TryFrom<StoredTimetable<T>> for Timetable<T> {
    type Error = QueueingError;

    fn try_from(stored: StoredTimetable<T>) -> Result<Self, QueueingError> {
        Self::repeating(stored.period, stored.rows)
    }
}
