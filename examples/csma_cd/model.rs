//! The stations and the bus.

use devs::Advance;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

const FRAME: Time = Time::secs(808);
/// Twice the time in which a signal should spread.
const SLOT: Time = Time::secs(52);
/// In a plain run, how long a station has nothing to send on average.
const SILENCE: Time = Time::secs(10_000);

fn less_than(limit: Time) -> Advance {
    Advance::within(Time::ZERO..=limit - Time::TICK)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Phase {
    #[default]
    Silent,
    /// In the first slot of a frame.
    Starting,
    Established,
    Retrying,
}

/// What is on the bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Signal {
    #[default]
    None,
    /// A frame that has not yet reached every station.
    Spreading,
    /// One that has.
    Spread,
    Collision,
}

impl Signal {
    fn with_a_frame(self) -> Self {
        if self == Self::None { Self::Spreading } else { Self::Collision }
    }
}

#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Station {
    #[input]
    begun: (),
    #[input]
    ended: (),
    #[input]
    told: Signal,
    #[output]
    begin: (),
    #[output]
    end: (),
    phase: Phase,
    /// Its copy of the bus's.
    signal: Signal,
}

impl Station {
    fn finds_it_busy(&self) -> bool {
        matches!(self.signal, Signal::Spread | Signal::Collision)
    }
}

#[atomic(forkable)]
impl Atomic for Station {
    fn start(&mut self) -> Advance {
        Advance::at_least(Time::ZERO, SILENCE)
    }

    fn external(&mut self, bag: Bag<Self>) -> Advance {
        let mut next = Next::Keep.into();
        for input in bag {
            match input {
                StationInput::Begun => self.signal = self.signal.with_a_frame(),
                StationInput::Told(Signal::Spread) if self.signal == Signal::Collision => {}
                StationInput::Told(Signal::Spread) => self.signal = Signal::Spread,
                StationInput::Told(_) if self.sending() => {
                    (self.signal, self.phase, next) =
                        (Signal::None, Phase::Retrying, less_than(SLOT));
                }
                StationInput::Told(_) | StationInput::Ended => self.signal = Signal::None,
            }
        }
        next
    }

    fn output(&self, out: &mut Outputs<Self>) {
        match self.phase {
            Phase::Silent | Phase::Retrying if !self.finds_it_busy() => {
                out.send(StationOutput::Begin)
            }
            Phase::Established => out.send(StationOutput::End),
            _ => {}
        }
    }

    fn internal(&mut self) -> Advance {
        let (phase, advance) = match self.phase {
            Phase::Silent | Phase::Retrying if self.finds_it_busy() => {
                (Phase::Retrying, less_than(SLOT))
            }
            Phase::Silent | Phase::Retrying => (Phase::Starting, SLOT.into()),
            Phase::Starting => (Phase::Established, (FRAME - SLOT).into()),
            Phase::Established => (Phase::Silent, Advance::at_least(Time::ZERO, SILENCE)),
        };
        self.phase = phase;
        advance
    }

    #[observe]
    pub fn sending(&self) -> bool {
        matches!(self.phase, Phase::Starting | Phase::Established)
    }

    /// Whether it has been sending for a whole slot.
    #[observe]
    pub fn established(&self) -> bool {
        self.phase == Phase::Established
    }
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bus {
    #[input]
    begun: (),
    #[input]
    ended: (),
    #[output]
    tell: Signal,
    signal: Signal,
    spreads_in: Time,
}

#[atomic(forkable)]
impl Atomic for Bus {
    fn external(&mut self, bag: Bag<Self>) -> Advance {
        self.signal = bag.fold(self.signal, |signal, input| match input {
            BusInput::Begun => signal.with_a_frame(),
            BusInput::Ended => Signal::None,
        });
        match self.signal {
            Signal::Spreading => self.spreads_in.into(),
            Signal::Collision => less_than(self.spreads_in),
            Signal::None | Signal::Spread => Time::NEVER.into(),
        }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let is_alone = self.signal == Signal::Spreading;
        out.send(BusOutput::Tell(if is_alone { Signal::Spread } else { Signal::Collision }));
    }

    fn internal(&mut self) -> Time {
        self.signal = if self.signal == Signal::Spreading { Signal::Spread } else { Signal::None };
        Time::NEVER
    }
}

coupled! {
    pub struct Network {
        #[output] sent: usize,
        #[output] collision: (),
        pub stations: Vec<Station>,
        bus: Bus,
    }
    couplings {
        stations[*].begin -> stations[*].begun;
        stations[*].begin -> bus.begun;
        stations[*].end -> stations[*].ended;
        stations[*].end -> bus.ended;
        bus.tell -> stations[*].told;

        stations[i].end -> self.sent(i);
        bus.tell(Signal::Collision) -> self.collision(());
    }
}

pub fn network(stations: usize, broken: bool) -> Network {
    let bus = Bus { signal: Signal::None, spreads_in: Time::secs(if broken { 30 } else { 26 }) };
    Network { stations: vec![Station::default(); stations], bus }
}
