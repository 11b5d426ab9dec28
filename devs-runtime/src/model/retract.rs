//! Taking an output back out of the outbox.

use super::cx::Cx;
use super::declared::{Declared, OutputOf};

impl<M: Declared> Cx<'_, M> {
    /// Takes back the first output that `which` picks, of those given to [`send`](Self::send) and not
    /// yet emitted.
    ///
    /// An earlier step can have left one only in Classic DEVS, where an input may come before this
    /// atomic is selected. So a queue that has turned a job away can still take it, if a place is
    /// freed at that date.
    pub fn retract(&mut self, which: impl FnMut(&OutputOf<M>) -> bool) -> Option<OutputOf<M>> {
        let sent = &mut self.agenda.as_mut()?.sent;
        sent.remove(sent.iter().position(which)?)
    }
}
