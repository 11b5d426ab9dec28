//! Meeting once for a span of time, and not in each step.
//!
//! Within the span, inputs change no member's events. So a rank can foresee its own, and send
//! their outputs ahead. It then takes the real steps, and checks each against what it foresaw.

use alloc::vec;
use alloc::vec::Vec;

use super::failure::RankFailure;
use super::lookahead::{Steps, step_at};
use super::ranks::{Lists, Ranks};
use super::shard::{Routes, Sorter};
use crate::inspect::hooks::Identity;
use crate::simulator::protocol::Simulator;
use crate::simulator::step::Step;
use crate::{BoxError, Time};

impl<S: Simulator> Ranks<S> {
    /// As a swap of lists, but from what was foreseen. `None` if this step is not as foreseen.
    pub(crate) fn swap_foreseen<const PLAIN: bool>(
        &mut self,
        lists: Lists<S>,
        firing: &[u32],
        step: &mut Step<'_, PLAIN>,
        owner: Identity,
        routes: &impl Routes<S, PLAIN>,
    ) -> Result<Option<Lists<S>>, BoxError> {
        if core::mem::take(&mut self.unshared) {
            self.share_foreseen(step, owner, routes)?;
        }
        let (Some(mut foreseen), sent) = (self.foreseen.pop_front(), self.pack(&lists)?) else {
            return Ok(None);
        };
        foreseen.sent.resize(sent.len(), Vec::new());
        foreseen.received.resize(sent.len(), Vec::new());
        let is_alike = |(foreseen, sent): (&Vec<u8>, &Vec<u8>)| {
            foreseen == sent || (self.alike)(foreseen, sent)
        };
        if foreseen.firing != firing || !foreseen.sent.iter().zip(&sent).all(is_alike) {
            return Ok(None);
        }
        self.unpack(lists, &foreseen.received).map(Some)
    }

    /// Tells every rank of each step here: its date, its number, and the parcel for that rank.
    fn share_foreseen<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        owner: Identity,
        routes: &impl Routes<S, PLAIN>,
    ) -> Result<(), BoxError> {
        let (mut parcels, mut steps) = (vec![Vec::new(); self.transport.size()], Steps::new());
        for mut foreseen in core::mem::take(&mut self.foreseen) {
            let mut sorter = Sorter::new(&self.bounds, self.transport.rank(), true);
            // A coupling that fails does so again in the real step.
            let outputs = foreseen.outputs.drain(..);
            RankFailure::first(
                step,
                owner,
                outputs,
                |_| 0,
                |step, (index, message)| {
                    sorter.sort(routes, step, index, message);
                },
            );
            foreseen.sent = self.pack(&sorter.lists)?;
            for (parcel, bytes) in parcels.iter_mut().zip(&foreseen.sent) {
                parcel.extend(
                    [foreseen.date.ticks(), foreseen.nth, bytes.len() as u64]
                        .map(u64::to_le_bytes)
                        .as_flattened(),
                );
                parcel.extend(bytes);
            }
            steps.insert((foreseen.date, foreseen.nth), foreseen);
        }
        for (rank, parcel) in self.transport.exchange(parcels)?.iter().enumerate() {
            let mut rest = parcel.as_slice();
            while let Some(header) = rest.split_off(..24) {
                let word = |nth: usize| u64::from_le_bytes(header.as_chunks().0[nth]);
                let (foreseen, bytes) = (
                    step_at(&mut steps, Time::from_ticks(word(0)), word(1)),
                    rest.split_off(..word(2) as usize),
                );
                if let Some(bytes) = bytes.filter(|bytes| !bytes.is_empty()) {
                    foreseen.received.resize(self.transport.size(), Vec::new());
                    foreseen.received[rank] = bytes.to_vec();
                }
            }
        }
        self.foreseen = steps.into_values().collect();
        Ok(())
    }
}
