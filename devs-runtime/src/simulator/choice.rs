//! An enum of models as a model. Its running form is a tree of two-way choices.

use core::fmt;
use core::marker::PhantomData;

use super::protocol::{InputTo, Model, OutputFrom, Simulator};
use super::step::Step;
use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::Inspect;
use crate::model::random::Seed;
use crate::routing::pending::Round;

/// What `#[choice]` generates.
pub trait Choice: Model {
    /// An enum with a reference to each variant's running form.
    type Chosen<'a>
    where
        Self: 'a;

    /// The variant that `state` holds.
    fn chosen(state: &Self::State) -> Self::Chosen<'_>;
}

/// One of two running forms.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Either<A, B> {
    /// The earlier variants.
    Left(A),
    /// The later ones.
    Right(B),
}

/// The running form of the `#[choice]` enum `M`. Read it with [`chosen`](Self::chosen).
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct ChoiceState<M, A, B> {
    #[doc(hidden)]
    pub either: Either<A, B>,
    #[cfg_attr(feature = "serde", serde(skip))]
    model: PhantomData<fn() -> M>,
}

impl<M: Choice<State = Self>, A, B> ChoiceState<M, A, B> {
    /// The running form of the model that was chosen, in a variant of the same name.
    pub fn chosen(&self) -> M::Chosen<'_> {
        M::chosen(self)
    }
}

impl<M, A, B> From<Either<A, B>> for ChoiceState<M, A, B> {
    fn from(either: Either<A, B>) -> Self {
        Self { either, model: PhantomData }
    }
}

/// The same ports as `P`.
#[diagnostic::on_unimplemented(
    message = "this model has the ports `{Self}`, but the first variant has `{P}`",
    label = "every variant of a `#[choice]` needs the same ports",
    note = "declare them once with `ports!`, and use `#[atomic(ports = ..)]` or `#[ports(..)]` on each model"
)]
pub trait SamePorts<P> {
    /// Does nothing.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<P> SamePorts<P> for P {}

/// Evaluates `$call` on whichever running form is there.
macro_rules! on_either {
    ($either:expr, |$inner:ident| $call:expr) => {
        match $either {
            Either::Left($inner) => $call,
            Either::Right($inner) => $call,
        }
    };
}

impl<M, A: Simulator, B: Simulator<Ports = A::Ports>> Simulator for ChoiceState<M, A, B> {
    type Ports = A::Ports;
    type Core = Self;
    const IS_ATOMIC: bool = A::IS_ATOMIC && B::IS_ATOMIC;

    fn start(&mut self, step: &mut Step<'_, false>, seed: Seed) {
        on_either!(&mut self.either, |inner| inner.start(step, seed));
    }

    #[inline]
    fn next(&self) -> Time {
        on_either!(&self.either, |inner| inner.next())
    }

    #[inline]
    fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        on_either!(&mut self.either, |inner| inner.prepare(step));
    }

    #[inline]
    fn emit<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
    ) -> (Option<OutputFrom<A>>, bool) {
        on_either!(&mut self.either, |inner| inner.emit(step))
    }

    #[inline]
    fn emit_more(&mut self) -> Option<OutputFrom<A>> {
        on_either!(&mut self.either, |inner| inner.emit_more())
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: InputTo<A>,
    ) -> bool {
        on_either!(&mut self.either, |inner| inner.deliver(step, input))
    }

    #[inline]
    fn transition<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool) {
        on_either!(&mut self.either, |inner| inner.transition(step, fires));
    }

    #[inline]
    fn asking(&self) -> bool {
        on_either!(&self.either, |inner| inner.asking())
    }

    #[inline]
    fn answer<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, round: Round) -> bool {
        on_either!(&mut self.either, |inner| inner.answer(step, round))
    }

    #[cfg(feature = "std")]
    fn recover(&mut self, step: &mut Step<'_, true>) {
        on_either!(&mut self.either, |inner| inner.recover(step));
    }

    fn retime(&mut self, replace: &mut Retime<'_>) {
        on_either!(&mut self.either, |inner| inner.retime(replace));
    }

    #[inline]
    fn core(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    fn inspect(&self) -> Option<&dyn Inspect> {
        on_either!(&self.either, |inner| inner.inspect())
    }
}

impl<M, A: Clone, B: Clone> Clone for ChoiceState<M, A, B> {
    fn clone(&self) -> Self {
        self.either.clone().into()
    }
}

impl<M, A: fmt::Debug, B: fmt::Debug> fmt::Debug for ChoiceState<M, A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        on_either!(&self.either, |inner| inner.fmt(f))
    }
}
