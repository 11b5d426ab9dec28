//! MPI as the link between the ranks of one simulation.
//!
//! Every meeting is the same pair of collectives, whatever it is for. So a rank that has failed can
//! always join the one that the others wait in, and tell them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use devs_runtime::BoxError;
use devs_runtime::support::Link;
use mpi::datatype::{Partition, PartitionMut};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use crate::error::{Error, Result};

const RUNNING: i32 = 0;
const DONE: i32 = 1;
const FAILED: i32 = 2;

pub(super) struct World {
    rank: usize,
    size: usize,
    marks: AtomicU64,
    /// How the run ended, once all ranks know.
    end: OnceLock<Result<()>>,
}

/// Where each part starts, and where the last ends.
fn offsets(lengths: &[i32]) -> (Vec<i32>, usize) {
    let mut total = 0;
    let starts = lengths.iter().map(|length| {
        total += length;
        total - length
    });
    (starts.collect(), total as usize)
}

impl World {
    pub(super) fn new() -> Self {
        let world = SimpleCommunicator::world();
        Self {
            rank: world.rank() as usize,
            size: world.size() as usize,
            marks: AtomicU64::new(0),
            end: OnceLock::new(),
        }
    }

    pub(super) fn marks(&self) -> u64 {
        self.marks.load(Relaxed)
    }

    /// Tells the others how this rank has ended, and returns the first failure of any.
    pub(super) fn conclude(&self, own: Result<()>) -> Result<()> {
        if self.end.get().is_none() {
            let (status, parcel) = own.map_or_else(
                |error| (FAILED, postcard::to_stdvec(&error).unwrap_or_default()),
                |()| (DONE, Vec::new()),
            );
            let _ = self.end.set(self.meet(status, vec![parcel; self.size]).map(drop));
        }
        self.end.get().cloned().unwrap_or(Ok(()))
    }

    fn meet(&self, status: i32, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        // MPI counts bytes in an `i32`. Under this bound, no rank's total can pass it either.
        let most = i32::MAX as usize / self.size;
        if parcels.iter().any(|parcel| parcel.len() > most) {
            return Err(Error::model(format_args!(
                "one step sends more than {most} bytes to one rank"
            )));
        }
        let world = SimpleCommunicator::world();
        let lengths: Vec<_> = parcels.iter().map(|parcel| parcel.len() as i32).collect();
        let headers: Vec<_> = lengths.iter().flat_map(|&length| [status, length]).collect();
        let mut theirs = vec![0; headers.len()];
        world.all_to_all_into(&headers[..], &mut theirs[..]);
        let (statuses, counts): (Vec<_>, Vec<_>) =
            theirs.as_chunks().0.iter().map(|&[status, count]| (status, count)).unzip();
        let ((starts, _), (places, total)) = (offsets(&lengths), offsets(&counts));
        // An empty vector has the address 1, which Open MPI takes for `MPI_IN_PLACE`.
        let (mut sent, mut received) = (parcels.concat(), vec![0_u8; total + 1]);
        sent.push(0);
        world.all_to_all_varcount_into(
            &Partition::new(&sent[..], lengths, starts),
            &mut PartitionMut::new(&mut received[..], &counts[..], &places[..]),
        );
        let parcels: Vec<_> = places
            .iter()
            .zip(&counts)
            .map(|(&place, &count)| received[place as usize..][..count as usize].to_vec())
            .collect();

        let mismatch = || {
            Error::input(
                "the ranks are out of step: each needs the same program, flags and input file",
            )
        };
        let failure = match statuses.iter().position(|&status| status == FAILED) {
            Some(rank) => postcard::from_bytes(&parcels[rank]).unwrap_or_else(|_| mismatch()),
            None if statuses.iter().any(|&other| other != status) => mismatch(),
            None => return Ok(parcels),
        };
        let _ = self.end.set(Err(failure.clone()));
        Err(failure)
    }
}

impl Link for World {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn exchange(&self, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, BoxError> {
        self.end.get().cloned().transpose()?;
        Ok(self.meet(RUNNING, parcels)?)
    }

    fn mark(&self) {
        self.marks.fetch_add(1, Relaxed);
    }
}
