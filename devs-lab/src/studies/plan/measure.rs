//! The formula of a metric: `mean(clerk.waiting)`, or `sum(max(clerks[*].waiting))`.

use crate::error::{Error, Result};
use crate::formats::names::{self, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statistic {
    Mean,
    Min,
    Max,
    Last,
    Sum,
    Count,
}

const STATISTICS: [(&str, Statistic); 6] = [
    ("mean", Statistic::Mean),
    ("min", Statistic::Min),
    ("max", Statistic::Max),
    ("last", Statistic::Last),
    ("sum", Statistic::Sum),
    ("count", Statistic::Count),
];

#[derive(Clone, Debug)]
pub(crate) struct Measure {
    /// An observation, an output port, or a field of one.
    pub(crate) path: String,
    /// Over the run.
    pub(crate) statistic: Statistic,
    /// Then over the models that the path matches.
    pub(crate) across: Option<Statistic>,
}

impl Measure {
    pub(crate) fn parse(formula: &str) -> Result<Self> {
        let malformed = || {
            let formula = quoted(formula);
            Error::input(format_args!("{formula} is not a metric such as `mean(clerk.waiting)`"))
        };
        let (outer, inside) = call(formula)?.ok_or_else(malformed)?;
        let (across, statistic, path) = match call(inside)? {
            Some((inner, path)) => (Some(outer), inner, path),
            None => (None, outer, inside),
        };
        if path.is_empty() || path.contains(['(', ')']) {
            return Err(malformed());
        }
        Ok(Self { path: path.to_owned(), statistic, across })
    }
}

fn call(text: &str) -> Result<Option<(Statistic, &str)>> {
    let Some((name, inside)) = text.trim().strip_suffix(')').and_then(|call| call.split_once('('))
    else {
        return Ok(None);
    };
    let known = STATISTICS.iter().map(|(name, _)| *name);
    match names::position(name, known.clone()) {
        Some(index) => Ok(Some((STATISTICS[index].1, inside.trim()))),
        None => Err(Error::input(names::unknown("statistic", name, known))),
    }
}
