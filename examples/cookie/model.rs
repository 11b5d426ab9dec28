//! The cookie of Zeigler's "DEVS Today": it must be unwrapped before it can be eaten.

use devs::models::automata::{MachineInput, Moore, MooreMachine};
use devs::models::planning::{Course, Planner, PlanningError};
use devs::prelude::*;

/// The paper gives no figures, so these are ours.
pub const TO_WRAP: Time = Time::secs(8);
pub const TO_UNWRAP: Time = Time::secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cookie {
    Unwrapped,
    Wrapping,
    Wrapped,
    Unwrapping,
    Eating,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Wrapping,
    Unwrapping,
    Eating,
}

impl Moore for Cookie {
    type Input = Start;
    type Output = ();

    fn next(&self, start: Start) -> Option<Self> {
        match (self, start) {
            (Self::Unwrapped, Start::Wrapping) => Some(Self::Wrapping),
            (Self::Unwrapped, Start::Eating) => Some(Self::Eating),
            (Self::Wrapped, Start::Unwrapping) => Some(Self::Unwrapping),
            _ => None,
        }
    }

    fn timeout(&self) -> Option<(Time, Self)> {
        match self {
            Self::Wrapping => Some((TO_WRAP, Self::Wrapped)),
            Self::Unwrapping => Some((TO_UNWRAP, Self::Unwrapped)),
            _ => None,
        }
    }

    fn output(&self) -> Option<()> {
        None
    }
}

/// What a child imagines: the quickest way from `hidden` to eating it.
pub fn quickest_bite(hidden: Cookie) -> Result<Option<Course<MachineInput<Start>>>, PlanningError> {
    let actions = [Start::Wrapping, Start::Unwrapping, Start::Eating].map(MachineInput::Input);
    let imagined = Simulation::new(MooreMachine::new(hidden));
    Planner::new(actions).soonest(&imagined, |cookie| cookie.state() == Cookie::Eating)
}
