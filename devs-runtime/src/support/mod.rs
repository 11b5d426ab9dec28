//! Everything that generated code names. None of it is public interface.

mod atomics;
mod checked;
mod contexts;
mod messages;
#[cfg(feature = "std")]
mod observed;
mod select;
mod wiring;

pub use alloc::vec::Vec;
pub use core::any::type_name;
pub use core::fmt;
pub use core::option::Option::{self, None, Some};
pub use core::result::Result;

pub use atomics::*;
pub use checked::*;
pub use contexts::*;
pub use messages::*;
#[cfg(feature = "std")]
pub use observed::*;
pub use select::*;
#[cfg(feature = "serde")]
pub use serde;
pub use wiring::*;

#[cfg(feature = "std")]
pub use crate::driver::LeafVisitor;
#[cfg(feature = "std")]
pub use crate::inspect::description::FunctionType;
#[cfg(feature = "std")]
pub use crate::inspect::description::{ComponentOutline, Coupling, CouplingKind, outline};
pub use crate::inspect::hooks::Held;
pub use crate::inspect::simulators::debug_coupled;
pub use crate::model::declared::{Declared, NoTimer};
pub use crate::model::switch::{Off, On};
#[cfg(feature = "serde")]
pub use crate::parallel::partition::{Codec, Partition, Sharing};
#[cfg(feature = "std")]
pub use crate::parallel::{Parallel, route_parallel, shard::routes};
pub use crate::routing::pending::Round;
pub use crate::routing::ports::*;
pub use crate::routing::questions::{
    Function, Inquiry, NoRequestsOrObservations, Offers, Questions,
};
pub use crate::simulator::atomic::{atomic_state, evaluate};
pub use crate::simulator::choice::{Choice, Either, SamePorts};
pub use crate::simulator::collection::collection;
pub use crate::simulator::component::Component;
pub use crate::simulator::coupled::{Coordinator, Coupled, Visitor, route_from};
pub use crate::simulator::many::many;
pub use crate::simulator::nesting::Nesting;
pub use crate::simulator::numbering::{Extent, extent};
pub use crate::simulator::protocol::Simulator;
pub use crate::simulator::step::Step;
#[cfg(feature = "serde")]
pub use crate::stored::parts::{
    NewtypeVariant, UnitVariant, read_coupled, read_enum, write_coupled,
};
pub use crate::structure::changes::StructureChanges;
pub use crate::structure::dynamic::{DynamicPorts, change_members, dynamic};
pub use crate::structure::links::{LinksPorts, change_links};
pub use crate::{
    __route_members as route_members, __with_serde as with_serde, __with_std as with_std,
};

/// Routes a collection's outputs. The second group of arguments is for threads and ranks.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __route_members {
    (($($serial:tt)*) ($($parallel:tt)*)) => { $crate::support::route_parallel($($serial)* $($parallel)*) };
}

/// Routes a collection's outputs. The second group of arguments is for threads and ranks.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __route_members {
    (($($serial:tt)*) $parallel:tt) => { $crate::support::route_from($($serial)*) };
}

/// Keeps its items if the runtime has the `serde` feature, which a macro cannot know.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($items:tt)*) => { $($items)* };
}

/// Keeps its items if the runtime has the `serde` feature, which a macro cannot know.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($items:tt)*) => {};
}

/// Keeps its items if the runtime has the `std` feature.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($items:tt)*) => { $($items)* };
}

/// Keeps its items if the runtime has the `std` feature.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($items:tt)*) => {};
}
