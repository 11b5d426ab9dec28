//! An [`Ode`] through serde.
//!
//! Version 1 has the first four fields. A format without names cannot tell whether a fifth follows,
//! so version 2 has a mark in the place of `steps`, and the count further on.

use std::fmt;
use std::marker::PhantomData;

use devs_runtime::Time;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Ode, Searching};
use crate::qss::watch::CrossingWatch;
use crate::qss::{System, Threshold, Variable};

const FIELDS: &[&str] = &["system", "variables", "thresholds", "steps", "more"];
/// No run takes so many steps, and formats whose integers are signed can hold it.
const MARK: u64 = i64::MAX as u64;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Ode")]
struct StoredOde<S> {
    system: S,
    variables: Vec<(Variable, Time)>,
    thresholds: Vec<(Threshold, Time)>,
    steps: u64,
    more: Option<MoreOfOde>,
}

#[derive(Serialize, Deserialize)]
enum MoreOfOde {
    Version2 { steps: u64, search: Searching },
}

impl<S, const N: usize> Serialize for Ode<S, N>
where
    S: Serialize + System<N>,
{
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        let Self { system, variables, thresholds, steps, search } = self;
        let (variables, thresholds) = (variables.clone(), thresholds.clone());
        let more = Some(MoreOfOde::Version2 { steps: *steps, search: search.clone() });
        StoredOde { system, variables, thresholds, steps: MARK, more }.serialize(serializer)
    }
}

impl<'de, S, const N: usize> Deserialize<'de> for Ode<S, N>
where
    S: Deserialize<'de> + System<N>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredOde { system, variables, thresholds, steps, more } =
            deserializer.deserialize_struct("Ode", FIELDS, OdeVisitor(PhantomData))?;
        let (steps, mut search) = match more {
            Some(MoreOfOde::Version2 { steps, search }) => (steps, search),
            None => (steps, Searching::default()),
        };
        if variables.len() != N {
            let stored = variables.len();
            return Err(Error::custom(format!(
                "{stored} variables are stored for a system of {N}"
            )));
        }
        search.settled.truncate(N);
        search.watches.resize(search.watches.len().max(thresholds.len()), CrossingWatch::default());
        Ok(Self { system, variables, thresholds, steps, search })
    }
}

struct OdeVisitor<S>(PhantomData<S>);

impl<'de, S: Deserialize<'de>> Visitor<'de> for OdeVisitor<S> {
    type Value = StoredOde<S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an `Ode`")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        StoredOde::deserialize(MapAccessDeserializer::new(map))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let missing = |position: usize| A::Error::missing_field(FIELDS[position]);
        let system = fields.next_element()?.ok_or_else(|| missing(0))?;
        let variables = fields.next_element()?.ok_or_else(|| missing(1))?;
        let thresholds = fields.next_element()?.ok_or_else(|| missing(2))?;
        let steps = fields.next_element()?.ok_or_else(|| missing(3))?;
        let more = match steps {
            MARK => fields.next_element()?.ok_or_else(|| missing(4))?,
            _ => None,
        };
        Ok(StoredOde { system, variables, thresholds, steps, more })
    }
}
