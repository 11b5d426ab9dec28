//! Which input dates lead to a history.

use std::collections::BTreeMap;
use std::fmt;

use devs_runtime::Time;
use devs_runtime::check::Interval;

use crate::Measurement;
use crate::graph::{AS_GIVEN, Graph};
use crate::notation::Signed;
use crate::zone::{Bound, Zone};

/// Conditions on more inputs than this are left as they come.
const MOST_SIMPLIFIED: usize = 24;

/// Constraints that all hold, besides each input being in its interval.
///
/// It displays as `press#2 − press#1 < 65 and press#3 ≥ 90`, or `always` if there are none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition<'a> {
    /// The constraints.
    pub constraints: Vec<Constraint<'a>>,
}

/// Limits on an input's date, or on the difference of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint<'a> {
    /// The input.
    pub input: &'a Measurement,
    /// The input whose date is subtracted.
    pub minus: Option<&'a Measurement>,
    /// The least value allowed, in ticks.
    pub least: Option<i128>,
    /// The greatest value allowed, in ticks.
    pub most: Option<i128>,
}

impl<'a> Condition<'a> {
    pub(super) fn new(graph: &'a Graph, bounds: &[Bound]) -> Self {
        let mut pairs = BTreeMap::new();
        for &Bound { left, right, most } in bounds {
            let (high, low) = (left.max(right), left.min(right));
            let Some(input) = graph.measurement(high) else { continue };
            let free = Constraint { input, minus: graph.measurement(low), least: None, most: None };
            let constraint = pairs.entry((high, low)).or_insert(free);
            if left == high {
                constraint.most = Some(most);
            } else {
                constraint.least = Some(-most);
            }
        }
        Self { constraints: pairs.into_values().collect() }
    }

    /// That each uncertain input has the date that `witness` gives it.
    pub(super) fn exactly(graph: &'a Graph, witness: &[Time]) -> Self {
        let uncertain = graph.measurements.iter().filter(|input| input.earliest < input.latest);
        let pin = |input: &'a Measurement| {
            let date = Some(witness[input.index].ticks().into());
            Constraint { input, minus: None, least: date, most: date }
        };
        Self { constraints: uncertain.map(pin).collect() }
    }

    /// Whether it holds for `dates`, which has one for each input.
    ///
    /// # Panics
    /// If `dates` is too short.
    #[must_use]
    pub fn holds(&self, dates: &[Time]) -> bool {
        let date = |input: &Measurement| i128::from(dates[input.index].ticks());
        self.constraints.iter().all(|&Constraint { input, minus, least, most }| {
            let value = date(input) - minus.map_or(0, date);
            least.is_none_or(|least| least <= value) && most.is_none_or(|most| value <= most)
        })
    }
}

/// The intervals of the inputs that `bounds` mention, unless they are too many to be worth it.
pub(super) fn intervals<'b>(
    graph: &Graph,
    bounds: impl Iterator<Item = &'b Bound>,
) -> Option<Zone> {
    let mut variables: Vec<_> = bounds.flat_map(|bound| [bound.left, bound.right]).collect();
    variables.sort_unstable();
    variables.dedup();
    (variables.len() <= MOST_SIMPLIFIED).then(|| {
        let mut zone = Zone::new();
        variables.into_iter().for_each(|variable| graph.admit(&mut zone, variable, AS_GIVEN));
        zone
    })
}

/// The same condition in fewer bounds, and with at most one on each difference.
pub(super) fn simplify(graph: &Graph, mut bounds: Vec<Bound>) -> Vec<Bound> {
    bounds.sort_unstable();
    bounds.dedup_by_key(|bound| (bound.left, bound.right));
    if let Some(zone) = intervals(graph, bounds.iter()) {
        zone.prune(&mut bounds);
    }
    bounds
}

impl fmt::Display for Condition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.constraints.split_first() else {
            return f.write_str("always");
        };
        first.fmt(f)?;
        rest.iter().try_for_each(|constraint| write!(f, " and {constraint}"))
    }
}

impl fmt::Display for Constraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match self.minus {
            Some(minus) => format!("{} − {minus}", self.input),
            None => self.input.to_string(),
        };
        let strict = |limit: i128, step| Interval::is_round(limit + step).then_some(limit + step);
        let least = self.least.map(|least| (strict(least, -1), least));
        match (least, self.most) {
            (Some((_, least)), Some(most)) if least == most => {
                return write!(f, "{value} = {}", Signed(most));
            }
            (Some((Some(below), _)), None) => return write!(f, "{value} > {}", Signed(below)),
            (Some((None, least)), None) => return write!(f, "{value} ≥ {}", Signed(least)),
            (Some((Some(below), _)), Some(_)) => write!(f, "{} < ", Signed(below))?,
            (Some((None, least)), Some(_)) => write!(f, "{} ≤ ", Signed(least))?,
            (None, _) => {}
        }
        match self.most.map(|most| (strict(most, 1), most)) {
            Some((Some(above), _)) => write!(f, "{value} < {}", Signed(above)),
            Some((None, most)) => write!(f, "{value} ≤ {}", Signed(most)),
            None => f.write_str(&value),
        }
    }
}
