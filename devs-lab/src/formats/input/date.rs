//! The date of an event: a time, a timestamp, or an interval of either.

use devs_runtime::Time;

use crate::formats::data::{Notation, ParseError, Read, Written, WrittenTime};
use crate::formats::names::quoted;

/// The earliest and the latest date that a cell allows: `5`, `5..6`, `[5, 6]` or `5.5±0.5`.
pub(super) fn interval(cell: Written<'_>, notation: &Notation) -> Read<(Time, Time)> {
    let bounds = bounds(cell, notation).and_then(|(earliest, latest)| {
        if earliest != latest && notation.times.gaps {
            return Err(ParseError::expected("an exact gap", cell.text));
        }
        Ok((earliest, latest))
    });
    bounds.map_err(|misread| misread.within(cell.column))
}

fn bounds(cell: Written<'_>, notation: &Notation) -> Read<(Time, Time)> {
    let (text, date) = (cell.text, |text| notation.date(Written { text, ..cell }));
    if !text.contains(['[', '±', '+']) && !text.contains("..") {
        return date(text).map(|date| (date, date));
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
        return ordered(date(earliest)?, date(latest)?);
    }
    let Some((middle, margin)) = split(text, &["±", "+/-", "+-"]) else {
        return date(text).map(|date| (date, date));
    };
    let middle = date(middle)?;
    let margin = match notation.moment(Written { text: margin, ..cell })? {
        WrittenTime::Time(margin) if !margin.is_never() => margin,
        _ => return Err(ParseError::expected("a finite margin", margin)),
    };
    let earliest = middle
        .checked_sub(margin)
        .map_err(|_| ParseError::new(format_args!("{} begins before date 0", quoted(text))))?;
    Ok((earliest, middle.checked_add(margin).map_err(ParseError::new)?))
}

pub(super) fn ordered(earliest: Time, latest: Time) -> Read<(Time, Time)> {
    if latest < earliest {
        return Err(ParseError::new(format_args!(
            "the interval ends at {latest}, before it begins at {earliest}"
        )));
    }
    Ok((earliest, latest))
}
