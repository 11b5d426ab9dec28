//! The objective and the constraints: formulas of a scenario's parameters and of its metrics' means.

use devs_runtime::Value;

use super::criterion::Criterion;
use crate::error::{Error, Result};
use crate::formats::names::{self, quoted};
use crate::studies::expression::{
    self, Call, Doubts, Expression, Formula, Operand, Operator, Scope, Vocabulary,
};
use crate::studies::metrics::{parameter_named, values_of};
use crate::studies::plan::{Design, Entry, Goal, MetricStyle, Plan, Target};
use crate::studies::{Experiment, Names};

pub(crate) struct Criteria {
    pub(crate) goal: Goal,
    /// As the plan writes it, or the metric's own name.
    pub(crate) name: String,
    pub(crate) objective: Criterion,
    pub(crate) constraints: Vec<MeanConstraint>,
    /// The constraints that need no run.
    rules: Vec<Entry<Formula>>,
    parameters: Vec<String>,
}

pub(crate) struct MeanConstraint {
    pub(crate) text: String,
    /// By how much it is met.
    pub(super) margin: Criterion,
    pub(super) is_strict: bool,
    /// The side to show: the left, unless only the right is measured.
    pub(crate) measured: Criterion,
    pub(super) bound: Criterion,
    /// Whether that side must be the greater.
    is_lower: bool,
}

impl Criteria {
    /// Makes a metric of each statistic that the objective or a constraint spells out.
    pub(crate) fn add_statistics(plan: &Plan, metrics: &mut Vec<Entry<String>>) {
        let objective = plan.goal.iter().map(|goal| (&goal.name, &goal.place));
        for (text, place) in
            objective.chain(plan.constraints.iter().map(|it| (&it.name, &it.place)))
        {
            for call in expression::calls(text) {
                if !metrics.iter().any(|it| {
                    names::same(&it.name, text) || [&it.name, &it.value].contains(&&call.into())
                }) {
                    metrics.push(Entry {
                        name: call.into(),
                        value: call.into(),
                        place: place.clone(),
                    });
                }
            }
        }
    }

    /// `formulas` are those of the metrics.
    pub(crate) fn new(
        plan: &Plan,
        design: &Design,
        names: &Names,
        formulas: &[(String, String)],
    ) -> Result<Option<Self>> {
        let Some(goal) = &plan.goal else { return Ok(None) };
        let mut words = MeanWords { design, formulas, parameters: Vec::new(), used: Vec::new() };
        let (name, objective) =
            match names::position(&goal.name, names.metrics.iter().map(String::as_str)) {
                Some(at) => (
                    &names.metrics[at],
                    Criterion { formula: Formula::Input(at), metrics: vec![at] },
                ),
                None => {
                    let objective =
                        expression::parse(&goal.name).and_then(|it| words.criterion(&it));
                    (&goal.name, objective.map_err(|error| goal.blame(error))?)
                }
            };
        let is_varied = |name: &String| {
            let is_within = |a: &str, b: &str| {
                a.strip_prefix(b).is_some_and(|it| it.is_empty() || it.starts_with('.'))
            };
            names.factors.iter().any(|factor| is_within(name, factor) || is_within(factor, name))
        };
        if objective.is_known() && !words.parameters.iter().any(is_varied) {
            return Err(goal.refuse(format_args!("{} names no factor and no metric", quoted(name))));
        }
        let (mut constraints, mut rules) = (Vec::new(), Vec::new());
        for entry in &plan.constraints {
            let blame = |error: Error| entry.blame(error.at(quoted(&entry.name)));
            let parsed = expression::parse(&entry.name).map_err(|error| entry.blame(error))?;
            match words.criterion(&parsed).map_err(blame)? {
                rule if rule.is_known() => rules.push(Entry {
                    value: rule.formula,
                    name: entry.name.clone(),
                    place: entry.place.clone(),
                }),
                _ => constraints.push(words.constraint(&entry.name, parsed).map_err(blame)?),
            }
        }
        let (goal, name, parameters) = (goal.value, name.clone(), words.parameters);
        let criteria = Self { goal, name, objective, constraints, rules, parameters };
        criteria.check(plan, design).map(|()| Some(criteria))
    }

    /// Refuses what the types of the parameters show to be no number, or neither true nor false.
    fn check(&self, plan: &Plan, design: &Design) -> Result<()> {
        let parameters = values_of(
            &self.parameters,
            &design.base,
            design.dates(plan, &design.scenario(0).levels),
        );
        let doubts = Doubts::default();
        let scope = Scope {
            inputs: &|_| Some(Operand::Float(1.0)),
            parameters: &parameters,
            doubts: &doubts,
        };
        let margins = self.constraints.iter().map(|it| (&it.text, &it.margin));
        for (text, criterion) in margins.chain([(&self.name, &self.objective)]) {
            if criterion.formula.value(&scope).number().is_none() {
                doubts.refuse(|| "it is no number".into());
            }
            if let Some((cause, goal)) = doubts.refusal().zip(plan.goal.as_ref()) {
                return Err(goal.refuse(format_args!("{}: {cause}", quoted(text))));
            }
        }
        self.rules.iter().try_for_each(|rule| {
            rule.value.truth(&scope);
            doubts.refusal().map_or(Ok(()), |cause| {
                Err(rule.refuse(format_args!("{}: {cause}", quoted(&rule.name))))
            })
        })
    }

