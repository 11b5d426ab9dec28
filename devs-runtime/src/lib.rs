//! The runtime of `devs-dsl`: exact time, the abstract simulators, views and the explorer.
//!
//! Depend on `devs-dsl`, which re-exports this crate together with the macros.

mod error;
pub mod explore;
pub mod inspect;
mod kernel;
mod model;
mod path;
pub mod real_time;
mod simulation;
#[doc(hidden)]
pub mod support;
mod time;
mod value;
pub mod view;

pub use error::{BoxError, Error, ErrorKind};
pub use kernel::node::{Input, Model, Output};
pub use kernel::{dynamic::Dynamic, links::Links, spread::many::Many};
pub use model::atomic::{Atomic, Next};
pub use model::bag::Bag;
pub use model::cx::Cx;
pub use model::elapsed::Elapsed;
pub use model::forkable::{Forkable, ReadsClock};
pub use model::outputs::Outputs;
pub use model::ports::{Message, Payload, Ports};
pub use model::random::RandomStream;
pub use path::{Path, Segment};
pub use simulation::{Settings, Simulation, Watched};
pub use time::{Time, TimeError};
pub use value::*;
pub use {rand, rand_distr};

/// The running forms through which [`Simulation::model`] reads a model's parts.
pub mod state {
    pub use crate::kernel::choice::ChoiceState;
    pub use crate::kernel::collection::Collection;
    pub use crate::kernel::dynamic::DynamicState;
    pub use crate::kernel::simulator::AtomicState;
    pub use crate::kernel::spread::many::ManyState;
    pub use crate::kernel::wrappers::BoxState;
}
