//! The run of a witness, as people read it.

use std::fmt;

use devs_runtime::driver::{Driver, Steering};
use devs_runtime::inspect::{Event, EventKind, Monitor};
use devs_runtime::{BoxError, Error, Model, Time};

use super::machine::Machine;
use super::witness::{Script, Witness};

/// How many steps of a cycle that never ends are shown.
const STEPS_OF_A_CYCLE: usize = 6;

/// A run with exact dates: a counterexample, or an example. It displays as `run --trace` writes one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Trace {
    /// Its messages and transitions. They come from a replay of the witness.
    pub lines: Vec<TraceLine>,
    /// What makes it happen.
    pub witness: Witness,
}

/// A message or a transition of one atomic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TraceLine {
    /// The number of its step, from zero.
    pub step: usize,
    /// The date.
    pub date: Time,
    /// The path of the atomic.
    pub path: String,
    /// What happened.
    pub kind: TraceLineKind,
    /// The payload, the timer, or the state after a transition, as `Debug` shows it.
    pub value: String,
    text: String,
}

/// What a [`TraceLine`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TraceLineKind {
    /// The atomic sent a message from this port.
    Output(&'static str),
    /// It took one from this port.
    Input(&'static str),
    /// One of its timers came due.
    Timer,
    /// It made a transition.
    Transition(devs_runtime::inspect::TransitionKind),
}

impl fmt::Display for TraceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

struct LineRecorder {
    step: usize,
    lines: Vec<TraceLine>,
}

impl Monitor for LineRecorder {
    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        let (kind, value) = match event.kind {
            EventKind::Output(port, payload) => (TraceLineKind::Output(port), payload),
            EventKind::Input(port, payload) => (TraceLineKind::Input(port), payload),
            EventKind::Timer(timer) => (TraceLineKind::Timer, timer),
            EventKind::Transition(kind) => (TraceLineKind::Transition(kind), &event.part as _),
            _ => return Ok(()),
        };
        let (path, value) = (event.path.to_string_or(event.part.name()), format!("{value:?}"));
        self.lines.push(TraceLine {
            step: self.step,
            date: event.date,
            path,
            kind,
            value,
            text: event.to_string(),
        });
        Ok(())
    }
}

impl Trace {
    /// Replays `witness`, and gives the error in which it ends. If time `is_locked`, that is after
    /// many more steps.
    pub(super) fn of<M: Model<State: Clone>>(
        machine: &Machine<'_, M>,
        witness: Witness,
        is_locked: bool,
    ) -> (Self, Option<Error>) {
        let mut recorder = LineRecorder { step: 0, lines: Vec::new() };
        let mut replay = || {
            let (mut driver, script) = machine.begin_replay(&witness)?;
            let sink = &mut |_, _| Ok(());
            for step in 0..witness.steps + if is_locked { STEPS_OF_A_CYCLE } else { 0 } {
                recorder.step = step;
                driver.step(Steering {
                    monitor: Some(&mut recorder),
                    ..Steering::new(Some(&script), sink)
                })?;
            }
            if is_locked {
                driver.run_until(witness.end, Steering::new(Some(&script), sink))
            } else {
                Ok(())
            }
        };
        let error = replay().err();
        (Self { lines: recorder.lines, witness }, error)
    }
}

impl<M: Model<State: Clone>> Machine<'_, M> {
    /// The model at its start, with the inputs of `witness` injected.
    pub(super) fn begin_replay(&self, witness: &Witness) -> Result<(Driver<M>, Script), Error> {
        let script = Script::new(witness.clone());
        let mut driver = self.model.start(witness.settings(), &script);
        driver.failure().cloned().map_or(Ok(()), Err)?;
        let refuse = |driver: &Driver<M>, what| {
            driver.error(devs_runtime::ErrorKind::Refused(format!(
                "the witness has {what}, which the model has not"
            )))
        };
        script.bind(driver.part()).map_err(|path| refuse(&driver, format!("`{path}`")))?;
        for &(input, date) in &witness.inputs {
            let (_, input) =
                self.inputs.get(input).ok_or_else(|| refuse(&driver, format!("input {input}")))?;
            driver.inject(date, input.clone())?;
        }
        Ok((driver, script))
    }
}
