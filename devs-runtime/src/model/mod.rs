//! What a modeller writes against: ports, the `Atomic` trait, and what its methods receive.

pub(crate) mod advance;
pub(crate) mod agenda;
pub(crate) mod atomic;
pub(crate) mod bag;
pub(crate) mod cx;
pub(crate) mod declared;
pub(crate) mod draws;
pub(crate) mod elapsed;
pub(crate) mod forkable;
mod heap;
pub(crate) mod outputs;
pub(crate) mod ports;
pub(crate) mod random;
mod retract;
pub(crate) mod switch;
pub(crate) mod timers;
