//! The outline as nodes, clusters and edges, for either graph language.

use super::{Kind, ModelTree, WireEnd};

pub(super) enum Item {
    /// A coupled model begins.
    Open {
        id: String,
        title: String,
        is_stack: bool,
    },
    Close,
    Port {
        id: String,
        name: &'static str,
    },
    Model {
        id: String,
        title: String,
        is_stack: bool,
    },
}

pub(super) struct Arrow {
    pub(super) from: String,
    pub(super) to: String,
    pub(super) kind: Kind,
    pub(super) label: String,
}

#[derive(Default)]
pub(super) struct Drawing {
    pub(super) items: Vec<Item>,
    pub(super) edges: Vec<Arrow>,
}

impl Drawing {
    /// Identifiers are made of positions, so that no name of the user's is ever one.
    pub(super) fn of(top: &ModelTree) -> Self {
        let mut graph = Self::default();
        graph.add(top, "m");
        if top.atomic {
            for (place, name) in ports(top).enumerate() {
                let (port, model) = (format!("m_p{place}"), "m".to_owned());
                graph.items.push(Item::Port { id: port.clone(), name });
                let (from, to, kind) = match place < top.inputs.len() {
                    true => (port, model, Kind::Eic),
                    false => (model, port, Kind::Eoc),
                };
                graph.edges.push(Arrow { from, to, kind, label: String::new() });
            }
        }
        graph
    }

    fn add(&mut self, model: &ModelTree, id: &str) {
        let (title, is_stack) = (model.title(), model.members.is_some());
        if !is_open(model) {
            return self.items.push(Item::Model { id: id.to_owned(), title, is_stack });
        }
        self.items.push(Item::Open { id: id.to_owned(), title, is_stack });
        for (place, name) in ports(model).enumerate() {
            self.items.push(Item::Port { id: format!("{id}_p{place}"), name });
        }
        for (place, component) in model.components.iter().enumerate() {
            self.add(component, &format!("{id}_{place}"));
        }
        self.items.push(Item::Close);
        for link in &model.couplings {
            let (from, sender) = anchor(model, id, link.from);
            let (to, receiver) = anchor(model, id, link.to);
            let ports: Vec<_> = sender.into_iter().chain(receiver).chain(link.answer).collect();
            let label = format!("{} {}", link.kind.name(), ports.join(" → ")).trim_end().to_owned();
            self.edges.push(Arrow { from, to, kind: link.kind, label });
        }
    }
}

fn is_open(model: &ModelTree) -> bool {
    !model.components.is_empty()
}

fn ports(model: &ModelTree) -> impl Iterator<Item = &'static str> {
    let functions = model.observations.iter().chain(&model.requests).filter(|_| !model.atomic);
    model.inputs.iter().chain(&model.outputs).chain(functions).map(|port| port.name)
}

/// The node at which an edge ends, and the port's name if that node does not show it.
fn anchor(owner: &ModelTree, id: &str, end: WireEnd) -> (String, Option<&'static str>) {
    let place = owner.components.iter().position(|part| Some(part.name) == end.component);
    let (model, id) = match place {
        Some(place) => (&owner.components[place], format!("{id}_{place}")),
        None => (owner, id.to_owned()),
    };
    match ports(model).position(|name| name == end.port).filter(|_| is_open(model)) {
        Some(port) => (format!("{id}_p{port}"), None),
        None => (id, Some(end.port)),
    }
}
