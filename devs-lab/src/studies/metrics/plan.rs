//! What is to be measured, with every word resolved.

use devs_runtime::Path;
use devs_runtime::view::Pattern;

use super::accumulator::RunningStatistic;
use super::groups::GroupBy;
use crate::studies::expression::{Formula, Operand, Scope, Statistic};

/// One statistic over a run.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Measure {
    pub(super) statistic: Statistic,
    pub(super) term: FilteredFormula,
    pub(super) groups: Vec<GroupBy>,
    pub(super) source: MeasureSource,
}

/// The argument of a statistic, with its filter.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct FilteredFormula {
    pub(super) value: Formula,
    pub(super) filter: Option<Formula>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum MeasureSource {
    Messages(PortPlan),
    /// With the statistic that joins those of the members. Without one, their times are pooled.
    Observations(SignalPlan, Option<Statistic>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct PortPlan {
    /// The inner models that have the port, and how deep they are. `None` is the top model.
    pub(super) senders: Option<(Pattern, usize)>,
    pub(super) name: &'static str,
    /// The port's position among its model's outputs.
    pub(super) position: usize,
    /// The formulas' inputs. An empty name is the date.
    pub(super) fields: Vec<String>,
}

/// Values that hold from one date to the next.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct SignalPlan {
    /// The path up to the last `[*]`, if there is one.
    pub(super) members: Option<String>,
    pub(super) inputs: Vec<SignalInput>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum SignalInput {
    Observation {
        view: usize,
        field: String,
        of_member: bool,
    },
    /// The sum or the count over members, at one date.
    Total {
        is_count: bool,
        term: FilteredFormula,
        signal: SignalPlan,
    },
}

impl Measure {
    /// Its result where there are no values.
    pub(super) fn of_nothing(&self) -> f64 {
        let statistic = match self.source {
            MeasureSource::Observations(_, Some(across)) => across,
            _ => self.statistic,
        };
        RunningStatistic::new(statistic, false).result()
    }
}

impl PortPlan {
    /// Whether this is the output at `position` of the inner model `sender`.
    pub(super) fn has(&self, sender: &Path, position: usize) -> bool {
        let Some((pattern, depth)) = &self.senders else { return false };
        position == self.position && sender.segments().len() == *depth && pattern.covers(sender)
    }
}

impl FilteredFormula {
    /// Whether it is the first input as it is.
    pub(super) fn is_plain(&self) -> bool {
        self.value == Formula::Input(0) && self.filter.is_none()
    }

    /// Nothing, unless it passes the filter.
    pub(super) fn value<'a>(&'a self, scope: &Scope<'a, '_>) -> Operand<'a> {
        let value = self.value.value(scope);
        let passes = self.filter.as_ref().is_none_or(|filter| filter.truth(scope) == Some(true));
        if passes { value } else { Operand::None }
    }
}
