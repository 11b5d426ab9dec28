//! What an atomic has coming besides its internal event.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::hash::Hash;

use super::timers::Timers;
use crate::Time;

/// The schedule of an atomic that uses `cx.send` or timers.
#[derive(Clone)]
#[allow(unreachable_pub, reason = "the bounds of serde's traits name it")]
pub struct Agenda<O, T> {
    /// The date of the internal event.
    pub(crate) due: Time,
    pub(crate) sent: VecDeque<O>,
    pub(crate) timers: Option<Box<Timers<T>>>,
}

impl<O, T: Clone + Eq + Hash> Agenda<O, T> {
    pub(crate) fn new() -> Self {
        Self { due: Time::NEVER, sent: VecDeque::new(), timers: None }
    }

    /// When the atomic next needs a step.
    #[inline]
    pub(crate) fn next(&self, now: Time) -> Time {
        if self.sent.is_empty() {
            self.timers.as_ref().map_or(self.due, |timers| timers.next().min(self.due))
        } else {
            now
        }
    }

    /// The timers with their dates, in the order set.
    pub(crate) fn timer_list(&self) -> Vec<(Time, T)> {
        self.timers.as_ref().map_or_else(Vec::new, |timers| timers.in_order_set())
    }

    pub(crate) fn replace_timers(&mut self, list: impl IntoIterator<Item = (Time, T)>) {
        self.timers = None;
        for (date, timer) in list {
            self.timers.get_or_insert_default().set(date, timer);
        }
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Agenda, Hash, Vec};

    impl<O: Serialize, T: Serialize + Clone + Eq + Hash> Serialize for Agenda<O, T> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            (self.due, &self.sent, self.timer_list()).serialize(serializer)
        }
    }

    impl<'de, O, T> Deserialize<'de> for Agenda<O, T>
    where
        O: Deserialize<'de>,
        T: Deserialize<'de> + Clone + Eq + Hash,
    {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let (due, sent, timers): (_, _, Vec<_>) = Deserialize::deserialize(deserializer)?;
            let mut agenda = Self { due, sent, timers: None };
            agenda.replace_timers(timers);
            Ok(agenda)
        }
    }
}
