//! Witnesses as event files, for `run` to replay.

use std::fs;
use std::path::{Path, PathBuf};

use devs_explore::Verdict;
use devs_runtime::Time;

use super::findings::Findings;
use super::findings::MOST_SEQUENCES;
use crate::error::{Error, Result};
use crate::formats::input::Replay;
use crate::formats::output::{Destination, extension};

pub(crate) struct WitnessFolder {
    path: PathBuf,
    /// That of the input file, whose form the witnesses keep.
    extension: String,
    input: Option<PathBuf>,
}

impl WitnessFolder {
    pub(crate) fn create(path: &Path, input: Option<&Path>) -> Result<Self> {
        fs::create_dir_all(path).map_err(|error| Error::writing(path.display(), &error))?;
        let extension = input.map(extension).filter(|extension| !extension.is_empty());
        let input = input.and_then(|input| input.canonicalize().ok());
        Ok(Self { path: path.to_owned(), extension: extension.unwrap_or("csv".into()), input })
    }

    pub(crate) fn write(&self, name: &str, replay: &Replay, witness: &[Time]) -> Result<()> {
        let path = self.path.join(format!("{name}.{}", self.extension));
        if self.input.is_some() && path.canonicalize().ok() == self.input {
            return Err(
                Error::input("it is the input, and would be overwritten").at(path.display())
            );
        }
        Destination::create(&path)?.put(&replay.text(witness))
    }

    /// Writes each witness that the text gives, under the number that it has there.
    pub(crate) fn write_all(&self, findings: &Findings<'_>) -> Result<()> {
        let write = |name: String, witness| self.write(&name, findings.replay, witness);
        for (sequence, number) in findings.sequences.iter().flatten().zip(1..=MOST_SEQUENCES) {
            write(format!("sequence-{number}"), &sequence.witness)?;
        }
        for (history, number) in findings.histories.iter().zip(1..) {
            write(format!("history-{number}"), &history.witness)?;
        }
        for answer in &findings.answers {
            let number = answer.number;
            if let Verdict::Sometimes { holds, fails } = &answer.verdict {
                let both = [("holds", holds, true), ("fails", fails, false)];
                for (name, witness, passes) in both {
                    if !answer.is_cut || answer.passes == passes {
                        write(format!("check-{number}-{name}"), witness)?;
                    }
                }
            }
        }
        Ok(())
    }
}
