//! Numbers with either decimal mark, and with marks between the thousands.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use super::{Exact, ParseError, TimeForms};
use crate::formats::names::quoted;

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalMark {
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

/// A number or a time as it stands in a file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written<'a> {
    pub(crate) text: &'a str,
    pub(crate) column: &'a str,
    /// Whether it is known to be as Rust writes it, as a number of JSON or of a sheet is.
    pub(crate) is_plain: bool,
}

impl<'a> Written<'a> {
    pub(crate) fn text(text: &'a str, column: &'a str) -> Self {
        Self { text, column, is_plain: false }
    }
}

/// Where the user can say what a file means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OptionSource {
    /// In flags, and in the keys of a plan.
    Flags,
    /// In the code that calls `read_table`.
    Code,
    /// Nowhere: this is itself a flag or a key.
    None,
}

/// How one file writes its numbers and its times.
///
/// `1.234` may be a fraction or a thousand. It is read as a fraction, and the guess is kept, so
/// that [`doubt`](Self::doubt) can refuse the file if the rest of it does not bear the guess out.
#[derive(Debug)]
pub(crate) struct Notation {
    stated: Option<DecimalMark>,
    /// The mark that goes with the file's separator.
    usual: DecimalMark,
    pub(crate) source: OptionSource,
    /// The mark of a number that could only be grouped in thousands, as `1,234.5` is.
    grouped: Cell<Option<DecimalMark>>,
    line: Cell<u64>,
    proven: [Cell<bool>; 2],
    guessed: [OnceCell<Guess>; 2],
    /// The first such number that was read as a whole one, as `1.000` is.
    guessed_whole: OnceCell<Guess>,
    pub(crate) times: TimeForms,
}

#[derive(Debug)]
struct Guess {
    line: u64,
    column: String,
    text: String,
}

impl Notation {
    pub(crate) fn new(
        stated: Option<DecimalMark>,
        usual: DecimalMark,
        source: OptionSource,
    ) -> Self {
        let (grouped, line, proven, guessed, guessed_whole, times) = Default::default();
        Self { stated, usual, source, grouped, line, proven, guessed, guessed_whole, times }
    }

    /// For flags and plans, where a decimal mark is always a point.
    pub(crate) fn point() -> Self {
        Self::new(Some(DecimalMark::Point), DecimalMark::Point, OptionSource::None)
    }

    /// `; {advice} with` and the option's name, or nothing if no option reaches this text.
    pub(crate) fn remedy(&self, advice: &str, option: &str) -> String {
        match self.source {
            OptionSource::Flags => format!("; {advice} with `--{option}`"),
            OptionSource::Code => {
                let flag = ["decimal", "clock", "date-order"]
                    .contains(&option)
                    .then(|| format!(" or `--{option}`"));
                format!(
                    "; {advice} with `InputOptions::{}`{}",
                    option.replace('-', "_"),
                    flag.unwrap_or_default()
                )
            }
            OptionSource::None => String::new(),
        }
    }

    /// The mark that the numbers read so far have.
    pub(crate) fn decimal(&self) -> DecimalMark {
        let other = self.usual.other();
        self.stated.unwrap_or(if self.proven[other as usize].get() { other } else { self.usual })
    }

    pub(crate) fn enter_line(&self, line: u64) {
        self.line.set(line);
        self.times.dates.update(|(_, last)| (last, last));
    }

