//! A plan's factors, combined into scenarios.

use std::sync::Arc;

use devs_runtime::Time;

use super::factor::{self, Checker, Factor, Normalize, Role};
use super::levels::Levels;
use super::{Baseline, Combination, Plan, rows};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::names::quoted;

/// The most runs in a plan.
const MOST_RUNS: u64 = 1_000_000_000;
const SPANNING: u64 = 32;
const MOST_SAMPLES: u32 = 1_000_000;

/// One level of each factor. Replica `r` runs on the seed `first_seed + r`.
#[derive(Clone, Debug)]
pub(crate) struct PlannedScenario {
    pub(crate) levels: Arc<[String]>,
    pub(crate) first_seed: u64,
    pub(crate) replicas: u32,
    /// Whether its first runs also gather what a report draws.
    pub(crate) is_profiled: bool,
}

#[derive(Debug)]
pub(crate) struct Design {
    /// The defaults, with what the plan sets for every run.
    pub(crate) base: Parameters,
    pub(crate) factors: Vec<Factor>,
    pub(crate) combination: Combination,
    pub(crate) baseline: Option<Baseline>,
    pub(crate) replicas: u32,
    pub(crate) first_seed: u64,
    /// For an optimiser, which picks its own, a few that span the factors.
    pub(crate) scenarios: u64,
    /// For each factor of a Latin hypercube, the stratum of each scenario.
    strata: Vec<Vec<u32>>,
}

impl Design {
    pub(crate) fn new(plan: &Plan, defaults: Parameters, normalize: Normalize<'_>) -> Result<Self> {
        let mut base = defaults;
        for entry in &plan.fixed {
            let set = |text: &str| {
                let mut changed = base.clone();
                changed
                    .assign(&factor::parameter_name(&base, &entry.name), text)
                    .and_then(|()| normalize(&changed))
            };
            let other = Parameters::other_reading(&entry.value, plan.input_options.decimal);
            let set = set(&entry.value)
                .or_else(|refusal| other.and_then(|text| set(&text).ok()).ok_or(refusal));
            base = set.map_err(|error| entry.blame(error))?;
        }
        // Few enough digits that R and spreadsheets keep them all.
        let first_seed = scramble(plan.seed.unwrap_or_default()) >> 24;
        let checker = Checker { plan, base, normalize, first_seed };
        let (factors, combination) = match (&plan.rows, plan.factors.first()) {
            (Some(_), Some(factor)) => {
                return Err(factor.refuse("a plan has factors or a table of scenarios, not both"));
            }
            (Some(path), None) => (rows::read(path, &checker)?, Combination::Zip),
            (None, _) => {
                let check = |entry| checker.written(entry).map_err(|error| entry.blame(error));
                (plan.factors.iter().map(check).collect::<Result<_>>()?, plan.combination)
            }
        };
        let mut seen = std::collections::HashSet::new();
        if let Some(twice) = factors.iter().find(|factor| !seen.insert(&factor.name)) {
            return Err(Error::input(format_args!("the factor `{}` is given twice", twice.name)));
        }
        for entry in plan.fixed.iter().filter(|_| plan.rows.is_none()) {
            if checker.factor(&entry.name).is_ok_and(|fixed| seen.contains(&fixed.name)) {
                let name = quoted(&entry.name);
                return Err(
                    entry.refuse(format_args!("{name} is a factor, and cannot also be set"))
                );
            }
        }
        let replicas = plan.replicas.unwrap_or(if plan.precision.is_empty() { 1 } else { 10 });
        if replicas == 0 {
            return Err(Error::input("a plan needs at least one replica"));
        }
        let is_dated = factors.iter().any(|f| matches!(f.role, Role::Until | Role::Warmup));
        if let Some(until) = plan.until.filter(|&until| until < plan.warmup && !is_dated) {
            let warmup = plan.warmup;
            return Err(Error::input(format_args!(
                "the warm-up, {warmup}, outlasts the run, {until}"
            )));
        }
        let (baseline, base) = (Baseline::new(&checker, &factors)?, checker.base);
        let mut design = Self {
            base,
            factors,
            combination,
            baseline,
            replicas,
            first_seed,
            scenarios: 0,
            strata: vec![],
        };
        if plan.goal.is_some() && plan.rows.is_none() && combination == Combination::Product {
            let mut counts = design.factors.iter().map(|factor| factor.levels.count());
            let all = counts.try_fold(1, |all: u64, count| all.checked_mul(count?));
            let affordable = plan.goal.as_ref().map_or(0, |goal| goal.value.scenarios(replicas));
            // Constraints need runs to spare, for the scenarios that are in doubt.
            let affordable = if plan.constraints.is_empty() { affordable } else { affordable / 2 };
            if all.is_none_or(|all| all > affordable) {
                design.combination = Combination::Search;
            }
        }
        design.lay_out(plan)?;
        if let Some((baseline, entry)) = design.baseline.as_ref().zip(plan.baseline.first())
            && combination != Combination::Product
            && !(0..design.scenarios).any(|index| baseline.has(&design.scenario(index).levels))
        {
            return Err(entry.refuse("`baseline`: no scenario has these levels"));
        }
        Ok(design)
    }

