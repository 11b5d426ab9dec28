//! Rows of CSV that pandas, R and spreadsheets all read as they were meant.

use std::io::Write;

use devs_runtime::{Time, Value};

use crate::formats::data::json::{self, NonFinite};

/// One row, built cell by cell.
#[derive(Debug, Default)]
pub(crate) struct Row {
    /// UTF-8.
    line: Vec<u8>,
}

impl Row {
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        let guard = if needs_guard(text) { "'" } else { "" };
        // A spreadsheet may be set to split at semicolons or tabs too.
        if text.contains([',', '"', '\n', '\r', ';', '\t']) || text.trim().len() < text.len() {
            let _ = write!(self.line, "\"{guard}{}\",", text.replace('"', "\"\""));
        } else {
            self.line.extend(guard.bytes());
            self.word(text);
        }
        self
    }

    pub(crate) fn texts<T: AsRef<str>>(&mut self, texts: impl IntoIterator<Item = T>) -> &mut Self {
        texts.into_iter().fold(self, |row, text| row.text(text.as_ref()))
    }

    /// For numbers and times, which need no quotes.
    #[inline(never)]
    pub(crate) fn plain(&mut self, number: impl std::fmt::Display) -> &mut Self {
        let _ = write!(self.line, "{number},");
        self
    }

    /// As `plain` writes a finite time, in a fraction of the time.
    #[inline(always)]
    pub(crate) fn time(&mut self, time: Time) -> &mut Self {
        const SECOND: u64 = Time::secs(1).ticks();
        let (whole, fraction) = (time.ticks() / SECOND, time.ticks() % SECOND);
        if whole >= EIGHT_DIGITS {
            return self.plain(time);
        }
        let front =
            if whole < 100 { (whole / 10) << 48 | (whole % 10) << 56 } else { digits(whole) };
        let (start, back) = (self.line.len(), digits(fraction % EIGHT_DIGITS));
        let width = 8 - (front.trailing_zeros() as usize / 8).min(7);
        let decimals = if fraction == 0 { 0 } else { 10 - back.leading_zeros() as usize / 8 };
        // Pieces of a fixed length are written, and then cut.
        self.line.extend_from_slice(&[0; 20]);
        let cell = &mut self.line[start..start + 20];
        cell[..8].copy_from_slice(&(front >> (64 - 8 * width) | ZEROS).to_le_bytes());
        cell[width..width + 2].copy_from_slice(&[b'.', b'0' + (fraction / EIGHT_DIGITS) as u8]);
        cell[width + 2..width + 10].copy_from_slice(&(back | ZEROS).to_le_bytes());
        cell[width + decimals] = b',';
        self.line.truncate(start + width + decimals + 1);
        self
    }

    /// For what is known to need no quotes and no guard.
    #[inline]
    pub(crate) fn word(&mut self, word: &str) -> &mut Self {
        self.line.extend_from_slice(word.as_bytes());
        self.line.push(b',');
        self
    }

    /// A value with parts is JSON. `never` is `inf`, so that a column of times stays numeric.
    #[inline(always)]
    pub(crate) fn value(&mut self, value: &Value) -> &mut Self {
        match value {
            Value::Time(time) if !time.is_never() => self.time(*time),
            _ => self.other_value(value),
        }
    }

    fn other_value(&mut self, value: &Value) -> &mut Self {
        match value {
            // Without quotes these would read back as no value.
            Value::Text(text) if matches!(&**text, "" | "NA" | "null") => {
                self.plain(format_args!("\"{text}\""))
            }
            Value::Text(text) => self.text(text),
            Value::Time(_) => self.word("inf"),
            Value::Int(number) if let Ok(number) = i64::try_from(*number) => {
                self.word(itoa::Buffer::new().format(number))
            }
            Value::List(_) | Value::Record(_) => {
                self.text(&json::spelled(value, NonFinite::FloatWords))
            }
            plain => self.plain(plain),
        }
    }

    /// Hands the row, with its line end, to `write`, and starts the next.
    pub(crate) fn end<T>(&mut self, write: impl FnOnce(&str) -> T) -> T {
        self.end_bytes(|line| write(&String::from_utf8_lossy(line)))
    }

    #[inline]
    pub(crate) fn end_bytes<T>(&mut self, write: impl FnOnce(&[u8]) -> T) -> T {
        self.line.pop();
        self.line.push(b'\n');
        let written = write(&self.line);
        self.line.clear();
        written
    }
}

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The eight digits of `number`, one in each byte and the first in the lowest. Each line halves
/// every group of digits at once, and divides by multiplying.
#[inline(always)]
fn digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let high = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = high | ((fours - 100 * high) << 16);
    let high = ((twos * 103) >> 10) & 0xf_000f_000f_000f;
    high | ((twos - 10 * high) << 8)
}

/// Whether a spreadsheet would run `text` as a formula, unless an apostrophe comes first.
pub(crate) fn needs_guard(text: &str) -> bool {
    // Text that only looks guarded is guarded too, so that reading it back loses nothing.
    let bare = text.trim_start_matches('\'');
    bare.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && (bare.parse::<f64>().is_err()
            || !bare.ends_with(|last: char| last.is_ascii_digit() || last == '.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_written_as_it_is_displayed() {
        let powers = (0..19).map(|exponent| 10_u64.pow(exponent));
        let round = powers.flat_map(|power| {
            (0..=10).flat_map(move |n| [n * power, n * power + 1, (n * power).max(1) - 1])
        });
        let mixed = (0..100_000_u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 60 + 1));
        for time in round.chain(mixed).map(Time::from_ticks) {
            assert_eq!(Row::default().time(time).end(str::to_owned), format!("{time}\n"));
        }
    }
}
