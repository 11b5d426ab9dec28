//! Everything that generated code names. None of it is public interface.

mod atomics;
mod observed;
mod wiring;

pub use std::sync::Arc;
pub use std::vec::Vec;

pub use atomics::*;
pub use observed::*;
#[cfg(feature = "serde")]
pub use serde;
pub use wiring::*;

pub use crate::__with_serde as with_serde;
pub use crate::inspect::hooks::{ComponentOutline, Held};
pub use crate::kernel::choice::{Choice, Either, same_ports};
pub use crate::kernel::collection::collection;
pub use crate::kernel::component::Component;
pub use crate::kernel::coordinator::{Coordinator, Network, Visitor, debug_network, route_from};
pub use crate::kernel::desk::Desk;
pub use crate::kernel::dynamic::{DynamicPorts, change_members, dynamic};
pub use crate::kernel::ledger::Round;
pub use crate::kernel::links::{LinksPorts, change_links};
pub use crate::kernel::nesting::Level;
pub use crate::kernel::node::Node;
pub use crate::kernel::numbering::{Extent, extent};
pub use crate::kernel::questions::{
    Function, Inquiry, NoRequestsOrObservations, Offers, Questions,
};
pub use crate::kernel::routing::*;
pub use crate::kernel::same::Same;
pub use crate::kernel::simulator::{atomic_state, evaluate};
pub use crate::kernel::spread::many::many;
#[cfg(feature = "serde")]
pub use crate::kernel::spread::partition::{Codec, Partition};
pub use crate::kernel::spread::ranks::Link;
pub use crate::kernel::spread::shard::routes;
pub use crate::kernel::spread::{Spread, route_spread};
pub use crate::kernel::step::Step;
#[cfg(feature = "serde")]
pub use crate::kernel::stored::{ReadVariant, read_enum};
pub use crate::model::atomic::Signature;
pub use crate::model::declared::{Declared, NoTimer};
pub use crate::model::switch::{Off, On};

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
