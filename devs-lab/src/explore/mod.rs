//! The answers of an exploration: as text, as JSON, as a timeline and as a page.

mod check;
mod findings;
mod json;
mod prose;
mod render;
mod timeline;
mod witnesses;

pub(crate) use check::Check;
use devs_runtime::inspect::Part;
pub(crate) use findings::{Findings, Listing};
pub(crate) use json::json;
pub(crate) use prose::witness_text;
pub(crate) use render::{page, text};
pub(crate) use timeline::timeline;
pub(crate) use witnesses::WitnessFolder;

use crate::error::Error;

/// Why the model `top` cannot be explored, and what to do.
pub(crate) fn refusal(top: Part<'_>) -> Error {
    const LISTED: usize = 8;
    let mut culprits: Vec<(&str, String)> = Vec::new();
    top.walk(|path, part| {
        if part.may_read_clock() && culprits.iter().all(|(name, _)| *name != part.name()) {
            let place =
                if path.segments().is_empty() { String::new() } else { format!(" (at `{path}`)") };
            culprits.push((part.name(), format!("`{}`{place}", part.name())));
        }
    });
    let names: Vec<_> = culprits.into_iter().take(LISTED).map(|(_, text)| text).collect();
    let cause = if names.is_empty() {
        "each branch needs a copy of the model, so every atomic must derive `Clone`; parts that \
         may be added later must be forkable too, and the program must come from `program!`"
            .to_owned()
    } else {
        format!(
            "{} {} not forkable. An atomic that may read the clock or draw random numbers can \
             have endless histories. Write `#[atomic(forkable)]` on its `impl`, and the compiler \
             shows what stands in the way",
            names.join(", "),
            if names.len() == 1 { "is" } else { "are" }
        )
    };
    Error::input(format_args!(
        "`{}` cannot be explored: {cause}. `--samples N` runs it on N choices of input dates \
         instead, which is not exhaustive",
        top.name()
    ))
}
