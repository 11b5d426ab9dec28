//! Times as exact decimal text.

use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use super::error::Problem;
use super::{Time, TimeError};

const DECIMALS: usize = 9;

/// The exact decimal, as `1.5`, `3` or `never`. A precision, as in `{:.2}`, rounds half up.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_never() {
            return f.pad_integral(true, "", "never");
        }
        let decimals = f.precision().map_or(DECIMALS, |asked| asked.min(DECIMALS));
        let step = u64::from(10_u32.pow((DECIMALS - decimals) as u32));
        let mut rest = self.0 / step + u64::from(self.0 % step * 2 >= step);
        // From the last digit back, so that zeros at the end are known as they come.
        let (mut buffer, mut start, mut place) = ([0; 24], 24, 0);
        while rest > 0 || place <= decimals {
            let digit = (rest % 10) as u8;
            if place == decimals && start < buffer.len() {
                start -= 1;
                buffer[start] = b'.';
            }
            if digit > 0 || place >= decimals || start < buffer.len() || f.precision().is_some() {
                start -= 1;
                buffer[start] = b'0' + digit;
            }
            (rest, place) = (rest / 10, place + 1);
        }
        let text = str::from_utf8(&buffer[start..]).map_err(|_| fmt::Error)?;
        match f.precision().map_or(0, |asked| asked.saturating_sub(DECIMALS)) {
            0 => f.pad_integral(true, "", text),
            more => {
                f.pad_integral(true, "", &(0..more).fold(String::from(text), |text, _| text + "0"))
            }
        }
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads a decimal, with an exponent or not, to the nearest tick; or `never`, `inf`, `infinity`.
impl FromStr for Time {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Self, TimeError> {
        let text = text.trim();
        let refuse = |fault| TimeError::new(fault, text);
        if ["never", "inf", "infinity"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
            return Ok(Self::NEVER);
        }
        let (negative, unsigned) = split_sign(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = whole.bytes().chain(fraction.bytes());
        let exponent = read_exponent(exponent).ok_or_else(|| refuse(Problem::Unreadable))?;
        if whole.len() + fraction.len() == 0 || !digits.clone().all(|byte| byte.is_ascii_digit()) {
            return Err(refuse(Problem::Unreadable));
        }
        if digits.clone().all(|byte| byte == b'0') {
            return Ok(Self::ZERO);
        }
        if negative {
            return Err(refuse(Problem::Negative));
        }
        let tick_digits = (whole.len() + DECIMALS) as i64 + exponent;
        nearest_ticks(digits.map(|byte| u64::from(byte - b'0')), tick_digits)
            .and_then(Self::finite)
            .ok_or_else(|| refuse(Problem::Overflow))
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn read_exponent(text: &str) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size = i64::from(digits.parse().unwrap_or(u32::MAX));
    Some(if negative { -size } else { size })
}

/// The number made of the first `count` digits, rounded on the next. Some digit is not zero, so a
/// huge `count` overflows soon after the digits end.
fn nearest_ticks(digits: impl Iterator<Item = u64>, count: i64) -> Option<u64> {
    if count < 0 {
        return Some(0);
    }
    let mut digits = digits.chain(core::iter::repeat(0));
    let mut ticks = 0_u64;
    for _ in 0..count {
        ticks = ticks.checked_mul(10)?.checked_add(digits.next()?)?;
    }
    ticks.checked_add(u64::from(digits.next()? >= 5))
}
