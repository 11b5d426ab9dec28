//! A collection that is built from a function of the index.

#[cfg(feature = "std")]
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Deref;

use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::Held;
use crate::model::random::Seed;
#[cfg(feature = "std")]
use crate::parallel::lookahead::Lookahead;
#[cfg(feature = "std")]
use crate::parallel::ranks::Ranks;
use crate::routing::pending::Round;
use crate::simulator::collection::{Collection, assemble};
use crate::simulator::component::Component;
use crate::simulator::fault::PanicGuard;
use crate::simulator::numbering::{Extent, HasExtent, Share, extent};
use crate::simulator::protocol::{Input, Model};
use crate::simulator::signals::Signals;
use crate::simulator::step::Step;

/// A large collection for `coupled!`, whose members are built when the simulation starts.
///
/// It behaves as a `Vec` does. When a run is spread over ranks, each builds only its own share.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// coupled! {
///     struct Factory { #[input] bake: Time, #[output] done: u32, ovens: Many<Oven> }
///     couplings { self.bake -> ovens[*].bake; ovens[*].done -> self.done; }
/// }
///
/// let ovens = Many::from_fn(1000, |_| Oven::default());
/// let mut sim = Simulation::with(Factory { ovens }, Settings::default().threads(2));
/// sim.inject(Time::ZERO, FactoryInput::Bake(Time::mins(20)))?;
/// assert_eq!(sim.run_until(Time::NEVER)?.len(), 1000);
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Many<M: Model> {
    len: usize,
    build: Arc<dyn Fn(usize) -> M + Send + Sync>,
    #[cfg(feature = "std")]
    #[cfg_attr(not(feature = "serde"), allow(dead_code, reason = "ranks need serde"))]
    pub(crate) lookahead: Option<Lookahead<M::State>>,
}

impl<M: Model> Many<M> {
    /// `len` members, the one at each index being `build(index)`.
    pub fn from_fn(len: usize, build: impl Fn(usize) -> M + Send + Sync + 'static) -> Self {
        Self {
            len,
            build: Arc::new(build),
            #[cfg(feature = "std")]
            lookahead: None,
        }
    }

    /// Promises that an input to a member changes neither the dates nor the outputs of that
    /// member's events in the following `span`.
    ///
    /// Ranks then agree once for each `span`, and not in each step. On ranks a broken promise is an
    /// error; elsewhere the promise is not used.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn lookahead(self, span: Time) -> Self
    where
        M::State: Clone,
    {
        Self {
            lookahead: (span > Time::ZERO).then_some(Lookahead { span, copy: M::State::clone }),
            ..self
        }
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

impl<M: Model> Clone for Many<M> {
    fn clone(&self) -> Self {
        Self { build: Arc::clone(&self.build), ..*self }
    }
}

impl<M: Model> fmt::Debug for Many<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Many").field("len", &self.len).finish_non_exhaustive()
    }
}

/// The running form of a [`Many`]. It dereferences to a slice of its members' running forms; on
/// ranks, of this rank's share.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(
        transparent,
        bound(
            serialize = "M::State: serde::Serialize",
            deserialize = "M::State: serde::Deserialize<'de>"
        )
    )
)]
pub struct ManyState<M: Model> {
    pub(crate) own: Collection<M::State, Share>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) unbuilt: Option<Many<M>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    #[cfg(feature = "std")]
    pub(crate) ranks: Option<Box<Ranks<M::State>>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    #[cfg(feature = "std")]
    overflow: super::collection::overflow::Overflow<M::Ports>,
}

/// The running form of `models`, not yet built.
#[must_use]
pub fn many<M: Model>(models: Many<M>) -> ManyState<M> {
    ManyState {
        own: assemble(Vec::new(), Share { first: 0, total: models.len }),
        unbuilt: Some(models),
        #[cfg(feature = "std")]
        ranks: None,
        #[cfg(feature = "std")]
        overflow: Default::default(),
    }
}

impl<M: Model> HasExtent for ManyState<M> {
    #[inline(always)]
    fn extent(&self) -> Extent {
        extent(&self.own)
    }
}

impl<M: Model> Component for ManyState<M> {
    type Member = M::State;

