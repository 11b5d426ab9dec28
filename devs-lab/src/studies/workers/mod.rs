//! Who makes the runs: threads, and under `mpirun` the other ranks too.

mod queue;
#[cfg(feature = "mpi")]
mod ranks;

use std::num::NonZero;

use queue::JobQueue;

use super::job::{JobSource, Runner};
use crate::error::{Error, Result};
use crate::runs::launch::LaunchFlags;

/// As much as a main thread usually has, twice over: a model that runs alone runs here too.
const STACK: usize = 16 << 20;
const MOST_THREADS: usize = 4096;

pub(crate) struct Workers {
    pool: rayon::ThreadPool,
    #[cfg(feature = "mpi")]
    ranks: Option<ranks::StudyRanks>,
}

impl Workers {
    /// The threads of this process: by default one for each core.
    pub(crate) fn local(threads: Option<NonZero<usize>>) -> Result<Self> {
        let threads = threads.map_or(0, NonZero::get);
        if threads > MOST_THREADS {
            return Err(Error::input(format_args!("the limit is {MOST_THREADS} threads")));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
        Ok(Self {
            pool: pool.map_err(|e| Error::input(format_args!("cannot start the threads: {e}")))?,
            #[cfg(feature = "mpi")]
            ranks: None,
        })
    }

    /// All the ranks if the program was started as several, with one thread each.
    pub(crate) fn launched(threads: Option<NonZero<usize>>, launch: LaunchFlags) -> Result<Self> {
        if !launch.is_on_ranks() {
            return Self::local(threads);
        }
        #[cfg(feature = "mpi")]
        return Ok(Self {
            ranks: Some(ranks::StudyRanks::join()?),
            ..Self::local(NonZero::new(1))?
        });
        #[cfg(not(feature = "mpi"))]
        Err(crate::runs::launch::lacks_mpi())
    }

    /// On any rank but the first, makes the runs that the first asks for, and returns true when it
    /// is done. A runner that could not be made is the first rank's to report.
    #[cfg_attr(not(feature = "mpi"), expect(unused_variables))]
    pub(crate) fn follow(&self, runner: Result<&dyn Runner, &Error>) -> bool {
        #[cfg(feature = "mpi")]
        if let Some(ranks) = self.ranks.as_ref().filter(|ranks| !ranks.is_first()) {
            ranks.follow(runner);
            return true;
        }
        false
    }

    /// Runs jobs until the agenda is done.
    pub(crate) fn work(&self, agenda: &mut dyn JobSource, runner: &dyn Runner) -> Result<()> {
        let queue = JobQueue::new(agenda);
        self.pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| queue.work(runner));
            #[cfg(feature = "mpi")]
            if let Some(ranks) = &self.ranks {
                ranks.lead(&queue, runner.fingerprint());
            }
        });
        queue.close()
    }
}
