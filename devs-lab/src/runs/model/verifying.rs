//! Verifying a model, if its type allows it.
//!
//! As in `search`, method lookup on `&&ModelProbe` takes the first trait whose bounds hold.

use devs_explore::verify::{Verification, Verifier};
use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::{Forkable, Input, Model, Output, StateEq};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::probe::ModelProbe;
use crate::error::{Error, Result};
use crate::formats::data::Emitted;
use crate::formats::input::{EventReader, Replay};
use crate::runs::subject::{VerifyOptions, VerifyQuestion};

/// A verification of `M`.
pub struct Verifying<M>(pub(super) Verify<M>);

type Verify<M> = fn(M, Option<EventReader>, &VerifyOptions<'_>) -> Result<(Verification, Replay)>;

/// For a forkable model whose states can be cloned and compared.
pub trait Verifiable<M> {
    /// How to verify it.
    fn verifying(&self) -> Option<Verifying<M>>;
}

/// For any other.
pub trait Unverifiable<M> {
    /// No way.
    fn verifying(&self) -> Option<Verifying<M>> {
        None
    }
}

impl<M: Model<State: Clone + StateEq> + Forkable> Verifiable<M> for &ModelProbe<M>
where
    Input<M>: DeserializeOwned,
    Output<M>: Serialize,
{
    fn verifying(&self) -> Option<Verifying<M>> {
        Some(Verifying(verify))
    }
}

impl<M> Unverifiable<M> for ModelProbe<M> {}

/// For a model whose outputs serde can read, and which so tell their fields and variants.
pub trait OutputsTold {
    /// The shape of the enum of outputs.
    fn output_shape(&self) -> TypeShape;
}

/// For any other.
pub trait OutputsUntold {
    /// One that tells nothing.
    fn output_shape(&self) -> TypeShape {
        TypeShape::default()
    }
}

impl<'de, M: Model> OutputsTold for &ModelProbe<M>
where
    Output<M>: Deserialize<'de>,
{
    fn output_shape(&self) -> TypeShape {
        TypeShape::of::<Output<M>>()
    }
}

impl<M> OutputsUntold for ModelProbe<M> {}

fn verify<M>(
    model: M,
    reader: Option<EventReader>,
    options: &VerifyOptions<'_>,
) -> Result<(Verification, Replay)>
where
    M: Model<State: Clone + StateEq> + Forkable,
    Input<M>: DeserializeOwned,
    Output<M>: Serialize,
{
    let (inputs, replay) = reader.map(EventReader::uncertain).transpose()?.unwrap_or_default();
    let mut verifier = Verifier::new(model)
        .inputs(inputs)
        .settings(options.settings.clone())
        .max_time(options.max_time)
        .max_memory(options.max_memory)
        .stop_on(options.stop)
        .on_progress(options.on_progress);
    verifier = if options.any_order { verifier.any_order() } else { verifier };
    verifier = if options.any_input_order { verifier.any_input_order() } else { verifier };
    for (name, question) in &options.questions {
        verifier = match question {
            VerifyQuestion::Always(holds) => verifier.always_observed(*name, holds),
            VerifyQuestion::Possibly(holds) => verifier.possibly_observed(*name, holds),
            VerifyQuestion::NeverRests => verifier.never_rests(*name),
            VerifyQuestion::TimeBetween(ends) => {
                // An output that cannot be read fails the model, as it fails a run.
                let [from, to] = ends.each_ref().map(|accepts| {
                    |output: &Output<M>| {
                        accepts(&Emitted::of(output).unwrap_or_else(|error| panic!("{error}")))
                    }
                });
                verifier.time_between(*name, from, to)
            }
        };
    }
    Ok((verifier.run().map_err(Error::input)?, replay))
}

/// Why the model `top` cannot be verified, and what to do.
pub(super) fn refusal(top: Part<'_>) -> Error {
    let cause = super::search::not_forkable(top).unwrap_or_else(|| {
        "its states must be copied and compared, so every atomic must derive `Clone`, `PartialEq`, \
         `Eq` and `Hash`, no part may be `Dynamic`, and the program must come from `program!`"
            .to_owned()
    });
    Error::input(format_args!("`{}` cannot be verified: {cause}", top.name()))
}
