//! What the three macros share.

pub(crate) mod cfg;
pub(crate) mod checked;
pub(crate) mod errors;
pub(crate) mod functions;
pub(crate) mod generics;
pub(crate) mod marks;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod tokens;
pub(crate) mod warnings;
