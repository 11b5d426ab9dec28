//! Stands in for `ranks` in a build without MPI.

use std::sync::Arc;

use devs_runtime::BoxError;
use devs_runtime::support::Link;

use super::RunSpec;
use crate::error::Result;
use crate::formats::output::TraceFilter;
use crate::runs::subject::Running;

pub(crate) enum RunRanks {}

impl RunRanks {
    pub(crate) fn join() -> Result<Self> {
        Err(super::launch::lacks_mpi())
    }

    pub(crate) fn link(&self) -> Arc<dyn Link> {
        match *self {}
    }

    pub(crate) fn is_first(&self) -> bool {
        match *self {}
    }

    pub(crate) fn conclude(&self, _: Result<()>) -> Result<()> {
        match *self {}
    }

    pub(crate) fn run(
        &self,
        _: RunSpec<'_>,
        _: &mut dyn Running,
        _: Option<&TraceFilter>,
        _: &mut dyn FnMut(&str) -> Result<(), BoxError>,
    ) -> Result<()> {
        match *self {}
    }
}
