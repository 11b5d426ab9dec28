//! Parameters, ports and observations as variables. A value reference is an index in their list.

use std::collections::HashSet;
use std::ops::Range;

use devs_runtime::inspect::{Part, Port};
use devs_runtime::{DynSimulation, Value};

use crate::Result;
use crate::scalar::{Scalar, ScalarKind};
use crate::shape::{PayloadShape, PortTracer};

/// The members of a larger collection get no variables.
const MOST_MEMBERS: usize = 1000;

pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) kind: ScalarKind,
    pub(crate) role: VariableRole,
    pub(crate) start: Scalar,
}

#[derive(PartialEq)]
pub(crate) enum VariableRole {
    Time,
    /// With its name in the model.
    Parameter(String),
    /// A parameter of the FMU itself.
    Setting,
    Input,
    Output,
    /// With its path, and the field of its value.
    Observation(String, Option<String>),
    /// The clock that ticks at the model's next event.
    Countdown,
}

pub(crate) struct PortVariables {
    pub(crate) name: &'static str,
    pub(crate) shape: PayloadShape,
    pub(crate) clock: usize,
    pub(crate) count: usize,
    /// An input's `on_change`, or an output's `time`.
    pub(crate) extra: usize,
    pub(crate) fields: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Variables {
    pub(crate) all: Vec<Variable>,
    pub(crate) inputs: Vec<PortVariables>,
    pub(crate) outputs: Vec<PortVariables>,
    pub(crate) seed: usize,
    pub(crate) classic: usize,
    /// The paths that have variables.
    pub(crate) observed: HashSet<String>,
    /// What the FMU's maker should know.
    pub(crate) notes: Vec<String>,
    names: HashSet<String>,
}

impl Variables {
    pub(crate) fn new(
        parameters: &[(String, Value)],
        sample: &mut DynSimulation<'_>,
        inputs: PortTracer,
        outputs: Option<PortTracer>,
    ) -> Result<Self> {
        let (mut all, ports) = (Self::default(), sample.part().description());
        all.add("", "time", ScalarKind::Time, VariableRole::Time);
        all.inputs = ports.inputs.iter().map(|port| all.port(port, true, Some(inputs))).collect();
        all.outputs = ports.outputs.iter().map(|port| all.port(port, false, outputs)).collect();
        for (name, default) in parameters {
            let kind = ScalarKind::of_value(default);
            let at = all.add("parameter", name, kind, VariableRole::Parameter(name.clone()));
            all.all[at].start = kind.scalar(default).unwrap_or(kind.blank());
        }
        for (path, of) in observations(sample.part(), &mut all.notes) {
            let value = sample.observe(&path)?.pop().map_or(Value::Empty, |(_, value)| value);
            all.observation(path, &of, &value);
        }
        all.seed = all.add("fmu", "seed", ScalarKind::Unsigned, VariableRole::Setting);
        all.classic = all.add("fmu", "classic", ScalarKind::Boolean, VariableRole::Setting);
        all.add("fmu", "next_event", ScalarKind::Clock, VariableRole::Countdown);
        Ok(all)
    }

    /// A name that is taken gets `prefix` in front.
    fn add(&mut self, prefix: &str, name: &str, kind: ScalarKind, role: VariableRole) -> usize {
        let mut name = name.replace(char::is_control, " ");
        while !self.names.insert(name.clone()) {
            name = format!("{prefix}.{name}");
        }
        self.all.push(Variable { name, kind, role, start: kind.blank() });
        self.all.len() - 1
    }

