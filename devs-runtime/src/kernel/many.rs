//! A collection that is built from a function of the index.

use std::fmt;
use std::sync::Arc;

/// A large collection for `coupled!`, whose members are built when the simulation starts.
///
/// It behaves as a `Vec` does. When a run is spread over ranks, each builds only its own share.
pub struct Many<M> {
    len: usize,
    build: Arc<dyn Fn(usize) -> M + Send + Sync>,
}

impl<M> Many<M> {
    /// `len` members, the one at each index being `build(index)`.
    pub fn from_fn(len: usize, build: impl Fn(usize) -> M + Send + Sync + 'static) -> Self {
        Self { len, build: Arc::new(build) }
    }

    /// The number of members.
    #[must_use]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no member.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl<M> Clone for Many<M> {
    fn clone(&self) -> Self {
        Self { len: self.len, build: Arc::clone(&self.build) }
    }
}

impl<M> fmt::Debug for Many<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Many").field("len", &self.len).finish_non_exhaustive()
    }
}

/// The running form of `models`, not yet started.
#[must_use]
pub fn many<M: super::node::Model>(models: Many<M>) -> super::collection::Collection<M::State> {
    super::collection::collection((0..models.len).map(&*models.build))
}
