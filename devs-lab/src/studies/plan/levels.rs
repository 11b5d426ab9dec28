//! The values that one factor takes. Each is text, as `--set` takes it, so that any run of a plan
//! can be repeated from the command line.

use devs_runtime::Value;

use crate::error::{Error, Result};
use crate::formats::data::Exact;

/// Levels as a plan gives them.
#[derive(Clone, Debug)]
pub(super) enum WrittenLevels {
    List(Vec<String>),
    Range {
        from: WrittenNumber,
        to: WrittenNumber,
        step: Option<WrittenNumber>,
        count: Option<u32>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WrittenNumber {
    float: f64,
    /// Unless it has too many digits.
    exact: Option<Exact>,
}

impl WrittenNumber {
    pub(super) fn parse(text: &str) -> Option<Self> {
        Some(Self { float: text.parse().ok()?, exact: Exact::parse(text) })
    }
}

#[derive(Clone, Debug, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Levels {
    List(Vec<String>),
    Steps {
        from: f64,
        step: f64,
        count: u64,
        /// Unless the step stands for a fraction such as a third, and the levels are rounded.
        #[serde(skip_serializing_if = "ExactSteps::is_told_by_floats")]
        exact: Option<ExactSteps>,
    },
    /// Every number between two.
    Span {
        from: f64,
        to: f64,
    },
}

/// In units of ten to the `exponent`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactSteps {
    from: i128,
    step: i128,
    exponent: i32,
}

impl ExactSteps {
    /// A step with more digits than this is itself rounded.
    const MOST_DIGITS: u32 = 12;

    /// The steps, and how many fit between the ends.
    fn of(from: Exact, to: Exact, step: Exact) -> Option<(Self, i128)> {
        let is_rounded = step.significant_digits() > Self::MOST_DIGITS && step.integer().is_none();
        let ([from, to, step], exponent) =
            Exact::aligned([from, to, step]).filter(|_| !is_rounded)?;
        let way = to.checked_sub(from)?.checked_add(step / 1_000_000_000)?;
        let steps =
            if way != 0 && way.signum() != step.signum() { -1 } else { way.checked_div(step)? };
        Some((Self { from, step, exponent }, steps))
    }

    fn level(self, index: u64) -> Exact {
        Exact::new(self.from + self.step * i128::from(index), self.exponent)
    }

    fn is_told_by_floats(steps: &Option<Self>) -> bool {
        steps.is_none_or(|steps| {
            steps.level(0).fits_a_float() && Exact::new(steps.step, 0).fits_a_float()
        })
    }
}

impl serde::Serialize for ExactSteps {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.level(0), Exact::new(self.step, self.exponent)]
            .map(|n| n.to_string())
            .serialize(serializer)
    }
}

impl WrittenLevels {
    /// `whole` says that a range with no step has the step 1.
    pub(super) fn levels(&self, whole: bool) -> Result<Levels> {
        let (first, last, step, count) = match *self {
            Self::List(ref levels) if levels.is_empty() => {
                return Err(Error::input("the list of levels is empty"));
            }
            Self::List(ref levels) => return Ok(Levels::List(levels.clone())),
            Self::Range { from, to, step, count } => (from, to, step, count),
        };
        let (from, to, ends) = (first.float, last.float, first.exact.zip(last.exact));
        let way = ends.and_then(|(from, to)| to.minus(from));
        let (step, exact_step) = match (step, count) {
            (Some(_), Some(_)) => return Err(Error::input("give `step` or `count`, not both")),
            (None, Some(count)) => {
                let steps = count.max(2) - 1;
                ((to - from) / f64::from(steps), way.and_then(|way| way.over(steps)))
            }
            (None, None) if !whole => return Ok(Levels::Span { from, to }),
            (None, None) => {
                let step = if way.map_or(to < from, Exact::is_negative) { -1 } else { 1 };
                (f64::from(step), Some(Exact::new(step.into(), 0)))
            }
            (Some(step), None) => (step.float, step.exact),
        };
        let exact =
            ends.zip(exact_step).and_then(|((from, to), step)| ExactSteps::of(from, to, step));
        let steps = match (count, exact) {
            (Some(count), _) => f64::from(count - 1),
            (_, Some((_, steps))) => steps as f64,
            // The margin keeps `to` in, where rounding leaves the last step a hair short of it.
            _ => ((to - from) / step + 1e-9).floor(),
        };
        if !(0.0..1e15).contains(&steps) {
            return Err(Error::input(format_args!(
                "steps of {step} never get from {from} to {to}"
            )));
        }
        let is_blurred = step.abs() < 1e-12 * from.abs().max(to.abs());
        if exact.is_none()
            && is_blurred
            && steps > 0.0
            && way.is_none_or(|way| way.integer() != Some(0))
        {
            return Err(Error::input(
                "its levels are too close to be rounded; give a `step` with fewer digits",
            ));
        }
        Ok(Levels::Steps {
            from,
            step,
            count: steps as u64 + 1,
            exact: exact.map(|(steps, _)| steps),
        })
    }

    pub(super) fn has_whole_ends(&self) -> bool {
        let is_whole = |number: &WrittenNumber| number.float.fract() == 0.0;
        matches!(self, Self::Range { from, to, .. } if is_whole(from) && is_whole(to))
    }
}

impl Levels {
    /// How many there are, unless they are a span.
    pub(crate) fn count(&self) -> Option<u64> {
        match *self {
            Self::List(ref levels) => Some(levels.len() as u64),
            Self::Steps { count, .. } => Some(count),
            Self::Span { .. } => None,
        }
    }

    pub(super) fn nth(&self, index: u64) -> String {
        match *self {
            Self::List(ref levels) => levels[index as usize].clone(),
            Self::Steps { exact: Some(steps), .. } => steps.level(index).to_string(),
            Self::Steps { from, step, .. } => {
                let offset = step * index as f64;
                decimal(from + offset, from.abs().max(offset.abs()), 13)
            }
            Self::Span { from, .. } => from.to_string(),
        }
    }

    /// The level that `text` stands for, if it is one.
    pub(super) fn find(&self, text: &str) -> Option<String> {
        match *self {
            Self::List(ref levels) => levels.iter().find(|level| *level == text).cloned(),
            Self::Steps { from, step, count, .. } => {
                let number: f64 = text.parse().ok()?;
                let level = self.nth((((number - from) / step).round() as u64).min(count - 1));
                (level.parse() == Ok(number)).then_some(level)
            }
            Self::Span { .. } => None,
        }
    }

    /// The level that lies at `fraction` of the way through them, from 0 to 1.
    pub(crate) fn at(&self, fraction: f64) -> String {
        let fraction = fraction.clamp(0.0, 1.0);
        match (self, self.count()) {
            (&Self::Span { from, to }, _) if fraction == 1.0 || from == to => to.to_string(),
            (&Self::Span { from, .. }, _) if fraction == 0.0 => from.to_string(),
            (&Self::Span { from, to }, _) => decimal(from + (to - from) * fraction, to - from, 8),
            (_, count) => {
                let count = count.unwrap_or(1);
                self.nth(((fraction * count as f64) as u64).min(count - 1))
            }
        }
    }
}

/// `number` to as many decimals as leave `scale` its first `digits`: 0.3, not 0.30000000000000004.
fn decimal(number: f64, scale: f64, digits: i32) -> String {
    let decimals = (f64::from(digits) - scale.abs().log10().floor()).clamp(0.0, 330.0) as usize;
    let rounded: f64 = format!("{number:.decimals$}").parse().unwrap_or(number);
    Value::Float(rounded + 0.0).to_string()
}
