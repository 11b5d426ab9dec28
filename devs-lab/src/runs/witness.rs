//! A witness of `verify` as a file, from which `run` replays it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use devs_explore::verify::{Mode, Script, Witness};
use devs_runtime::{DynSimulation, Time};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::names::quoted;

const VERSION: u32 = 1;
const MOST_BYTES: u64 = 256 << 20;

const MODES: [(&str, Mode); 3] =
    [("parallel", Mode::Parallel), ("classic", Mode::Classic), ("any-order", Mode::AnyOrder)];

pub(crate) fn mode_name(mode: Mode) -> &'static str {
    MODES.iter().find(|(_, known)| *known == mode).map_or("", |(name, _)| name)
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WitnessFile {
    version: u32,
    pub(crate) model: String,
    /// The check that it is about.
    pub(crate) shows: String,
    /// As `--set` and `--seed` gave them.
    pub(crate) set: Vec<(String, String)>,
    pub(crate) seed: u64,
    /// The name of the file of input events beside it.
    pub(crate) inputs: Option<PathBuf>,
    /// The flags with which its cells and the parameters are read.
    pub(crate) reading: Vec<(String, String)>,
    mode: String,
    pub(crate) end: Time,
    steps: usize,
    delays: Vec<Time>,
    choices: Vec<usize>,
    order: Vec<String>,
}

impl WitnessFile {
    pub(crate) fn new(witness: &Witness) -> Self {
        let Witness { mode, end, steps, delays, choices, order, .. } = witness.clone();
        Self {
            version: VERSION,
            mode: mode_name(mode).into(),
            end,
            steps,
            delays,
            choices,
            order,
            ..Self::default()
        }
    }

    pub(crate) fn text(&self) -> Result<String> {
        serde_json::to_string_pretty(self).map(|text| text + "\n").map_err(Error::output)
    }

    pub(crate) fn open(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|error| Error::reading(path.display(), &error))?;
        let refuse = |cause: String| Error::input(cause).at(path.display());
        let misread = |error| refuse(format!("it is no witness of `verify`: {error}"));
        if bytes.len() as u64 > MOST_BYTES {
            return Err(refuse(format!("a witness may have {} MiB", MOST_BYTES >> 20)));
        }
        // As an editor may save it: with a byte-order mark, which may be that of UTF-16.
        let (text, encoding, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
        if is_malformed {
            return Err(refuse(format!("it is not text in {}", encoding.name())));
        }
        let Versioned { version } = serde_json::from_str(&text).map_err(misread)?;
        if version != VERSION {
            return Err(refuse(format!(
                "it has version {version}, and this program reads version {VERSION}"
            )));
        }
        let mut file: Self = serde_json::from_str(&text).map_err(misread)?;
        if MODES.iter().all(|(name, _)| *name != file.mode) {
            return Err(refuse(format!("there is no mode {}", quoted(&file.mode))));
        }
        if file.inputs.as_ref().is_some_and(|name| name.file_name() != Some(name.as_os_str())) {
            return Err(refuse("its `inputs` must be the name of a file beside it".into()));
        }
        file.inputs = file.inputs.map(|name| path.with_file_name(name));
        Ok(file)
    }

    /// Without its inputs, which have a file of their own.
    pub(crate) fn witness(&self) -> Witness {
        let mut witness = Witness::default();
        witness.mode =
            MODES.iter().find(|(name, _)| *name == self.mode).map_or(witness.mode, |it| it.1);
        (witness.end, witness.steps) = (self.end, self.steps);
        (witness.delays, witness.choices, witness.order) =
            (self.delays.clone(), self.choices.clone(), self.order.clone());
        witness
    }

    /// Puts `simulation`, which `script` has started, under it for the rest of the run.
    pub(crate) fn steer(&self, simulation: &mut DynSimulation<'_>, script: &Script) -> Result<()> {
        let name = simulation.part().name();
        if name != self.model {
            return Err(Error::input(format_args!(
                "the witness is of {}, and the model is `{name}`",
                quoted(&self.model)
            )));
        }
        let lacking = |path| {
            Error::input(format_args!("the witness has {}, which the model has not", quoted(path)))
        };
        script.bind(simulation.part()).map_err(lacking)?;
        simulation.steer(script.clone());
        Ok(())
    }
}
