//! An expression that is true or false: of the model at one date, or of one output.

use std::cell::Cell;

use devs_runtime::Value;
use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::view::View;

use super::shapes::TypedField;
use crate::error::{Error, Result};
use crate::formats::data::Emitted;
use crate::formats::data::parameters::Parameters;
use crate::formats::names::{self, quoted};
use crate::studies::expression::{
    Call, Doubts, Expression, Formula, Operand, Operator, Scope, Statistic, Vocabulary, field,
    paths,
};

/// What a word or a call stands for.
enum Ingredient {
    Field {
        word: String,
        /// The number of its view, unless it is of the output.
        view: Option<usize>,
        is_of_members: bool,
        name: String,
        typed: TypedField,
        /// Whether the type or a value has shown that there is such a field.
        is_there: Cell<bool>,
    },
    /// A statistic over the members that this view has.
    Members(usize, Statistic, Formula, Option<Formula>),
}

pub(crate) struct Predicate {
    formula: Formula,
    ingredients: Vec<Ingredient>,
    pub(super) views: Vec<View>,
    port: Option<&'static str>,
    /// The bare words that no type has vouched for.
    unsure: Vec<String>,
    doubts: Doubts,
}

struct PredicateWords<'a> {
    top: Part<'a>,
    parameters: &'a Parameters,
    /// Given if the words are of an output.
    outputs: Option<TypeShape>,
    predicate: Predicate,
    /// Within a statistic, the view whose members it is over, once a word has named them.
    members: Option<Option<usize>>,
}

impl Predicate {
    /// Of the model at one date or, given the shape of its `outputs`, of one of those.
    pub(crate) fn new(
        expression: &Expression,
        top: Part<'_>,
        parameters: &Parameters,
        outputs: Option<TypeShape>,
    ) -> Result<Self> {
        let (ingredients, views, port, unsure, doubts) = Default::default();
        let predicate = Self {
            formula: Formula::Literal(Value::Bool(true)),
            ingredients,
            views,
            port,
            unsure,
            doubts,
        };
        let mut words = PredicateWords { top, parameters, outputs, predicate, members: None };
        let formula = words.formula(expression)?;
        let is_port =
            matches!(expression, Expression::Word(word) if Some(&**word) == words.predicate.port);
        match words.predicate {
            Self { port: None, .. } if outputs.is_some() => {
                Err(Error::input("it names no output port"))
            }
            predicate if is_port => Ok(predicate),
            predicate => Ok(Self { formula, ..predicate }),
        }
    }

    /// `values` has, for each view, the value of each model that it matches.
    pub(super) fn holds(&self, values: &[Vec<&Value>]) -> bool {
        self.truth(&self.formula, values, 0)
    }

    pub(crate) fn holds_of(&self, top: Part<'_>) -> bool {
        let read = |view: &View| {
            let mut values = Vec::new();
            view.owners().visit(top, |_, owner| {
                values.push(owner.observe(view.observation()).unwrap_or(Value::Empty))
            });
            values
        };
        let values: Vec<_> = self.views.iter().map(read).collect();
        self.holds(&Vec::from_iter(values.iter().map(|each| each.iter().collect())))
    }

    pub(crate) fn accepts(&self, output: &Emitted) -> bool {
        let payload = || match &output.values[..] {
            [only] if output.names[0] == "value" => only.clone(),
            _ => Value::Record(
                output.fields().map(|(name, it)| (name.clone(), it.clone())).collect(),
            ),
        };
        Some(output.port) == self.port && self.holds(&[vec![&payload()]])
    }

    fn truth(&self, formula: &Formula, values: &[Vec<&Value>], member: usize) -> bool {
        let inputs = |input| Some(self.operand(input, values, member));
        formula.truth(&Scope { inputs: &inputs, parameters: &[], doubts: &self.doubts })
            == Some(true)
    }

