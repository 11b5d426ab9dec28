//! The agenda, shared among those who work on it.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::studies::job::{JobSource, Outcome, StudyJob};

const MOST_TOLD: usize = 8;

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
    /// By scenario and replica, the jobs that are out, and since when.
    running: BTreeMap<(u64, u32), (StudyJob, Instant)>,
    longest: Option<Duration>,
}

impl State<'_> {
    pub(super) fn is_over(&self) -> bool {
        self.failure.is_some() || self.agenda.is_done()
    }

    pub(super) fn next(&mut self) -> Option<StudyJob> {
        if self.is_over() {
            return None;
        }
        let mut fresh = || self.agenda.next().map_err(|error| self.failure = Some(error)).ok()?;
        let job = self.returned.pop().or_else(&mut fresh)?;
        self.running.insert((job.scenario, job.replica), (job.clone(), Instant::now()));
        Some(job)
    }

    pub(super) fn finish(&mut self, job: StudyJob, outcome: Result<Outcome>) {
        let taken = self.running.remove(&(job.scenario, job.replica));
        self.longest = self.longest.max(taken.map(|(_, start)| start.elapsed()));
        // After a failed write the journal may end in half a row, which must stay its last.
        if self.failure.is_none() {
            self.failure = outcome.and_then(|outcome| self.agenda.finish(job, outcome)).err();
        }
    }
}

impl<'a> JobQueue<'a> {
    pub(super) fn new(agenda: &'a mut dyn JobSource) -> Self {
        let state = State {
            agenda,
            returned: Vec::new(),
            failure: None,
            idle: 0,
            running: BTreeMap::new(),
            longest: None,
        };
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

    pub(super) fn work(&self, mut run: impl FnMut(&StudyJob) -> Result<Outcome>) {
        let mut state = self.lock();
        while !state.is_over() {
            if let Some(job) = state.next() {
                drop(state);
                let outcome = run(&job);
                state = self.lock();
                state.finish(job, outcome);
                self.wake(&state);
            } else if state.is_over() {
                // The last runs were found on disk.
                self.wake(&state);
            } else {
                state.idle += 1;
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.idle -= 1;
            }
        }
    }

    /// Until `ended` is closed, gives `tell` the first few jobs that take more than `patience`,
    /// and far longer than any other has, with the time that they have taken.
    pub(super) fn watch(
        &self,
        patience: Duration,
        ended: Receiver<()>,
        mut tell: impl FnMut(&StudyJob, Duration),
    ) {
        let mut told = Vec::new();
        while ended.recv_timeout(patience / 10) == Err(RecvTimeoutError::Timeout) {
            let state = self.lock();
            let limit = state.longest.map_or(6 * patience, |longest| patience.max(20 * longest));
            for (place, (job, start)) in &state.running {
                if start.elapsed() > limit && !told.contains(place) && told.len() < MOST_TOLD {
                    told.push(*place);
                    tell(job, start.elapsed());
                }
            }
        }
    }

    pub(super) fn close(self) -> Result<()> {
        self.lock().failure.take().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two jobs, and how many of them are finished.
    struct Two(std::ops::Range<u64>, u32);

    impl JobSource for Two {
        fn next(&mut self) -> Result<Option<StudyJob>> {
            let (levels, purpose) = ([].into(), crate::studies::job::Purpose::Results);
            Ok(self.0.next().map(|scenario| StudyJob {
                scenario,
                replica: 0,
                seed: 0,
                levels,
                purpose,
            }))
        }

        fn finish(&mut self, _: StudyJob, _: Outcome) -> Result<()> {
            self.1 += 1;
            Ok(())
        }

        fn is_done(&self) -> bool {
            self.1 == 2
        }
    }

    #[test]
    fn a_run_that_does_not_end_is_named_while_it_runs() {
        let (mut jobs, (names, named)) = (Two(0..2, 0), std::sync::mpsc::channel());
        let queue = JobQueue::new(&mut jobs);
        std::thread::scope(|scope| {
            let tell = move |job: &StudyJob, _| names.send(job.scenario).unwrap();
            let (queue, (_working, ended)) = (&queue, std::sync::mpsc::channel());
            scope.spawn(move || queue.watch(Duration::from_millis(10), ended, tell));
            queue.work(|job| {
                // The second ends only once it has been named.
                while job.scenario == 1 && named.recv_timeout(Duration::from_secs(60)).unwrap() != 1
                {
                }
                Ok(Ok(Default::default()))
            });
        });
        assert_eq!(queue.close(), Ok(()));
    }
}
