//! Times as clock readings.

use devs_runtime::Time;

use super::{Notation, Written};

/// What a clock reading of two parts, such as `8:00`, means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClockForm {
    /// Hours and minutes
    HoursMinutes,
    /// Minutes and seconds
    MinutesSeconds,
}

/// Reads a flag or a key of a plan: `1.5`, `1e3`, `never`, or a clock reading.
pub(crate) fn parse(text: &str) -> Result<Time, String> {
    Notation::point().time(Written::text(text, "")).map_err(|misread| misread.cause)
}

/// Splits off `AM` or `PM`, and tells whether it is the second.
pub(crate) fn split_half_day(text: &str) -> Option<(&str, bool)> {
    [("am", false), ("pm", true), ("a.m.", false), ("p.m.", true)].into_iter().find_map(
        |(word, is_late)| {
            let (time, end) = text.split_at_checked(text.len().checked_sub(word.len())?)?;
            end.eq_ignore_ascii_case(word).then(|| (time.trim_end(), is_late))
        },
    )
}

/// Whether `text` has two parts, and so needs a [`ClockForm`].
pub(super) fn is_short(text: &str) -> bool {
    text.split_once(':').is_some_and(|(first, last)| decimal(first).and(decimal(last)).is_some())
}

/// Reads `hh:mm:ss`, `hh:mm:ss.fraction`, `hh:mm:ss:ms`, `8:30 PM`, or two parts in a given `form`.
pub(crate) fn reading(text: &str, form: Option<ClockForm>) -> Option<Time> {
    let (text, half) = split_half_day(text).map_or((text, None), |(time, half)| (time, Some(half)));
    let parts: Vec<_> = text.splitn(9, ':').collect();
    let form = if half.is_some() { Some(ClockForm::HoursMinutes) } else { form };
    let time = match (&parts[..], form) {
        (&[hours], _) if half.is_some() => ordinary(hours, "0", "0"),
        (&[hours, minutes], Some(ClockForm::HoursMinutes)) => ordinary(hours, minutes, "0"),
        (&[minutes, seconds], Some(ClockForm::MinutesSeconds)) => {
            count(minutes, Time::mins(1))?.checked_add(ordinary("0", "0", seconds)?).ok()
        }
        (&[hours, minutes, seconds], _) => ordinary(hours, minutes, seconds),
        ([_, _, _, _, ..], _) if half.is_none() => counts(&parts),
        _ => None,
    }?;
    let Some(is_late) = half else { return Some(time) };
    let within_half = Time::from_ticks(time.ticks() % Time::hours(12).ticks());
    (time < Time::hours(13)).then(|| within_half + Time::hours(if is_late { 12 } else { 0 }))
}

fn ordinary(hours: &str, minutes: &str, seconds: &str) -> Option<Time> {
    let minutes = count(minutes, Time::mins(1)).filter(|&minutes| minutes < Time::hours(1))?;
    let seconds = decimal(seconds).filter(|&seconds| seconds < Time::mins(1))?;
    count(hours, Time::hours(1))?.checked_add(minutes + seconds).ok()
}

/// As in CD++ and Cadmium 1: each part is a count, and may carry over. After the milliseconds, CD++
/// has a fraction of one, and Cadmium has whole microseconds, nanoseconds and so on.
fn counts(parts: &[&str]) -> Option<Time> {
    let units = [
        Time::hours(1),
        Time::mins(1),
        Time::secs(1),
        Time::millis(1),
        Time::micros(1),
        Time::TICK,
    ];
    let part = |(index, text): (usize, &&str)| match units.get(index) {
        _ if parts.len() == 5 && index == 4 && text.parse::<u64>().is_err() => {
            decimal(text)?.checked_div(1000).ok()
        }
        Some(&unit) => count(text, unit),
        // Picoseconds and femtoseconds are below a tick.
        None => count(text, Time::TICK)?
            .checked_div(1000_u64.pow(index as u32 - 5))
            .ok()
            .filter(|_| index < 8),
    };
    parts.iter().enumerate().map(part).try_fold(Time::ZERO, |all, part| all.checked_add(part?).ok())
}

fn count(text: &str, unit: Time) -> Option<Time> {
    unit.checked_mul(text.parse().ok()?).ok()
}

fn decimal(text: &str) -> Option<Time> {
    text.replace(',', ".").parse().ok().filter(|time: &Time| !time.is_never())
}
