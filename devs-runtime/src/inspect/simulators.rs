//! How the simulators of an atomic and of a coupled model answer an inspection.

use core::fmt::{self, Debug};

use super::Part;
#[cfg(feature = "std")]
use super::changes::Slot;
use super::hooks::{Held, Identity, Inspect};
use crate::model::switch::Optional;
use crate::simulator::atomic::{AtomicState, due};
use crate::simulator::coupled::Coupled;
use crate::simulator::signals::Signals;
use crate::{Atomic, Segment, Time};
#[cfg(feature = "std")]
use crate::{Value, inspect::Description, simulator::atomic::read};

impl<M: Atomic> Inspect for AtomicState<M> {
    fn name(&self) -> &'static str {
        M::NAME
    }

    #[cfg(feature = "std")]
    fn description(&self) -> Description {
        Description::new::<M::Ports>(&M::signatures(), &[])
    }

    fn identity(&self) -> Identity {
        Identity::of(&self.next)
    }

    fn next_event(&self) -> Time {
        self.next
    }

    fn internal_event(&self) -> Time {
        due(self)
    }

    fn state(&self) -> Option<&dyn Debug> {
        Some(&self.model)
    }

    fn may_read_clock(&self) -> bool {
        !M::FORKABLE
    }

    fn agenda(&self, show: &mut dyn FnMut(&dyn Debug)) {
        if let Some(agenda) = self.extras.agenda.get() {
            agenda.sent.iter().for_each(|output| show(output));
            agenda.timer_list().iter().for_each(|(_, timer)| show(timer));
        }
    }

    #[cfg(feature = "std")]
    fn observations(&self) -> &'static [&'static str] {
        M::OBSERVATIONS
    }

    #[cfg(feature = "std")]
    fn observe(
        &self,
        position: usize,
        now: Time,
        oracle: Option<&dyn crate::driver::Oracle>,
        value: &mut Value,
        spare: &mut Value,
    ) -> bool {
        read(self, now, oracle, |model, cx| model.observation(position, cx, [value, spare]))
    }

    #[cfg(feature = "std")]
    fn slot(&self) -> Option<&Slot> {
        Some(&self.extras.watch.get()?.slot)
    }
}

impl<N: Coupled> Inspect for N {
    fn name(&self) -> &'static str {
        N::NAME
    }

    #[cfg(feature = "std")]
    fn description(&self) -> Description {
        Description::new::<N::Ports>(&N::signatures(), N::COUPLINGS)
    }

    fn identity(&self) -> Identity {
        Identity::of(&self.coordinator().next)
    }

    fn next_event(&self) -> Time {
        self.coordinator().next
    }

    #[cfg(feature = "std")]
    fn unconnected(&self) -> &'static [&'static str] {
        N::UNCONNECTED
    }

    fn component(&self, position: usize) -> Option<(&'static str, Held<'_>)> {
        self.held(position)
    }

    #[cfg(feature = "std")]
    fn slot(&self) -> Option<&Slot> {
        N::RESTRUCTURES.then_some(&self.coordinator().slot)
    }

    fn forward(&self, name: &str) -> Option<(Segment, &'static str)> {
        let guard = self.coordinator().guard();
        let forwarded = self.forwarded(name);
        guard.disarm();
        forwarded
    }
}

/// Formats a coupled model's running form as its components.
pub fn debug_coupled(coupled: &dyn Inspect, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    Debug::fmt(&Part::new(coupled, Time::ZERO, &Signals::default(), None), f)
}
