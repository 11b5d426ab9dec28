//! The protocol between a model and its parent.

use super::step::Step;
use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::Inspect;
use crate::model::ports::Ports;
use crate::model::random::Seed;
use crate::routing::pending::Round;

/// An atomic or coupled model, or a `Box` or `Option` of one.
///
/// `#[atomic]` and `coupled!` implement it. Use it as a bound: `M: Model<Ports = Server>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    label = "expected an atomic or a coupled model",
    note = "an atomic needs `#[atomic]` on both its struct and its `impl Atomic`",
    note = "in `coupled!`, mark plain data with `#[data]`, and write a collection as `Vec<M>` or `[M; N]`, not through an alias"
)]
pub trait Model: Sized {
    /// The model's ports.
    type Ports: Ports;
    /// The running form, through which [`Simulation::model`](crate::Simulation::model) reads it.
    type State: Simulator<Ports = Self::Ports>;

    #[doc(hidden)]
    fn into_state(self) -> Self::State;
}

/// The enum of a model's inputs.
pub type Input<M> = <<M as Model>::Ports as Ports>::Input;
/// The enum of a model's outputs.
pub type Output<M> = <<M as Model>::Ports as Ports>::Output;

pub(crate) type InputTo<N> = <<N as Simulator>::Ports as Ports>::Input;
pub(crate) type OutputFrom<N> = <<N as Simulator>::Ports as Ports>::Output;

#[cfg(feature = "std")]
pub(crate) type BagParts<'a, P> = (
    &'a mut Option<<P as Ports>::Input>,
    &'a mut Option<alloc::boxed::Box<crate::model::outputs::Spill<P>>>,
);

/// A running model.
pub trait Simulator: Send + Sized {
    /// The model's ports.
    type Ports: Ports;
    /// The model inside any `Box` or `Option`.
    type Core;
    /// Whether `prepare` and `answer` do nothing.
    const IS_ATOMIC: bool = false;
    /// Whether [`bag`](Self::bag) gives one.
    #[cfg(feature = "std")]
    const HAS_BAG: bool = false;

    /// Asks every atomic for its first time advance.
    fn start(&mut self, step: &mut Step<'_, false>, seed: Seed);

    /// The date of the next event.
    fn next(&self) -> Time;

    /// Routes outputs within this model. Called only if it fires in this step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare<const PLAIN: bool>(&mut self, _step: &mut Step<'_, PLAIN>) {}

    /// The first output of this step, and whether there are more. Called after `prepare`.
    fn emit<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
    ) -> (Option<OutputFrom<Self>>, bool);

    /// The next output after the first.
    fn emit_more(&mut self) -> Option<OutputFrom<Self>>;

    /// Takes an input, and tells whether it is the first thing to reach this model in this step.
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: InputTo<Self>,
    ) -> bool;

    /// An atomic's first input, and the buffer for the rest.
    #[cfg(feature = "std")]
    fn bag(&mut self) -> Option<BagParts<'_, Self::Ports>> {
        None
    }

    /// Runs the transitions of this step, if the model `fires` or has inputs.
    fn transition<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool);

    /// [`prepare`](Self::prepare), within its caller whatever its size.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare_inline<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        self.prepare(step);
    }

    /// [`transition`](Self::transition), likewise.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition_inline<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool) {
        self.transition(step, fires);
    }

    /// Whether questions may be waiting within this model.
    #[inline(always)]
    fn asking(&self) -> bool {
        false
    }

    /// Answers the questions of `round` within this model. Returns what `deliver` does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn answer<const PLAIN: bool>(&mut self, _step: &mut Step<'_, PLAIN>, _round: Round) -> bool {
        false
    }

    /// After a panic in a plain step, gives their turns to the members of collections that come before
    /// the culprit. A failure of theirs is the one to name, as in any other kind of step.
    #[cfg(feature = "std")]
    fn recover(&mut self, _step: &mut Step<'_, true>) {}

    /// Replaces every date, in a fixed order, and rebuilds the schedules. Called between dates.
    fn retime(&mut self, replace: &mut Retime<'_>);

    /// The model inside any `Box` or `Option`, unless it is absent.
    fn core(&mut self) -> Option<&mut Self::Core>;

    /// The same, to be inspected.
    fn inspect(&self) -> Option<&dyn Inspect>;

    /// What the type declares, if that is the same for all its values.
    #[must_use]
    #[cfg(feature = "std")]
    fn outline() -> Option<crate::inspect::Outline> {
        None
    }
}
