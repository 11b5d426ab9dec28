//! The user's program with its variables: what all instances share.

use std::marker::PhantomData;
use std::sync::OnceLock;

use devs_lab::embed::{self, DynProgram};
use devs_lab::{BuildContext, Program};
use devs_runtime::{Input, Model, Output, Settings};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;
use crate::shape::{self, PortTracer};
use crate::variables::Variables;

/// A program as an FMU.
pub struct Export {
    pub(crate) name: &'static str,
    pub(crate) program: DynProgram,
    /// The name of the top model's type.
    pub(crate) model: &'static str,
    pub(crate) variables: Variables,
    pub(crate) can_copy: bool,
    pub(crate) can_save: bool,
    /// Differs between builds whose variables differ.
    pub(crate) token: String,
}

impl Export {
    /// Builds the model once with its defaults, to learn its ports and observations.
    ///
    /// # Errors
    /// If that fails.
    pub fn new<M: Model + 'static>(
        name: &'static str,
        program: Program<M>,
        outputs: Option<PortTracer>,
    ) -> Result<Self>
    where
        Input<M>: DeserializeOwned + Sync + 'static,
        Output<M>: Serialize,
    {
        Self::erased(name, program.into(), shape::trace::<Input<M>>, outputs)
    }

    fn erased(
        name: &'static str,
        program: DynProgram,
        inputs: PortTracer,
        outputs: Option<PortTracer>,
    ) -> Result<Self> {
        let mut sample = program.start(&[], &BuildContext::default(), Settings::default())?;
        sample.run_before(sample.now())?;
        let variables = Variables::new(&program.parameters()?, &mut sample, inputs, outputs)?;
        let (can_copy, can_save) = (sample.try_clone().is_ok(), sample.check_storable().is_ok());
        let model = sample.part().name();
        drop(sample);
        let token = format!("{name}-{:08x}", crc32fast::hash(variables.elements().as_bytes()));
        Ok(Self { name, program, model, variables, can_copy, can_save, token })
    }
}

/// Makes the [`Export`] when it is first needed.
pub struct Exporter {
    make: fn() -> Result<Export>,
    made: OnceLock<Result<Export, String>>,
}

impl Exporter {
    /// For a `static`.
    pub const fn new(make: fn() -> Result<Export>) -> Self {
        Self { make, made: OnceLock::new() }
    }

    pub(crate) fn get(&self) -> Result<&Export, &str> {
        let make = || {
            embed::quiet_panics();
            let made = embed::catch_panic(self.make).unwrap_or_else(|panic| Err(panic.into()));
            made.map_err(|cause| cause.to_string())
        };
        self.made.get_or_init(make).as_ref().map_err(String::as_str)
    }
}

/// Stands for a model's outputs. Method lookup on it takes the first of the two traits that fits.
pub struct OutputProbe<O>(PhantomData<O>);

impl<O> OutputProbe<O> {
    /// Those of the program's model.
    pub fn of<M: Model<Ports: devs_runtime::Ports<Output = O>>>(_: &Program<M>) -> Self {
        Self(PhantomData)
    }
}

/// For outputs that have `Deserialize`, which alone tells a type's fields without a value.
pub trait Traced {
    /// How to find them.
    fn tracer(&self) -> Option<PortTracer>;
}

impl<O: DeserializeOwned> Traced for &OutputProbe<O> {
    fn tracer(&self) -> Option<PortTracer> {
        Some(shape::trace::<O>)
    }
}

/// For any others.
pub trait Untraced {
    /// None.
    fn tracer(&self) -> Option<PortTracer> {
        None
    }
}

impl<O> Untraced for OutputProbe<O> {}
