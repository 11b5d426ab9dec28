//! Write [DEVS](https://en.wikipedia.org/wiki/DEVS) models as plain Rust structs, have the
//! compiler check their wiring, and run them on exact time.
//!
//! This page builds a small shop. The [`manual`] has a tutorial and the reference, and the
//! package's `examples` folder holds whole programs.
//!
//! # An atomic model
//!
//! An atomic model is a struct with ports, and says what happens when an input comes and when its
//! own time is up. Each transition returns the [`Time`] until the next. Here a clerk serves a line
//! of customers, each of whom is just the time that serving takes.
//!
//! ```
//! use devs::prelude::*;
//! use std::collections::VecDeque;
//!
//! #[atomic]
//! #[derive(Clone, Debug, Default)]
//! struct Clerk {
//!     #[input] arrive: Time,
//!     #[output] depart: (),
//!     line: VecDeque<Time>,
//! }
//!
//! #[atomic]
//! impl Atomic for Clerk {
//!     // Inputs have come. A busy clerk keeps to its schedule.
//!     fn external(&mut self, bag: Bag<Self>) -> Next {
//!         let was_idle = self.line.is_empty();
//!         for ClerkInput::Arrive(service) in bag {
//!             self.line.push_back(service);
//!         }
//!         if was_idle { Next::After(self.line[0]) } else { Next::Keep }
//!     }
//!
//!     // The time is up: first the output, then the transition.
//!     fn output(&self, out: &mut Outputs<Self>) {
//!         out.send(ClerkOutput::Depart);
//!     }
//!
//!     fn internal(&mut self) -> Time {
//!         self.line.pop_front();
//!         self.line.front().copied().unwrap_or(Time::NEVER)
//!     }
//!
//!     // What a view, or another model, may read.
//!     #[observe]
//!     fn waiting(&self) -> usize { self.line.len() }
//! }
//!
//! // An atomic model runs on its own, so it can be tested on its own.
//! let mut sim = Simulation::new(Clerk::default());
//! sim.inject(Time::ZERO, ClerkInput::Arrive(Time::secs(3)))?;
//! sim.inject(Time::secs(1), ClerkInput::Arrive(Time::secs(2)))?;
//! let left = sim.run_until(Time::NEVER)?;
//! assert!(matches!(left[1], (date, ClerkOutput::Depart) if date == Time::secs(5)));
//! # Ok::<(), devs::Error>(())
//! ```
//!
//! [`#[atomic]`](macro@atomic) turns the ports into the variants of `ClerkInput` and `ClerkOutput`.
//! What is left of the struct is the state. A method that needs the date, random numbers or timers
//! takes a [`Cx`] as its last parameter.
//!
//! # A coupled model
//!
//! [`coupled!`] wires models together, and the result is a model too. A coupling can pick a member
//! of a collection, and can filter and translate what it carries. A port that does not exist, or
//! that has another payload, is a compile error on that line.
//!
//! ```
//! # use devs::prelude::*;
//! # #[atomic] #[derive(Clone, Debug, Default)]
//! # struct Clerk { #[input] arrive: Time, #[output] depart: (), line: Vec<Time> }
//! # #[atomic] impl Atomic for Clerk {
//! #     fn external(&mut self, bag: Bag<Self>) -> Next {
//! #         self.line.extend(bag.into_iter().map(|ClerkInput::Arrive(service)| service));
//! #         Next::After(self.line[0])
//! #     }
//! #     fn output(&self, out: &mut Outputs<Self>) { out.send(ClerkOutput::Depart) }
//! # }
//! coupled! {
//!     struct Shop {
//!         #[input] enter: (usize, Time),
//!         #[output] leave: usize,
//!         clerks: Vec<Clerk>,
//!     }
//!     couplings {
//!         self.enter((till, service)) -> clerks[till].arrive(service);
//!         clerks[till].depart -> self.leave(till);
//!     }
//! }
//!
//! let mut sim = Simulation::new(Shop { clerks: vec![Clerk::default(); 2] });
//! sim.inject(Time::ZERO, ShopInput::Enter((0, Time::secs(3))))?;
//! sim.inject(Time::ZERO, ShopInput::Enter((1, Time::secs(1))))?;
//!
//! let left = sim.run_until(Time::secs(2))?;
//! assert!(matches!(left[..], [(_, ShopOutput::Leave(1))]));
//! assert_eq!(sim.model().clerks[0].line.len(), 1);
//! # Ok::<(), devs::Error>(())
//! ```
//!
//! # A program
//!
//! One line of `main` gives the model a command line, with input files, views, experiment plans and
//! reports. The parameters derive [serde](https://serde.rs)'s traits.
//!
//! ```no_run
//! # use devs::prelude::*;
//! # #[atomic] #[derive(Clone, Debug, Default)]
//! # struct Clerk { #[input] arrive: Time, #[output] depart: (), line: Vec<Time> }
//! # #[atomic] impl Atomic for Clerk {
//! #     fn external(&mut self, bag: Bag<Self>) -> Next {
//! #         self.line.extend(bag.into_iter().map(|ClerkInput::Arrive(service)| service));
//! #         Next::After(self.line[0])
//! #     }
//! #     fn output(&self, out: &mut Outputs<Self>) { out.send(ClerkOutput::Depart) }
//! # }
//! # coupled! { struct Shop { #[input] enter: Time, clerks: Vec<Clerk> }
//! #     couplings { self.enter -> clerks[0].arrive; } }
//! #[derive(Default, serde::Serialize, serde::Deserialize)]
//! struct Parameters { clerks: usize }
//!
//! fn shop(parameters: Parameters) -> Shop {
//!     Shop { clerks: vec![Clerk::default(); parameters.clerks] }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     devs::lab::program!(shop).main()
//! }
//! ```
//!
//! ```sh
//! cargo run --release -- run customers.csv --set clerks=2 --view 'clerks[*].waiting'
//! cargo run --release -- sweep plan.toml --report shop.html
//! ```
//!
//! # Where next
//!
//! | To | See |
//! |---|---|
//! | choose a seed, or Classic DEVS | [`Settings`] |
//! | watch a run from Rust, or test a model by its trace | [`view`] |
//! | let models stand in for one another | [`ports!`], [`macro@choice`] |
//! | add and remove models during a run | [`Dynamic`], [`Links`] |
//! | spread a large collection over cores | [`Many`] |
//! | find every history that uncertain input times allow | [`explore`] |
//! | prove a property of all runs | [`verify`] |
//! | keep pace with a clock | [`real_time`] |
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `lab` | yes | `devs::lab`: the command line, plans, statistics and reports |
//! | `models` | yes | `devs::models`: queues, integrators, cell spaces, nets and automata |
//! | `serde` | with `lab` | saving and restoring a simulation |
//! | `threads` | with `lab` | one run on several threads |
//! | `mpi` | no | runs on a cluster; needs an MPI library and libclang |
//! | `python` | no | `python_module!`: a model as a Python module, which maturin builds |
//! | `fmi` | no | `fmu!`: a model as an FMU for FMI 3.0 co-simulation |

