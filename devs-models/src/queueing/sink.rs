//! Where jobs end.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Next, Payload};

use super::Job;

/// Counts what arrives, and keeps the last.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sink<J: Payload + Sync = Job> {
    /// A job comes in.
    #[input]
    arrive: J,
    received: u64,
    last: Option<J>,
}

impl<J: Payload + Sync> Sink<J> {
    /// The last job to arrive.
    pub fn last(&self) -> Option<&J> {
        self.last.as_ref()
    }
}

impl<J: Payload + Sync> Default for Sink<J> {
    fn default() -> Self {
        Self { received: 0, last: None }
    }
}

#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for Sink<J> {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.received += bag.len() as u64;
        self.last = bag.last().map(|SinkInput::Arrive(job)| job);
        Next::Keep
    }

    /// How many jobs have arrived.
    #[observe]
    pub fn received(&self) -> u64 {
        self.received
    }
}
