//! Runs on other ranks. The first rank sends each a batch of jobs, and the next only when it has
//! the answer, so no send ever waits on another.

use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::traits::{Communicator, Destination as _, Source as _};

use super::batch::{self, BATCH};
use super::queue::JobQueue;
use crate::error::Result;
use crate::runs::digest::Digest;
use crate::studies::job::{Outcome, Runner, StudyJob};

const LARGEST_BATCH: usize = 2048;
/// A blocking receive spins, and would take the core from the first rank's own runs.
const POLL: Duration = Duration::from_micros(500);

pub(super) struct StudyRanks {
    universe: Universe,
    /// The build that every rank must be, unless any is trusted.
    program: Option<Digest>,
}

struct Follower {
    jobs: Vec<StudyJob>,
    sent: Instant,
    batch: usize,
}

impl StudyRanks {
    pub(super) fn join(same_model: bool) -> Result<Self> {
        let program = (!same_model).then(Digest::of_program).transpose()?;
        Ok(Self { universe: crate::runs::launch::join()?, program })
    }

    pub(super) fn is_first(&self) -> bool {
        self.universe.world().rank() == 0
    }

    pub(super) fn lead(&self, queue: &JobQueue<'_>, runner: &dyn Runner) {
        let world = self.universe.world();
        let idle = |_| Follower { jobs: Vec::new(), sent: Instant::now(), batch: 1 };
        let mut followers: Vec<_> = (1..world.size()).map(idle).collect();
        loop {
            for (follower, rank) in followers.iter_mut().zip(1..).filter(|(f, _)| f.jobs.is_empty())
            {
                let mut state = queue.lock();
                follower.jobs.extend(std::iter::from_fn(|| state.next()).take(follower.batch));
                if state.is_over() {
                    queue.wake(&state);
                }
                drop(state);
                if !follower.jobs.is_empty() {
                    world
                        .process_at_rank(rank)
                        .send(batch::request(&follower.jobs, runner, self.program).as_bytes());
                    follower.sent = Instant::now();
                }
            }
            if followers.iter().all(|follower| follower.jobs.is_empty()) && queue.lock().is_over() {
                return;
            }
            // A probe that finds nothing may itself have brought the message in.
            let probe = || world.any_process().immediate_matched_probe();
            match probe().or_else(probe) {
                Some(message) => {
                    let (bytes, status) =
                        mpi::point_to_point::MatchedReceiveVec::matched_receive_vec::<u8>(message);
                    let rank = status.source_rank();
                    followers[rank as usize - 1].answered(
                        rank,
                        batch::outcomes(&bytes, runner),
                        queue,
                    );
                }
                None => std::thread::sleep(POLL),
            }
        }
    }

    /// Gives `answer` each batch that the first rank sends, until it sends no more.
    pub(super) fn follow(&self, mut answer: impl FnMut(&[u8]) -> String) {
        let world = self.universe.world();
        let first = world.process_at_rank(0);
        loop {
            let (bytes, _) = first.receive_vec::<u8>();
            if bytes.is_empty() {
                return;
            }
            first.send(answer(&bytes).as_bytes());
        }
    }
}

/// Dismisses the other ranks, however the first one ends.
impl Drop for StudyRanks {
    fn drop(&mut self) {
        let world = self.universe.world();
        for rank in (1..world.size()).filter(|_| self.is_first()) {
            world.process_at_rank(rank).send::<[u8]>(&[]);
        }
    }
}

impl Follower {
    fn answered(&mut self, rank: i32, answer: Result<Vec<Outcome>>, queue: &JobQueue<'_>) {
        let mut jobs = self.jobs.drain(..);
        let mut state = queue.lock();
        match answer {
            Ok(outcomes) => {
                let fits = outcomes.len() as f64 * BATCH.div_duration_f64(self.sent.elapsed());
                self.batch = (fits as usize).clamp(1, LARGEST_BATCH);
                for (outcome, job) in outcomes.into_iter().zip(jobs.by_ref()) {
                    state.finish(job, Ok(outcome));
                }
                state.returned.extend(jobs.rev());
            }
            Err(error) => {
                jobs.for_each(|job| {
                    state.finish(job, Err(error.clone().at(format!("rank {rank}"))))
                });
            }
        }
        queue.wake(&state);
    }
}
