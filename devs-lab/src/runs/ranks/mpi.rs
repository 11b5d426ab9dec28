//! MPI as the link between the ranks of one simulation.
//!
//! Every meeting is the same pair of collectives, whatever it is for. So a rank that has failed can
//! always join the one that the others wait in, and tell them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use devs_runtime::BoxError;
use devs_runtime::ranks::Transport;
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
    /// The member on whose output this rank has failed.
    failed_at: AtomicU64,
    /// Up to this many marks, no rank has failed.
    sound: AtomicU64,
    /// The first rank to have failed, once all know.
    culprit: AtomicU64,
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
            failed_at: AtomicU64::new(u64::MAX),
            sound: AtomicU64::new(0),
            culprit: AtomicU64::new(u64::MAX),
            end: OnceLock::new(),
        }
    }

    pub(super) fn marks(&self) -> u64 {
        self.marks.load(Relaxed)
    }

    /// What this rank saw when it had made `marks` is known to have happened if this is not less.
    pub(super) fn sound_marks(&self) -> u64 {
        self.sound.load(Relaxed)
    }

    /// Whether what `rank` saw after `marks` comes before the first failure.
    pub(super) fn precedes_failure(&self, marks: u64, rank: usize) -> bool {
        (marks, rank as u64) <= (self.sound_marks(), self.culprit.load(Relaxed))
    }

    /// An exchange after the run has failed. Every rank must come to it.
    pub(super) fn exchange_at_last(&self, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        Ok(self.all_to_all(DONE, parcels)?.1)
    }

    /// Tells the others how this rank has ended, and returns the earliest failure of any.
    pub(super) fn conclude(&self, own: Result<()>) -> Result<()> {
        if self.end.get().is_none() {
            let place = (self.marks(), self.failed_at.load(Relaxed));
            let (status, parcel) = own.map_or_else(
                |error| (FAILED, postcard::to_stdvec(&(place, error)).unwrap_or_default()),
                |()| (DONE, Vec::new()),
            );
            let _ = self.end.set(self.meet(status, vec![parcel; self.size]).map(drop));
        }
        self.end.get().cloned().unwrap_or(Ok(()))
    }

    /// The status and the parcel of each rank.
    fn all_to_all(&self, status: i32, parcels: Vec<Vec<u8>>) -> Result<(Vec<i32>, Vec<Vec<u8>>)> {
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
        Ok((statuses, parcels))
    }

    fn meet(&self, status: i32, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        let (statuses, parcels) = self.all_to_all(status, parcels)?;
        let mismatch = || {
            Error::input(
                "the ranks are out of step: each needs the same program, flags and input file",
            )
        };
        let failure_of = |rank: usize| {
            let (place, error) =
                postcard::from_bytes(&parcels[rank]).unwrap_or(((0_u64, 0_u64), mismatch()));
            (place, rank, error)
        };
        // Under lookahead a rank may have run on past another's failure, and failed too.
        let failures = (0..self.size).filter(|&rank| statuses[rank] == FAILED).map(failure_of);
        let failure = match failures.min_by_key(|failure| (failure.0, failure.1)) {
            Some(((marks, _), rank, error)) => {
                self.sound.store(marks, Relaxed);
                self.culprit.store(rank as u64, Relaxed);
                error
            }
            None if statuses.iter().any(|&other| other != status) => mismatch(),
            None => {
                self.sound.store(self.marks(), Relaxed);
                return Ok(parcels);
            }
        };
        let _ = self.end.set(Err(failure.clone()));
        Err(failure)
    }
}

impl Transport for World {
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

    fn fails_at(&self, index: usize) {
        self.failed_at.store(index as u64, Relaxed);
    }

    fn mark(&self) {
        self.marks.fetch_add(1, Relaxed);
    }
}
