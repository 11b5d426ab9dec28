//! Members and links that come and go during a run.

pub(crate) mod changes;
pub(crate) mod dynamic;
pub(crate) mod links;
