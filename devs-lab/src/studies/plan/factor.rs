//! Factors, checked against the model's parameters.

use devs_runtime::{Time, Value};

use super::levels::{Levels, WrittenLevels};
use super::{Combination, Entry, Plan};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::data::{Notation, Written, clock, literal};
use crate::formats::names::{self, quoted};
use crate::studies::expression::paths::dotted;

/// What a factor varies. A parameter of the same name hides any of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Parameter,
    Until,
    Warmup,
    Seed,
    Input,
    /// Nothing: it only names the scenario in the results.
    Label,
}

const ROLES: [(&str, Role); 5] = [
    ("until", Role::Until),
    ("warmup", Role::Warmup),
    ("seed", Role::Seed),
    ("input", Role::Input),
    ("label", Role::Label),
];

#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Factor {
    pub(crate) name: String,
    #[serde(skip)]
    pub(crate) role: Role,
    pub(crate) levels: Levels,
    /// Whether its levels are text, however much they look like numbers.
    #[serde(skip)]
    pub(crate) is_text: bool,
    /// In a table of scenarios, how many rows leave it to the rest of the plan.
    #[serde(skip)]
    pub(crate) empty_cells: u64,
}

impl Factor {
    /// The first few of the seeds that it gives, if it gives any.
    pub(crate) fn seeds(&self, most: u64) -> impl Iterator<Item = u64> {
        let count = self.levels.count().filter(|_| self.role == Role::Seed).unwrap_or(0);
        (0..count.min(most)).filter_map(|index| seed(&self.levels.nth(index)))
    }
}

pub(super) fn seed(level: &str) -> Option<u64> {
    Notation::point().integer(Written::text(level, "")).ok()?.try_into().ok()
}

/// `sizes[1]` as `sizes.1`, which is how parameters name their elements.
pub(crate) fn parameter_name(all: &Parameters, name: &str) -> String {
    if all.find(name).is_some() { name.into() } else { dotted(name) }
}

/// Passes parameters through the user's struct, which refuses or respells them.
pub(super) type Normalize<'a> = &'a dyn Fn(&Parameters) -> Result<Parameters>;

/// Checks the names and the levels of factors.
pub(super) struct Checker<'a> {
    pub(super) plan: &'a Plan,
    pub(super) base: Parameters,
    pub(super) normalize: Normalize<'a>,
    pub(super) first_seed: u64,
}

impl Checker<'_> {
    /// The factor that `name` spells, with no levels yet.
    pub(super) fn factor(&self, name: &str) -> Result<Factor> {
        let parameter = self
            .base
            .find(&parameter_name(&self.base, name))
            .map(|(own, _)| (own, Role::Parameter));
        let other = ROLES.iter().find(|(own, _)| names::same(own, name));
        let (name, role) = parameter
            .or(other.map(|&(own, role)| (own.to_owned(), role)))
            .ok_or_else(|| self.base.unknown(name, &ROLES.map(|(own, _)| own)))?;
        let default = self.base.find(&name).map(|(_, value)| value);
        let is_text = matches!(role, Role::Input | Role::Label)
            || matches!(default, Some(Value::Text(_) | Value::List(_) | Value::Record(_)));
        Ok(Factor { name, role, is_text, levels: Levels::List(Vec::new()), empty_cells: 0 })
    }

    pub(super) fn written(&self, entry: &Entry<WrittenLevels>) -> Result<Factor> {
        let factor = self.factor(&entry.name)?;
        let is_sampled = self.plan.goal.is_some()
            || matches!(self.plan.combination, Combination::LatinHypercube(_));
        let whole =
            entry.value.has_whole_ends() && (!is_sampled || self.level(&factor, "0.5").is_err());
        let mut levels =
            entry.value.levels(whole).map_err(|error| error.at(quoted(&entry.name)))?;
        if let Levels::List(list) = &mut levels {
            for level in list {
                *level = self.level(&factor, level)?;
            }
        } else {
            let second = levels.count().map_or(0.37, |count| 1.5 / count as f64);
            for fraction in [0.0, second, 1.0] {
                self.level(&factor, &levels.at(fraction))?;
            }
        }
        Ok(Factor { levels, ..factor })
    }

    /// The one spelling of the level that `text` gives.
    pub(super) fn level(&self, factor: &Factor, text: &str) -> Result<String> {
        self.literal_level(factor, text).or_else(|refusal| {
            let other = Parameters::other_reading(text, self.plan.input_options.decimal);
            other.and_then(|text| self.literal_level(factor, &text).ok()).ok_or(refusal)
        })
    }

    fn literal_level(&self, factor: &Factor, text: &str) -> Result<String> {
        let level = match factor.role {
            Role::Parameter => {
                let mut parameters = self.base.clone();
                parameters.set(&factor.name, text)?;
                let parameters = (self.normalize)(&parameters)?;
                Ok(parameters
                    .find(&factor.name)
                    .map_or(text.into(), |found| literal::text(found.1)))
            }
            Role::Until | Role::Warmup => clock::parse(text).map(|time| time.to_string()),
            Role::Seed => seed(text)
                .map(|seed| seed.to_string())
                .ok_or_else(|| format!("{} is not a seed", quoted(text))),
            Role::Input | Role::Label => Ok(text.to_owned()),
        };
        level.map_err(Error::input)
    }

    /// The level for an empty cell.
    pub(super) fn default(&self, factor: &Factor) -> String {
        match factor.role {
            Role::Parameter => {
                literal::text(self.base.find(&factor.name).map_or(&Value::Empty, |found| found.1))
            }
            Role::Until => self.plan.until.unwrap_or(Time::NEVER).to_string(),
            Role::Warmup => self.plan.warmup.to_string(),
            Role::Seed => self.first_seed.to_string(),
            Role::Input | Role::Label => String::new(),
        }
    }
}
