//! What a study says where its rules may give other results than the user meant.

use std::collections::BTreeSet;

use devs_runtime::Time;
use devs_runtime::inspect::Part;

use super::plan::{Design, Factor, Plan, Role, parameter_name};
use super::{Experiment, Tally};
use crate::formats::names::quoted;
use crate::formats::output::text::counted;
use crate::formats::structure::ModelTree;
use crate::runs::context::BuildContext;

/// How many levels of the factor `seed` are looked at.
const MOST_SEEDS: u64 = 100_000;

/// What can be told before the runs. `top` is a model of the study, as it was `built`.
pub(super) fn notes(
    plan: &Plan,
    design: &Design,
    (top, built): (Part<'_>, &BuildContext),
    formulas: &[(String, String)],
) -> Vec<String> {
    let factors = design.factors.iter();
    let mut notes: Vec<_> = factors.clone().filter_map(|f| overridden(plan, design, f)).collect();
    notes.extend(factors.clone().find_map(|factor| shared_seeds(plan, design, factor)));
    let is_judged =
        design.baseline.is_some() || plan.styles.iter().any(|it| it.value.target.is_some());
    if is_judged && design.replicas == 1 && plan.precision.is_empty() {
        notes.push("one run gives no interval, so no difference is clear and no target is met; give `replicas`".into());
    }
    let has_warmup = plan.warmup > Time::ZERO || factors.clone().any(|f| f.role == Role::Warmup);
    if has_warmup && !built.was_warmup_read() {
        notes.extend(transducer(&ModelTree::of(top), formulas).map(|name| {
            format!(
                "the warm-up does not reach {name}, which counts from the date that it was built \
                 with; let the builder take `run: &BuildContext`, and make it with \
                 `Transducer::after(run.warmup())`"
            )
        }));
    }
    notes
}

/// A value for the whole plan gives way to a factor of the same name.
fn overridden(plan: &Plan, design: &Design, factor: &Factor) -> Option<String> {
    let is_set = |name: &str| {
        let is_within = |outer: &str, inner: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'))
        };
        design
            .base
            .find(&parameter_name(&design.base, name))
            .is_some_and(|(own, _)| own == factor.name || is_within(&factor.name, &own))
    };
    let is_given = match factor.role {
        Role::Parameter => plan.fixed.iter().any(|entry| is_set(&entry.name)),
        Role::Until => plan.until.is_some(),
        Role::Warmup => plan.warmup > Time::ZERO,
        Role::Seed => plan.seed.is_some(),
        Role::Input => plan.input.is_some(),
        Role::Label => false,
    };
    let (name, rows) = (quoted(&factor.name), design.scenarios);
    match factor.empty_cells {
        empty if !is_given || empty == rows => None,
        0 => Some(format!(
            "the one value given for {name} is used by no run, since the plan varies {name}; to \
             use it, take that factor out of the plan"
        )),
        empty => Some(format!(
            "the one value given for {name} is used only where its column is empty, in {empty} of {}",
            counted(rows, "row")
        )),
    }
}

/// Replicas count up from a level of `seed`, and may reach the next.
fn shared_seeds(plan: &Plan, design: &Design, factor: &Factor) -> Option<String> {
    let most = plan.precision.first().map_or(0, |precision| precision.value.max_replicas);
    let replicas = u64::from(design.replicas.max(most));
    let seeds: BTreeSet<_> = factor.seeds(MOST_SEEDS).collect();
    let gaps = seeds.iter().zip(seeds.iter().skip(1)).map(|(low, high)| high - low);
    let distinct = replicas + gaps.map(|gap| gap.min(replicas)).sum::<u64>();
    let all = replicas * seeds.len() as u64;
    (distinct < all).then(|| {
        format!(
            "replicas count up from each level of `seed`, so the levels share runs: {distinct} of \
             {all} seeds are distinct; give levels at least {replicas} apart, or leave the factor \
             out and ask for more `replicas`"
        )
    })
}

/// The first `Transducer` whose totals a metric reads.
fn transducer(model: &ModelTree, formulas: &[(String, String)]) -> Option<String> {
    // Of its observations, only this one is of the present date alone.
    let totals = model.observations.iter().filter(|observation| observation.name != "inside");
    let is_read = |name: &str| {
        let mut words = formulas.iter().flat_map(|(_, formula)| {
            formula.split(|c: char| !c.is_alphanumeric() && !"_.[*]".contains(c))
        });
        words.any(|path| {
            let mut segments = path.rsplit('.').map(|segment| segment.split('[').next());
            segments.next() == Some(Some(name))
                && segments.next().flatten().is_none_or(|owner| owner == model.name || owner == "*")
        })
    };
    let is_transducer =
        model.model.is_some_and(|name| name.split('<').next() == Some("Transducer"));
    if is_transducer && totals.clone().any(|observation| is_read(observation.name)) {
        return Some(quoted(&model.title()));
    }
    model.components.iter().find_map(|component| transducer(component, formulas))
}

impl Tally {
    /// What can be told after the runs.
    pub(crate) fn notes(&self, experiment: &Experiment<'_>) -> Vec<String> {
        let of_scenarios = [
            (self.imprecise, "ended with a wider interval than was asked for"),
            (
                self.unvaried,
                "gave the same value in every run; a rarer outcome may not have come yet",
            ),
            (self.unpaired, "had no baseline with the same levels of the other factors"),
            (
                self.sparse,
                "had a better mean, but a value in fewer than half the runs, and so could not win",
            ),
        ];
        let of_scenarios = of_scenarios.into_iter().filter(|&(count, _)| count > 0);
        let late = if experiment.plan.warmup > Time::ZERO { " after the warm-up" } else { "" };
        let of_metrics = self.unmeasured.iter().map(|(&metric, count)| {
            let (name, runs) =
                (quoted(&experiment.names.headings[metric]), counted(self.runs, "run"));
            format!("{name} had nothing to measure{late} in {count} of {runs}")
        });
        let of_scenarios =
            of_scenarios.map(|(count, what)| format!("{} {what}", counted(count, "scenario")));
        of_scenarios.chain(of_metrics).chain(self.warmup_note(experiment)).collect()
    }
}
