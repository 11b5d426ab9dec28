//! How `program!` begins, so that a payload without serde's traits is one error.

use devs_runtime::{Input, Model, Output};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Program;
use crate::runs::model::{Build, Typed};

/// A model's function, before its ports are checked.
pub struct Built<M: Model>(Typed<M>);

/// Takes the function.
pub fn built<M: Model, Shape>(build: impl Build<Shape, Model = M>) -> Built<M> {
    Built(Typed::new(build))
}

/// A model whose inputs a program can read, and whose outputs it can write.
#[diagnostic::on_unimplemented(
    message = "a program cannot read the inputs of `{Self}`, or cannot write its outputs",
    label = "the payloads of its own input ports need `Deserialize`, and those of its output ports `Serialize`",
    note = "add `#[derive(serde::Serialize, serde::Deserialize)]` to each such payload"
)]
pub trait SerdePorts<P>: Model {
    /// The program.
    fn program(built: Built<Self>) -> P;
}

#[diagnostic::do_not_recommend]
impl<M: Model> SerdePorts<Program<M>> for M
where
    Input<M>: DeserializeOwned + Sync + 'static,
    Output<M>: Serialize,
{
    fn program(built: Built<M>) -> Program<M> {
        Program::of(built.0)
    }
}

// Never applies. With two impls to choose from, a failure leaves the program's type unknown, and the
// compiler says nothing of the calls on it.
#[diagnostic::do_not_recommend]
impl<M: Model> SerdePorts<()> for M
where
    Built<M>: Copy,
{
    fn program(_: Built<M>) {}
}
