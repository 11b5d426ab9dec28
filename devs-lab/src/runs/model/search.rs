//! The best way to explore that a model's type allows.
//!
//! Method lookup on `&&&ModelProbe` takes the first of the three traits below whose bounds hold.

use devs_explore::{Exploration, ExploreError, Explorer, Mergeable};
use devs_runtime::inspect::Part;
use devs_runtime::{Forkable, Input, Model, Output, Settings, Simulation};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::probe::ModelProbe;
use crate::error::{Error, Result};
use crate::formats::data::Emitted;
use crate::formats::input::EventReader;
use crate::runs::subject::{Ending, ExploreOptions, Explored};

/// An exhaustive search of `M`.
pub type Search<M> =
    fn(&Explorer<Input<M>>, M) -> Result<Exploration<Output<M>>, ExploreError<Output<M>>>;

/// For a forkable model whose states can be cloned and compared.
pub trait Merged<M: Model> {
    /// The search.
    fn search(&self) -> Option<Search<M>>;
}

/// For a forkable model whose states can be cloned.
pub trait Unmerged<M: Model> {
    /// The search.
    fn search(&self) -> Option<Search<M>>;
}

/// For any other.
pub trait Sampled<M: Model> {
    /// None.
    fn search(&self) -> Option<Search<M>>;
}

impl<M: Model<State: Clone> + Forkable + Mergeable> Merged<M> for &&ModelProbe<M> {
    fn search(&self) -> Option<Search<M>> {
        Some(Explorer::explore)
    }
}

impl<M: Model<State: Clone> + Forkable> Unmerged<M> for &ModelProbe<M> {
    fn search(&self) -> Option<Search<M>> {
        Some(Explorer::explore_unmerged)
    }
}

impl<M: Model> Sampled<M> for ModelProbe<M> {
    fn search(&self) -> Option<Search<M>> {
        None
    }
}

pub(super) fn explore<M: Model>(
    search: Option<Search<M>>,
    build: &dyn Fn() -> Result<M>,
    reader: Option<EventReader>,
    options: &ExploreOptions,
) -> Result<Explored>
where
    Input<M>: DeserializeOwned,
    Output<M>: Serialize,
{
    let (inputs, replay) = reader.map(EventReader::uncertain).transpose()?.unwrap_or_default();
    let mut explorer = Explorer::until(options.until)
        .inputs(inputs)
        .settings(options.settings.clone())
        .max_branches(options.max_branches)
        .max_steps(options.max_steps);
    explorer = options.views.iter().fold(explorer, Explorer::view);
    if options.states {
        explorer = explorer.keep_states();
    }
    let model = build()?;
    let found = match (options.samples, search) {
        (None, Some(search)) => search(&explorer, model),
        (None, None) => return Err(refusal(Simulation::with(model, Settings::default()).part())),
        (Some(count), _) => {
            let mut first = Some(model);
            let again = || build().unwrap_or_else(|error| panic!("{error}"));
            explorer.sample(count, || first.take().unwrap_or_else(again))
        }
    };
    let erase = |found: Exploration<Output<M>>| {
        found.try_map_outputs(|output| Emitted::of(&output)).map(Box::new)
    };
    let ending = match found {
        Ok(complete) => Ending::Complete(erase(complete)?),
        Err(ExploreError::Limit { limit, date, partial, .. }) => {
            Ending::Limit(limit, date, partial.map(|partial| erase(*partial)).transpose()?)
        }
        Err(ExploreError::Model { error, witness, .. }) => Ending::Failed(error, witness),
        Err(refused) => return Err(Error::input(refused)),
    };
    Ok(Explored { measurements: explorer.measurements(), replay, ending })
}

/// Why the model `top` cannot be explored, and what to do.
fn refusal(top: Part<'_>) -> Error {
    let cause = not_forkable(top).unwrap_or_else(|| {
        "each branch needs a copy of the model, so every atomic must derive `Clone`; parts that \
         may be added later must be forkable too, and the program must come from `program!`"
            .to_owned()
    });
    Error::input(format_args!(
        "`{}` cannot be explored: {cause}. `--samples N` runs it on N choices of input dates \
         instead, which is not exhaustive",
        top.name()
    ))
}

/// Names the atomics that are not forkable, if there are any.
pub(super) fn not_forkable(top: Part<'_>) -> Option<String> {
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
    (!names.is_empty()).then(|| {
        format!(
            "{} {} not forkable. An atomic that may read the clock or draw random numbers can \
             have endless histories. Write `#[atomic(forkable)]` on its `impl`, and the compiler \
             shows what stands in the way",
            names.join(", "),
            if names.len() == 1 { "is" } else { "are" }
        )
    })
}
