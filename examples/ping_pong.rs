//! Two players hit a ball to and fro. Both mean to serve at the same date, and in Classic DEVS
//! `select` says who does. In Parallel DEVS both do, and two balls are in play.
//!
//! ```text
//! cargo run --release --example ping_pong -- run --classic
//! ```

use std::process::ExitCode;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// Returns each ball after a reaction time, until the rally is long enough.
#[atomic]
#[derive(Debug)]
struct Player {
    /// A ball comes, with the number of strokes so far.
    #[input]
    ball: u32,
    #[output]
    hit: u32,
    reaction: Time,
    rally: u32,
    strokes: u32,
}

#[atomic]
impl Atomic for Player {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PlayerOutput::Hit(self.strokes + 1));
    }

    // A player who was about to serve gives that up, and returns the ball.
    fn external(&mut self, bag: Bag<Self>) -> Next {
        for PlayerInput::Ball(strokes) in bag {
            self.strokes = strokes;
        }
        Next::After(if self.strokes < self.rally { self.reaction } else { Time::NEVER })
    }
}

coupled! {
    struct Game {
        #[output] ping: u32,
        #[output] pong: u32,
        left: Player,
        right: Player,
    }
    couplings {
        left.hit -> right.ball;
        right.hit -> left.ball;
        left.hit -> self.ping;
        right.hit -> self.pong;
    }
    select { left, right }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    reaction: Time,
    rally: u32,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { reaction: Time::millis(400), rally: 5 }
    }
}

fn game(Parameters { reaction, rally }: Parameters) -> Game {
    let player = || Player { reaction, rally, strokes: 0 };
    Game { left: player(), right: player() }
}

fn main() -> ExitCode {
    devs::lab::program!(game).about("Two players hit a ball to and fro").main()
}
