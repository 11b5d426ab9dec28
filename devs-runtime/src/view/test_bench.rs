//! Trying one model on its own.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write as _};

use super::Tracer;
use crate::{Input, Model, Settings, Simulation, Time};

/// Feeds a model timed inputs, and gives back its transitions and messages as text, one a line.
///
/// The text suits `insta::assert_snapshot!`. If the run fails, the error is the last line.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// let bench = TestBench::new(Oven::default()).input(Time::ZERO, OvenInput::Bake(Time::secs(9)));
/// let trace = bench.run_until(Time::NEVER);
/// assert!(trace.ends_with("internal  Oven { trays: 1 }, next never\n"), "{trace}");
/// ```
#[must_use]
pub struct TestBench<M: Model> {
    model: M,
    settings: Settings,
    inputs: Vec<(Time, Input<M>)>,
}

impl<M: Model> TestBench<M> {
    /// A bench for `model`, with the default settings.
    pub fn new(model: M) -> Self {
        Self { model, settings: Settings::default(), inputs: Vec::new() }
    }

    /// Uses `settings`.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Adds an input.
    pub fn input(mut self, date: Time, input: Input<M>) -> Self {
        self.inputs.push((date, input));
        self
    }

    /// Runs up to and including `end`.
    #[must_use]
    pub fn run_until(self, end: Time) -> String {
        let mut text = String::new();
        let mut tracer = Tracer::new(|event| Ok(writeln!(text, "{event}")?));
        let mut simulation = Simulation::with(self.model, self.settings);
        let injected =
            self.inputs.into_iter().try_for_each(|(date, input)| simulation.inject(date, input));
        match injected
            .and_then(|()| simulation.watched(&mut tracer).run_until_with(end, |_, _| Ok(())))
        {
            Ok(()) => text,
            Err(error) => format!("{text}error: {error}\n"),
        }
    }
}

impl<M: Model> fmt::Debug for TestBench<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TestBench").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}
