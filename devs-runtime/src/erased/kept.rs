//! The laboratory's way to the summaries that a simulation keeps by itself.

use alloc::vec::Vec;
use core::mem::take;

use super::DynSimulation;
use crate::view::{Summary, View};
use crate::{Error, Time};

impl DynSimulation<'_> {
    /// Has the simulation summarise an on-change `view` from now on, and tells whether it can. It
    /// cannot on threads or ranks, under an oracle, or where members come and go. A struct is not
    /// taken apart, and what is kept is not saved.
    #[doc(hidden)]
    pub fn keep_summaries(&mut self, view: &View, warmup: Time) -> bool {
        let Some(mut kept) = self.0.kept().filter(|_| self.1.is_none()).map(take) else {
            return false;
        };
        let is_added = kept.add(view, warmup, self.0.part());
        self.0.kept().into_iter().for_each(|place| *place = take(&mut kept));
        is_added
    }

    /// Ends the summaries that are kept, and gives those of each view.
    ///
    /// # Errors
    /// If a function panics. Functions are read late, so call this after a failed run too: an error
    /// from here is the earlier one.
    #[doc(hidden)]
    pub fn take_summaries(&mut self) -> Result<Vec<Vec<Summary>>, Error> {
        let (mut kept, has_failed) = (self.0.kept().map(take).unwrap_or_default(), self.0.failed());
        let mut date = self.now();
        let read = self.0.read(&mut |top| kept.read_rest(top, has_failed, &mut date));
        read.map_err(|error| Error::new(error.kind().clone(), error.path().into(), date))?;
        Ok(kept.into_summaries(self.now()))
    }
}
