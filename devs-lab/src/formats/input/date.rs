//! The date of an event: a time, a timestamp, or an interval of either.

use std::fmt;
use std::str::FromStr;

use devs_runtime::Time;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::formats::data::{Notation, ParseError, Read, clock};
use crate::formats::names::quoted;

/// The moment in a file that is date 0 of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Time(Time),
    Stamp(Stamp),
}

impl FromStr for Origin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if is_stamp(text) {
            Stamp::read(text).map(Self::Stamp).map_err(|misread| misread.cause)
        } else {
            clock::parse(text).map(Self::Time)
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Time(time) => time.fmt(f),
            Self::Stamp(Stamp { nanoseconds, has_offset }) => {
                let stamp = Timestamp::from_nanosecond(nanoseconds).map_err(|_| fmt::Error)?;
                if has_offset { stamp.fmt(f) } else { Offset::UTC.to_datetime(stamp).fmt(f) }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    nanoseconds: i128,
    has_offset: bool,
}

impl Stamp {
    fn read(text: &str) -> Read<Self> {
        let text = text.replace(" UTC", "Z").replace('/', "-");
        if let Ok(stamp) = text.parse::<Timestamp>() {
            return Ok(Self { nanoseconds: stamp.as_nanosecond(), has_offset: true });
        }
        let stamp = text.parse::<DateTime>().and_then(|civil| Offset::UTC.to_timestamp(civil));
        stamp
            .map(|stamp| Self { nanoseconds: stamp.as_nanosecond(), has_offset: false })
            .map_err(|_| ParseError::expected("a timestamp such as 2024-03-01T08:30:00", &text))
    }

    fn since(self, origin: Self, text: &str) -> Read<Time> {
        let cause = match u64::try_from(self.nanoseconds - origin.nanoseconds) {
            _ if self.has_offset != origin.has_offset => {
                "and the origin must both have an offset such as `Z` or `+01:00`, or neither"
            }
            Ok(ticks) if ticks != u64::MAX => return Ok(Time::from_ticks(ticks)),
            _ if self.nanoseconds < origin.nanoseconds => "is before the origin",
            _ => "is more than 584 years after the origin",
        };
        Err(ParseError::new(format_args!("{} {cause}", quoted(text))))
    }
}

pub(super) fn is_stamp(text: &str) -> bool {
    matches!(text.as_bytes(), [year @ .., b'-' | b'/', _, _, b'-' | b'/'] if year.len() == 4)
        || text.get(..8).is_some_and(|start| start.len() < text.len() && is_stamp(start))
}

/// Whether `text` is a date with the day or the month first, such as 01/02/2024.
fn is_local_date(text: &str) -> bool {
    let date = text.split_whitespace().next().unwrap_or_default();
    let parts: Vec<_> = date.splitn(4, ['/', '.', '-']).map(str::len).collect();
    matches!(parts[..], [1 | 2, 1 | 2, 2 | 4])
}

/// Reads the dates in one column.
#[derive(Clone, Copy)]
pub(super) struct Dates<'a> {
    pub(super) origin: Option<Origin>,
    pub(super) notation: &'a Notation,
    pub(super) column: &'a str,
}

impl Dates<'_> {
    /// The earliest and the latest date that `text` allows: `5`, `5..6`, `[5, 6]` or `5.5±0.5`.
    pub(super) fn interval(self, text: &str) -> Read<(Time, Time)> {
        self.bounds(text).map_err(|misread| misread.within(self.column))
    }

    fn bounds(self, text: &str) -> Read<(Time, Time)> {
        if !text.contains(['[', '±', '+']) && !text.contains("..") {
            return self.date(text).map(|date| (date, date));
        }
        let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let split = |text, marks: &[&str]| marks.iter().find_map(|m| str::split_once(text, m));
        let ends = match inside {
            Some(inside) => split(inside, &["..", ";", ", "])
                .or_else(|| inside.split_once(',').filter(|(_, rest)| !rest.contains(',')))
                .ok_or_else(|| ParseError::expected("an interval such as [5, 6]", text))
                .map(Some)?,
            None if text.contains("...") => {
                return Err(ParseError::expected("an interval such as 5..6", text));
            }
            None => split(text, &["..=", ".."]),
        };
        if let Some((earliest, latest)) = ends {
            return ordered(self.date(earliest)?, self.date(latest)?);
        }
        let Some((middle, margin)) = split(text, &["±", "+/-", "+-"]) else {
            return self.date(text).map(|date| (date, date));
        };
        let middle = self.date(middle)?;
        let margin = finite(clock::read(margin, self.notation, self.column)?)?;
        let earliest = middle
            .checked_sub(margin)
            .map_err(|_| ParseError::new(format_args!("{} begins before date 0", quoted(text))))?;
        Ok((earliest, middle.checked_add(margin).map_err(ParseError::new)?))
    }

    fn date(self, text: &str) -> Read<Time> {
        let text = text.trim();
        let refuse = |cause| ParseError::new(format_args!("{} {cause}", quoted(text)));
        if is_stamp(text) {
            let stamp = Stamp::read(text)?;
            return match self.origin {
                Some(Origin::Stamp(origin)) => stamp.since(origin, text),
                _ => Err(refuse("is a timestamp; say which one is date 0 with `--origin`")),
            };
        }
        let time = match clock::read(text, self.notation, self.column) {
            Err(_) if is_local_date(text) => {
                return Err(refuse("may have the day or the month first; write it as yyyy-mm-dd"));
            }
            time => finite(time?)?,
        };
        match self.origin {
            Some(Origin::Time(origin)) => {
                time.checked_sub(origin).map_err(|_| refuse("is before the origin"))
            }
            // A spreadsheet may have turned the timestamps into counts of days.
            Some(Origin::Stamp(_)) => Err(refuse("is no timestamp, and the origin is one")),
            None => Ok(time),
        }
    }
}

fn finite(time: Time) -> Read<Time> {
    if time.is_never() { Err(ParseError::new("an event needs a finite date")) } else { Ok(time) }
}

pub(super) fn ordered(earliest: Time, latest: Time) -> Read<(Time, Time)> {
    if latest < earliest {
        return Err(ParseError::new(format_args!(
            "the interval ends at {latest}, before it begins at {earliest}"
        )));
    }
    Ok((earliest, latest))
}
