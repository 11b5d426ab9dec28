//! What the two ways of writing a generator, a processor and a light have in common.

use devs::{Time, ports};

ports! {
    /// The ports of a generator.
    pub struct Source {
        /// Ignored: the next job comes when it was going to.
        #[input] poke: (),
        /// The number of a job, from 0.
        #[output] job: u64,
    }
}

ports! {
    /// The ports of a processor.
    pub struct Worker {
        /// A job joins the queue.
        #[input] job: u64,
        /// A job is finished.
        #[output] done: u64,
    }
}

ports! {
    /// The ports of a pedestrian light.
    pub struct Crossing {
        /// A pedestrian asks to cross.
        #[input] press: (),
        /// Whether pedestrians may cross from now on.
        #[output] walk: bool,
    }
}

/// The cycle of a schedule-preserving light. A press is noted, and counts when the wait is over.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cycle {
    pub(super) walk: bool,
    pub(super) called: bool,
}

impl Cycle {
    pub(super) fn duration(&self) -> Time {
        Time::secs(if self.walk { 15 } else { 45 })
    }

    pub(super) fn next(&self) -> Self {
        Self { walk: self.called && !self.walk, called: self.called && self.walk }
    }

    /// The output at the end of this phase, if the light changes.
    pub(super) fn change(&self) -> Option<CrossingOutput> {
        let walk = self.next().walk;
        (walk != self.walk).then_some(CrossingOutput::Walk(walk))
    }
}