    fn operand<'a>(
        &'a self,
        input: usize,
        values: &[Vec<&'a Value>],
        member: usize,
    ) -> Operand<'a> {
        let (view, statistic, argument, filter) = match &self.ingredients[input] {
            Ingredient::Members(view, statistic, argument, filter) => {
                (*view, *statistic, argument, filter)
            }
            Ingredient::Field { view, is_of_members, name, is_there, .. } => {
                let whole = values[view.unwrap_or(0)].get(if *is_of_members { member } else { 0 });
                let part = whole
                    .and_then(|whole| field(whole, name).or((name == "value").then_some(whole)));
                is_there.set(is_there.get() || part.is_some_and(|part| *part != Value::Empty));
                return part.map_or(Operand::None, Operand::from);
            }
        };
        let members = (0..values[view].len()).filter(|member| {
            filter.as_ref().is_none_or(|filter| self.truth(filter, values, *member))
        });
        let each = members.map(|member| {
            let inputs = |input| Some(self.operand(input, values, member));
            argument.value(&Scope { inputs: &inputs, parameters: &[], doubts: &self.doubts })
        });
        summary(statistic, each.filter(|value| !value.is_missing()))
            .unwrap_or_else(|| self.doubts.refuse(|| "only `count` takes what is no number".into()))
    }

    /// The mistakes that the values have brought to light. If `saw_all`, a name that never came up
    /// is one too, unless its type has it.
    pub(crate) fn mistake(&self, saw_all: bool) -> Option<String> {
        const REMEDY: &str = "never comes up, and its type does not tell whether it has one so named; derive `Deserialize` on the type";
        let variant = || self.doubts.unseen().into_iter().find(|word| self.unsure.contains(word));
        let unknown = self.ingredients.iter().find_map(|each| match each {
            Ingredient::Field { word, is_there, .. } if !is_there.get() => Some(word),
            _ => None,
        });
        let slip = self.doubts.conclusion().filter(|_| variant().is_some());
        self.doubts.refusal().cloned().or(slip).or_else(|| {
            let variant = variant().map(|word| {
                format!("the variant {} {REMEDY}, or put the name in quotes", quoted(&word))
            });
            variant
                .or(unknown.map(|word| format!("the field of {} {REMEDY}", quoted(word))))
                .filter(|_| saw_all)
        })
    }
}

/// `None` if a value is no number.
fn summary<'a>(
    statistic: Statistic,
    values: impl Iterator<Item = Operand<'a>>,
) -> Option<Operand<'a>> {
    if statistic == Statistic::Count {
        return Some(Operand::Int(values.filter(|value| value.counts()).count() as i128));
    }
    let (mut all, mut count) = (None, 0);
    for value in values {
        value.number()?;
        let value = if let Operand::Bool(flag) = value { Operand::Int(flag.into()) } else { value };
        count += 1;
        all = Some(match (all, statistic) {
            (None, _) => value,
            (Some(all), Statistic::Min) => {
                if value.order(all)?.is_lt() {
                    value
                } else {
                    all
                }
            }
            (Some(all), Statistic::Max) => {
                if value.order(all)?.is_gt() {
                    value
                } else {
                    all
                }
            }
            (Some(all), _) => value.arithmetic(Operator::Add, all)?,
        });
    }
    match (all, statistic) {
        (Some(sum), Statistic::Mean) => sum.arithmetic(Operator::Divide, Operand::Int(count)),
        (None, Statistic::Sum) => Some(Operand::Int(0)),
        _ => Some(all.unwrap_or(Operand::None)),
    }
}

