//! The one small language of metrics, constraints and checks.
//!
//! Text is parsed to an [`Expression`]. Each user of the language then says what its words and calls
//! stand for, which gives a [`Formula`].

mod formula;
mod operand;
mod parse;
pub(crate) mod paths;
mod tokens;

pub(crate) use formula::{Doubts, Formula, Scope, Vocabulary};
pub(crate) use operand::{Operand, field};
pub(crate) use parse::{calls, parse, parse_grouped};

use devs_runtime::Value;

use crate::formats::names;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Literal(Value),
    /// A port, a path, a parameter, a metric or a variant.
    Word(String),
    /// A word with signs in it such as `a.b-c`, and what it means if there is no such field.
    WordOr(String, Box<Self>),
    Not(Box<Self>),
    Binary(Operator, Box<[Self; 2]>),
    Call(Box<Call>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// `statistic(argument where filter)`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Call {
    pub(crate) statistic: Statistic,
    pub(crate) argument: Expression,
    pub(crate) filter: Option<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Statistic {
    Mean,
    Min,
    Max,
    Last,
    Sum,
    Count,
    Sd,
    Quantile(f64),
}

/// What follows `by`: `key`, `key every width`, or `key every width repeating period`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grouping {
    pub(crate) key: Expression,
    pub(crate) width: Option<f64>,
    pub(crate) period: Option<f64>,
}

const STATISTICS: [(&str, Statistic); 9] = [
    ("mean", Statistic::Mean),
    ("min", Statistic::Min),
    ("max", Statistic::Max),
    ("last", Statistic::Last),
    ("sum", Statistic::Sum),
    ("count", Statistic::Count),
    ("sd", Statistic::Sd),
    ("median", Statistic::Quantile(0.5)),
    ("quantile", Statistic::Quantile(f64::NAN)),
];

impl Statistic {
    /// The level of `quantile` is still to be given.
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let known = STATISTICS.iter().map(|(name, _)| *name);
        if let Some(index) = names::position(name, known.clone()) {
            return Ok(STATISTICS[index].1);
        }
        let key = names::key(name);
        let is_percentile = key.strip_prefix('p').is_some_and(|rest| rest.parse::<u8>().is_ok());
        let meant = match key.as_str() {
            "avg" | "average" | "share" => "`mean(x)`",
            "std" | "stdev" | "stddev" | "var" | "variance" => "`sd(x)`, the standard deviation",
            "total" => "`sum(x)`",
            _ if is_percentile || key == "percentile" => "`quantile(x, 0.9)`, with your level",
            _ => return Err(names::unknown("statistic", name, known)),
        };
        Err(format!("there is no statistic {}; write {meant}", names::quoted(name)))
    }
}
