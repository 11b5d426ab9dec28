//! The whole state of an instance, for rolling back.

use std::cell::OnceCell;

use devs_runtime::DynSimulation;

use crate::Result;
use crate::export::Export;
use crate::instance::{Instance, InstanceState};

/// Then come a checksum of the rest, and in postcard the token, the state and the simulation.
const HEADER: &[u8] = b"devs-dsl FMU state 1\n";

pub(crate) struct Snapshot {
    state: InstanceState,
    simulation: Option<KeptSimulation>,
    /// Importers ask for the size first, and for the bytes after.
    serialized: OnceCell<Vec<u8>>,
}

enum KeptSimulation {
    Copy(DynSimulation<'static>),
    Saved(Vec<u8>),
}

impl Instance {
    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        let simulation = match &self.simulation {
            Some(it) if self.export.can_copy => Some(KeptSimulation::Copy(it.try_clone()?)),
            Some(it) => Some(KeptSimulation::Saved(it.save()?)),
            None => None,
        };
        Ok(Snapshot { state: self.state.clone(), simulation, serialized: OnceCell::new() })
    }

    pub(crate) fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.state = snapshot.state.clone();
        match &snapshot.simulation {
            Some(KeptSimulation::Copy(copy)) => self.simulation = Some(copy.try_clone()?),
            Some(KeptSimulation::Saved(bytes)) => self.simulation()?.restore(bytes)?,
            None => self.simulation = None,
        }
        Ok(())
    }
}

impl Snapshot {
    pub(crate) fn serialize(&self, export: &Export) -> Result<&[u8]> {
        if let Some(bytes) = self.serialized.get() {
            return Ok(bytes);
        }
        let simulation = match &self.simulation {
            Some(KeptSimulation::Copy(copy)) => Some(&copy.save()?),
            Some(KeptSimulation::Saved(bytes)) => Some(bytes),
            None => None,
        };
        let body = postcard::to_stdvec(&(&export.token, &self.state, simulation))?;
        let checksum = crc32fast::hash(&body).to_le_bytes();
        Ok(self.serialized.get_or_init(|| [HEADER, &checksum, &body].concat()))
    }

    pub(crate) fn deserialize(bytes: &[u8], export: &Export) -> Result<Self> {
        let rest = bytes.strip_prefix(HEADER).and_then(<[u8]>::split_first_chunk);
        let (checksum, body) =
            rest.ok_or("this is no state of an FMU, or one of a later version")?;
        if *checksum != crc32fast::hash(body).to_le_bytes() {
            return Err("the state is damaged".into());
        }
        let (token, state, saved): (&str, _, Option<_>) = postcard::from_bytes(body)?;
        if token != export.token {
            return Err(format!("the state is of the FMU {token}, not {}", export.token).into());
        }
        Ok(Self {
            state,
            simulation: saved.map(KeptSimulation::Saved),
            serialized: OnceCell::new(),
        })
    }
}
