//! Finding out, at the user's own type, whether a model can be saved and can cross ranks.
//!
//! As in `search`, method lookup on `&ModelProbe` takes the first trait whose bounds hold.

use std::sync::Arc;

use devs_runtime::ranks::{Codec, Shareable, Transport};
use devs_runtime::{BoxError, DynOptions, Input, Model, Settings, Simulation, Time, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::probe::ModelProbe;
use crate::error::Error;

/// The format of checkpoints of version 1, and of what crosses ranks.
pub struct Postcard;

impl Codec for Postcard {
    fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>, BoxError> {
        Ok(postcard::to_stdvec(value)?)
    }

    fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, BoxError> {
        match postcard::take_from_bytes(bytes)? {
            (value, []) => Ok(value),
            _ => Err("there are bytes left over".into()),
        }
    }
}

/// How to save and restore a simulation.
#[expect(clippy::type_complexity)]
pub struct Storing<M: Model> {
    pub(crate) enable: fn(DynOptions<M>) -> DynOptions<M>,
    pub(super) version_1: fn(&[u8]) -> Result<Simulation<M>, BoxError>,
    pub(super) digest: fn(&[(Time, Input<M>)], u32) -> Result<u32, BoxError>,
}

/// From version 2 on it goes through values, in which a `HashMap` has one order.
fn digest<I: Serialize>(events: &[(Time, I)], version: u32) -> Result<u32, BoxError> {
    if version == 1 {
        return Ok(crc32fast::hash(&Postcard::encode(events)?));
    }
    let mut digest = crc32fast::Hasher::new();
    for event in events {
        digest.update(&Postcard::encode(&Value::from_serialize(event)?)?);
    }
    Ok(digest.finalize())
}

pub(super) fn refusal() -> Error {
    Error::input(
        "this model cannot be saved: derive serde's `Serialize` and `Deserialize` on every atomic, \
         on `#[data]`, and on the payloads of the top model's inputs, of timers and of atomics that use \
         `cx.send` or ask questions; `devs::lab::assert_storable::<Model>()` has the compiler name what is missing",
    )
}

/// Compiles if a simulation of `M` can be saved, and otherwise names the type that stands in the way.
pub fn assert_storable<M: Model<State: Serialize + DeserializeOwned>>()
where
    Input<M>: Serialize + DeserializeOwned,
{
}

/// The outputs of the members of each collection in `top`, with their types.
pub(super) fn unshareable(top: devs_runtime::inspect::Part<'_>) -> Error {
    let mut ports = Vec::new();
    top.walk(|path, part| {
        for component in part
            .components()
            .filter(|component| component.is_collection() && !component.is_dynamic())
        {
            let outputs =
                component.members().take(1).flat_map(|(_, member)| member.description().outputs);
            let dot = if path.segments().is_empty() { "" } else { "." };
            ports.extend(outputs.map(|port| {
                format!("`{path}{dot}{}[*].{}: {}`", component.name(), port.name, port.payload)
            }));
        }
    });
    ports.truncate(20);
    Error::input(format_args!(
        "the outputs of a `Many` cross ranks, so their payloads need serde's `Serialize` and `Deserialize`, and one of these lacks them: {}",
        ports.join(", ")
    ))
}

/// How to start one rank's part of a simulation.
pub type Sharing<M> = fn(M, Settings, &Arc<dyn Transport>) -> Simulation<M>;

/// For a model whose states and inputs have serde's traits.
pub trait Storable<M: Model> {
    /// How to save it.
    fn storage(&self) -> Option<Storing<M>>;
}

/// For any other.
pub trait Unstorable<M: Model> {
    /// None.
    fn storage(&self) -> Option<Storing<M>> {
        None
    }
}

impl<M: Model> Storable<M> for &ModelProbe<M>
where
    Simulation<M>: Serialize + DeserializeOwned,
    Input<M>: Serialize,
{
    fn storage(&self) -> Option<Storing<M>> {
        Some(Storing { enable: DynOptions::storable, version_1: Postcard::decode, digest })
    }
}

impl<M: Model> Unstorable<M> for ModelProbe<M> {}

/// For a model in whose `Many` collections the outputs have serde's traits.
pub trait Shared<M: Model> {
    /// How to start it on ranks.
    fn sharing(&self) -> Option<Sharing<M>>;
}

/// For any other.
pub trait Unshared<M: Model> {
    /// None.
    fn sharing(&self) -> Option<Sharing<M>> {
        None
    }
}

impl<M: Shareable<Postcard>> Shared<M> for &ModelProbe<M> {
    fn sharing(&self) -> Option<Sharing<M>> {
        cfg!(feature = "mpi").then_some(M::start_on_ranks)
    }
}

impl<M: Model> Unshared<M> for ModelProbe<M> {}
