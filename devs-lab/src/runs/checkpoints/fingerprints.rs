//! What a resumed run must share with the one that was saved.

use std::collections::{BTreeSet, HashSet};

use devs_runtime::inspect::Part;

use crate::error::Result;
use crate::formats::data::parameters::Parameters;
use crate::runs::context::BuildContext;
use crate::runs::events::Events;
use crate::runs::subject::Subject;

/// Each with what to say if it differs.
pub(super) type Fingerprints = Vec<(String, u32)>;

/// All that a run's results depend on, but for the code and the end.
pub(crate) struct Circumstances<'a, 'm> {
    pub(crate) subject: &'m dyn Subject,
    pub(crate) parameters: &'a Parameters,
    pub(crate) context: &'a BuildContext,
    pub(crate) classic: bool,
    pub(crate) events: Option<&'a dyn Events>,
    /// The flags that decide which rows there are.
    pub(crate) views: String,
}

impl Circumstances<'_, '_> {
    /// As that version of the format has them, for the model `top` at its start.
    pub(super) fn fingerprints(&self, top: Part<'_>, version: u32) -> Result<Fingerprints> {
        let text = |text: &str| crc32fast::hash(text.as_bytes());
        let mut all: Fingerprints = vec![
            ("another model".into(), text(top.name())),
            ("other parameters".into(), text(&self.parameters.0.to_string())),
            (
                "another seed or mode".into(),
                text(&format!("{} {}", self.context.seed(), self.classic)),
            ),
        ];
        if version > 1 {
            let tables = self.context.tables.digests().into_iter();
            all.extend(tables.map(|(name, digest)| {
                (format!("another content of {name}"), text(&digest.to_string()))
            }));
            let dates = self
                .context
                .dates_read()
                .map(|date| date.map(|date| date.to_string()).unwrap_or_default());
            all.push((
                "another warm-up or end, from which this model is built".into(),
                text(&dates.join(" ")),
            ));
        }
        all.extend([
            ("another version of the model".into(), structure(top, version)),
            ("other input events".into(), self.subject.digest(self.events, version)?),
            ("other views".into(), text(&self.views)),
        ]);
        Ok(all)
    }
}

/// A digest of the tree, and of each type's ports and couplings. Version 1 does not know the shape
/// of a state, and has the names in its `Debug` text instead.
fn structure(top: Part<'_>, version: u32) -> u32 {
    let (mut digest, mut types) = (crc32fast::Hasher::new(), HashSet::new());
    let mut add = |text: &str| {
        text.split_whitespace().chain(["\n"]).for_each(|word| digest.update(word.as_bytes()))
    };
    top.walk(|path, part| {
        add(&format!("{path}:{}", part.name()));
        if types.insert(part.name()) {
            let description = part.description();
            description
                .inputs
                .iter()
                .chain(&description.outputs)
                .for_each(|port| add(&format!("{}:{}", port.name, port.payload)));
            description.couplings.iter().for_each(|coupling| add(coupling.text));
            let state = part
                .state()
                .filter(|_| version == 1)
                .map(|state| format!("{state:?}"))
                .unwrap_or_default();
            state
                .split_whitespace()
                .filter(|word| word.ends_with(':'))
                .map(|word| word.trim_start_matches('{'))
                .collect::<BTreeSet<_>>()
                .into_iter()
                .for_each(&mut add);
        }
    });
    digest.finalize()
}