    fn lay_out(&mut self, plan: &Plan) -> Result<()> {
        let blame = |index: usize, cause: String| match plan.factors.get(index) {
            Some(entry) => entry.refuse(format_args!("{}: {cause}", quoted(&entry.name))),
            None => Error::input(cause),
        };
        let mut counts = self.factors.iter().enumerate().map(|(index, factor)| {
            let cause =
                "a range needs `step` or `count`, but in a Latin hypercube or an optimisation";
            factor.levels.count().ok_or_else(|| blame(index, cause.into()))
        });
        self.scenarios = match self.combination {
            Combination::Product => {
                counts.try_fold(1, |all: u64, n| n.map(|n| all.saturating_mul(n)))?
            }
            Combination::Search => SPANNING,
            Combination::Zip => {
                let counts = counts.collect::<Result<Vec<_>>>()?;
                let longest = counts.iter().copied().max().unwrap_or(1);
                if let Some(index) = counts.iter().position(|&n| n != 1 && n != longest) {
                    let cause =
                        format!("it has {} levels; zipped, it needs 1 or {longest}", counts[index]);
                    return Err(blame(index, cause));
                }
                longest
            }
            Combination::LatinHypercube(samples) if samples > MOST_SAMPLES => {
                return Err(Error::input(format_args!("the limit is {MOST_SAMPLES} samples")));
            }
            Combination::LatinHypercube(samples) => {
                let shuffled = |factor| shuffle(samples, self.draw(factor, u64::MAX));
                self.strata = (0..self.factors.len()).map(shuffled).collect();
                samples.into()
            }
        };
        if self.scenarios.saturating_mul(self.replicas.into()) > MOST_RUNS {
            return Err(Error::input(format_args!("the plan has more than {MOST_RUNS} runs")));
        }
        Ok(())
    }

    /// In a product, the last factor varies fastest.
    pub(crate) fn scenario(&self, index: u64) -> PlannedScenario {
        let mut rest = index;
        let mut levels = vec![String::new(); self.factors.len()];
        for (place, factor) in self.factors.iter().enumerate().rev() {
            let count = factor.levels.count().unwrap_or(1);
            levels[place] = match self.combination {
                Combination::Product => {
                    let level = rest % count;
                    rest /= count;
                    factor.levels.nth(level)
                }
                Combination::Search => {
                    factor.levels.at(self.draw(place, index) as f64 / u64::MAX as f64)
                }
                Combination::Zip => factor.levels.nth(index % count),
                Combination::LatinHypercube(samples) => {
                    // Off the edges of its stratum, which rounding might otherwise cross.
                    let within = 0.01 + 0.98 * (self.draw(place, index) as f64 / u64::MAX as f64);
                    let stratum = f64::from(self.strata[place][index as usize]);
                    factor.levels.at((stratum + within) / f64::from(samples))
                }
            };
        }
        self.scenario_at(levels)
    }

    /// The levels at a point of the unit cube.
    pub(crate) fn levels_at(&self, point: &[f64]) -> Vec<String> {
        self.factors.iter().zip(point).map(|(factor, &x)| factor.levels.at(x)).collect()
    }

    pub(crate) fn scenario_at(&self, levels: Vec<String>) -> PlannedScenario {
        let own_seed = self.level(Role::Seed, &levels).and_then(factor::seed);
        let first_seed = own_seed.unwrap_or(self.first_seed);
        PlannedScenario {
            levels: levels.into(),
            first_seed,
            replicas: self.replicas,
            is_profiled: false,
        }
    }

    /// The level of the factor with this role, if there is one.
    pub(crate) fn level<'a>(&self, role: Role, levels: &'a [String]) -> Option<&'a str> {
        self.factors.iter().position(|factor| factor.role == role).map(|at| levels[at].as_str())
    }

    /// The end and the warm-up of the runs with these levels.
    pub(crate) fn dates(&self, plan: &Plan, levels: &[String]) -> (Time, Time) {
        let date = |role| self.level(role, levels).and_then(|level| level.parse().ok());
        let until = date(Role::Until).or(plan.until).unwrap_or(Time::NEVER);
        (until, date(Role::Warmup).unwrap_or(plan.warmup))
    }

    /// The files that the factor `input` names.
    pub(crate) fn input_levels(&self) -> impl Iterator<Item = &String> {
        self.factors.iter().flat_map(|factor| match (&factor.levels, factor.role) {
            (Levels::List(files), Role::Input) => &files[..],
            _ => &[],
        })
    }

    pub(crate) fn parameters(&self, levels: &[String]) -> Result<Parameters> {
        let mut parameters = self.base.clone();
        for (factor, level) in self.factors.iter().zip(levels) {
            if factor.role == Role::Parameter {
                parameters.set(&factor.name, level)?;
            }
        }
        Ok(parameters)
    }

    fn draw(&self, factor: usize, index: u64) -> u64 {
        scramble(scramble(self.first_seed.wrapping_add(factor as u64)) ^ index)
    }
}

/// The output function of SplitMix64. It is written out here because seeds and samples are part of
/// the stored format, and must not change with a library.
fn scramble(seed: u64) -> u64 {
    let mut bits = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

fn shuffle(count: u32, seed: u64) -> Vec<u32> {
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_cached_key(|&index| scramble(seed ^ u64::from(index)));
    order
}
