//! A model of `devs-dsl` as an FMU for FMI 3.0 co-simulation.
//!
//! Depend on `devs-dsl` with its feature `fmi`, and write `devs::fmu!`. Installing this package gives
//! the command `cargo fmu`, which builds such a library and packs it.

#![cfg(feature = "library")]
#![warn(unreachable_pub)]

mod access;
mod description;
mod export;
mod ffi;
mod instance;
mod scalar;
mod shape;
mod snapshot;
mod stepping;
mod variables;

/// For generated code alone.
#[doc(hidden)]
pub mod support {
    pub use crate::export::{Export, Exporter, OutputProbe, Traced, Untraced};
    pub use crate::ffi::lifecycle::{Instantiation, Say, describe, instantiate};
    pub use crate::ffi::{Handle, LogMessage};
}

/// A message for the importer's log.
type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// Makes this crate, a `cdylib`, into an FMU of the given name, which `cargo fmu` then packs.
///
/// ```ignore
/// devs::fmu!(thermostat, devs::lab::program!(build));
/// ```
///
/// The manual's page on FMI says how parameters, ports and observations become variables.
#[macro_export]
macro_rules! fmu {
    ($name:ident, $program:expr $(,)?) => {
        #[cfg(panic = "abort")]
        ::core::compile_error!("with `panic = \"abort\"`, a model's panic would end the importer");

        const _: () = {
            use ::core::ffi::{c_char, c_void};
            use $crate::support as __fmi;

            static __EXPORTER: __fmi::Exporter = __fmi::Exporter::new(|| {
                #[allow(unused_imports)]
                use __fmi::{Traced as _, Untraced as _};
                let program = $program;
                let outputs = (&&__fmi::OutputProbe::of(&program)).tracer();
                __fmi::Export::new(::core::stringify!($name), program, outputs)
            });

            #[unsafe(no_mangle)]
            extern "C" fn devs_fmu_describe_1(say: __fmi::Say) {
                __fmi::describe(&__EXPORTER, say);
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn fmi3InstantiateCoSimulation(
                _name: *const c_char,
                token: *const c_char,
                _resources: *const c_char,
                _visible: bool,
                _logging: bool,
                event_mode: bool,
                early_return: bool,
                _intermediate: *const u32,
                _intermediate_count: usize,
                environment: *mut c_void,
                log: ::core::option::Option<__fmi::LogMessage>,
                _update: *const c_void,
            ) -> *mut __fmi::Handle {
                let asked =
                    __fmi::Instantiation { token, event_mode, early_return, environment, log };
                // SAFETY: the standard has the importer pass a string and a callback that are valid.
                unsafe { __fmi::instantiate(&__EXPORTER, &asked) }
            }
        };
    };
}
