//! The light. This file also runs on a chip, as it is: see `targets/chip`.

use devs::prelude::*;
use serde::Serialize;

const RED: Time = Time::secs(45);
const WHITE: Time = Time::secs(15);
/// How long the light stays red after a press.
const CALLED: Time = Time::secs(5);

/// What the pedestrians see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Colour {
    /// Wait.
    #[default]
    Red,
    /// Walk.
    White,
}

/// The light. `Clone` lets the explorer fork it; `Eq` and `Hash` let the branches merge again.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Light {
    /// A pedestrian presses the button.
    #[input]
    press: (),
    /// The light turns to this colour.
    #[output]
    turn: Colour,
    colour: Colour,
}

impl Light {
    fn next_colour(&self) -> Colour {
        if self.colour == Colour::Red { Colour::White } else { Colour::Red }
    }
}

#[atomic(forkable)]
impl Atomic for Light {
    fn start(&mut self) -> Time {
        RED
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(LightOutput::Turn(self.next_colour()));
    }

    fn internal(&mut self) -> Time {
        self.colour = self.next_colour();
        if self.colour == Colour::Red { RED } else { WHITE }
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(if self.colour == Colour::Red { CALLED } else { WHITE })
    }

    #[observe]
    fn colour(&self) -> Colour {
        self.colour
    }
}
