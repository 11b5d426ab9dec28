//! Finite-state automata with timeouts.
//!
//! Implement [`Moore`] or [`Mealy`] on an enum of states, and run it in a [`MooreMachine`] or a
//! [`MealyMachine`]. Entering a state starts its timeout anew, even from the same state; an input
//! that the state ignores leaves it running. In Parallel DEVS a timeout comes before an input of
//! the same step.

use devs_macros::{atomic, ports};
use devs_runtime::{Atomic, Bag, Cx, Next, Payload, Time};

ports! {
    /// The ports of an automaton.
    pub struct Machine<I, O> {
        /// An input symbol.
        #[input] input: I,
        /// An output symbol.
        #[output] output: O,
    }
}

/// The states of an automaton whose output depends on its state alone.
pub trait Moore: Payload + Sync {
    /// The input alphabet.
    type Input: Payload;
    /// The output alphabet.
    type Output: Payload;

    /// The state to which `input` leads, or `None` to ignore it.
    fn next(&self, input: Self::Input) -> Option<Self>;

    /// What is sent on entering this state, at the start too.
    fn output(&self) -> Option<Self::Output>;

    /// How long this state lasts with no input, and what follows it. By default it lasts for ever.
    fn timeout(&self) -> Option<(Time, Self)> {
        None
    }
}

/// The states of an automaton whose transitions have outputs.
pub trait Mealy: Payload + Sync {
    /// The input alphabet.
    type Input: Payload;
    /// The output alphabet.
    type Output: Payload;

    /// The state to which `input` leads and what is sent on the way, or `None` to ignore it.
    fn next(&self, input: Self::Input) -> Option<(Self, Option<Self::Output>)>;

    /// How long this state lasts with no input, what follows it, and what is sent on the way. By
    /// default it lasts for ever.
    fn timeout(&self) -> Option<(Time, Self, Option<Self::Output>)> {
        None
    }
}

/// Runs a [`Moore`] automaton.
///
/// ```
/// # use devs::models::automata::*;
/// # use devs::prelude::*;
/// /// A press turns it on for a minute.
/// #[derive(Clone, Debug)]
/// struct Lamp { lit: bool }
///
/// impl Moore for Lamp {
///     type Input = ();
///     type Output = bool;
///
///     fn next(&self, _press: ()) -> Option<Self> { Some(Self { lit: true }) }
///     fn output(&self) -> Option<bool> { Some(self.lit) }
///
///     fn timeout(&self) -> Option<(Time, Self)> {
///         self.lit.then_some((Time::mins(1), Self { lit: false }))
///     }
/// }
///
/// let mut sim = Simulation::new(MooreMachine::new(Lamp { lit: false }));
/// sim.inject(Time::secs(5), MachineInput::Input(()))?;
/// let sent = sim.run_until(Time::NEVER)?;
/// assert!(matches!(sent[2], (date, MachineOutput::Output(false)) if date == Time::secs(65)));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic(ports = Machine<S::Input, S::Output>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MooreMachine<S: Moore> {
    state: S,
}

impl<S: Moore> MooreMachine<S> {
    /// An automaton that starts in `state`.
    pub fn new(state: S) -> Self {
        Self { state }
    }

    fn enter(&mut self, state: S, cx: &mut Cx<Self>) -> Time {
        self.state = state;
        if let Some(output) = self.state.output() {
            cx.send(MachineOutput::Output(output));
        }
        self.state.timeout().map_or(Time::NEVER, |(delay, _)| delay)
    }
}

#[atomic(forkable, uses(send))]
impl<S: Moore> Atomic for MooreMachine<S> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.enter(self.state.clone(), cx)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.state.timeout().map_or(Time::NEVER, |(_, next)| self.enter(next, cx))
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        bag.fold(Next::Keep, |kept, MachineInput::Input(input)| {
            self.state.next(input).map_or(kept, |next| Next::After(self.enter(next, cx)))
        })
    }

    /// The present state.
    #[observe]
    pub fn state(&self) -> S {
        self.state.clone()
    }
}

/// Runs a [`Mealy`] automaton.
#[atomic(ports = Machine<S::Input, S::Output>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MealyMachine<S: Mealy> {
    state: S,
}

impl<S: Mealy> MealyMachine<S> {
    /// An automaton that starts in `state`.
    pub fn new(state: S) -> Self {
        Self { state }
    }

    fn enter(&mut self, state: S, output: Option<S::Output>, cx: &mut Cx<Self>) -> Time {
        self.state = state;
        if let Some(output) = output {
            cx.send(MachineOutput::Output(output));
        }
        self.state.timeout().map_or(Time::NEVER, |(delay, ..)| delay)
    }
}

#[atomic(forkable, uses(send))]
impl<S: Mealy> Atomic for MealyMachine<S> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.enter(self.state.clone(), None, cx)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.state.timeout().map_or(Time::NEVER, |(_, next, output)| self.enter(next, output, cx))
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        bag.fold(Next::Keep, |kept, MachineInput::Input(input)| {
            let step = self.state.next(input);
            step.map_or(kept, |(next, output)| Next::After(self.enter(next, output, cx)))
        })
    }

    /// The present state.
    #[observe]
    pub fn state(&self) -> S {
        self.state.clone()
    }
}
