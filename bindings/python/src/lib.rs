//! A model of `devs-dsl` as a Python module.
//!
//! Depend on `devs-dsl` with its feature `python`, and write `devs::python_module!`.

#![cfg(feature = "library")]
#![warn(unreachable_pub)]

mod commands;
mod errors;
mod module;
mod simulation;
mod timer;
mod values;

/// For generated code alone.
#[doc(hidden)]
pub mod support {
    pub use devs_lab::embed::DynProgram;
    pub use pyo3;

    pub use crate::module::fill;
}

/// Makes this crate, a `cdylib` that maturin builds, into the Python module of the given name.
///
/// ```ignore
/// devs::python_module!(shop, devs::lab::program!(build));
/// ```
///
/// The name must be that of the library. The manual's page on Python has a whole project.
#[macro_export]
macro_rules! python_module {
    ($name:ident, $program:expr $(,)?) => {
        #[cfg(panic = "abort")]
        ::core::compile_error!("with `panic = \"abort\"`, a model's panic would end Python");

        fn __devs_python_program() -> $crate::support::DynProgram {
            ::core::convert::From::from($program)
        }

        mod __devs_python_module {
            use $crate::support::pyo3;

            #[pyo3::pymodule(crate = "pyo3")]
            mod $name {
                use $crate::support::pyo3;

                #[pymodule_init]
                fn init(module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
                    $crate::support::fill(module, super::super::__devs_python_program)
                }
            }
        }
    };
}
