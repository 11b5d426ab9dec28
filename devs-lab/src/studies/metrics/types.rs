//! Holding the fields and the variants that metrics name against their types, before any run.

use devs_runtime::Value;
use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::view::View;

use super::Metrics;
use super::groups::GroupBy;
use super::plan::{FilteredFormula, MeasureSource, SignalInput};
use crate::error::Result;
use crate::formats::names::{self, quoted};
use crate::studies::expression::{Formula, Operator};

/// An input of a formula: the shape of its whole value, and the dotted path within it.
type TypedInput = (TypeShape, String);

impl Metrics {
    /// `outputs` is the shape of the top model's outputs. Returns notes of what only a run can settle.
    pub(crate) fn check_types(&mut self, top: Part<'_>, outputs: TypeShape) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for number in 0..self.measures.len() {
            let (mut check, (measure, metric)) = (
                TypeCheck { top, views: &self.views, doubts: Vec::new() },
                &mut self.measures[number],
            );
            let keys = measure.groups.iter_mut().filter_map(|group| match group {
                GroupBy::Value(key, _) => Some(key),
                _ => None,
            });
            let formulas = formulas(&mut measure.term).chain(keys).collect();
            let checked = match &mut measure.source {
                MeasureSource::Messages(port) if port.senders.is_none() => {
                    let is_struct = outputs.fields(port.name).is_some();
                    let input = |field: &String| match field.as_str() {
                        "" | "time" => TypedInput::default(),
                        "value" if !is_struct => (outputs, port.name.into()),
                        _ if field.starts_with("value.") || field == "value" => {
                            TypedInput::default()
                        }
                        _ => (outputs, format!("{}.{field}", port.name)),
                    };
                    check.inputs(&port.fields.iter().map(input).collect::<Vec<_>>(), formulas)
                }
                MeasureSource::Messages(_) => Ok(()),
                MeasureSource::Observations(signal, _) => {
                    check.signal(&mut signal.inputs, formulas)
                }
            };
            let (metric, doubts) = (*metric, check.doubts);
            checked.map_err(|cause| self.refuse(metric, cause))?;
            let name = quoted(&self.metrics[metric].entry.name);
            notes.extend(
                doubts.iter().map(|doubt| format!("{name}: as far as the type tells, {doubt}")),
            );
        }
        notes.dedup();
        Ok(notes)
    }
}

fn formulas(term: &mut FilteredFormula) -> impl Iterator<Item = &mut Formula> {
    [&mut term.value].into_iter().chain(&mut term.filter)
}

/// Whether a word such as `done.wait<=2` begins with a struct's field, and is none itself.
fn is_no_field((shape, path): &TypedInput) -> bool {
    let Some((name, _)) = path.split_once(['<', '>']) else { return false };
    let (above, field) = name.rsplit_once('.').unwrap_or(("", name));
    let whole = &path[name.len() - field.len()..];
    shape.fields(above).is_some_and(|known| known.contains(&field) && !known.contains(&whole))
}

struct TypeCheck<'a> {
    top: Part<'a>,
    views: &'a [View],
    doubts: Vec<String>,
}

impl TypeCheck<'_> {
    fn signal(&mut self, inputs: &mut [SignalInput], all: Vec<&mut Formula>) -> Result<(), String> {
        let mut typed = Vec::new();
        for input in inputs {
            typed.push(match input {
                SignalInput::Observation { view, field, .. } => {
                    (self.shape(&self.views[*view]), field.clone())
                }
                SignalInput::Total { term, signal, .. } => {
                    self.signal(&mut signal.inputs, formulas(term).collect())?;
                    TypedInput::default()
                }
            });
        }
        self.inputs(&typed, all)
    }

    fn shape(&self, view: &View) -> TypeShape {
        let mut first = None;
        view.owners().visit(self.top, |_, owner| _ = first.get_or_insert(owner));
        let mut functions = first.into_iter().flat_map(|owner| owner.description().functions);
        functions.find(|it| it.name == view.observation()).map(|it| it.shape).unwrap_or_default()
    }

    fn inputs(&mut self, inputs: &[TypedInput], all: Vec<&mut Formula>) -> Result<(), String> {
        all.into_iter().try_for_each(|formula| self.formula(formula, inputs))
    }

    fn formula(&mut self, formula: &mut Formula, inputs: &[TypedInput]) -> Result<(), String> {
        match formula {
            Formula::Input(input) => self.path(&inputs[*input]),
            Formula::IsVariant(subject, word) => {
                self.formula(subject, inputs)?;
                let Formula::Input(input) = **subject else { return Ok(()) };
                let Some(known) = inputs[input].0.variants(&inputs[input].1) else { return Ok(()) };
                if !known.contains(&word.as_str()) {
                    return Err(names::unknown("variant", word, known.iter().copied()));
                }
                // It is spelt right, so the run need not look out for a slip.
                let sides = [Formula::Input(input), Formula::Literal(Value::Text(word.clone()))];
                *formula = Formula::Binary(Operator::Equal, Box::new(sides));
                Ok(())
            }
            Formula::InputOr(input, other) if is_no_field(&inputs[*input]) => {
                *formula = (**other).clone();
                self.formula(formula, inputs)
            }
            Formula::InputOr(..) => Ok(()),
            Formula::IsMissing(inner) | Formula::TruthOr(inner, _) | Formula::Not(inner) => {
                self.formula(inner, inputs)
            }
            Formula::Binary(_, sides) => self.inputs(inputs, sides.iter_mut().collect()),
            Formula::Literal(_) | Formula::Parameter(_) => Ok(()),
        }
    }

    /// A type tells the names that it reads, and may write others too. So only a slip is refused.
    fn path(&mut self, (shape, path): &TypedInput) -> Result<(), String> {
        let mut start = 0_usize;
        for key in path.split('.').filter(|_| !path.is_empty()) {
            let above = &path[..start.saturating_sub(1)];
            let fields = shape.fields(above).map(|known| ("field", known));
            if let Some((kind, known)) =
                fields.or(shape.variants(above).map(|known| ("variant", known)))
                && !known.iter().any(|name| names::same(name, key))
            {
                let cause = names::unknown(kind, key, known.iter().copied());
                if known.iter().any(|name| names::is_slip(key, name)) {
                    return Err(cause);
                }
                self.doubts.push(cause);
                break;
            }
            start += key.len() + 1;
        }
        Ok(())
    }
}
