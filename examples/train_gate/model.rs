//! The trains and the controller.

use std::collections::VecDeque;

use devs::Advance;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// In a plain run, how long a train stays away on average.
const AWAY: Time = Time::secs(100);

fn within(least: u64, most: u64) -> Advance {
    Advance::within(Time::secs(least)..=Time::secs(most))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    Away,
    Approaching,
    Stopped,
    Starting,
    Crossing,
}

#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Train {
    #[input]
    stop: (),
    #[input]
    go: (),
    #[output]
    approach: (),
    #[output]
    enter: (),
    #[output]
    leave: (),
    phase: Phase,
}

impl Train {
    fn begin(&mut self, phase: Phase) -> Advance {
        self.phase = phase;
        match phase {
            Phase::Away => Advance::at_least(Time::ZERO, AWAY),
            Phase::Approaching => within(10, 20),
            Phase::Stopped => Time::NEVER.into(),
            Phase::Starting => within(7, 15),
            Phase::Crossing => within(3, 5),
        }
    }
}

#[atomic(forkable)]
impl Atomic for Train {
    fn start(&mut self) -> Advance {
        self.begin(Phase::Away)
    }

    fn external(&mut self, bag: Bag<Self>) -> Advance {
        bag.fold(Next::Keep.into(), |so_far, input| match (input, self.phase) {
            (TrainInput::Stop, Phase::Approaching) => self.begin(Phase::Stopped),
            (TrainInput::Go, Phase::Stopped) => self.begin(Phase::Starting),
            _ => so_far,
        })
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(match self.phase {
            Phase::Away => TrainOutput::Approach,
            Phase::Crossing => TrainOutput::Leave,
            _ => TrainOutput::Enter,
        });
    }

    fn internal(&mut self) -> Advance {
        self.begin(match self.phase {
            Phase::Away => Phase::Approaching,
            Phase::Crossing => Phase::Away,
            _ => Phase::Crossing,
        })
    }

    #[observe]
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// Whether it has announced itself, and is not yet on the bridge.
    #[observe]
    pub fn waiting(&self) -> bool {
        !matches!(self.phase, Phase::Away | Phase::Crossing)
    }

    #[observe]
    pub fn crossing(&self) -> bool {
        self.phase == Phase::Crossing
    }
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Controller {
    #[input]
    approach: usize,
    #[input]
    leave: usize,
    #[output]
    stop: usize,
    #[output]
    go: usize,
    #[timer]
    late_stop: usize,
    /// The first has claimed the bridge.
    line: VecDeque<usize>,
    is_slow: bool,
}

#[atomic(forkable)]
impl Atomic for Controller {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                ControllerInput::Approach(train) => {
                    match (self.line.is_empty(), self.is_slow) {
                        (true, _) => {}
                        (_, true) => cx.set_timer(Time::secs(11), ControllerTimer::LateStop(train)),
                        (_, false) => cx.send(ControllerOutput::Stop(train)),
                    }
                    self.line.push_back(train);
                }
                ControllerInput::Leave(train) => {
                    self.line.retain(|other| *other != train);
                    if let Some(&next) = self.line.front() {
                        cx.send(ControllerOutput::Go(next));
                    }
                }
            }
        }
        Next::Keep
    }

    fn timer(
        &mut self,
        ControllerTimer::LateStop(train): ControllerTimer,
        cx: &mut Cx<Self>,
    ) -> Next {
        cx.send(ControllerOutput::Stop(train));
        Next::Keep
    }
}

coupled! {
    pub struct Railway {
        #[output] approach: usize,
        #[output] enter: usize,
        pub trains: Vec<Train>,
        controller: Controller,
    }
    couplings {
        trains[i].approach -> controller.approach(i);
        trains[i].leave -> controller.leave(i);
        controller.stop(i) -> trains[i].stop(());
        controller.go(i) -> trains[i].go(());

        trains[i].approach -> self.approach(i);
        trains[i].enter -> self.enter(i);
    }
}

pub fn railway(trains: usize, broken: bool) -> Railway {
    let controller = Controller { line: VecDeque::new(), is_slow: broken };
    Railway { trains: vec![Train::default(); trains], controller }
}
