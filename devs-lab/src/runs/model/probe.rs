//! A model's type as a value, on which method lookup tells what that type can do.

use std::marker::PhantomData;

/// Stands for the model `M`.
pub struct ModelProbe<M>(pub(crate) PhantomData<M>);
