//! The ports through which an executive changes a model's structure.

use alloc::collections::VecDeque;

use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::Inspect;
use crate::model::ports::Ports;
use crate::model::random::Seed;
use crate::simulator::protocol::Simulator;
use crate::simulator::step::Step;

/// A hidden component that collects the changes asked for in a step, and reports in the next one
/// what they did. The coordinator applies them after all of its transitions.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "P::Output: serde::Serialize",
        deserialize = "P::Output: serde::Deserialize<'de>"
    ))
)]
pub struct StructureChanges<P: Ports> {
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) asked: VecDeque<P::Input>,
    reports: VecDeque<P::Output>,
    next: Time,
}

impl<P: Ports> StructureChanges<P> {
    pub(crate) fn report(&mut self, now: Time, report: P::Output) {
        self.reports.push_back(report);
        self.next = now;
    }
}

impl<P: Ports> Default for StructureChanges<P> {
    fn default() -> Self {
        Self { asked: VecDeque::new(), reports: VecDeque::new(), next: Time::NEVER }
    }
}

// Changes never outlast a step, nor reports a date.
impl<P: Ports> Clone for StructureChanges<P> {
    fn clone(&self) -> Self {
        Self { asked: VecDeque::new(), reports: self.reports.clone(), next: self.next }
    }
}

impl<P: Ports> Simulator for StructureChanges<P> {
    type Ports = P;
    type Core = Self;

    fn start(&mut self, _: &mut Step<'_, false>, _: Seed) {}

    #[inline(always)]
    fn next(&self) -> Time {
        self.next
    }

    #[inline]
    fn emit<const PLAIN: bool>(&mut self, _: &mut Step<'_, PLAIN>) -> (Option<P::Output>, bool) {
        (self.reports.pop_front(), true)
    }

    fn emit_more(&mut self) -> Option<P::Output> {
        self.reports.pop_front()
    }

    #[inline]
    fn deliver<const PLAIN: bool>(&mut self, _: &mut Step<'_, PLAIN>, change: P::Input) -> bool {
        self.asked.push_back(change);
        self.asked.len() == 1
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition<const PLAIN: bool>(&mut self, _: &mut Step<'_, PLAIN>, fires: bool) {
        if fires {
            self.next = Time::NEVER;
        }
    }

    fn retime(&mut self, _: &mut Retime<'_>) {}

    fn core(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    fn inspect(&self) -> Option<&dyn Inspect> {
        None
    }
}

/// Implements `Message` and `Variant` for the enum of the inputs or outputs of [`StructureChanges`].
macro_rules! change_message {
    ($generics:tt $Enum:ty { $($position:literal $name:literal $Variant:ident($payload:ty)),* }) => {
        change_message!(@message $generics $Enum { $($position $name $Variant($payload)),* });
        $(change_message!(@variant $generics $Enum, $position $Variant($payload));)*
    };
    (@message [$($generics:tt)*] $Enum:ty { $($position:literal $name:literal $Variant:ident($payload:ty)),* }) => {
        impl<$($generics)*> $crate::model::ports::Message for $Enum {
            const NAMES: &'static [&'static str] = &[$($name),*];

            fn payload(&self) -> &dyn core::fmt::Debug {
                self
            }

            #[inline(always)]
            fn position(&self) -> usize {
                match *self { $(Self::$Variant(_) => $position),* }
            }

            fn type_names() -> alloc::vec::Vec<&'static str> {
                alloc::vec![$(core::any::type_name::<$payload>()),*]
            }
        }
    };
    (@variant [$($generics:tt)*] $Enum:ty, $position:literal $Variant:ident($payload:ty)) => {
        impl<$($generics)*> $crate::routing::ports::Variant<$payload, $position> for $Enum {
            #[inline(always)]
            fn wrap(payload: $payload) -> Self {
                Self::$Variant(payload)
            }

            #[inline(always)]
            fn unwrap(self) -> Option<$payload> {
                if let Self::$Variant(payload) = self { Some(payload) } else { None }
            }
        }
    };
}

pub(crate) use change_message;
