//! Small models that many tests use.

use std::collections::VecDeque;

use devs::prelude::*;

pub fn secs(secs: u64) -> Time {
    Time::secs(secs)
}

pub fn modes() -> [Settings; 2] {
    [Settings::default(), Settings::default().classic()]
}

/// Sends its number once each period.
#[atomic(derive(PartialEq))]
#[derive(Clone, Debug)]
pub struct Ticker {
    #[output]
    tick: u32,
    pub number: u32,
    pub period: Time,
    pub ticks: u64,
}

pub fn ticker(number: u32, period: Time) -> Ticker {
    Ticker { number, period, ticks: 0 }
}

#[atomic]
impl Atomic for Ticker {
    fn start(&mut self) -> Time {
        self.period
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(TickerOutput::Tick(self.number));
    }

    fn internal(&mut self) -> Time {
        self.ticks += 1;
        self.period
    }

    #[observe]
    fn ticks(&self) -> u64 {
        self.ticks
    }
}

/// Sends each batch of payloads in one step, at its date.
#[atomic]
#[derive(Clone, Debug)]
pub struct Script<T> {
    #[output]
    out: T,
    batches: VecDeque<(Time, Vec<T>)>,
}

pub fn script<T>(batches: impl IntoIterator<Item = (u64, Vec<T>)>) -> Script<T> {
    Script { batches: batches.into_iter().map(|(date, batch)| (secs(date), batch)).collect() }
}

#[atomic]
impl<T: Payload + Sync> Atomic for Script<T> {
    fn start(&mut self) -> Time {
        self.batches.front().map_or(Time::NEVER, |(date, _)| *date)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.batches[0].1.iter().cloned().map(ScriptOutput::Out));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.batches.pop_front();
        self.start() - cx.now()
    }
}

/// Keeps every bag that it gets.
#[atomic]
#[derive(Clone, Debug)]
pub struct Recorder<T> {
    #[input]
    put: T,
    pub bags: Vec<(Time, Vec<T>)>,
}

pub fn recorder<T>() -> Recorder<T> {
    Recorder { bags: Vec::new() }
}

impl<T: Clone> Recorder<T> {
    pub fn all(&self) -> Vec<T> {
        self.bags.iter().flat_map(|(_, bag)| bag.clone()).collect()
    }
}

#[atomic]
impl<T: Payload + Sync> Atomic for Recorder<T> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.bags.push((cx.now(), bag.map(|RecorderInput::Put(payload)| payload).collect()));
        Next::Keep
    }

    #[observe]
    fn count(&self) -> usize {
        self.bags.len()
    }
}

ports! {
    #[derive(PartialEq)]
    pub struct Pipe {
        #[input] enter: u32,
        #[output] leave: u32,
    }
}

/// Passes its last input on after a delay.
#[atomic(ports = Pipe)]
#[derive(Clone, Debug)]
pub struct Relay {
    pub delay: Time,
    pub held: Option<u32>,
}

pub fn relay(delay: u64) -> Relay {
    Relay { delay: secs(delay), held: None }
}

#[atomic]
impl Atomic for Relay {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.held = bag.last().map(|PipeInput::Enter(value)| value);
        Next::After(self.delay)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.held.map(PipeOutput::Leave));
    }

    fn internal(&mut self) -> Time {
        self.held = None;
        Time::NEVER
    }

    #[observe]
    fn held(&self) -> Option<u32> {
        self.held
    }
}

/// Stops the run at its date.
#[atomic]
#[derive(Clone, Debug)]
pub struct Halt {
    pub date: Time,
}

#[atomic]
impl Atomic for Halt {
    fn start(&mut self) -> Time {
        self.date
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.stop();
        Time::NEVER
    }
}

/// Runs `model` until nothing is scheduled.
pub fn finished<M: Model>(model: M, settings: Settings) -> Simulation<M> {
    let mut sim = Simulation::with(model, settings);
    sim.run_until(Time::NEVER).unwrap();
    sim
}
