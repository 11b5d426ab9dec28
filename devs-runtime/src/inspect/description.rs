//! The declaration of a model, as data.

use alloc::string::String;
use alloc::vec::Vec;

use crate::model::ports::{Message, Ports};

/// What a model declares: ports, functions and couplings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The input ports.
    pub inputs: Vec<Port>,
    /// The output ports.
    pub outputs: Vec<Port>,
    /// The requests and observations.
    pub functions: Vec<Function>,
    /// The couplings; none for an atomic.
    pub couplings: &'static [Coupling],
}

/// A port.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name.
    pub name: &'static str,
    /// The type that it carries.
    pub payload: String,
}

/// A request or an observation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Function {
    /// Its name.
    pub name: &'static str,
    /// The type of a request's question; `None` for an observation.
    pub question: Option<String>,
    /// The type that it returns.
    pub answer: String,
    pub(crate) takes_cx: bool,
    /// The fields and variants of that type, if it has serde's `Serialize` and `Deserialize`.
    #[cfg(feature = "serde")]
    pub shape: super::TypeShape,
}

/// A request or an observation, with the full names of its types.
#[derive(Clone, Copy, Debug)]
pub struct FunctionType {
    /// The function's name.
    pub name: &'static str,
    /// The type of a request's question; `None` for an observation.
    pub question: Option<&'static str>,
    /// The returned type.
    pub answer: &'static str,
    /// Whether it is an atomic's, and takes `cx`.
    pub takes_cx: bool,
    /// The names that it declares.
    pub shape: crate::support::AnswerShape,
}

/// One line of a `couplings` block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coupling {
    /// Which sort it is.
    pub kind: CouplingKind,
    /// The sender.
    pub from: End,
    /// The receiver, or the function that is asked.
    pub to: End,
    /// The whole line, as written.
    pub text: &'static str,
}

/// The sorts of coupling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CouplingKind {
    /// EIC: from the coupled model's input to a component.
    ExternalInput,
    /// IC: between components.
    Internal,
    /// EOC: from a component to the coupled model's output.
    ExternalOutput,
    /// A request or an observation, whose answer comes back to this port of the sender.
    Question(&'static str),
    /// A child's function, offered as the coupled model's own.
    Forward,
}

/// One end of a [`Coupling`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct End {
    /// The component, or `None` for the coupled model itself.
    pub component: Option<&'static str>,
    /// The port or function.
    pub port: &'static str,
}

impl Coupling {
    #[doc(hidden)]
    #[must_use]
    pub const fn new(
        kind: CouplingKind,
        [from, to]: [(&'static str, &'static str); 2],
        text: &'static str,
    ) -> Self {
        const fn end((component, port): (&'static str, &'static str)) -> End {
            End { component: if component.is_empty() { None } else { Some(component) }, port }
        }
        Self { kind, from: end(from), to: end(to), text }
    }
}

impl Description {
    pub(crate) fn new<P: Ports>(
        signatures: &[FunctionType],
        couplings: &'static [Coupling],
    ) -> Self {
        Self {
            inputs: ports(P::Input::NAMES, &P::Input::type_names()),
            outputs: ports(P::Output::NAMES, &P::Output::type_names()),
            functions: signatures.iter().map(function).collect(),
            couplings,
        }
    }
}

fn ports(names: &[&'static str], types: &[&str]) -> Vec<Port> {
    names.iter().zip(types).map(|(name, full)| Port { name, payload: unqualified(full) }).collect()
}

fn function(signature: &FunctionType) -> Function {
    let question = signature.question.map(unqualified);
    Function {
        name: signature.name,
        question,
        takes_cx: signature.takes_cx,
        answer: unqualified(signature.answer),
        #[cfg(feature = "serde")]
        shape: signature.shape.0,
    }
}

/// `alloc::vec::Vec<shop::Job>` becomes `Vec<Job>`.
fn unqualified(full: &str) -> String {
    let mut short = String::new();
    for piece in full.split("::") {
        short.truncate(
            short
                .trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii())
                .len(),
        );
        short.push_str(piece);
    }
    short
}

/// What a model's type declares, which is known even while there is no model of that type.
#[derive(Clone, Debug)]
pub struct Outline {
    pub(crate) name: &'static str,
    pub(crate) description: Description,
    pub(crate) components: Vec<ComponentOutline>,
}

impl Outline {
    /// The name of the type.
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its ports, functions and couplings.
    #[must_use]
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Its components. A type may hold itself, so their outlines can go on without end.
    pub fn components(&self) -> impl Iterator<Item = DeclaredComponent> {
        let declared = |&(name, is_collection, member): &ComponentOutline| DeclaredComponent {
            name,
            is_collection,
            outline: member(),
        };
        self.components.iter().map(declared)
    }
}

/// A component of an [`Outline`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeclaredComponent {
    /// Its name.
    pub name: &'static str,
    /// Whether it is a collection.
    pub is_collection: bool,
    /// The outline of what it holds. A `#[choice]` has none.
    pub outline: Option<Outline>,
}

/// A component's name, whether it is a collection, and the outline of its members.
pub type ComponentOutline = (&'static str, bool, fn() -> Option<Outline>);

/// What the type `M` declares.
#[must_use]
pub fn outline<M: crate::Model>() -> Option<Outline> {
    <M::State as crate::simulator::protocol::Simulator>::outline()
}
