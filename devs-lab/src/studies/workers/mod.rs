//! Who makes the runs: threads or worker processes, and under `mpirun` the other ranks too.

mod batch;
mod processes;
mod queue;
#[cfg(feature = "mpi")]
mod ranks;
mod threads;

use std::num::NonZero;
use std::path::Path;
use std::time::Duration;

use processes::WorkerProcesses;
use queue::JobQueue;
use threads::{NamedThreads, SHARED_NAME, STACK};

use super::job::{JobSource, Outcome, Runner, StudyJob};
use super::plan::Plan;
use crate::error::{Error, Result, mute_notes, tell};
use crate::runs::launch::LaunchFlags;

const MOST_THREADS: usize = 4096;
/// No run is named for being slow before it has taken this long.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) struct Workers {
    pool: rayon::ThreadPool,
    /// If there are any, each thread has one of these make its runs.
    processes: Option<WorkerProcesses>,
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
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK);
        let pool = pool.thread_name(|_| SHARED_NAME.into()).build();
        Ok(Self {
            pool: pool.map_err(|e| Error::input(format_args!("cannot start the threads: {e}")))?,
            processes: None,
            #[cfg(feature = "mpi")]
            ranks: None,
        })
    }

    /// All the ranks if the program was started as several, with one thread each. They must be one
    /// build of the program, unless they are said to hold the `same_model`.
    #[cfg_attr(not(feature = "mpi"), expect(unused_variables))]
    pub(crate) fn launched(
        threads: Option<NonZero<usize>>,
        launch: LaunchFlags,
        same_model: bool,
    ) -> Result<Self> {
        if processes::is_worker() {
            mute_notes(true);
            return Self::local(NonZero::new(1));
        }
        if !launch.is_on_ranks() {
            return Self::local(threads);
        }
        #[cfg(feature = "mpi")]
        {
            let ranks = ranks::StudyRanks::join(same_model)?;
            mute_notes(!ranks.is_first());
            Ok(Self { ranks: Some(ranks), ..Self::local(NonZero::new(1))? })
        }
        #[cfg(not(feature = "mpi"))]
        Err(crate::runs::launch::lacks_mpi())
    }

    /// Refuses a file that not every rank can read.
    #[cfg_attr(not(feature = "mpi"), expect(unused_variables))]
    pub(crate) fn check_file(&self, file: &Path) -> Result<()> {
        #[cfg(feature = "mpi")]
        if self.ranks.is_some() && crate::runs::launch::is_pipe(file) {
            let cause = "standard input or a pipe, which only one rank gets, does not work on several ranks";
            return Err(Error::input(cause).at(file.display()));
        }
        Ok(())
    }

    /// Takes on worker processes, if the plan, which came from `file`, has a use for them.
    pub(crate) fn prepare(&mut self, plan: &Plan, file: &Path) -> Result<()> {
        plan.rows.iter().try_for_each(|rows| self.check_file(rows))?;
        if processes::is_worker() || !(plan.isolate || plan.timeout.is_some()) {
            return Ok(());
        }
        if processes::can_start_workers(file) {
            self.processes = Some(WorkerProcesses::new(plan.timeout));
        } else if plan.isolate {
            return Err(Error::input(
                "to isolate runs the program starts itself again, so the plan must be a file on its own command line",
            ));
        }
        Ok(())
    }

    fn run(
        &self,
        threads: &mut NamedThreads,
        runner: &dyn Runner,
        job: &StudyJob,
    ) -> Result<Outcome> {
        match &self.processes {
            Some(processes) => processes.run(runner, job),
            None => threads.run(runner, job),
        }
    }

    /// In a worker process or on any rank but the first, makes the runs that it is asked for, and
    /// returns true when it is done. A runner that could not be made is the asker's to report.
    pub(crate) fn follow(&self, runner: Result<&dyn Runner, &Error>) -> bool {
        // So far it has read what the asker has. A table that a run reads may be news.
        mute_notes(false);
        let mut threads = NamedThreads::default();
        let answer = |request: &[u8]| {
            self.pool.install(|| {
                batch::answer(request, runner, |runner, job| self.run(&mut threads, runner, job))
            })
        };
        if processes::is_worker() {
            processes::serve(answer);
        }
        #[cfg(feature = "mpi")]
        if let Some(ranks) = self.ranks.as_ref().filter(|ranks| !ranks.is_first()) {
            ranks.follow(answer);
            return true;
        }
        false
    }

    /// Runs jobs until the agenda is done.
    pub(crate) fn work(&self, agenda: &mut dyn JobSource, runner: &dyn Runner) -> Result<()> {
        let queue = JobQueue::new(agenda);
        let tell_of_slow = |job: &StudyJob, taken: Duration| {
            let (name, seconds) = (runner.name(job), taken.as_secs());
            tell(
                "note",
                format_args!(
                    "the run with {name} has taken {seconds} s so far; `--timeout` sets a limit"
                ),
            );
        };
        std::thread::scope(|threads| {
            let (_working, ended) = std::sync::mpsc::channel();
            threads.spawn(|| queue.watch(PATIENCE, ended, tell_of_slow));
            self.pool.in_place_scope(|scope| {
                scope.spawn_broadcast(|_, _| {
                    let mut threads = NamedThreads::default();
                    queue.work(|job| self.run(&mut threads, runner, job));
                });
                #[cfg(feature = "mpi")]
                if let Some(ranks) = &self.ranks {
                    ranks.lead(&queue, runner);
                }
            });
        });
        queue.close()
    }
}