    /// Gives a metric that has no target the number that a constraint bounds it by.
    pub(crate) fn add_targets(&self, styles: &mut [MetricStyle]) {
        for &MeanConstraint { ref measured, ref bound, is_lower, is_strict, .. } in
            &self.constraints
        {
            if let (Some(metric), Formula::Literal(bound)) = (measured.metric(), &bound.formula) {
                let target = &mut styles[metric].target;
                *target =
                    target.or(bound.as_f64().map(|bound| Target { bound, is_lower, is_strict }));
            }
        }
    }

    pub(super) fn is_constrained(&self) -> bool {
        !self.constraints.is_empty() || !self.rules.is_empty()
    }

    /// Whether the values of single runs are needed, and not only their means.
    pub(crate) fn need_runs(&self) -> bool {
        self.is_constrained() || self.objective.metric().is_none()
    }

    /// The values of the parameters that the formulas name. `None` if the model cannot take the levels.
    pub(super) fn parameters(
        &self,
        experiment: &Experiment<'_>,
        levels: &[String],
    ) -> Option<Vec<Value>> {
        if self.parameters.is_empty() {
            return Some(Vec::new());
        }
        let all = experiment.subject.normalize(&experiment.design.parameters(levels).ok()?).ok()?;
        Some(values_of(&self.parameters, &all, experiment.design.dates(experiment.plan, levels)))
    }

    /// Whether the constraints that need no run hold.
    pub(super) fn allow(&self, parameters: &[Value]) -> bool {
        let scope = Scope { inputs: &|_| None, parameters, doubts: &Doubts::default() };
        self.rules.iter().all(|rule| rule.value.truth(&scope) == Some(true))
    }
}

struct MeanWords<'a> {
    design: &'a Design,
    formulas: &'a [(String, String)],
    parameters: Vec<String>,
    used: Vec<usize>,
}

impl MeanWords<'_> {
    fn criterion(&mut self, expression: &Expression) -> Result<Criterion> {
        let formula = Formula::new(expression, self)?;
        Ok(Criterion { formula, metrics: std::mem::take(&mut self.used) })
    }

    fn constraint(&mut self, text: &str, expression: Expression) -> Result<MeanConstraint> {
        use Operator::{And, AtLeast, AtMost, Greater, Less, Subtract};
        let (sign, [left, right]) = match expression {
            Expression::Binary(sign @ (Less | AtMost | Greater | AtLeast), sides) => (sign, *sides),
            Expression::Binary(And, _) => {
                return Err(Error::input("list each constraint on its own, without `and`"));
            }
            _ => {
                return Err(Error::input(
                    "compare a mean by `<`, `<=`, `>` or `>=`, as in `level >= 0.8`",
                ));
            }
        };
        let mut sides = [self.criterion(&left)?, self.criterion(&right)?];
        let is_lower = matches!(sign, Greater | AtLeast) != sides[0].is_known();
        sides.sort_by_key(Criterion::is_known);
        let ([measured, bound], is_strict) = (sides, matches!(sign, Less | Greater));
        let ordered = if matches!(sign, Greater | AtLeast) { [left, right] } else { [right, left] };
        let margin = self.criterion(&Expression::Binary(Subtract, Box::new(ordered)))?;
        Ok(MeanConstraint { text: text.into(), margin, is_strict, measured, bound, is_lower })
    }

    fn input(&mut self, metric: usize) -> Formula {
        self.used.push(metric);
        Formula::Input(metric)
    }
}

impl Vocabulary for MeanWords<'_> {
    fn word(&mut self, word: &str) -> Result<Option<Formula>> {
        let metric = self.formulas.iter().position(|(name, _)| name == word);
        Ok(match (parameter_named(word, &self.design.base), metric) {
            (Some(_), Some(_)) => {
                let cause = "is both a parameter and a metric; give the metric another name";
                return Err(Error::input(format_args!("{} {cause}", quoted(word))));
            }
            (Some(name), None) => {
                self.parameters.push(name);
                Some(Formula::Parameter(self.parameters.len() - 1))
            }
            (None, metric) => metric.map(|metric| self.input(metric)),
        })
    }

    fn unknown(&self, word: &str) -> Error {
        let parameters = self.design.base.list();
        let known = self.formulas.iter().map(|it| &it.0).chain(parameters.iter().map(|it| &it.0));
        Error::input(names::unknown("metric or parameter", word, known.map(String::as_str)))
    }

    fn call(&mut self, call: &Call) -> Result<Formula> {
        let is_it = |text: &str| matches!(expression::parse(text), Ok(Expression::Call(own)) if *own == *call);
        let metric = self.formulas.iter().position(|(_, formula)| is_it(formula));
        Ok(self.input(
            metric.ok_or_else(|| Error::input("give this statistic a name under [metrics]"))?,
        ))
    }
}
