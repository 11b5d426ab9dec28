//! The model base of `devs-dsl`, written with the public DSL alone.

#![warn(unreachable_pub)]

// Generated code names the library as `::devs`, which depends on this crate. So this crate stands
// in for it, and its modules are written as a user's are.
extern crate self as devs;

pub mod automata;
pub mod catalogue;
pub mod cells;
pub mod environment;
pub mod family;
pub mod petri;
pub mod planning;
pub mod qss;
pub mod queueing;
pub mod signatures;

#[allow(unused_imports, reason = "generated code uses them")]
use {devs_macros::*, devs_runtime::*};
