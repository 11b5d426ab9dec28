//! The answers of an exploration: as text, as JSON, as a timeline and as a page.

mod json;
mod prose;
mod render;
mod timeline;

pub(crate) use json::json;
pub(crate) use prose::witness_text;
pub(crate) use render::{page, text};
pub(crate) use timeline::timeline;
