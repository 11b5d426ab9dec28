//! Messages that are each on their way for a time of their own.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use devs_runtime::Time;

/// A message has the least number that is free, so that finitely many make finitely many states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct InFlight<T> {
    pub(super) delays: RangeInclusive<Time>,
    /// In the order sent. One without a number is only waiting for those before it.
    messages: VecDeque<(Option<usize>, T)>,
}

impl<T> InFlight<T> {
    #[track_caller]
    pub(super) fn new(delays: RangeInclusive<Time>) -> Self {
        let (least, most) = (delays.start(), delays.end());
        assert!(
            least <= most && !most.is_never(),
            "the delays from {least} to {most} are empty or endless"
        );
        Self { delays, messages: VecDeque::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.messages.len()
    }

    /// Gives the number for its timer.
    pub(super) fn push(&mut self, message: T) -> usize {
        let mut is_taken = vec![false; self.len()];
        for number in self.messages.iter().filter_map(|(number, _)| *number) {
            is_taken.get_mut(number).into_iter().for_each(|is_taken| *is_taken = true);
        }
        let number = is_taken.iter().position(|is_taken| !is_taken).unwrap_or(self.len());
        self.messages.push_back((Some(number), message));
        number
    }

    /// The time of message `number` is up. If order is kept, it is held back no longer than the one
    /// before it may take, and so stays within the delays.
    pub(super) fn arrive(&mut self, number: usize, keeps_order: bool, mut deliver: impl FnMut(T)) {
        let Some(place) = self.messages.iter().position(|each| each.0 == Some(number)) else {
            return;
        };
        self.messages[place].0 = None;
        let place = if keeps_order { 0 } else { place };
        while self.messages.get(place).is_some_and(|each| each.0.is_none()) {
            self.messages.remove(place).into_iter().for_each(|(_, message)| deliver(message));
        }
    }
}
