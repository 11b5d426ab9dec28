//! Which measurements leave a property open, and how accurate they would have to be.

use devs_runtime::Time;

use super::verdict::Query;
use super::{Exploration, Property, QueryError};
use crate::Measurement;
use crate::graph::{AS_GIVEN, Margins};

/// Finding each cause takes a search of its own.
const MOST_CAUSES: usize = 8;

/// Why a [`Property`] holds only sometimes, and what would settle it.
///
/// Intervals are narrowed about their midpoints, so a settled answer is the one at the midpoints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blame<'a> {
    /// Inputs whose uncertainty is enough to leave it open with all others at their midpoints, and
    /// of which none can be spared. There may be other such sets.
    pub causes: Vec<&'a Measurement>,
    /// Whether the set has more than the eight inputs in `causes`, which are its last.
    pub more_causes: bool,
    /// Whether it holds when every input is at its midpoint.
    pub holds_at_midpoints: bool,
    /// A witness of the other answer, in which only the inputs of that set leave their midpoints.
    pub witness: Vec<Time>,
    /// What it takes if all the inputs are narrowed.
    pub together: Remedy,
    /// For each port with uncertain inputs, what it takes if only those are narrowed.
    pub by_port: Vec<(&'static str, Remedy)>,
}

/// How far some inputs may be from their midpoints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// The widest margin that they have.
    pub margin: Time,
    /// The widest margin that settles the property; `None` if no margin above zero does.
    pub needed: Option<Time>,
}

impl<O> Exploration<O> {
    /// What leaves `property` open. `None` if nothing does, and after sampling.
    ///
    /// # Errors
    /// As [`check`](Self::check).
    pub fn blame(&self, property: &Property<'_, O>) -> Result<Option<Blame<'_>>, QueryError> {
        let inquiry = Query::new(self, property)?;
        let is_open = |margins: Margins<'_>| inquiry.search(margins).found() == (true, true);
        if !self.is_exhaustive() || !is_open(AS_GIVEN) {
            return Ok(None);
        }
        let uncertain = || self.measurements().iter().filter(|input| input.earliest < input.latest);
        let remedy = |port: Option<&str>| {
            let narrows = |input: &Measurement| port.is_none_or(|port| port == input.port);
            let margins = uncertain().filter(|input| narrows(input)).map(Measurement::margin);
            let widest = margins.max().unwrap_or_default();
            let open_with = |margin| {
                is_open(&|input| {
                    if narrows(input) { Time::from_ticks(margin) } else { Time::NEVER }
                })
            };
            let needed = (!open_with(1)).then(|| least(2, widest.ticks(), open_with) - 1);
            Remedy { margin: widest, needed: needed.map(Time::from_ticks) }
        };
        let mut ports: Vec<_> = uncertain().map(|input| input.port).collect();
        ports.sort_unstable();
        ports.dedup();
        let together = remedy(None);
        let by_port = match ports[..] {
            [only] => vec![(only, together)],
            _ => ports.into_iter().map(|port| (port, remedy(Some(port)))).collect(),
        };

        // The shortest run of first inputs that leaves it open ends with a cause.
        let (mut causes, mut count) = (Vec::new(), self.measurements().len() as u64);
        let more_causes = loop {
            count = least(0, count, |count| is_open(&|input| freedom(input, count, &causes)));
            let Some(cause) = count.checked_sub(1) else { break false };
            if causes.len() == MOST_CAUSES {
                break true;
            }
            causes.push(cause as usize);
            count = cause;
        };
        let met_at_midpoints = inquiry.search(&|_| Time::ZERO).found().0;
        let search = inquiry.search(&|input| freedom(input, count, &causes));
        let witness = if met_at_midpoints { search.counterexample() } else { search.example() };
        Ok(Some(Blame {
            causes: causes.into_iter().rev().map(|index| &self.measurements()[index]).collect(),
            more_causes,
            holds_at_midpoints: met_at_midpoints == property.found,
            witness: witness.expect("the causes leave it open"),
            together,
            by_port,
        }))
    }
}

/// The margin of `input`, if only the first `count` inputs and `causes` may leave their midpoints.
fn freedom(input: &Measurement, count: u64, causes: &[usize]) -> Time {
    let is_free = (input.index as u64) < count || causes.contains(&input.index);
    if is_free { Time::NEVER } else { Time::ZERO }
}

/// The least number from `low` that `passes`, given that `high` and all above the least do.
fn least(mut low: u64, mut high: u64, passes: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low + (high - low) / 2;
        if passes(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    high
}
