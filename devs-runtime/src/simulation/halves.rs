//! A step in two halves, for joining a simulation to others.

use alloc::vec::Vec;
use core::fmt;

use super::Simulation;
use super::run::{Caller, RunTo};
use crate::simulator::root;
use crate::simulator::signals::QUESTIONS;
use crate::simulator::step::Step;
use crate::{Error, ErrorKind, Input, Model, Output, Path, Time};

/// A step whose outputs have been computed, and whose transitions are still to come.
///
/// Dropping it runs them too, and leaves any error for the simulation's next call.
#[must_use = "give it the inputs of this step, and `finish` it"]
pub struct HalfStep<'a, M: Model> {
    simulation: &'a mut Simulation<M>,
    outputs: Vec<Output<M>>,
    /// Whether anything fires; `None` once the step is finished.
    fires: Option<bool>,
}

impl<M: Model> Simulation<M> {
    /// Begins a step at `date`, which is at most [`next_event`](Self::next_event): the imminent
    /// atomics output, and nothing has changed yet.
    ///
    /// Simulations that all take each step so, with the outputs of each as the inputs of the others,
    /// behave as one coupled model, if they draw no random numbers and ask no questions.
    ///
    /// ```
    /// # use devs::prelude::*;
    /// # #[atomic] #[derive(Debug)]
    /// # struct Player { #[input] take: u32, #[output] hit: u32, ball: Option<u32> }
    /// # #[atomic] impl Atomic for Player {
    /// #     fn start(&mut self) -> Time { self.ball.map_or(Time::NEVER, |_| Time::secs(1)) }
    /// #     fn output(&self, out: &mut Outputs<Self>) { out.extend(self.ball.map(PlayerOutput::Hit)) }
    /// #     fn external(&mut self, bag: Bag<Self>) -> Next {
    /// #         self.ball = bag.map(|PlayerInput::Take(hits)| hits + 1).last();
    /// #         Next::After(Time::secs(1))
    /// #     }
    /// # }
    /// let mut left = Simulation::new(Player { ball: Some(0) });
    /// let mut right = Simulation::new(Player { ball: None });
    /// for _ in 0..3 {
    ///     let date = left.next_event().min(right.next_event());
    ///     let (mut ours, mut theirs) = (left.begin_step(date)?, right.begin_step(date)?);
    ///     ours.outputs().for_each(|PlayerOutput::Hit(n)| theirs.inject(PlayerInput::Take(n)));
    ///     theirs.outputs().for_each(|PlayerOutput::Hit(n)| ours.inject(PlayerInput::Take(n)));
    ///     ours.finish()?;
    ///     theirs.finish()?;
    /// }
    /// assert_eq!((right.now(), right.model().ball), (Time::secs(3), Some(3)));
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a model fails. In Classic DEVS. If `date` is past or over, is `NEVER`, or comes after the
    /// next event or a stop.
    pub fn begin_step(&mut self, date: Time) -> Result<HalfStep<'_, M>, Error> {
        let next = self.next_event();
        let refusal = match () {
            () if self.settings.classic => Some(ErrorKind::NeedsParallel),
            () if date > next => Some(ErrorKind::EventSkipped(next)),
            () if date > self.now() && self.stopped() => Some(ErrorKind::EventSkipped(self.now())),
            () => self.refusal_of(date),
        };
        self.healthy()?;
        if let Some(refusal) = refusal {
            return Err(self.error(refusal, &Path::default()));
        }
        self.advance(RunTo::Before(date), Caller::new(&mut |_, _| Ok(()), &mut ()))?;
        let mut outputs = Vec::new();
        let fires = self.guarded(|this| {
            this.is_suspicious()?;
            let step = &mut Step::<false>::alone(date, &mut this.signals);
            let fires = root::outputs::<_, _, false>(&mut this.top, step, &mut |_, output| {
                outputs.push(output);
                Ok(())
            });
            this.signals.take_fault().map_or(Ok(fires), Err)
        })?;
        // The bags are full now. Should the step be forgotten, nothing may go on from here.
        let forgotten = ErrorKind::Refused("a step was begun and never finished".into());
        self.failure = Some(self.error(forgotten, &Path::default()));
        Ok(HalfStep { simulation: self, outputs, fires: Some(fires) })
    }
}

impl<M: Model> HalfStep<'_, M> {
    /// Takes the top model's outputs in this step.
    pub fn outputs(&mut self) -> impl Iterator<Item = Output<M>> + use<M> {
        core::mem::take(&mut self.outputs).into_iter()
    }

    /// Has `input` reach the top model in this step, after those that were injected for its date.
    pub fn inject(&mut self, input: Input<M>) {
        self.simulation.inputs.push(self.simulation.clock.now, input);
    }

    /// Runs the transitions.
    ///
    /// # Errors
    /// If a model fails.
    pub fn finish(mut self) -> Result<(), Error> {
        self.transitions()
    }

    fn transitions(&mut self) -> Result<(), Error> {
        let Some(fires) = self.fires.take() else { return Ok(()) };
        self.simulation.failure = None;
        self.simulation.guarded(|this| {
            let now = this.clock.now;
            let due = (this.inputs.next() == now).then_some(&mut this.inputs);
            if fires || due.is_some() || this.signals.any(QUESTIONS) {
                let step = &mut Step::<false>::alone(now, &mut this.signals);
                root::transitions::<_, _, false>(&mut this.top, step, fires, due);
                this.clock.steps += 1;
            }
            this.signals.take_fault().map_or(Ok(()), Err)
        })
    }
}

impl<M: Model> Drop for HalfStep<'_, M> {
    fn drop(&mut self) {
        let _ = self.transitions();
    }
}

impl<M: Model> fmt::Debug for HalfStep<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HalfStep").field("outputs", &self.outputs).finish_non_exhaustive()
    }
}