    fn start(&mut self, step: &mut Step<'_, false>, name: &'static str, seed: Seed) {
        if let Some(models) = self.unbuilt.take() {
            let share = 0..models.len;
            #[cfg(feature = "std")]
            let share = self.ranks.as_ref().map_or(share, |ranks| ranks.share());
            let guard = PanicGuard::new(extent(self).identity);
            self.own.numbering.first = share.start;
            self.own.members = share.map(|index| (models.build)(index).into_state()).collect();
            guard.disarm();
        }
        self.own.start(step, name, seed);
        #[cfg(feature = "std")]
        if let Some(ranks) = &mut self.ranks {
            ranks.agree(&self.own, step, name, false);
        }
    }

    #[inline(always)]
    fn next(&self) -> Time {
        #[cfg(feature = "std")]
        if let Some(ranks) = &self.ranks {
            return ranks.next;
        }
        self.own.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, name: &'static str) {
        #[cfg(feature = "std")]
        if let Some(ranks) = &mut self.ranks {
            return ranks.prepare(&mut self.own, &mut step.copy::<PLAIN>(), name);
        }
        self.own.prepare(step, name);
        #[cfg(feature = "std")]
        self.overflow.expect(&self.own);
    }

    fn imminent(&self, now: Time) -> Vec<usize> {
        self.own.imminent(now)
    }

    #[inline(always)]
    fn firing(&self) -> usize {
        self.own.firing()
    }

    #[inline(always)]
    fn nth_firing(&mut self, nth: usize) -> (Option<usize>, &mut M::State) {
        self.own.nth_firing(nth)
    }

    #[inline(always)]
    fn place(&self, signals: &mut Signals, index: usize, coupling: &'static str) -> Option<usize> {
        self.own.place(signals, index, coupling)
    }

    #[inline(always)]
    fn member(&mut self, place: usize) -> Option<&mut M::State> {
        self.own.member(place)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        place: usize,
        input: Input<M>,
    ) {
        #[cfg(feature = "std")]
        if PLAIN
            && <M::State as super::protocol::Simulator>::HAS_BAG
            && step.pool().is_none()
            && self.ranks.is_none()
        {
            return self.overflow.deliver(&mut self.own, step, (place, input));
        }
        self.own.deliver(step, place, input);
    }

    #[inline(always)]
    fn broadcast<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, input: Input<M>) {
        self.own.broadcast(step, input);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        fires: bool,
    ) {
        #[cfg(feature = "std")]
        if PLAIN && <M::State as super::protocol::Simulator>::HAS_BAG && !self.overflow.is_empty() {
            return self.overflow.transition(&mut self.own, &mut step.copy());
        }
        #[cfg(feature = "std")]
        let stopped = self.ranks.as_ref().is_some_and(|ranks| {
            ranks.mark(step.signals);
            step.signals.any(super::signals::STOP)
        });
        self.own.transition(step, name, fires && self.own.next == step.now);
        #[cfg(feature = "std")]
        if let Some(ranks) = &mut self.ranks {
            let stopped_here = step.signals.any(super::signals::STOP) && !stopped;
            ranks.agree(&self.own, &mut step.copy::<PLAIN>(), name, stopped_here);
        }
    }

    #[inline]
    fn answer<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        place: Option<usize>,
        round: Round,
    ) {
        self.own.answer(step, name, place, round);
    }

    #[cfg(feature = "std")]
    fn recover(&mut self, step: &mut Step<'_, true>) {
        self.overflow.hand_out(&mut self.own.members);
        self.own.recover(step);
    }

    fn retime(&mut self, replace: &mut Retime<'_>) {
        self.own.retime(replace);
    }

    fn held(&self) -> Held<'_> {
        self.own.held()
    }
}

impl<M: Model> Deref for ManyState<M> {
    type Target = [M::State];

    #[inline]
    fn deref(&self) -> &[M::State] {
        &self.own.members
    }
}

impl<'a, M: Model> IntoIterator for &'a ManyState<M> {
    type Item = &'a M::State;
    type IntoIter = core::slice::Iter<'a, M::State>;

    fn into_iter(self) -> Self::IntoIter {
        self.own.members.iter()
    }
}

// Only the laboratory runs on ranks, and it never clones such a simulation.
impl<M: Model<State: Clone>> Clone for ManyState<M> {
    fn clone(&self) -> Self {
        Self {
            own: self.own.clone(),
            unbuilt: self.unbuilt.clone(),
            #[cfg(feature = "std")]
            ranks: None,
            #[cfg(feature = "std")]
            overflow: Default::default(),
        }
    }
}

impl<M: Model<State: fmt::Debug>> fmt::Debug for ManyState<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.own.fmt(f)
    }
}
