//! Runs on other ranks. The first rank sends each a batch of jobs, and the next only when it has
//! the answer, so no send ever waits on another.

use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::traits::{Communicator, Destination as _, Source as _};
use serde::{Deserialize, Serialize};

use super::queue::JobQueue;
use crate::error::{Error, Result};
use crate::studies::job::{Runner, StudyJob};

/// How long a batch should take: long beside `POLL`, and short enough to lose little to a kill.
const BATCH: Duration = Duration::from_millis(50);
const LARGEST_BATCH: usize = 2048;
/// A blocking receive spins, and would take the core from the first rank's own runs.
const POLL: Duration = Duration::from_micros(500);

pub(super) struct StudyRanks(Universe);

#[derive(Serialize, Deserialize)]
struct Batch {
    fingerprint: u64,
    jobs: Vec<(u64, u32, u64, Vec<String>)>,
}

/// The outcomes of the first jobs of a batch, with each number as its bits; or what ends the study.
type BatchResult = Result<Vec<Result<Vec<u64>, String>>, Error>;

struct Follower {
    jobs: Vec<StudyJob>,
    sent: Instant,
    batch: usize,
}

impl StudyRanks {
    pub(super) fn join() -> Result<Self> {
        crate::runs::launch::join().map(Self)
    }

    pub(super) fn is_first(&self) -> bool {
        self.0.world().rank() == 0
    }

    pub(super) fn lead(&self, queue: &JobQueue<'_>, fingerprint: u64) {
        let world = self.0.world();
        let idle = |_| Follower { jobs: Vec::new(), sent: Instant::now(), batch: 1 };
        let mut followers: Vec<_> = (1..world.size()).map(idle).collect();
        loop {
            for (follower, rank) in followers.iter_mut().zip(1..).filter(|(f, _)| f.jobs.is_empty())
            {
                let mut state = queue.lock();
                follower.jobs.extend(std::iter::from_fn(|| state.next()).take(follower.batch));
                drop(state);
                if !follower.jobs.is_empty() {
                    let jobs = follower.jobs.iter();
                    let jobs = jobs.map(|j| (j.scenario, j.replica, j.seed, j.levels.to_vec()));
                    let batch = Batch { fingerprint, jobs: jobs.collect() };
                    world.process_at_rank(rank).send(&encode(&batch)[..]);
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
                    followers[rank as usize - 1].answered(rank, &bytes, queue);
                }
                None => std::thread::sleep(POLL),
            }
        }
    }

    pub(super) fn follow(&self, runner: Result<&dyn Runner, &Error>) {
        let world = self.0.world();
        let first = world.process_at_rank(0);
        loop {
            let (bytes, _) = first.receive_vec::<u8>();
            if bytes.is_empty() {
                return;
            }
            let answer = runner.map_err(Error::clone).and_then(|runner| run(&bytes, runner));
            first.send(&encode(&answer)[..]);
        }
    }
}

/// Dismisses the other ranks, however the first one ends.
impl Drop for StudyRanks {
    fn drop(&mut self) {
        let world = self.0.world();
        for rank in (1..world.size()).filter(|_| self.is_first()) {
            world.process_at_rank(rank).send::<[u8]>(&[]);
        }
    }
}

impl Follower {
    fn answered(&mut self, rank: i32, bytes: &[u8], queue: &JobQueue<'_>) {
        let answer = serde_json::from_slice(bytes).unwrap_or_else(|_| BatchResult::Err(mismatch()));
        let mut jobs = self.jobs.drain(..);
        let mut state = queue.lock();
        match answer {
            Ok(outcomes) => {
                let fits = outcomes.len() as f64 * BATCH.div_duration_f64(self.sent.elapsed());
                self.batch = (fits as usize).clamp(1, LARGEST_BATCH);
                for (outcome, job) in outcomes.into_iter().zip(jobs.by_ref()) {
                    let values = outcome.map(|bits| bits.into_iter().map(f64::from_bits).collect());
                    state.finish(job, Ok(values));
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

fn run(bytes: &[u8], runner: &dyn Runner) -> BatchResult {
    let batch = serde_json::from_slice::<Batch>(bytes).ok();
    let batch =
        batch.filter(|batch| batch.fingerprint == runner.fingerprint()).ok_or_else(mismatch)?;
    let (start, mut outcomes) = (Instant::now(), Vec::new());
    for (scenario, replica, seed, levels) in batch.jobs {
        let outcome = runner.run(&StudyJob { scenario, replica, seed, levels: levels.into() })?;
        outcomes.push(outcome.map(|values| values.into_iter().map(f64::to_bits).collect()));
        // These runs are slower than the last. The rest go back, for whoever is free.
        if start.elapsed() > 2 * BATCH {
            break;
        }
    }
    Ok(outcomes)
}

fn mismatch() -> Error {
    Error::input("its program, plan or input file is not the same as that of rank 0")
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(message).expect("numbers and strings always have a JSON form")
}
