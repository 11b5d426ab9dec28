//! The calls that run a simulation, as data, for the front ends that pause a call and ask again.

use std::borrow::Cow;

use devs_runtime::{BoxError, DynMessage, DynWatched, Error, Time};

/// Where a call is to stop. Each variant is a method of [`DynWatched`].
#[derive(Clone, Debug)]
pub enum RunGoal<'a> {
    /// `run_until_with`.
    Until(Time),
    /// `run_before_with`.
    Before(Time),
    /// `run_to_output_with`.
    Output(Option<Cow<'a, str>>, Time),
    /// `step_with`.
    Step,
}

impl RunGoal<'_> {
    /// Makes the call, and tells whether it has found its output or taken its step. If not, the goal
    /// is reached unless the run has paused; asking again then for one that is reached runs nothing.
    ///
    /// # Errors
    /// As that call.
    pub fn run(
        &self,
        mut watched: DynWatched<'_, '_>,
        sink: impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError>,
    ) -> Result<bool, Error> {
        match self {
            Self::Until(end) => watched.run_until_with(*end, sink).map(|()| false),
            Self::Before(end) => watched.run_before_with(*end, sink).map(|()| false),
            Self::Output(port, end) => watched.run_to_output_with(port.as_deref(), *end, sink),
            Self::Step => watched.step_with(sink),
        }
    }
}
