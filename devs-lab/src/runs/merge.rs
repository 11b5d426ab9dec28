//! Bringing the samples and the trace of all ranks to the first, in the order of a single process.

use std::cell::RefCell;
use std::collections::HashSet;

use devs_runtime::inspect::{Event, Monitor, Part};
use devs_runtime::support::Link;
use devs_runtime::view::Sample;
use devs_runtime::{BoxError, Path, Segment, Time};
use serde::{Deserialize, Serialize};

use super::journal::Tagged;
use super::mpi::World;

/// About this many rows wait between meetings.
const ROWS: u64 = 1 << 16;
const LONGEST_WAIT: u64 = 1024;

/// Where a line of the trace belongs: the pass, the lines so far of the parts that every rank holds,
/// and the shared collection. RunRanks hold rising indices, so they break the ties.
type LinePlace = (u64, u64, usize);

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Rows {
    samples: Vec<(Time, usize, String, Tagged)>,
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
    pub(super) fn add_sample(&mut self, sample: &Sample<'_>) {
        self.samples.push((sample.date, sample.view, sample.path.to_owned(), sample.value.into()));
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

/// A monitor that comes after those that fill `rows`. All ranks see the same dates, so all meet at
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
    /// Returns the number of rows on all ranks.
    pub(super) fn merge(&mut self) -> Result<u64, BoxError> {
        let mut own = self.rows.borrow_mut();
        let count = (own.samples.len() + own.lines.len()) as u64;
        let mut parcels = vec![count.to_le_bytes().to_vec(); self.world.size()];
        parcels[0] = postcard::to_extend(&*own, std::mem::take(&mut parcels[0]))?;
        own.samples.clear();
        own.lines.clear();

        let (mut all, mut total) = (Rows::default(), 0);
        for (count, rows) in
            self.world.exchange(parcels)?.iter().filter_map(|parcel| parcel.split_first_chunk())
        {
            total += u64::from_le_bytes(*count);
            if !rows.is_empty() {
                let rows: Rows = postcard::from_bytes(rows)?;
                all.samples.extend(rows.samples);
                all.lines.extend(rows.lines);
            }
        }
        all.lines.sort_by_key(|line| line.0);
        all.lines.iter().try_for_each(|(_, line)| (self.lines)(line))?;
        all.samples.sort_by_key(|sample| (sample.0, sample.1));
        // Every rank samples the parts that all of them hold.
        let mut seen = HashSet::new();
        for (date, view, path, value) in all.samples {
            if seen.insert((date, view, path.clone())) {
                (self.samples)(&Sample::new(date, view, &path, &value.into()))?;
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
                    (wait * ROWS / self.merge()?.max(1)).clamp(1, LONGEST_WAIT.min(2 * wait));
                (wait, wait - 1)
            }
            _ => (wait, left - 1),
        };
        Ok(())
    }
}
