//! Holding the names in a check against the type that they are about.

use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::view::View;

use crate::formats::names;

/// A part of a value, with the shape of the whole.
#[derive(Clone, Debug)]
pub(super) struct TypedField {
    pub(super) shape: TypeShape,
    /// Dotted; empty for the whole.
    pub(super) path: String,
}

impl TypedField {
    pub(super) fn observed(view: &View, path: &str, top: Part<'_>) -> Self {
        let mut shape = None;
        view.owners().visit(top, |_, owner| {
            shape.get_or_insert_with(|| {
                let mut functions = owner.description().functions.into_iter();
                functions.find(|it| it.name == view.observation()).map(|it| it.shape)
            });
        });
        Self { shape: shape.flatten().unwrap_or_default(), path: path.into() }
    }

    /// `outputs` is the shape of the enum of outputs.
    pub(super) fn emitted(outputs: TypeShape, port: &str, field: &str) -> Self {
        let is_whole = field.is_empty() || (field == "value" && outputs.fields(port).is_none());
        Self {
            shape: outputs,
            path: if is_whole { port.into() } else { format!("{port}.{field}") },
        }
    }

    /// Refuses a path that the type does not have. Tells whether it is known to have it.
    pub(super) fn check(&self) -> Result<bool, String> {
        let (mut start, mut is_known) = (0_usize, true);
        for key in self.path.split('.').filter(|_| !self.path.is_empty()) {
            let above = &self.path[..start.saturating_sub(1)];
            let fields = self.shape.fields(above).map(|known| ("field", known));
            match fields.or(self.shape.variants(above).map(|known| ("variant", known))) {
                Some((kind, known)) if !known.contains(&key) => {
                    return Err(names::unknown(kind, key, known.iter().copied()));
                }
                found => is_known = found.is_some(),
            }
            start += key.len() + 1;
        }
        Ok(is_known)
    }

    /// The same for a variant of the value there.
    pub(super) fn check_variant(&self, word: &str) -> Result<bool, String> {
        match self.shape.variants(&self.path) {
            Some(known) if !known.contains(&word) => {
                Err(names::unknown("variant", word, known.iter().copied()))
            }
            known => Ok(known.is_some()),
        }
    }
}
