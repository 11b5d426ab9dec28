//! What a simulator implements so that it can be inspected.

#[cfg(feature = "std")]
use alloc::vec::Vec;
use core::fmt::Debug;

#[cfg(feature = "std")]
use super::{Description, Outline};
use crate::{Segment, Time};

/// Tells one simulator from another for as long as neither moves: the address of its next date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity(usize);

impl Identity {
    #[inline(always)]
    pub(crate) fn of(next: &Time) -> Self {
        Self(core::ptr::from_ref(next).addr())
    }
}

/// The time from one date's last step to the next event, when no view has a change to hear of.
#[cfg(feature = "std")]
pub struct Lull<'a> {
    /// To be set to each date before it is settled.
    pub(crate) clock: &'a mut Time,
    pub(crate) end: Time,
    /// No further date is settled once it is set.
    pub(crate) pause: &'a core::sync::atomic::AtomicBool,
}

/// An atomic or a coupled model.
pub trait Inspect {
    /// The name of the model's type.
    fn name(&self) -> &'static str;
    /// The ports, functions and couplings.
    #[cfg(feature = "std")]
    fn description(&self) -> Description;
    /// See [`Identity`].
    fn identity(&self) -> Identity;
    /// The date of the next event.
    fn next_event(&self) -> Time;
    /// The date of an atomic's internal event, before which it may send or have a timer.
    fn internal_event(&self) -> Time {
        self.next_event()
    }
    /// An atomic's state.
    fn state(&self) -> Option<&dyn Debug> {
        None
    }
    /// Whether this is an atomic that is not forkable.
    fn may_read_clock(&self) -> bool {
        false
    }
    /// Shows what an atomic is about to send, and its timers without their dates.
    fn agenda(&self, _show: &mut dyn FnMut(&dyn Debug)) {}
    /// The names of an atomic's observations.
    #[cfg(feature = "std")]
    fn observations(&self) -> &'static [&'static str] {
        &[]
    }
    /// Reads an atomic's observation into `value`, and tells whether that has changed it. `spare`
    /// is memory to work in.
    #[cfg(feature = "std")]
    fn observe(
        &self,
        _position: usize,
        _now: Time,
        _: Option<&dyn crate::driver::Oracle>,
        _value: &mut crate::Value,
        _spare: &mut crate::Value,
    ) -> bool {
        false
    }
    /// Where a view marks an atomic that has observations, or a model whose structure can change.
    #[cfg(feature = "std")]
    fn slot(&self) -> Option<&super::changes::Slot> {
        None
    }
    /// The model that a coupled model's component holds, by its position and the member's index.
    fn child(&self, position: usize, index: usize) -> Option<&dyn Inspect> {
        match self.component(position)?.1 {
            Held::One(inner) => inner,
            Held::Many(members) => members.at_index(index),
        }
    }
    /// The components that are meant to be unconnected.
    #[cfg(feature = "std")]
    fn unconnected(&self) -> &'static [&'static str] {
        &[]
    }
    /// A coupled model's components, by their order of declaration.
    fn component(&self, _position: usize) -> Option<(&'static str, Held<'_>)> {
        None
    }
    /// The child to which a coupled model forwards an observation, and its name there.
    fn forward(&self, _name: &str) -> Option<(Segment, &'static str)> {
        None
    }
}

/// What a component holds.
#[derive(Clone, Copy)]
pub enum Held<'a> {
    /// One model, or none for an absent `Option`.
    One(Option<&'a dyn Inspect>),
    /// A collection.
    Many(&'a dyn InspectMembers),
}

/// A collection.
pub trait InspectMembers {
    /// See [`Identity`].
    fn identity(&self) -> Identity;
    /// The number of places, some of which may be vacant.
    fn places(&self) -> usize;
    /// The member at a place, with its index.
    fn at_place(&self, place: usize) -> Option<(usize, &dyn Inspect)>;
    /// The member with an index.
    fn at_index(&self, index: usize) -> Option<&dyn Inspect>;
    /// Whether members can come and go.
    fn is_dynamic(&self) -> bool;
    /// The number of members on all ranks, if they are shared out.
    fn shared_len(&self) -> Option<usize>;
    /// What the members' type declares.
    #[cfg(feature = "std")]
    fn member_outline(&self) -> Option<Outline>;
}

/// Stands for a top model that is `None`.
pub(crate) struct NoModel;

impl Inspect for NoModel {
    fn name(&self) -> &'static str {
        "None"
    }

    #[cfg(feature = "std")]
    fn description(&self) -> Description {
        Description {
            inputs: Vec::new(),
            outputs: Vec::new(),
            functions: Vec::new(),
            couplings: &[],
        }
    }

    fn identity(&self) -> Identity {
        Identity(0)
    }

    fn next_event(&self) -> Time {
        Time::NEVER
    }
}