    fn port(&mut self, port: &Port, is_input: bool, tracer: Option<PortTracer>) -> PortVariables {
        let Port { name, payload, .. } = port;
        let by_name = || match &**payload {
            "()" => Some(PayloadShape::Unit),
            plain => ScalarKind::of_type(plain).map(PayloadShape::Leaf),
        };
        let shape = tracer.map_or_else(by_name, |trace| trace(name)).unwrap_or_else(|| {
            let cause = match tracer {
                Some(_) => format!("the fields of `{payload}` cannot be told from its type"),
                None => "to get its fields, derive `Deserialize` for every output".into(),
            };
            self.notes.push(format!("the port `{name}` is one variable of JSON; {cause}"));
            PayloadShape::WHOLE
        });
        let prefix = if is_input { "input" } else { "output" };
        let role = || if is_input { VariableRole::Input } else { VariableRole::Output };
        let clock = self.add(prefix, name, ScalarKind::Clock, role());
        let own = self.all[clock].name.clone();
        let mut add = |key: &str, kind, role| self.add(prefix, &format!("{own}.{key}"), kind, role);
        let count = add("count", ScalarKind::Unsigned, role());
        let extra = match is_input {
            true => add("on_change", ScalarKind::Boolean, VariableRole::Setting),
            false => add("time", ScalarKind::Time, role()),
        };
        for (field, kind) in shape.leaves() {
            let is_own = matches!(&*field, "" | "count" | "on_change" | "time")
                || field.starts_with(|first: char| first.is_ascii_digit());
            let key = if is_own { format!("value.{field}") } else { field };
            add(key.trim_end_matches('.'), kind, role());
        }
        self.all[extra].start = if is_input { Scalar::Boolean(true) } else { Scalar::Float(0.0) };
        PortVariables { name, shape, clock, count, extra, fields: extra + 1..self.all.len() }
    }

    /// `of` is the name of its type, and `value` what it gives at the start.
    fn observation(&mut self, path: String, of: &str, value: &Value) {
        use ScalarKind::{Boolean, Float, Signed, Text, Time, Unsigned};
        let optional = of.strip_prefix("Option<").and_then(|rest| rest.strip_suffix('>'));
        let parts = match (ScalarKind::of_type(of), optional.and_then(ScalarKind::of_type), value) {
            (Some(kind), ..) | (_, Some(kind @ Time), _) => vec![(None, kind)],
            (_, Some(Boolean | Float | Signed | Unsigned), _) => vec![(None, Float)],
            // A map has a generic type, and a variant a single field.
            _ if of.contains('<') => vec![(None, ScalarKind::Json)],
            (.., Value::Record(fields)) if fields.len() > 1 => fields
                .iter()
                .map(|(key, it)| (Some(key.clone()), ScalarKind::of_value(it)))
                .collect(),
            (.., Value::Record(_)) => vec![(None, Text)],
            _ => vec![(None, ScalarKind::of_value(value))],
        };
        for (key, kind) in parts {
            let name = key.iter().fold(path.clone(), |path, key| format!("{path}.{key}"));
            self.add("observation", &name, kind, VariableRole::Observation(path.clone(), key));
        }
        self.observed.insert(path);
    }
}

/// The path and the type of each observation in the part of the model that cannot change.
pub(crate) fn observations(top: Part<'_>, notes: &mut Vec<String>) -> Vec<(String, String)> {
    let (mut all, mut parts) = (Vec::new(), vec![(String::new(), top)]);
    while let Some((path, part)) = parts.pop() {
        let own = part.description().functions.into_iter().filter(|it| it.question.is_none());
        all.extend(own.map(|function| (format!("{path}{}", function.name), function.answer)));
        let first = parts.len();
        for component in part.components() {
            let cause = match component.is_dynamic() {
                true => "come and go".to_owned(),
                false if component.members().count() > MOST_MEMBERS => {
                    format!("are more than {MOST_MEMBERS}")
                }
                false => {
                    parts.extend(component.members().map(|(at, it)| (format!("{path}{at}."), it)));
                    continue;
                }
            };
            let name = component.name();
            notes.push(format!("the members of `{path}{name}` {cause}, so they have no variables"));
        }
        parts[first..].reverse();
    }
    all
}
