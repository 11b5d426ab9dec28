//! What a simulator implements so that it can be inspected.

use alloc::vec::Vec;
use core::fmt::Debug;

use super::Description;
use crate::driver::Oracle;
use crate::{Segment, Time, Value};

/// Tells one simulator from another for as long as neither moves: the address of its next date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity(usize);

impl Identity {
    #[inline(always)]
    pub(crate) fn of(next: &Time) -> Self {
        Self(core::ptr::from_ref(next).addr())
    }
}

/// An atomic or a coupled model.
pub trait Inspect {
    /// The name of the model's type.
    fn name(&self) -> &'static str;
    /// The ports, functions and couplings.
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
    fn observations(&self) -> &'static [&'static str] {
        &[]
    }
    /// Reads an atomic's observation, by its position.
    fn observe(&self, _position: usize, _now: Time, _: Option<&dyn Oracle>, _value: &mut Value) {}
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
    fn member_outline(&self) -> Option<Outline>;
}

/// What a model's type declares, which is known even while there is no model of that type.
#[derive(Clone, Debug)]
pub struct Outline {
    pub(crate) name: &'static str,
    pub(crate) description: Description,
    pub(crate) components: Vec<ComponentOutline>,
}

impl Outline {
    /// The name of the type.
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its ports, functions and couplings.
    #[must_use]
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Each component's name, whether it is a collection, and the outline of what it holds. A
    /// `#[choice]` has none. A type may hold itself, so these can go on without end.
    pub fn components(&self) -> impl Iterator<Item = (&'static str, bool, Option<Self>)> {
        self.components.iter().map(|&(name, is_collection, member)| (name, is_collection, member()))
    }
}

/// A component's name, whether it is a collection, and the outline of its members.
pub type ComponentOutline = (&'static str, bool, fn() -> Option<Outline>);

/// Stands for a top model that is `None`.
pub(crate) struct NoModel;

impl Inspect for NoModel {
    fn name(&self) -> &'static str {
        "None"
    }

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
