//! Processes that share one variable, `owner`. Each keeps a copy, and a write is a message to all.

use devs::Advance;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// The longest that a write takes.
const WRITE: Time = Time::secs(10);
/// In a plain run, how long a process dawdles on average wherever it may.
const DAWDLE: Time = Time::secs(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Phase {
    Idle,
    Writing,
    Waiting,
    Inside,
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Process {
    #[input]
    written: u8,
    #[output]
    write: u8,
    /// From 1; an owner of 0 is nobody.
    number: u8,
    phase: Phase,
    pub owner: u8,
    wait: Time,
}

#[atomic(forkable)]
impl Atomic for Process {
    fn start(&mut self) -> Advance {
        Advance::at_least(Time::ZERO, DAWDLE)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|ProcessInput::Written(owner)| self.owner = owner);
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        match self.phase {
            Phase::Writing => out.send(ProcessOutput::Write(self.number)),
            Phase::Inside => out.send(ProcessOutput::Write(0)),
            Phase::Idle | Phase::Waiting => {}
        }
    }

    fn internal(&mut self) -> Advance {
        self.phase = match self.phase {
            Phase::Idle if self.owner == 0 => Phase::Writing,
            Phase::Writing => Phase::Waiting,
            Phase::Waiting if self.owner == self.number => Phase::Inside,
            _ => Phase::Idle,
        };
        match self.phase {
            Phase::Writing => Advance::within(Time::ZERO..=WRITE),
            Phase::Waiting => Advance::at_least(self.wait, DAWDLE),
            Phase::Idle | Phase::Inside => Advance::at_least(Time::ZERO, DAWDLE),
        }
    }

    #[observe]
    pub fn phase(&self) -> Phase {
        self.phase
    }

    #[observe]
    pub fn inside(&self) -> bool {
        self.phase == Phase::Inside
    }
}

coupled! {
    pub struct Fischer {
        #[output] write: u8,
        pub processes: Vec<Process>,
    }
    couplings {
        processes[*].write -> processes[*].written;
        processes[*].write -> self.write;
    }
}

pub fn fischer(processes: u8, broken: bool) -> Fischer {
    let wait = if broken { WRITE } else { WRITE + Time::TICK };
    let process = |number| Process { number, phase: Phase::Idle, owner: 0, wait };
    Fischer { processes: (1..=processes).map(process).collect() }
}
