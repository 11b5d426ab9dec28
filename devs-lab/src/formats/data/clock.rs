//! Times as numbers or as clock readings.

use devs_runtime::Time;

use super::{Notation, ParseError};
use crate::formats::names::quoted;

/// Reads `1.5`, `1e3`, `never`, `hh:mm:ss`, `hh:mm:ss.fraction` or `hh:mm:ss:ms`.
pub(crate) fn read(text: &str, notation: &Notation, column: &str) -> Result<Time, ParseError> {
    let text = text.trim();
    if text.contains(':') {
        return reading(text);
    }
    let plain = notation.plain(text, column);
    plain.parse().map_err(|error| match plain.parse::<f64>() {
        Ok(number) if !number.is_nan() => ParseError::new(error),
        _ => notation.refuse("a time such as 1.5 or 00:01:30", text),
    })
}

/// For a flag or a key of a plan.
pub(crate) fn parse(text: &str) -> Result<Time, String> {
    read(text, &Notation::point(), "").map_err(|misread| misread.cause)
}

fn reading(text: &str) -> Result<Time, ParseError> {
    let parts: Vec<_> = text.splitn(6, ':').collect();
    if parts.len() == 2 && parts.iter().all(|part| decimal(part).is_some()) {
        return Err(ParseError::new(format_args!(
            "{} may be hours and minutes, or minutes and seconds; write it as hh:mm:ss",
            quoted(text)
        )));
    }
    total(&parts).ok_or_else(|| ParseError::expected("a time of the form hh:mm:ss[:ms]", text))
}

fn total(parts: &[&str]) -> Option<Time> {
    let count = |text: &str, unit: Time, below: u64| {
        let count = text.parse().ok().filter(|&count| count < below)?;
        unit.checked_mul(count).ok()
    };
    let (hours, minutes, rest) = match parts {
        [hours, minutes, rest @ ..] => (hours, minutes, rest),
        _ => return None,
    };
    let seconds = match *rest {
        [seconds] => decimal(seconds).filter(|&seconds| seconds < Time::secs(60))?,
        // As in CD++: a count of milliseconds, then perhaps a fraction of one.
        [seconds, millis, ref fraction @ ..] if fraction.len() < 2 => {
            let fraction = fraction.first().map_or(Some(Time::ZERO), |text| decimal(text))?;
            count(seconds, Time::secs(1), 60)?
                + count(millis, Time::millis(1), 1000)?
                + fraction.checked_div(1000).ok()?
        }
        _ => return None,
    };
    let hours = count(hours, Time::hours(1), u64::MAX)?;
    hours.checked_add(count(minutes, Time::mins(1), 60)? + seconds).ok()
}

fn decimal(text: &str) -> Option<Time> {
    text.replace(',', ".").parse().ok().filter(|time: &Time| !time.is_never())
}
