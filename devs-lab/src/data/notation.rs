//! Numbers with either decimal mark, and with marks between the thousands.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use super::Misread;
use crate::names::quoted;

/// The mark between the whole part of a number and its fraction.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl Decimal {
    fn mark(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// How one file writes its numbers.
///
/// `1.234` may be a fraction or a thousand. It is read as a fraction, and the guess is kept, so
/// that [`doubt`](Self::doubt) can refuse the file if the rest of it does not bear the guess out.
#[derive(Debug)]
pub(crate) struct Notation {
    stated: Option<Decimal>,
    /// The mark that goes with the file's separator.
    usual: Decimal,
    line: Cell<u64>,
    proven: [Cell<bool>; 2],
    guessed: [OnceCell<Guess>; 2],
}

#[derive(Debug)]
struct Guess {
    line: u64,
    column: String,
    text: String,
}

impl Notation {
    pub(crate) fn new(stated: Option<Decimal>, usual: Decimal) -> Self {
        let (line, proven, guessed) = Default::default();
        Self { stated, usual, line, proven, guessed }
    }

    /// For flags and plans, where a decimal mark is always a point.
    pub(crate) fn point() -> Self {
        Self::new(Some(Decimal::Point), Decimal::Point)
    }

    /// The mark that the numbers read so far have.
    pub(crate) fn decimal(&self) -> Decimal {
        let other = self.usual.other();
        self.stated.unwrap_or(if self.proven[other as usize].get() { other } else { self.usual })
    }

    pub(crate) fn enter_line(&self, line: u64) {
        self.line.set(line);
    }

    /// The number as Rust writes it. Text that is no number comes back for the parser to refuse.
    pub(crate) fn plain<'a>(&self, text: &'a str, column: &str) -> Cow<'a, str> {
        let text = text.trim();
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.into();
        }
        let (sign, digits) = match text.strip_prefix(['-', '−']) {
            Some(digits) => ("-", digits),
            None => ("", text.strip_prefix('+').unwrap_or(text)),
        };
        if !digits.starts_with(|first: char| first.is_ascii_digit() || matches!(first, '.' | ',')) {
            return text.into();
        }
        let decimal = self.stated.unwrap_or_else(|| self.infer(digits, column));
        let (whole, fraction) = digits.split_once(decimal.mark()).unwrap_or((digits, ""));
        let between = |mark| mark == decimal.other().mark() || is_gap(mark);
        let point = if whole.len() < digits.len() { "." } else { "" };
        if !whole.contains(between) {
            if decimal == Decimal::Point && text.is_ascii() {
                return text.into();
            }
            format!("{sign}{whole}{point}{fraction}").into()
        } else if is_grouped(whole, between) {
            format!("{sign}{}{point}{fraction}", whole.replace(between, "")).into()
        } else {
            // Not the text itself: `1.5` must not pass where the mark was stated to be a comma.
            "?".into()
        }
    }

    fn infer(&self, digits: &str, column: &str) -> Decimal {
        let Some(last) = digits.rfind(['.', ',']) else { return self.usual };
        let mut decimal =
            if digits[last..].starts_with('.') { Decimal::Point } else { Decimal::Comma };
        if digits[..last].contains(decimal.mark()) {
            decimal = decimal.other();
        } else if is_grouped(digits, |mark| mark == decimal.mark()) {
            self.guessed[decimal as usize].get_or_init(|| Guess {
                line: self.line.get(),
                column: column.to_owned(),
                text: digits.to_owned(),
            });
            return decimal;
        }
        self.proven[decimal as usize].set(true);
        decimal
    }

    /// Once the file is read: a number that may have been misread, with its line.
    pub(crate) fn doubt(&self) -> Option<(u64, Misread)> {
        [self.usual.other(), self.usual].into_iter().find_map(|decimal| {
            let guess = self.guessed[decimal as usize].get()?;
            let other = decimal.other() as usize;
            let mixed = self.proven[other].get() || self.guessed[other].get().is_some();
            let unfounded = decimal != self.usual && !self.proven[decimal as usize].get();
            let cause = format!(
                "{} may be {} or {}; say which with `--decimal point` or `--decimal comma`",
                quoted(&guess.text),
                guess.text.replace(',', "."),
                guess.text.replace(['.', ','], ""),
            );
            (mixed || unfounded).then(|| (guess.line, Misread::new(cause).within(&guess.column)))
        })
    }

    pub(crate) fn float(&self, text: &str, column: &str) -> Result<f64, Misread> {
        let plain = self.plain(text, column);
        match plain.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(number) if number.is_infinite() && plain.contains(['i', 'I']) => Ok(number),
            _ => Err(Misread::expected("a number", text)),
        }
    }

    /// Also takes `12.0` and `1e3`, as spreadsheets write whole numbers.
    pub(crate) fn integer(&self, text: &str, column: &str) -> Result<i128, Misread> {
        const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        let plain = self.plain(text, column);
        plain.parse().or_else(|_| match plain.parse::<f64>() {
            Ok(number) if number.fract() == 0.0 && number.abs() < EXACT => Ok(number as i128),
            _ => Err(Misread::expected("a whole number", text)),
        })
    }
}

fn is_gap(mark: char) -> bool {
    matches!(mark, ' ' | '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’' | '_')
}

/// Whether the marks split `digits` into thousands.
fn is_grouped(digits: &str, is_mark: impl Fn(char) -> bool) -> bool {
    !digits.starts_with('0')
        && digits.split(is_mark).enumerate().all(|(index, group)| {
            let shortest = if index == 0 { 1 } else { 3 };
            (shortest..=3).contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit())
        })
}
