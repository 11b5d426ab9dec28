//! Stands in for `ranks` in a build without MPI.

use std::sync::Arc;

use devs_runtime::ranks::Transport;
use devs_runtime::{BoxError, DynSimulation};

use super::RunSpec;
use crate::error::Result;
use crate::formats::output::TraceFilter;

pub(crate) enum RunRanks {}

impl RunRanks {
    pub(crate) fn join() -> Result<Self> {
        Err(super::launch::lacks_mpi())
    }

    pub(crate) fn transport(&self) -> Arc<dyn Transport> {
        match *self {}
    }

    pub(crate) fn is_first(&self) -> bool {
        match *self {}
    }

    pub(crate) fn compare(&self, _: &[(&str, String)]) -> Result<()> {
        match *self {}
    }

    pub(crate) fn conclude(&self, _: Result<()>) -> Result<()> {
        match *self {}
    }

    pub(crate) fn run(
        &self,
        _: RunSpec<'_>,
        _: &[(&str, String)],
        _: &mut DynSimulation<'_>,
        _: Option<&TraceFilter>,
        _: &mut dyn FnMut(&str) -> Result<(), BoxError>,
    ) -> Result<()> {
        match *self {}
    }
}
