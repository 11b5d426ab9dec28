//! Numbers, clock readings and timestamps as times, and as the dates of a run.

use std::cell::{Cell, OnceCell};

use devs_runtime::Time;

use super::clock::{self, ClockForm};
use super::notation::is_digits_and_point;
use super::stamp::{DateOrder, Day, Stamp};
use super::{Exact, Notation, ParseError, Read, Written};
use crate::formats::names::{self, quoted};

/// The origin that is the first row's date.
pub(crate) const FIRST: &str = "first";

/// The unit of a number that stands for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `ns`
    Nanoseconds,
    /// `us`
    Microseconds,
    /// `ms`
    Milliseconds,
    /// `s`
    Seconds,
    /// `min`
    Minutes,
    /// `h`
    Hours,
    /// `d`
    Days,
}

impl TimeUnit {
    /// A number of these, as Rust writes it, in seconds.
    pub(super) fn in_seconds(self, number: &str) -> Option<String> {
        let (factor, power) = match self {
            Self::Nanoseconds => (1, -9),
            Self::Microseconds => (1, -6),
            Self::Milliseconds => (1, -3),
            Self::Seconds => (1, 0),
            Self::Minutes => (60, 0),
            Self::Hours => (3600, 0),
            Self::Days => (86_400, 0),
        };
        let exact = Exact::parse(number).and_then(|number| number.times(factor));
        let rounded = || Some(number.parse::<f64>().ok()? * f64::from(factor) * 10_f64.powi(power));
        exact.map(|exact| exact.shifted(power).to_string()).or_else(|| Some(rounded()?.to_string()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WrittenTime {
    Time(Time),
    Stamp(Stamp),
}

/// How one file writes its times.
#[derive(Debug, Default)]
pub(crate) struct TimeForms {
    pub(crate) clock: Option<ClockForm>,
    /// That of every time, and then those of single columns, with whether each was read.
    pub(crate) unit: Option<TimeUnit>,
    pub(crate) units: Vec<(String, TimeUnit, Cell<bool>)>,
    /// The orders that the user or the file has ruled out.
    pub(crate) wrong_orders: Vec<DateOrder>,
    /// As it was given, and as it was read.
    pub(crate) origin_text: Option<String>,
    pub(crate) origin: OnceCell<WrittenTime>,
    /// Whether the first row, as the origin, has a number such as a spreadsheet makes of a day.
    pub(crate) may_count_days: Cell<bool>,
    pub(crate) gaps: bool,
    /// The dates of the row before and of this one, which may be read more than once.
    pub(crate) dates: Cell<(Time, Time)>,
    /// In a table whose dates are fields, their column: the first that is read, unless it is given.
    pub(crate) date_column: Option<OnceCell<String>>,
    pub(crate) is_date_read: Cell<bool>,
}

impl TimeForms {
    /// The unit that was given for this very column.
    pub(crate) fn unit_of(&self, column: &str) -> Option<TimeUnit> {
        let (_, unit, is_read) = self.units.iter().find(|(name, ..)| names::same(name, column))?;
        is_read.set(true);
        Some(*unit)
    }
}

impl Notation {
    /// A time in a field. A timestamp counts from the origin.
    pub(crate) fn time(&self, written: Written<'_>) -> Read<Time> {
        let column =
            self.times.date_column.as_ref().map(|own| own.get_or_init(|| written.column.into()));
        if column.is_some_and(|own| own == written.column) {
            self.times.is_date_read.set(true);
            return self.date(written);
        }
        match self.moment(written)? {
            WrittenTime::Time(time) => Ok(time),
            stamp => self.since_origin(stamp, written),
        }
    }

    /// The date of a row.
    pub(crate) fn date(&self, written: Written<'_>) -> Read<Time> {
        let date = match self.moment(written)? {
            WrittenTime::Time(time) if time.is_never() => {
                return Err(ParseError::new("an event needs a finite date"));
            }
            WrittenTime::Stamp(_) if self.times.gaps => {
                return Err(ParseError::expected("a gap between two dates", written.text));
            }
            WrittenTime::Time(gap) if self.times.gaps => gap,
            moment => return self.since_origin(moment, written),
        };
        let before = self.times.dates.get().0;
        let date = before.checked_add(date).map_err(ParseError::new)?;
        self.times.dates.set((before, date));
        self.since_origin(WrittenTime::Time(date), written)
    }

    /// The origin that was given, unless it is yet to be read from the first row.
    pub(crate) fn origin(&self, column: &str) -> Read<Option<WrittenTime>> {
        if let (None, Some(text)) = (
            self.times.origin.get(),
            self.times.origin_text.as_deref().filter(|&text| text != FIRST),
        ) {
            let origin = self.moment(Written { text, column, is_plain: true });
            let _ =
                self.times
                    .origin
                    .set(origin.map_err(|misread| {
                        ParseError::new(format_args!("the origin {misread}"))
                    })?);
        }
        Ok(self.times.origin.get().copied())
    }

    fn since_origin(&self, moment: WrittenTime, written: Written<'_>) -> Read<Time> {
        let first = || {
            self.times.origin_text.as_ref()?;
            // From 1970 to 2100.
            let days = Time::secs(25_569)..Time::secs(73_051);
            let is_bare = !written.text.contains(':')
                && self.times.unit.or(self.times.unit_of(written.column)).is_none();
            self.times
                .may_count_days
                .set(is_bare && matches!(moment, WrittenTime::Time(time) if days.contains(&time)));
            Some(*self.times.origin.get_or_init(|| moment))
        };
        let early =
            || format!("is before the origin{}", self.remedy("give an earlier one", "origin"));
        let cause = match (moment, self.origin(written.column)?.or_else(first)) {
            (WrittenTime::Time(time), None) => return Ok(time),
            (WrittenTime::Time(time), Some(WrittenTime::Time(origin))) => {
                match time.checked_sub(origin) {
                    Ok(date) => return Ok(date),
                    Err(_) => early(),
                }
            }
            // A spreadsheet may have turned the timestamps into counts of days.
            (WrittenTime::Time(_), _) => "is no timestamp, and the origin is one".into(),
            (WrittenTime::Stamp(stamp), Some(WrittenTime::Stamp(origin))) => {
                match u64::try_from(stamp.nanoseconds - origin.nanoseconds) {
                    _ if stamp.has_offset != origin.has_offset => {
                        "and the origin must both have an offset such as `Z` or `+01:00`, or neither".into()
                    }
                    Ok(ticks) if ticks != u64::MAX => return Ok(Time::from_ticks(ticks)),
                    _ if stamp.nanoseconds < origin.nanoseconds => early(),
                    _ => "is more than 584 years after the origin".into(),
                }
            }
            _ => format!(
                "is a timestamp{}",
                self.remedy("say which one is date 0, such as a midnight, or `first`,", "origin")
            ),
        };
        Err(ParseError::new(format_args!("{} {cause}", quoted(written.text))))
    }

    pub(crate) fn moment(&self, written: Written<'_>) -> Read<WrittenTime> {
        let text = written.text.trim();
        let is_number = is_digits_and_point(text);
        if let Some((day, time)) = (!is_number).then(|| Day::split(text)).flatten() {
            return self.stamp(day, time, text).map(WrittenTime::Stamp);
        }
        if !is_number && (text.contains(':') || clock::split_half_day(text).is_some()) {
            return self.clock_reading(text).map(WrittenTime::Time);
        }
        let plain = self.plain(written);
        let unit = self.times.unit_of(written.column).or(self.times.unit);
        let seconds = unit.and_then(|unit| unit.in_seconds(&plain));
        seconds.as_deref().unwrap_or(&plain).parse().map(WrittenTime::Time).map_err(|error| {
            match plain.parse::<f64>() {
                Ok(number) if number > 1e11 && number.is_finite() => ParseError::new(format_args!(
                    "{error}{}",
                    self.remedy("if it is not in seconds, say so", "unit")
                )),
                Ok(number) if !number.is_nan() => ParseError::new(error),
                _ => self.refuse("a time such as 1.5 or 00:01:30", text),
            }
        })
    }

    fn clock_reading(&self, text: &str) -> Read<Time> {
        clock::reading(text, self.times.clock).ok_or_else(|| match self.times.clock {
            None if clock::is_short(text) => ParseError::new(format_args!(
                "{} may be hours and minutes, or minutes and seconds; write it as hh:mm:ss{}",
                quoted(text),
                self.remedy("or else say `hh:mm` or `mm:ss`", "clock"),
            )),
            _ => ParseError::expected("a time of the form hh:mm:ss[:ms]", text),
        })
    }

    fn stamp(&self, day: Day, time: &str, text: &str) -> Read<Stamp> {
        let is_open = |order: &DateOrder| {
            day.order().map_or(!self.times.wrong_orders.contains(order), |own| own == *order)
        };
        let mut dates =
            DateOrder::ALL.into_iter().filter(is_open).filter_map(|order| day.read(order));
        let first = dates.next();
        let doubt = match first {
            Some(first) if dates.any(|other| other != first) => {
                "may have the day, the month or the year first"
            }
            None if DateOrder::ALL
                .iter()
                .any(|&order| day.order().is_none() && day.read(order).is_some()) =>
            {
                "is no day in the order of the others"
            }
            _ => {
                let stamp = first.and_then(|date| Stamp::new(date, time));
                return stamp.ok_or_else(|| {
                    ParseError::expected("a timestamp such as 2024-03-01T08:30:00", text)
                });
            }
        };
        let remedy = self.remedy("or else say `dmy`, `mdy` or `ymd`", "date-order");
        Err(ParseError::new(format_args!(
            "{} {doubt}; write it as yyyy-mm-dd{remedy}",
            quoted(text)
        )))
    }
}