    /// The number as Rust writes it. Text that is no number comes back for the parser to refuse.
    pub(crate) fn plain<'a>(
        &self,
        Written { text, column, is_plain }: Written<'a>,
    ) -> Cow<'a, str> {
        let text = text.trim();
        // Once the point is proven, a plain fraction can tell nothing new.
        let is_point_sure =
            || self.proven[DecimalMark::Point as usize].get() && !may_be_grouped(text);
        let is_settled =
            self.stated.map_or_else(is_point_sure, |stated| stated == DecimalMark::Point);
        if is_plain || (is_digits_and_point(text) && (is_settled || !text.contains('.'))) {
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
            if decimal == DecimalMark::Point && text.is_ascii() {
                return text.into();
            }
            format!("{sign}{whole}{point}{fraction}").into()
        } else if is_grouped(whole, between) && !self.is_unsettled(digits, decimal.other()) {
            format!("{sign}{}{point}{fraction}", whole.replace(between, "")).into()
        } else {
            // Not the text itself: `1.5` must not pass where the mark was stated to be a comma.
            "?".into()
        }
    }

    fn infer(&self, digits: &str, column: &str) -> DecimalMark {
        let Some(last) = digits.rfind(['.', ',']) else { return self.usual };
        let mut decimal =
            if digits[last..].starts_with('.') { DecimalMark::Point } else { DecimalMark::Comma };
        if digits[..last].contains(decimal.mark()) {
            decimal = decimal.other();
        } else if is_grouped(digits, |mark| mark == decimal.mark()) {
            if self.grouped.get() == Some(decimal.other()) && !self.proven[decimal as usize].get() {
                return decimal.other();
            }
            self.guessed[decimal as usize].get_or_init(|| self.guess(digits, column));
            return decimal;
        }
        if digits.contains(decimal.other().mark()) {
            self.grouped.set(Some(decimal));
        }
        self.proven[decimal as usize].set(true);
        decimal
    }

    /// Whether `digits` is like `1,200`, where the point is the rule and nobody has said so.
    fn is_unsettled(&self, digits: &str, mark: DecimalMark) -> bool {
        self.source == OptionSource::None && is_two_faced(digits, mark)
    }

    /// The two readings of a number like `1,200`, and how to choose.
    fn readings(&self, text: &str) -> ParseError {
        let (fraction, whole) = (text.replace(',', "."), text.replace(['.', ','], ""));
        let remedy = match self.source {
            OptionSource::Flags => {
                "say which with `--decimal point` or `--decimal comma`".to_owned()
            }
            _ => format!(
                "write {fraction}0 or {whole}{}",
                self.remedy("or else give the mark", "decimal")
            ),
        };
        ParseError::new(format_args!("{} may be {fraction} or {whole}; {remedy}", quoted(text)))
    }

    /// Says that `text` is not `wanted`, or that it may be if it is read the other way.
    pub(crate) fn refuse(&self, wanted: &str, text: &str) -> ParseError {
        let digits = text.trim().trim_start_matches(['-', '−', '+']);
        let is_open = match self.stated {
            Some(decimal) => self.is_unsettled(digits, decimal.other()),
            None => [DecimalMark::Point, DecimalMark::Comma]
                .iter()
                .any(|&mark| is_two_faced(digits, mark)),
        };
        if is_open { self.readings(text.trim()) } else { ParseError::expected(wanted, text) }
    }

    /// Once the file is read: a number that may have been misread, with its line.
    pub(crate) fn doubt(&self) -> Option<(u64, ParseError)> {
        [self.usual.other(), self.usual].into_iter().find_map(|decimal| {
            let guess = self.guessed[decimal as usize].get()?;
            let other = decimal.other() as usize;
            let mixed = self.proven[other].get() || self.guessed[other].get().is_some();
            let unfounded = decimal != self.usual && !self.proven[decimal as usize].get();
            (mixed || unfounded)
                .then(|| (guess.line, self.readings(&guess.text).within(&guess.column)))
        })
    }

    /// Once the file is read: a number that was read as a fraction for no better reason than that
    /// the separator goes with its mark, and whether it is in a column of whole numbers.
    pub(crate) fn unproven(&self) -> Option<(u64, ParseError, bool)> {
        let usual = self.usual as usize;
        let first = self.guessed[usual].get().filter(|_| !self.proven[usual].get())?;
        let guess = self.guessed_whole.get().unwrap_or(first);
        Some((
            guess.line,
            self.readings(&guess.text).within(&guess.column),
            self.guessed_whole.get().is_some(),
        ))
    }

    /// Also takes `10%`, the infinities and, in a file, NaN.
    pub(crate) fn float(&self, written: Written<'_>) -> Result<f64, ParseError> {
        let text = written.text.trim();
        let plain = match text.strip_suffix('%') {
            Some(text) => {
                let percent = Exact::parse(&self.plain(Written { text, ..written }));
                percent.map_or("?".into(), |percent| percent.shifted(-2).to_string().into())
            }
            None => self.in_seconds(self.plain(written), written.column),
        };
        match plain.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(number) if number.is_infinite() && plain.contains(['i', 'I']) => Ok(number),
            Ok(number) if matches!(text, "NaN" | "nan") && self.source != OptionSource::None => {
                Ok(number)
            }
            _ => Err(self.refuse(
                "a number",
                text.strip_suffix('%').filter(|rest| rest.contains(',')).unwrap_or(text),
            )),
        }
    }

    /// Also takes `12.0` and `1e3`, as spreadsheets write whole numbers.
    pub(crate) fn integer(&self, written: Written<'_>) -> Result<i128, ParseError> {
        let plain = self.plain(written);
        if plain.contains('.') && !written.is_plain && self.stated.is_none() {
            let digits = written.text.trim().trim_start_matches(['-', '−', '+']);
            if is_two_faced(digits, self.usual) {
                self.guessed_whole.get_or_init(|| self.guess(digits, written.column));
            }
        }
        let plain = self.in_seconds(plain, written.column);
        let number = plain.parse().ok().or_else(|| Exact::parse(&plain)?.integer());
        number.ok_or_else(|| self.refuse("a whole number", written.text))
    }

    /// A plain number is converted only by a unit that was given for its own column.
    fn in_seconds<'a>(&self, number: Cow<'a, str>, column: &str) -> Cow<'a, str> {
        self.times
            .unit_of(column)
            .and_then(|unit| unit.in_seconds(&number))
            .map_or(number, Cow::Owned)
    }

    fn guess(&self, digits: &str, column: &str) -> Guess {
        Guess { line: self.line.get(), column: column.to_owned(), text: digits.to_owned() }
    }
}

/// A flag's `1,200` without its comma, if the user has said that the mark is a point.
pub(super) fn ungrouped(text: &str, stated: Option<DecimalMark>) -> Option<String> {
    let is_grouped = is_two_faced(text.trim().trim_start_matches(['-', '+']), DecimalMark::Comma);
    (is_grouped && stated == Some(DecimalMark::Point)).then(|| text.replace(',', ""))
}

/// Whether the one `mark` in `digits` may be a decimal mark, or may set off the thousands.
fn is_two_faced(digits: &str, mark: DecimalMark) -> bool {
    digits.matches(mark.mark()).count() == 1 && is_grouped(digits, |each| each == mark.mark())
}

/// Whether `text` has nothing but digits, and at most one point.
pub(super) fn is_digits_and_point(text: &str) -> bool {
    let mut others = text.bytes().filter(|byte| !byte.is_ascii_digit());
    others.next().is_none_or(|mark| mark == b'.' && others.next().is_none())
}

fn may_be_grouped(text: &str) -> bool {
    matches!(text.as_bytes(), [.., b'.', _, _, _])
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
