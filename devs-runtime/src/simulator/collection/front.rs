//! Reading ahead of the deliveries, in a step where much of a large collection fires.
//!
//! Members send in their order, so in a grid the furthest receiver moves steadily up, and each
//! delivery to it would wait for memory. Receivers that are chosen at random soon push the front to
//! the end, and cost a few dozen blocks in all.

use crate::simulator::prefetch::read_together;
use crate::simulator::protocol::Simulator;

/// How many members are fetched together.
const BLOCK: usize = 128;
/// One member in so many must fire, and a receiver may be that share of them ahead of the front.
const SHARE: usize = 16;

/// How far the members have been fetched. It bears on speed alone.
#[derive(Default)]
pub(super) struct Front {
    place: usize,
    /// Zero if nothing is to be fetched.
    reach: usize,
}

impl Front {
    /// For a step in which `firing` fire, in order, among so many `members`.
    #[inline(always)]
    pub(super) fn new(firing: &[u32], members: usize) -> Self {
        match firing {
            [first, ..] if firing.len() >= members / SHARE => {
                Self { place: *first as usize, reach: members / SHARE }
            }
            _ => Self::default(),
        }
    }

    /// Fetches a block of members around `place`, if that is just ahead.
    #[inline(always)]
    pub(super) fn pass<S: Simulator>(&mut self, place: usize, members: &mut [S]) {
        if place.wrapping_sub(self.place) < self.reach {
            self.fetch(place, members);
        }
    }

    /// Reads what a delivery does. The block starts a little before `place`, since a sender's receivers
    /// need not come in order.
    #[inline(never)]
    fn fetch<S: Simulator>(&mut self, place: usize, members: &mut [S]) {
        let start = self.place.max(place.saturating_sub(BLOCK / 4));
        self.place = start + BLOCK;
        read_together(members.iter_mut().skip(start).take(BLOCK).map(|member| {
            member.next().ticks() ^ u64::from(member.bag().is_some_and(|bag| bag.0.is_some()))
        }));
    }
}
