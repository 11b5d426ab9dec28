//! Bringing the samples and the trace of all ranks to the first, in the order of a single process.

use std::cell::RefCell;
use std::collections::HashSet;

use devs_runtime::inspect::{Event, Monitor, Part};
use devs_runtime::ranks::Transport;
use devs_runtime::view::Sample;
use devs_runtime::{BoxError, Path, Segment, Time, Value};
use serde::{Deserialize, Serialize};

use super::mpi::World;
use crate::runs::tagged::Tagged;

/// About this many rows wait between meetings.
const ROWS: u64 = 1 << 16;
const LONGEST_WAIT: u64 = 1024;

/// Where a line of the trace belongs: the pass, the lines so far of the parts that every rank holds,
/// and the shared collection. RunRanks hold rising indices, so they break the ties.
type LinePlace = (u64, u64, usize);

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Rows {
    /// Each with the number of marks, and with no value if the member has gone.
    samples: Vec<(Time, usize, String, Option<Tagged>, u64)>,
    lines: Vec<(LinePlace, String)>,
    #[serde(skip)]
    common_lines: u64,
}

/// Which of the `shared` collections, each an owner and a name, holds the part at `path`.
pub(super) fn holder(shared: &[(Path, &str)], path: &Path) -> Option<usize> {
    shared.iter().position(|(owner, name)| {
        let below = path.segments().strip_prefix(owner.segments());
        below.and_then(<[Segment]>::first).is_some_and(|next| next.name == *name)
    })
}

impl Rows {
    pub(super) fn add_sample(&mut self, sample: &Sample<'_>, world: &World) {
        let value = (!sample.removed).then(|| sample.value.into());
        self.samples.push((sample.date, sample.view, sample.path.to_owned(), value, world.marks()));
    }

    pub(super) fn add_event(&mut self, event: &Event<'_>, shared: &[(Path, &str)], world: &World) {
        let collection = holder(shared, event.path);
        if collection.is_some() || world.rank() == 0 {
            self.lines.push((
                (world.marks(), self.common_lines, collection.unwrap_or(usize::MAX)),
                event.to_string(),
            ));
        }
        self.common_lines += u64::from(collection.is_none());
    }
}

/// A monitor that comes after those that fill `rows`. All ranks settle the same dates, so all meet at
/// the same ones.
pub(super) struct RankMerger<'a> {
    pub(super) world: &'a World,
    pub(super) rows: &'a RefCell<Rows>,
    pub(super) samples: &'a mut dyn FnMut(&Sample<'_>) -> Result<(), BoxError>,
    pub(super) lines: &'a mut dyn FnMut(&str) -> Result<(), BoxError>,
    /// The dates between meetings, and how many of them are left.
    pub(super) wait: (u64, u64),
}

impl RankMerger<'_> {
    /// Returns the number of rows on all ranks. If the run has `failed`, only those from before count.
    pub(super) fn merge(&mut self, failed: bool) -> Result<u64, BoxError> {
        let mut own = self.rows.borrow_mut();
        let count = (own.samples.len() + own.lines.len()) as u64;
        let mut parcels = vec![count.to_le_bytes().to_vec(); self.world.size()];
        parcels[0] = postcard::to_extend(&*own, std::mem::take(&mut parcels[0]))?;
        own.samples.clear();
        own.lines.clear();

        let (mut all, mut total) = (Rows::default(), 0);
        let parcels = if failed {
            self.world.exchange_at_last(parcels)?
        } else {
            self.world.exchange(parcels)?
        };
        for (rank, (count, rows)) in
            parcels.iter().filter_map(|parcel| parcel.split_first_chunk()).enumerate()
        {
            total += u64::from_le_bytes(*count);
            if !rows.is_empty() {
                let rows: Rows = postcard::from_bytes(rows)?;
                let happened = |marks, rank| !failed || self.world.precedes_failure(marks, rank);
                all.samples.extend(rows.samples.into_iter().filter(|sample| happened(sample.4, 0)));
                all.lines.extend(rows.lines.into_iter().filter(|line| happened(line.0.0, rank)));
            }
        }
        all.lines.sort_by_key(|line| line.0);
        all.lines.iter().try_for_each(|(_, line)| (self.lines)(line))?;
        all.samples.sort_by_key(|sample| (sample.0, sample.1));
        // Every rank samples the parts that all of them hold.
        let mut seen = HashSet::new();
        for (date, view, path, value, _) in all.samples {
            if seen.insert((date, view, path.clone())) {
                let (removed, value) = (value.is_none(), value.map_or(Value::Empty, Value::from));
                let mut sample = Sample::new(date, view, &path, &value);
                sample.removed = removed;
                (self.samples)(&sample)?;
            }
        }
        Ok(total)
    }
}

impl Monitor for RankMerger<'_> {
    fn follows(&self) -> bool {
        false
    }

    fn settled(&mut self, _: Time, _: Part<'_>) -> Result<(), BoxError> {
        let (wait, left) = self.wait;
        self.wait = match left {
            0 => {
                let wait =
                    (wait * ROWS / self.merge(false)?.max(1)).clamp(1, LONGEST_WAIT.min(2 * wait));
                (wait, wait - 1)
            }
            _ => (wait, left - 1),
        };
        Ok(())
    }
}
