//! The values that one factor takes. Each is text, as `--set` takes it, so that any run of a plan
//! can be repeated from the command line.

use devs_runtime::Value;

use crate::error::{Error, Result};

/// Levels as a plan gives them.
#[derive(Clone, Debug)]
pub(super) enum WrittenLevels {
    List(Vec<String>),
    Range { from: f64, to: f64, step: Option<f64>, count: Option<u32> },
}

#[derive(Clone, Debug, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Levels {
    List(Vec<String>),
    Steps {
        from: f64,
        step: f64,
        count: u64,
    },
    /// Every number between two.
    Span {
        from: f64,
        to: f64,
    },
}

impl WrittenLevels {
    /// `whole` says that a range with no step has the step 1.
    pub(super) fn levels(&self, whole: bool) -> Result<Levels> {
        let (from, to, step, count) = match *self {
            Self::List(ref levels) if levels.is_empty() => {
                return Err(Error::input("the list of levels is empty"));
            }
            Self::List(ref levels) => return Ok(Levels::List(levels.clone())),
            Self::Range { from, to, step, count } => (from, to, step, count),
        };
        let step = match (step, count) {
            (Some(_), Some(_)) => return Err(Error::input("give `step` or `count`, not both")),
            (None, Some(count)) => {
                let step = (to - from) / f64::from(count.max(2) - 1);
                return Ok(Levels::Steps { from, step, count: count.into() });
            }
            (None, None) if !whole => return Ok(Levels::Span { from, to }),
            (None, None) => 1_f64.copysign(to - from),
            (Some(step), None) => step,
        };
        // The margin keeps `to` in, where rounding leaves the last step a hair short of it.
        let steps = ((to - from) / step + 1e-9).floor();
        if !(0.0..1e15).contains(&steps) {
            return Err(Error::input(format_args!(
                "steps of {step} never get from {from} to {to}"
            )));
        }
        Ok(Levels::Steps { from, step, count: steps as u64 + 1 })
    }

    pub(super) fn has_whole_ends(&self) -> bool {
        matches!(self, Self::Range { from, to, .. } if from.fract() == 0.0 && to.fract() == 0.0)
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
            Self::Steps { from, step, .. } => {
                let offset = step * index as f64;
                decimal(from + offset, from.abs().max(offset.abs()), 13)
            }
            Self::Span { from, .. } => from.to_string(),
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
