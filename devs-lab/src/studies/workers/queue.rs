//! The agenda, shared among those who work on it.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};
use crate::studies::job::{JobSource, Outcome, Runner, StudyJob};

pub(super) struct JobQueue<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
}

pub(super) struct State<'a> {
    agenda: &'a mut dyn JobSource,
    /// Jobs that were handed out and came back unstarted.
    pub(super) returned: Vec<StudyJob>,
    failure: Option<Error>,
    idle: usize,
}

impl State<'_> {
    pub(super) fn is_over(&self) -> bool {
        self.failure.is_some() || self.agenda.is_done()
    }

    pub(super) fn next(&mut self) -> Option<StudyJob> {
        if self.is_over() { None } else { self.returned.pop().or_else(|| self.agenda.next()) }
    }

    pub(super) fn finish(&mut self, job: StudyJob, outcome: Result<Outcome>) {
        // After a failed write the journal may end in half a row, which must stay its last.
        if self.failure.is_none() {
            self.failure = outcome.and_then(|outcome| self.agenda.finish(job, outcome)).err();
        }
    }
}

impl<'a> JobQueue<'a> {
    pub(super) fn new(agenda: &'a mut dyn JobSource) -> Self {
        let state = State { agenda, returned: Vec::new(), failure: None, idle: 0 };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Call this after finishing or returning a job.
    pub(super) fn wake(&self, state: &State<'_>) {
        if state.idle > 0 {
            self.changed.notify_all();
        }
    }

    pub(super) fn work(&self, runner: &dyn Runner) {
        let mut state = self.lock();
        while !state.is_over() {
            if let Some(job) = state.next() {
                drop(state);
                let outcome = runner.run(&job);
                state = self.lock();
                state.finish(job, outcome);
                self.wake(&state);
            } else {
                state.idle += 1;
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.idle -= 1;
            }
        }
    }

    pub(super) fn close(self) -> Result<()> {
        self.lock().failure.take().map_or(Ok(()), Err)
    }
}
