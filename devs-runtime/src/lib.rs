//! The runtime of `devs-dsl`: exact time, and the abstract simulators of DEVS.
//!
//! Most programs depend on `devs-dsl`, which re-exports this crate together with the macros. For a
//! chip, depend on this crate alone, renamed to `devs`, with `default-features = false` and the
//! feature `macros`. It then needs `alloc` and nothing else.
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `std` | yes | views, real time, and a model's panic as an error |
//! | `macros` | no | `#[atomic]`, `coupled!` and their like |
//! | `rayon` | no | one run on several threads |
//! | `serde` | no | saving and restoring, ranks, and `DynSimulation` |

#![no_std]
#![warn(unreachable_pub)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// What a modeller writes against.
mod error;
mod model;
mod path;
mod time;
#[cfg(feature = "std")]
mod value;

// How a model runs.
#[cfg(feature = "std")]
mod parallel;
mod routing;
mod simulation;
mod simulator;
#[cfg(feature = "serde")]
mod stored;
mod structure;

// Ways to look at a run, and to steer it.
pub mod check;
pub mod driver;
#[cfg(feature = "serde")]
mod erased;
pub mod inspect;
#[cfg(feature = "std")]
pub mod real_time;
#[cfg(feature = "std")]
pub mod view;

#[doc(hidden)]
pub mod support;

/// What errors name. It is no public interface, and is hidden from the documentation alone: the
/// compiler prints a whole path for whatever it knows to be hidden.
#[cfg_attr(doc, doc(hidden))]
pub mod __named_in_errors {
    pub use crate::support::{
        Arithmetic, AtomicOnImpl, ConstState, CouplingEnd, CouplingStart, Declared, Frozen,
        HasInputs, HasOutputs, HasTimers, IsModel, IsPayload, NoInputs, NoOutputs,
        NoRequestsOrObservations, NoTimers, Offers, OwnInput, OwnOutput, PlainData, PlainState,
        PortField, Returned, SamePayload, SamePorts, SameSort,
    };
}

#[cfg(feature = "macros")]
pub use devs_macros::{atomic, choice, coupled, ports};
#[cfg(feature = "std")]
pub use driver::state_eq::StateEq;
pub use error::{BoxError, Error, ErrorKind};
pub use model::advance::Advance;
pub use model::atomic::{Atomic, Next};
pub use model::bag::Bag;
pub use model::cx::Cx;
pub use model::elapsed::Elapsed;
pub use model::forkable::{Forkable, ReadsClock};
pub use model::outputs::Outputs;
pub use model::ports::{Message, Payload, Ports};
pub use model::random::RandomStream;
pub use path::{Path, Segment};
pub use simulation::{HalfStep, Settings, Simulation, Watched};
pub use simulator::many::Many;
pub use simulator::protocol::{Input, Model, Output};
pub use structure::{dynamic::Dynamic, links::Links};
pub use time::{Time, TimeError};
#[cfg(feature = "std")]
pub use value::Value;
#[cfg(feature = "serde")]
pub use {
    erased::{DynMessage, DynOptions, DynOutput, DynSimulation, DynWatched},
    value::{Fields, ValueError},
};
pub use {rand, rand_distr};

/// The running forms through which [`Simulation::model`] reads a model's parts.
pub mod state {
    pub use crate::simulator::atomic::AtomicState;
    pub use crate::simulator::choice::ChoiceState;
    pub use crate::simulator::collection::Collection;
    pub use crate::simulator::many::ManyState;
    pub use crate::simulator::wrappers::BoxState;
    pub use crate::structure::dynamic::DynamicState;
}

/// What a program brings to run one simulation on several processes.
#[cfg(feature = "serde")]
pub mod ranks {
    pub use crate::parallel::partition::{Codec, Shareable};
    pub use crate::parallel::ranks::Transport;
}

/// What nearly every model needs: `use devs::prelude::*;`.
pub mod prelude {
    #[cfg(feature = "macros")]
    pub use devs_macros::{atomic, choice, coupled, ports};
    pub use rand::RngExt as _;

    #[cfg(feature = "std")]
    pub use crate::view::{TestBench, View, Views};
    pub use crate::{
        Atomic, Bag, Cx, Dynamic, Links, Many, Model, Next, Outputs, Payload, Settings, Simulation,
        Time,
    };
}
