//! The levels with which a plan compares its scenarios.

use devs_runtime::Value;

use super::Entry;
use super::factor::{Checker, Factor};
use crate::error::{Error, Result};
use crate::formats::data::literal;
use crate::formats::names::{self, quoted};

/// The positions of some factors, each with a level.
#[derive(Debug, Default)]
pub(crate) struct Baseline(pub(crate) Vec<(usize, String)>);

impl Baseline {
    pub(super) fn new(checker: &Checker<'_>, factors: &[Factor]) -> Result<Option<Self>> {
        let mut baseline = Self::default();
        for entry @ Entry { name, value, .. } in &checker.plan.baseline {
            let added = baseline.add((name, value), checker, factors);
            added.map_err(|error| entry.blame(error.at("`baseline`")))?;
        }
        Ok(Some(baseline).filter(|baseline| !baseline.0.is_empty()))
    }

    fn add(
        &mut self,
        (name, level): (&str, &Value),
        checker: &Checker<'_>,
        factors: &[Factor],
    ) -> Result<()> {
        let own = checker.factor(name).map_or_else(|_| name.to_owned(), |factor| factor.name);
        match (factors.iter().position(|factor| factor.name == own), level) {
            (Some(place), _) => {
                let (factor, text) = (&factors[place], literal::text(level));
                let level = checker.level(factor, &text)?;
                // The levels of a range are not spelt by the parameter's type.
                let same = factor.levels.find(&level).or_else(|| factor.levels.find(&text));
                let lacking = format!("{} is no level of {}", quoted(&text), quoted(&own));
                self.0.push((place, same.ok_or_else(|| Error::input(lacking))?));
                Ok(())
            }
            (None, Value::Record(fields)) => fields.iter().try_for_each(|(key, level)| {
                self.add((&format!("{name}.{key}"), level), checker, factors)
            }),
            (None, _) => {
                let known = factors.iter().map(|factor| factor.name.as_str());
                Err(Error::input(names::unknown("factor", name, known)))
            }
        }
    }

    pub(crate) fn has(&self, levels: &[String]) -> bool {
        self.0.iter().all(|(place, level)| levels[*place] == *level)
    }
}