impl PredicateWords<'_> {
    fn formula(&mut self, expression: &Expression) -> Result<Formula> {
        let formula = Formula::new(expression, self)?;
        self.settle(formula).map_err(Error::input)
    }

    /// Checks the variants. A check is true or false, so no value is unequal to any, and is neither
    /// less nor greater.
    fn settle(&mut self, formula: Formula) -> Result<Formula, String> {
        let known = |inner, otherwise| Formula::TruthOr(Box::new(inner), otherwise);
        let Predicate { ingredients, unsure, .. } = &mut self.predicate;
        let check = |subject: &Formula, word: &str| match subject {
            Formula::Input(input) if let Ingredient::Field { typed, .. } = &ingredients[*input] => {
                typed.check_variant(word)
            }
            _ => Ok(false),
        };
        Ok(match formula {
            Formula::IsVariant(subject, word) => {
                unsure.extend((!check(&subject, &word)?).then(|| word.clone()));
                known(Formula::IsVariant(subject, word), false)
            }
            Formula::Not(inner) => Formula::Not(Box::new(known(self.settle(*inner)?, false))),
            Formula::Binary(operator, operands) => {
                if let [subject, Formula::Literal(Value::Text(word))]
                | [Formula::Literal(Value::Text(word)), subject] = &*operands
                {
                    check(subject, word)?;
                }
                let [left, right] = (*operands).map(|each| self.settle(each));
                let both = Formula::Binary(operator, Box::new([left?, right?]));
                match operator {
                    Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide => {
                        both
                    }
                    _ => known(both, operator == Operator::Unequal),
                }
            }
            other => other,
        })
    }

    fn add(&mut self, ingredient: Ingredient) -> Formula {
        self.predicate.ingredients.push(ingredient);
        Formula::Input(self.predicate.ingredients.len() - 1)
    }

    fn observation(&mut self, view: View, name: &str) -> Result<(Option<usize>, bool, TypedField)> {
        paths::check_field(&view, name, false, self.top)?;
        let (typed, own, views) = (
            TypedField::observed(&view, name, self.top),
            paths::members(&view),
            &mut self.predicate.views,
        );
        let number = views.iter().position(|known| *known == view).unwrap_or(views.len());
        views.extend((number == views.len()).then(|| view.clone()));
        let first = self
            .members
            .as_mut()
            .filter(|_| own.is_some())
            .map(|first| *first.get_or_insert(number));
        match (&own, first) {
            (Some(_), None) => Err(Error::input(format_args!(
                "`{view}` has a value for each member; take their `count`, `sum`, `min`, `max` or `mean`"
            ))),
            (Some(_), Some(first)) if paths::members(&views[first]) != own => {
                Err(Error::input("a statistic is over the members of one collection"))
            }
            _ => Ok((Some(number), own.is_some(), typed)),
        }
    }
}

impl Vocabulary for PredicateWords<'_> {
    fn word(&mut self, word: &str) -> Result<Option<Formula>> {
        let port = self.outputs.zip(paths::port(word, self.top));
        let observed =
            self.outputs.is_none().then(|| paths::observation(word, self.top).ok()).flatten();
        let ((view, is_of_members, typed), name) = match (port, observed) {
            (Some((_, port)), _) if port.senders.is_some() => {
                return Err(Error::input(
                    "only the outputs of the top model count; couple that port to one",
                ));
            }
            (Some((_, port)), _) if *self.predicate.port.get_or_insert(port.name) != port.name => {
                return Err(Error::input("it is about one output, and names two ports"));
            }
            (Some((shape, port)), _) => {
                let name = port.field.unwrap_or_default();
                ((None, false, TypedField::emitted(shape, port.name, &name)), name)
            }
            (_, Some((view, name))) => (self.observation(view, &name)?, name),
            _ => {
                return Ok(field(&self.parameters.0, &paths::dotted(word))
                    .filter(|it| **it != Value::Empty || self.parameters.find(word).is_some())
                    .cloned()
                    .map(Formula::Literal));
            }
        };
        let is_there = Cell::new(typed.check().map_err(Error::input)? || name.is_empty());
        Ok(Some(self.add(Ingredient::Field {
            word: word.into(),
            view,
            is_of_members,
            name,
            typed,
            is_there,
        })))
    }

    fn unknown(&self, word: &str) -> Error {
        let ports = self.top.description().outputs;
        match paths::observation(word, self.top) {
            _ if self.outputs.is_some() => Error::input(names::unknown(
                "output port",
                word,
                ports.iter().map(|port| port.name),
            )),
            _ if paths::port(word, self.top).is_some() => Error::input(format_args!(
                "{} is a port, and a check is of what `#[observe]` functions give at one date",
                quoted(word)
            )),
            found => found
                .err()
                .unwrap_or_else(|| Error::input(format_args!("{} is not known", quoted(word)))),
        }
    }

    fn call(&mut self, Call { statistic, argument, filter }: &Call) -> Result<Formula> {
        if matches!(statistic, Statistic::Last | Statistic::Sd | Statistic::Quantile(_))
            || self.members.is_some()
        {
            return Err(Error::input(
                "a check takes one `count`, `sum`, `min`, `max` or `mean` over members at a time",
            ));
        }
        self.members = Some(None);
        let (argument, filter) =
            (self.formula(argument)?, filter.as_ref().map(|it| self.formula(it)).transpose()?);
        let view = self.members.take().flatten().ok_or_else(|| {
            Error::input("in a check a statistic is over members, so its path needs a `[*]`")
        })?;
        Ok(self.add(Ingredient::Members(view, *statistic, argument, filter)))
    }
}
