//! Days of the calendar, and timestamps.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use super::clock::{self, ClockForm};

/// The order of the day, the month and the year in a date such as `01/02/24`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// The day first
    Dmy,
    /// The month first
    Mdy,
    /// The year first
    Ymd,
}

impl DateOrder {
    pub(crate) const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];
}

const MONTHS: &str =
    "january february march april may june july august september october november december";

/// The three parts of a day, in the order in which they are written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Day {
    numbers: [i16; 3],
    /// Where the month is, if it is a word, and the year, if it has four digits.
    month_at: Option<usize>,
    year_at: Option<usize>,
}

impl Day {
    /// The day that `text` starts with, and what follows it.
    pub(crate) fn split(text: &str) -> Option<(Self, &str)> {
        // Most cells are numbers or words, and have no two marks.
        text.bytes().filter(|byte| !byte.is_ascii_alphanumeric()).nth(1)?;
        let (mut day, mut rest) = (Self { numbers: [0; 3], month_at: None, year_at: None }, text);
        let mut marks = [""; 2];
        for index in 0..3 {
            let is_word = index < 2 && rest.starts_with(|c: char| c.is_ascii_alphabetic());
            let is_part = if is_word { u8::is_ascii_alphabetic } else { u8::is_ascii_digit };
            let (part, after) = rest.split_at(rest.bytes().take_while(is_part).count());
            day.numbers[index] = match part.len() {
                3..=9 if is_word && day.month_at.replace(index).is_none() => {
                    let part = part.to_ascii_lowercase();
                    MONTHS.split(' ').position(|month| month.starts_with(&part))? as i16 + 1
                }
                4 if !is_word && day.year_at.replace(index).is_none() => part.parse().ok()?,
                1 | 2 => part.parse().ok()?,
                _ => return None,
            };
            rest = after;
            if let Some(mark) = marks.get_mut(index) {
                (*mark, rest) = rest.split_at(
                    rest.bytes().take(2).take_while(|byte| b"-/., ".contains(byte)).count(),
                );
            }
        }
        let is_marked = match day.month_at {
            Some(_) => !marks.contains(&""),
            None => marks[0] == marks[1] && ["-", "/", "."].contains(&marks[0]),
        };
        let time =
            rest.strip_prefix(['T', 't']).unwrap_or(rest.trim_start_matches([',', ' ', '\u{a0}']));
        (is_marked && (rest.is_empty() || time.len() < rest.len())).then_some((day, time))
    }

    /// Whether its very form gives the order.
    pub(crate) fn order(self) -> Option<DateOrder> {
        match (self.year_at, self.month_at) {
            (Some(0), _) => Some(DateOrder::Ymd),
            (_, Some(0)) => Some(DateOrder::Mdy),
            (_, Some(_)) => Some(DateOrder::Dmy),
            _ => None,
        }
    }

    /// A year of two digits is from 1969 to 2068, as in POSIX.
    pub(crate) fn read(self, order: DateOrder) -> Option<Date> {
        let [year, month, day] = match order {
            DateOrder::Dmy => [2, 1, 0],
            DateOrder::Mdy => [2, 0, 1],
            DateOrder::Ymd => [0, 1, 2],
        };
        let year = match (self.year_at, self.numbers[year]) {
            (Some(at), full) => Some(full).filter(|_| at == year)?,
            (None, short @ 69..) => 1900 + short,
            (None, short) => 2000 + short,
        };
        Date::new(year, self.numbers[month] as i8, self.numbers[day] as i8).ok()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(super) nanoseconds: i128,
    pub(crate) has_offset: bool,
}

impl Stamp {
    /// `time` is the time of day, which may be empty, and may end in an offset.
    pub(super) fn new(date: Date, time: &str) -> Option<Self> {
        if let Some(iso) = Self::iso(date, time) {
            return Some(iso);
        }
        let (time, offset) =
            split_offset(time).map_or((time, None), |(time, offset)| (time, Some(offset)));
        let time = clock::reading(time, Some(ClockForm::HoursMinutes))?;
        let midnight = Offset::UTC.to_timestamp(date.into()).ok()?.as_nanosecond();
        let nanoseconds = midnight + i128::from(time.ticks()) - offset.unwrap_or(0) * 1_000_000_000;
        (time <= devs_runtime::Time::hours(24))
            .then_some(Self { nanoseconds, has_offset: offset.is_some() })
    }

    pub(crate) fn after(self, time: devs_runtime::Time) -> Self {
        Self { nanoseconds: self.nanoseconds + i128::from(time.ticks()), ..self }
    }

    fn iso(date: Date, time: &str) -> Option<Self> {
        let text = if time.is_empty() { date.to_string() } else { format!("{date}T{time}") };
        let fixed = text.parse::<Timestamp>().ok();
        let civil = || Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
        Some(Self {
            nanoseconds: fixed.or_else(civil)?.as_nanosecond(),
            has_offset: fixed.is_some(),
        })
    }
}

/// Splits off `Z`, `UTC`, `+01`, `+0100` or `+01:00`, and gives it in seconds.
pub(crate) fn split_offset(text: &str) -> Option<(&str, i128)> {
    fn without_zone(text: &str) -> Option<&str> {
        ["Z", "UTC", "GMT"].iter().find_map(|zone| text.strip_suffix(zone)).map(str::trim_end)
    }
    if let Some(time) = without_zone(text) {
        return Some((time, 0));
    }
    let (time, offset) = text.split_at(text.rfind(['+', '-'])?);
    let (hours, minutes) = match offset[1..].split_once(':') {
        Some(parts) => parts,
        None if offset.len() == 5 => offset[1..].split_at_checked(2)?,
        None => (&offset[1..], "0"),
    };
    let number = |text: &str, below| text.parse::<u8>().ok().filter(|&n| n < below).map(i128::from);
    let seconds = number(hours, 24)? * 3600 + number(minutes, 60)? * 60;
    let time = without_zone(time).unwrap_or(time.trim_end());
    Some((time, if offset.starts_with('-') { -seconds } else { seconds }))
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(stamp) = Timestamp::from_nanosecond(self.nanoseconds) else {
            return self.nanoseconds.fmt(f);
        };
        if self.has_offset { stamp.fmt(f) } else { Offset::UTC.to_datetime(stamp).fmt(f) }
    }
}
