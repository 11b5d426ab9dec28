//! The file of a checkpoint: a line, a version and a checksum of four bytes each, a header, and the
//! simulation.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::fingerprints::Fingerprints;
use super::results::Mark;
use crate::error::{Error, Result};
use crate::formats::output::Destination;

const MAGIC: &[u8] = b"devs-dsl checkpoint\n";
pub(super) const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct CheckpointHeader {
    pub(super) fingerprints: Fingerprints,
    /// How many events of the input file have been injected.
    pub(super) injected: usize,
    pub(super) results: Mark,
}

pub(super) fn write(path: &Path, header: &CheckpointHeader, simulation: &[u8]) -> Result<()> {
    let (header, mut checksum) =
        (postcard::to_stdvec(header).map_err(Error::model)?, crc32fast::Hasher::new());
    [&header, simulation].into_iter().for_each(|part| checksum.update(part));
    let mut file = Destination::create(path)?;
    [MAGIC, &VERSION.to_le_bytes(), &checksum.finalize().to_le_bytes(), &header, simulation]
        .into_iter()
        .try_for_each(|part| file.write_bytes(part))?;
    file.finish()
}

/// The version, the header and the simulation.
pub(super) fn parse(bytes: &[u8]) -> Result<(u32, CheckpointHeader, &[u8])> {
    let rest = bytes.strip_prefix(MAGIC).ok_or_else(|| Error::input("this is not a checkpoint"))?;
    let damaged = || Error::input("the checkpoint is damaged");
    let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let (checksum, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let version = u32::from_le_bytes(*version);
    if !(1..=VERSION).contains(&version) {
        return Err(Error::input(format_args!(
            "the checkpoint has format version {version}, and this program reads up to {VERSION}"
        )));
    }
    if crc32fast::hash(rest) != u32::from_le_bytes(*checksum) {
        return Err(damaged());
    }
    let (header, simulation) = postcard::take_from_bytes(rest).map_err(|_| damaged())?;
    Ok((version, header, simulation))
}
