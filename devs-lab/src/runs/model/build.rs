//! The shapes that the function from parameters to a model may have.

use std::fmt::Display;

use devs_runtime::Model;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::runs::context::BuildContext;

/// A function that makes a model: `fn(P) -> M`, `fn(&P) -> M` or `fn() -> M`, or any of them
/// returning a `Result` whose error can be displayed. After its parameters it may take a
/// [`&BuildContext`](BuildContext), which has the seed, the warm-up and the end of the run.
///
/// `Shape` only tells these apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "this is not a function from parameters to a model",
    note = "write `fn build(parameters: Parameters) -> MyModel`; it may also return a `Result`",
    note = "the parameters need `#[derive(Default, Serialize, Deserialize)]`"
)]
pub trait Build<Shape>: Send + Sync + 'static {
    /// The parameter struct.
    type Parameters: Default + Serialize + DeserializeOwned;
    /// The model.
    type Model: Model;

    #[doc(hidden)]
    fn build(
        &self,
        parameters: Self::Parameters,
        run: &BuildContext,
    ) -> Result<Self::Model, String>;
}

/// Marks a function that borrows its parameters.
#[derive(Debug)]
pub struct Borrowed;

macro_rules! shapes {
    ($($Shape:ty: [$($P:ident)?] Fn($($Argument:ty),*) = |$f:ident, $p:pat_param, $run:pat_param| $call:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<F, M, $($P)?> Build<($Shape, M)> for F
        where
            F: Fn($($Argument),*) -> M + Send + Sync + 'static,
            M: Model,
            $($P: Default + Serialize + DeserializeOwned)?
        {
            type Parameters = shapes!(@ $($P)?);
            type Model = M;

            fn build(&self, $p: Self::Parameters, $run: &BuildContext) -> Result<M, String> {
                let $f = self;
                Ok($call)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<F, M, E, $($P)?> Build<($Shape, M, E)> for F
        where
            F: Fn($($Argument),*) -> Result<M, E> + Send + Sync + 'static,
            M: Model,
            E: Display,
            $($P: Default + Serialize + DeserializeOwned)?
        {
            type Parameters = shapes!(@ $($P)?);
            type Model = M;

            fn build(&self, $p: Self::Parameters, $run: &BuildContext) -> Result<M, String> {
                let $f = self;
                $call.map_err(|error| format!("{error:#}"))
            }
        }
    )*};
    (@) => { () };
    (@ $P:ident) => { $P };
}

shapes! {
    (P,): [P] Fn(P) = |build, parameters, _| build(parameters);
    (P, Borrowed): [P] Fn(&P) = |build, parameters, _| build(&parameters);
    (): [] Fn() = |build, (), _| build();
    (P, BuildContext): [P] Fn(P, &BuildContext) = |build, parameters, run| build(parameters, run);
    (P, Borrowed, BuildContext): [P] Fn(&P, &BuildContext) = |build, parameters, run| build(&parameters, run);
}
