//! A directed graph with a time on each edge, as a table of `from,to,length`.

use std::collections::BTreeMap;
use std::path::Path;

use devs::Time;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize)]
pub struct Edge {
    pub from: String,
    pub to: String,
    pub length: Time,
}

/// An edge of a path, with the dates at which a pulse enters and leaves it.
#[derive(Clone, Debug, Serialize)]
pub struct Leg {
    pub from: String,
    pub to: String,
    pub start: Time,
    pub end: Time,
}

#[derive(Debug)]
pub struct Graph {
    pub edges: Vec<Edge>,
    leaving: BTreeMap<String, Vec<usize>>,
}

impl Graph {
    pub fn new(edges: Vec<Edge>) -> Result<Self, String> {
        let mut leaving = BTreeMap::<_, Vec<_>>::new();
        for (index, Edge { from, to, length }) in edges.iter().enumerate() {
            if from.is_empty() || to.is_empty() || length.is_never() {
                return Err(format!("edge {} needs two ends and a finite length", index + 1));
            }
            leaving.entry(from.clone()).or_default().push(index);
        }
        if edges.is_empty() {
            Err("the graph has no edge".into())
        } else {
            Ok(Self { edges, leaving })
        }
    }

    /// The graph in `file`, or else `sample`, whose lengths are whole.
    pub fn read(file: Option<&Path>, sample: &[(&str, &str, u64)]) -> Result<Self, String> {
        let edge = |&(from, to, length): &(&str, &str, u64)| Edge {
            from: from.into(),
            to: to.into(),
            length: Time::secs(length),
        };
        Self::new(match file {
            Some(file) => devs::lab::read_table(file).map_err(|error| error.to_string())?,
            None => sample.iter().map(edge).collect(),
        })
    }

    /// The edges that leave `node`.
    pub fn leaving(&self, node: &str) -> &[usize] {
        self.leaving.get(node).map_or(&[], Vec::as_slice)
    }

    /// The edges that go on from `edge`.
    pub fn after(&self, edge: usize) -> &[usize] {
        self.leaving(&self.edges[edge].to)
    }

    /// A pulse that rests for this long has died out.
    pub fn patience(&self) -> Time {
        self.edges.iter().map(|edge| edge.length).max().unwrap_or_default() + Time::secs(1)
    }

    pub fn leg(&self, edge: usize, start: Time) -> Leg {
        let Edge { from, to, length } = self.edges[edge].clone();
        Leg { from, to, start, end: start + length }
    }
}
