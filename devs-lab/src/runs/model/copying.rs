//! Finding out, at the user's own type, whether a simulation can be cloned.
//!
//! As in `search`, method lookup on `&ModelProbe` takes the first trait whose bounds hold.

use devs_runtime::{DynOptions, Model, Simulation};

use super::probe::ModelProbe;

/// Adds cloning to the options, or leaves them.
pub type Copying<M> = fn(DynOptions<M>) -> DynOptions<M>;

/// For a model whose atomics are all `Clone`.
pub trait Copyable<M: Model> {
    /// How to clone it.
    fn copying(&self) -> Copying<M>;
}

impl<M: Model> Copyable<M> for &ModelProbe<M>
where
    Simulation<M>: Clone,
{
    fn copying(&self) -> Copying<M> {
        DynOptions::cloneable
    }
}

/// For any other.
pub trait Uncopyable<M: Model> {
    /// No way.
    fn copying(&self) -> Copying<M> {
        std::convert::identity
    }
}

impl<M: Model> Uncopyable<M> for ModelProbe<M> {}