#![warn(unreachable_pub)]

#[cfg(any(doc, doctest))]
pub mod manual;

#[cfg(feature = "fmi")]
pub use devs_fmi::fmu;
#[cfg(feature = "lab")]
pub use devs_lab as lab;
pub use devs_macros::{atomic, choice, coupled, ports};
#[cfg(feature = "models")]
pub use devs_models as models;
#[cfg(feature = "python")]
pub use devs_python::python_module;
#[cfg_attr(doc, doc(hidden))]
pub use devs_runtime::__named_in_errors;
#[doc(hidden)]
pub use devs_runtime::support;
pub use devs_runtime::{
    Advance, Atomic, Bag, BoxError, Cx, Dynamic, Elapsed, Error, ErrorKind, Forkable, HalfStep,
    Input, Links, Many, Message, Model, Next, Output, Outputs, Path, Payload, Ports, RandomStream,
    ReadsClock, Segment, Settings, Simulation, StateEq, Time, TimeError, Value, Watched, inspect,
    prelude, rand, rand_distr, real_time, state, view,
};
#[cfg(feature = "serde")]
pub use devs_runtime::{DynMessage, DynOptions, DynOutput, DynSimulation, DynWatched, ValueError};

/// Every history that uncertain input times allow: Finite Forkable DEVS.
///
/// An [`Explorer`](explore::Explorer) holds the inputs, each with a closed interval for its date. It
/// runs a [`Forkable`] model on all of their combinations at once, and gives an
/// [`Exploration`](explore::Exploration) to question. [`pieces`](explore::pieces) checks one external
/// transition of any model.
pub mod explore {
    pub use devs_explore::{
        Ambiguity, Band, Blame, Condition, Constraint, Count, Date, Event, EventKind, Explorable,
        Exploration, ExploreError, Explorer, Histories, History, Limit, Measurement, Mergeable,
        Method, Property, QueryError, Remedy, Sequence, Verdict,
    };
    pub use devs_runtime::check::{Piece, Pieces, pieces};
}

/// Every state of all runs: proofs about the model that is simulated.
///
/// A [`Verifier`](verify::Verifier) tries every delay and choice that a [`Forkable`] model leaves open,
/// and gives a [`Verification`](verify::Verification) with a trace for whatever goes wrong.
pub mod verify {
    pub use devs_explore::Limit;
    pub use devs_explore::verify::{
        Conclusion, Failure, Growth, Mode, Progress, TimeBetween, Trace, TraceLine, TraceLineKind,
        Verification, Verifier, VerifyError, Witness,
    };
}
