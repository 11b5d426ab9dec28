//! Which date of a state has which place in its zone.
//!
//! The kernel runs each step as if at date zero, with a tag in place of each later date. A tag counts
//! within its atomic, so that the state of one atomic does not depend on what the others await. An
//! event that is due for certain keeps the date zero, and needs no place.

use std::ops::Range;

use devs_runtime::Time;
use smallvec::SmallVec;

/// The tag of an atomic's first pending event. As a delay this is 584 years.
pub(super) const PENDING: u64 = u64::MAX - 0x9e37_79b9_7f4a;
/// The tag of the first delay that is drawn in a step.
pub(super) const DRAWN: u64 = PENDING + (1 << 32);

/// The number of `date` among the tags from `first`.
pub(super) fn tag_number(date: Time, first: u64) -> Option<usize> {
    date.ticks().checked_sub(first).filter(|number| *number < 1 << 32).map(|number| number as usize)
}

/// The places of a zone are: the last step, the pending events, the pending inputs, the gate, the last
/// transitions, and the stopwatch. Atomics go by their position in the model.
#[derive(Clone, Default)]
pub(super) struct ZoneLayout {
    /// The atomic of each pending event, in rising order.
    pub(super) events: SmallVec<[u32; 12]>,
    /// The atomics that have an event now, or something to send.
    pub(super) imminent: SmallVec<[u32; 4]>,
    /// The inputs that may come from now on, in the order added.
    pub(super) inputs: SmallVec<[u32; 4]>,
    /// How many inputs have had their earliest date.
    pub(super) admitted: u32,
    /// Whether others have not. The gate is the earliest date of the next, so that a long file of
    /// inputs takes few places.
    pub(super) has_gate: bool,
    /// The atomics whose elapsed time is still below the greatest limit that it is compared with.
    pub(super) lasts: SmallVec<[u32; 4]>,
    /// Whether the time since some output is being measured.
    pub(super) is_timing: bool,
}

impl ZoneLayout {
    pub(super) fn event_places(&self) -> Range<usize> {
        1..1 + self.events.len()
    }

    pub(super) fn places_of(&self, atomic: u32) -> Range<usize> {
        let place = |atomic| 1 + self.events.partition_point(|other| *other < atomic);
        place(atomic)..place(atomic + 1)
    }

    pub(super) fn input_places(&self) -> Range<usize> {
        let first = self.event_places().end;
        first..first + self.inputs.len()
    }

    pub(super) fn gate(&self) -> Option<usize> {
        self.has_gate.then_some(self.input_places().end)
    }

    /// All that is still to come.
    pub(super) fn deadlines(&self) -> Range<usize> {
        1..self.input_places().end + usize::from(self.has_gate)
    }

    pub(super) fn last_of(&self, atomic: u32) -> Option<usize> {
        Some(self.deadlines().end + self.lasts.binary_search(&atomic).ok()?)
    }

    pub(super) fn stopwatch(&self) -> Option<usize> {
        self.is_timing.then_some(self.deadlines().end + self.lasts.len())
    }

    pub(super) fn size(&self) -> usize {
        self.deadlines().end + self.lasts.len() + usize::from(self.is_timing)
    }

    /// Appends what the states of the atomics do not tell.
    pub(super) fn describe(&self, is_stopped: bool, key: &mut Vec<u32>) {
        let flags = u32::from(is_stopped) | u32::from(self.is_timing) << 1;
        key.push((self.lasts.len() as u32) << 2 | flags);
        key.extend_from_slice(&self.lasts);
        if self.has_gate || self.admitted > 0 {
            key.extend([self.admitted, self.inputs.len() as u32]);
            key.extend_from_slice(&self.inputs);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn layouts_that_differ_have_different_keys() {
        let members = |set: u32| (0..5).filter(|member| set >> member & 1 == 1).collect();
        let mut keys = HashSet::new();
        for (flags, lasts) in (0..4).flat_map(|flags| (0..32).map(move |lasts| (flags, lasts))) {
            for (admitted, inputs) in
                (0..4).flat_map(|count| (0..1 << count).map(move |set| (count, set)))
            {
                let (lasts, inputs, is_timing) = (members(lasts), members(inputs), flags > 1);
                let mut key = Vec::new();
                ZoneLayout { lasts, inputs, admitted, is_timing, ..ZoneLayout::default() }
                    .describe(flags % 2 == 1, &mut key);
                assert!(keys.insert(key.clone()), "{key:?}");
            }
        }
    }
}
