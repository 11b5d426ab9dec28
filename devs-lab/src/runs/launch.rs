//! Whether this process is one of several ranks, as the launcher that started it says.

use std::path::Path;

use crate::error::Error;

const REMEDY: &str = "if each task is to work alone, add `--independent`";

#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct LaunchFlags {
    /// Work alone, even as one of several tasks that `srun` or `mpirun` started
    #[arg(long)]
    independent: bool,
}

impl LaunchFlags {
    pub(crate) fn is_on_ranks(self) -> bool {
        !self.independent && launched_ranks() > 1
    }
}

fn launched_ranks() -> usize {
    let size = |name| std::env::var(name).ok()?.parse().ok();
    let under_pmix = || std::env::var_os("PMIX_RANK").and(size("SLURM_STEP_NUM_TASKS"));
    size("OMPI_COMM_WORLD_SIZE").or_else(|| size("PMI_SIZE")).or_else(under_pmix).unwrap_or(1)
}

/// Starts MPI. Under the launcher of another MPI, each process would find itself alone, and make
/// a whole copy of the results.
#[cfg(feature = "mpi")]
pub(crate) fn join() -> crate::error::Result<mpi::environment::Universe> {
    use mpi::traits::Communicator;
    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
        .ok_or_else(|| Error::input("MPI is already in use"))?;
    let (launched, joined) = (launched_ranks(), universe.world().size() as usize);
    if launched != joined {
        return Err(Error::input(format_args!(
            "the launcher started {launched} ranks, and MPI counts {joined}; use the `mpirun` of \
             the MPI that this program was built with, or {REMEDY}"
        )));
    }
    Ok(universe)
}

#[cfg(not(feature = "mpi"))]
pub(crate) fn lacks_mpi() -> Error {
    Error::input(format_args!(
        "to run as several ranks, build with the feature `mpi` of devs-dsl; {REMEDY}"
    ))
}

/// Whether only one process can read `path`, and only once.
pub(crate) fn is_pipe(path: &Path) -> bool {
    path == Path::new("-")
        || path == Path::new("/dev/stdin")
        || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}
