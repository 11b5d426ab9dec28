//! The best way to explore that a model's type allows.
//!
//! Method lookup on `&&&Probe` takes the first of the three traits below whose bounds hold.

use devs_runtime::explore::{Exploration, ExploreError, Explorer, Mergeable};
use devs_runtime::{Forkable, Input, Model, Output, Settings, Simulation};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::probe::Probe;
use crate::data::Emitted;
use crate::error::{Error, Result};
use crate::explore::refusal;
use crate::input::EventReader;
use crate::subject::{Ending, Survey, Surveyed};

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

impl<M: Model<State: Clone> + Forkable + Mergeable> Merged<M> for &&Probe<M> {
    fn search(&self) -> Option<Search<M>> {
        Some(Explorer::explore)
    }
}

impl<M: Model<State: Clone> + Forkable> Unmerged<M> for &Probe<M> {
    fn search(&self) -> Option<Search<M>> {
        Some(Explorer::explore_unmerged)
    }
}

impl<M: Model> Sampled<M> for Probe<M> {
    fn search(&self) -> Option<Search<M>> {
        None
    }
}

pub(super) fn explore<M: Model>(
    search: Option<Search<M>>,
    build: &dyn Fn() -> Result<M>,
    reader: Option<EventReader>,
    survey: &Survey,
) -> Result<Surveyed>
where
    Input<M>: DeserializeOwned,
    Output<M>: Serialize,
{
    let (inputs, replay) = reader.map(EventReader::uncertain).transpose()?.unwrap_or_default();
    let mut explorer = Explorer::until(survey.until)
        .inputs(inputs)
        .settings(survey.settings.clone())
        .max_branches(survey.max_branches)
        .max_steps(survey.max_steps);
    explorer = survey.views.iter().fold(explorer, Explorer::view);
    if survey.states {
        explorer = explorer.keep_states();
    }
    let model = build()?;
    let found = match (survey.samples, search) {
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
    Ok(Surveyed { measurements: explorer.measurements(), replay, ending })
}
