//! Files known by their content, so that they may be copied or moved but not changed.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// The file that holds the model, if the executable does not.
static LIBRARY: OnceLock<PathBuf> = OnceLock::new();

/// Tells apart files that differ by accident. It is no defence against a forgery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Digest {
    bytes: u64,
    crc32: u32,
}

impl Digest {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc32);
        hasher.update(bytes);
        *self = Self { bytes: self.bytes + bytes.len() as u64, crc32: hasher.finalize() };
    }

    pub(crate) fn of_file(path: &Path) -> io::Result<Self> {
        let mut digest = Self::default();
        io::copy(&mut BufReader::with_capacity(1 << 18, File::open(path)?), &mut digest)?;
        Ok(digest)
    }

    pub(crate) fn take_for_program(library: &Path) {
        LIBRARY.get_or_init(|| library.to_owned());
    }

    /// This build of the program. The executable is read once, at the first call.
    pub(crate) fn of_program() -> Result<Self> {
        static PROGRAM: LazyLock<io::Result<Digest>> = LazyLock::new(|| {
            if let Some(library) = LIBRARY.get() {
                return Digest::of_file(library);
            }
            // Unlike the program's path, this link still leads to it after a rebuild.
            Digest::of_file(Path::new("/proc/self/exe"))
                .or_else(|_| Digest::of_file(&std::env::current_exe()?))
        });
        PROGRAM.as_ref().copied().map_err(|error| Error::reading("this program's own file", error))
    }
}

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:08x}", self.bytes, self.crc32)
    }
}

#[cfg(test)]
mod tests {
    use super::Digest;

    #[test]
    fn a_digest_in_parts_is_the_standard_check_value() {
        let mut digest = Digest::default();
        ["123", "", "456789"].iter().for_each(|part| digest.add(part.as_bytes()));
        assert_eq!(digest.to_string(), "9-cbf43926");
    }
}
