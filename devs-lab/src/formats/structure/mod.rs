//! A model's structure, with each collection as one stack: as data, as a tree and as a graph.

mod graph;
mod graphviz;
mod mermaid;
mod tree;

use devs_runtime::inspect::{Component, CouplingKind, DeclaredComponent, Outline, Part};
pub(crate) use graphviz::graphviz;
pub(crate) use mermaid::mermaid;
use serde::Serialize;
pub(crate) use tree::tree;

/// How deep an outline goes. Only a recursive model is deeper, and its levels repeat.
const DEEPEST: usize = 24;

#[derive(Debug, Default, Serialize)]
pub(crate) struct ModelTree {
    /// The component's name; empty for the top model.
    pub(crate) name: &'static str,
    /// The model's type; `None` where a component holds no model at the start.
    #[serde(rename = "type")]
    pub(crate) model: Option<&'static str>,
    pub(crate) atomic: bool,
    /// The size of a collection. The rest describes its first member.
    pub(crate) members: Option<usize>,
    pub(crate) inputs: Vec<TypedName>,
    pub(crate) outputs: Vec<TypedName>,
    pub(crate) observations: Vec<TypedName>,
    /// Of a collection that starts empty, the path and the type of each observation that a member
    /// will have, its own or one below it.
    #[serde(skip)]
    pub(crate) expected: Vec<(String, String)>,
    pub(crate) requests: Vec<TypedName>,
    pub(crate) components: Vec<ModelTree>,
    pub(crate) couplings: Vec<Wire>,
    /// Whether its components and couplings are left out, because it lies too deep.
    pub(crate) cut: bool,
}

#[derive(Debug, Serialize)]
pub(crate) struct TypedName {
    pub(crate) name: &'static str,
    #[serde(rename = "type")]
    pub(crate) of: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct Wire {
    pub(crate) kind: Kind,
    pub(crate) from: WireEnd,
    pub(crate) to: WireEnd,
    /// The asker's port that takes the answer to a question.
    pub(crate) answer: Option<&'static str>,
    pub(crate) text: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct WireEnd {
    /// `None` for the coupled model itself.
    pub(crate) component: Option<&'static str>,
    pub(crate) port: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Kind {
    Eic,
    Ic,
    Eoc,
    #[serde(rename = "question")]
    Question,
    #[serde(rename = "forward")]
    Forward,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Eic => "EIC",
            Self::Ic => "IC",
            Self::Eoc => "EOC",
            Self::Question => "question",
            Self::Forward => "forward",
        }
    }

    pub(crate) fn colour(self) -> &'static str {
        match self {
            Self::Eic => "#0072b2",
            Self::Ic => "#3c3c3c",
            Self::Eoc => "#d55e00",
            Self::Question | Self::Forward => "#009e73",
        }
    }
}

impl ModelTree {
    pub(crate) fn of(top: Part<'_>) -> Self {
        Self::at(top, 0)
    }

    fn at(part: Part<'_>, depth: usize) -> Self {
        let description = part.description();
        let ports = |ports: Vec<devs_runtime::inspect::Port>| {
            ports.into_iter().map(|port| TypedName { name: port.name, of: port.payload }).collect()
        };
        let atomic = part.state().is_some();
        let mut outline = Self {
            model: Some(part.name()),
            atomic,
            inputs: ports(description.inputs),
            outputs: ports(description.outputs),
            cut: depth == DEEPEST && !atomic,
            ..Self::default()
        };
        for function in description.functions {
            let (name, answer) = (function.name, function.answer);
            match function.question {
                Some(question) => {
                    outline
                        .requests
                        .push(TypedName { name, of: format!("{question} -> {answer}") });
                }
                None => outline.observations.push(TypedName { name, of: answer }),
            }
        }
        if !outline.cut {
            outline.components = part.components().map(|c| Self::component(c, depth + 1)).collect();
            outline.couplings = description.couplings.iter().map(link).collect();
        }
        outline
    }

    fn component(component: Component<'_>, depth: usize) -> Self {
        let first = component.members().next().map(|(_, member)| Self::at(member, depth));
        let members = component.is_collection().then(|| component.members().count());
        let outline = component.member_outline().filter(|_| first.is_none());
        let expected = outline.map(|member| declared(&member, &[])).unwrap_or_default();
        Self { name: component.name(), members, expected, ..first.unwrap_or_default() }
    }

    /// `clerks: Clerk × 3`.
    pub(crate) fn title(&self) -> String {
        match self.name {
            "" => self.subtitle(),
            name => format!("{name}: {}", self.subtitle()),
        }
    }

    pub(crate) fn subtitle(&self) -> String {
        match (self.model, self.members) {
            (Some(model), Some(members)) => format!("{model} × {members}"),
            (Some(model), None) => model.to_owned(),
            (None, _) => "none at the start".to_owned(),
        }
    }

    /// The path and the type of each observation here and below, with `*` for an index.
    pub(crate) fn observations(&self) -> Vec<(String, String)> {
        let own = self.observations.iter().map(|own| (own.name.to_owned(), own.of.clone()));
        let below = self.components.iter().flat_map(|component| {
            let index = if component.members.is_some() { "[*]" } else { "" };
            let under = move |(path, of)| (format!("{}{index}.{path}", component.name), of);
            component.observations().into_iter().map(under)
        });
        own.chain(self.expected.iter().cloned()).chain(below).collect()
    }
}

/// The observations of a type and of its components. One that holds itself is entered once.
fn declared(model: &Outline, within: &[&str]) -> Vec<(String, String)> {
    if within.contains(&model.name()) || within.len() == DEEPEST {
        return Vec::new();
    }
    let own = model.description().functions.iter().filter(|function| function.question.is_none());
    let mut all: Vec<_> =
        own.map(|function| (function.name.to_owned(), function.answer.clone())).collect();
    let within = [within, &[model.name()]].concat();
    for DeclaredComponent { name, is_collection, outline: held, .. } in model.components() {
        let index = if is_collection { "[*]" } else { "" };
        let below = held.iter().flat_map(|held| declared(held, &within));
        all.extend(below.map(|(path, of)| (format!("{name}{index}.{path}"), of)));
    }
    all
}

fn link(coupling: &devs_runtime::inspect::Coupling) -> Wire {
    let end =
        |end: devs_runtime::inspect::End| WireEnd { component: end.component, port: end.port };
    let kind = match coupling.kind {
        CouplingKind::ExternalInput => Kind::Eic,
        CouplingKind::ExternalOutput => Kind::Eoc,
        CouplingKind::Question(_) => Kind::Question,
        CouplingKind::Forward => Kind::Forward,
        _ => Kind::Ic,
    };
    let answer = if let CouplingKind::Question(port) = coupling.kind { Some(port) } else { None };
    Wire { kind, from: end(coupling.from), to: end(coupling.to), answer, text: coupling.text }
}
