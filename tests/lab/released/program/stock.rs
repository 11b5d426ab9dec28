//! The parts of the model base, whose states users have stored too.

use devs::models::automata::{Mealy, MealyMachine, Moore, MooreMachine};
use devs::models::cells::{
    CellSpace, Flow, Grid, InertialCell, Neighbourhood, Neighbours, QssCell, Rule, TransportCell,
};
use devs::models::petri::PetriNet;
use devs::models::qss::{Integrator, Ode, Sum, System, Threshold};
use devs::models::queueing::*;
use devs::models::signatures::{Quantiser, Recogniser, Signature, Trend};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

coupled! {
    pub struct Queues {
        #[output] left: (char, u64),
        frame: Frame,
        steady: Source<Time>,
        listed: Source<Listed>,
        turns: RoundRobin,
        lots: RandomRouter,
        desks: Vec<Station>,
        stack: Station<Time, Lifo>,
        urgent: Station<Exponential, Priority>,
        pool: Servers,
        belt: Delay,
        sink: Sink,
    }
    couplings {
        frame.job -> turns.arrive;
        turns.route((way, job)) -> desks[way].arrive(job);
        desks[*].depart -> frame.done;
        desks[*].reject -> frame.rejected;
        desks[*].depart(job) -> self.left(('d', job.id));
        desks[*].reject(job) -> self.left(('r', job.id));
        steady.job -> lots.arrive;
        lots.route((0, job)) -> stack.arrive(job);
        lots.route((1, job)) -> urgent.arrive(job);
        listed.job -> pool.arrive;
        pool.depart -> belt.arrive;
        belt.depart -> sink.arrive;
        stack.depart(job) -> self.left(('s', job.id));
        urgent.depart(job) -> self.left(('u', job.id));
        belt.depart(job) -> self.left(('b', job.id));
    }
}

pub fn queues() -> Queues {
    let desk = || Station::new(Queue::fifo().capacity(1), Servers::new(1, Exponential::rate(0.5)));
    Queues {
        frame: Frame {
            source: Source::poisson(1.5),
            transducer: Transducer::after(Time::secs(2)),
            acceptor: Acceptor::default().after(1000),
        },
        steady: Source::periodic(Time::millis(700)).class(2),
        listed: Source::at([1, 2, 5, 7, 8].map(Time::secs)),
        turns: RoundRobin::new(2),
        lots: RandomRouter::new([1.0, 2.0]),
        desks: vec![desk(), desk()],
        stack: Station::new(Queue::lifo(), Servers::new(1, Time::millis(2300))),
        urgent: Station::new(Queue::priority(), Servers::new(1, Exponential::rate(0.8))),
        pool: Servers::unlimited(Exponential::rate(1.0)),
        belt: Delay::new(Time::millis(2500)),
        sink: Sink::default(),
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Ball {
    resting: bool,
}

impl System<2> for Ball {
    fn derivatives(&self, [_, speed]: [f64; 2]) -> [f64; 2] {
        if self.resting { [0.0, 0.0] } else { [speed, -2.0 - 0.1 * speed] }
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::falling(0, 0.0)]
    }

    fn cross(&mut self, _: usize, [_, speed]: &mut [f64; 2]) {
        *speed *= -0.8;
        self.resting = *speed < 0.01;
    }
}

coupled! {
    pub struct Equations {
        #[output] bounced: u8,
        #[output] moved: (u8, f64),
        first: Ode<Ball, 2>,
        second: Ode<Ball, 2>,
        lags: Vec<Integrator>,
        rates: Vec<Sum>,
    }
    couplings {
        first.crossed(_) -> self.bounced(1);
        second.crossed(_) -> self.bounced(2);
        lags[i].quantised(x) -> rates[i].term((0, x));
        rates[i].total -> lags[i].derivative;
        lags[i].quantised(x) -> self.moved((i as u8, x.value));
    }
}

pub fn equations() -> Equations {
    let rate = || Sum::new([-0.2]).plus(0.2);
    Equations {
        first: Ode::qss1(Ball { resting: false }, [4.0, 0.0], [0.5, 0.5]),
        second: Ode::qss2(Ball { resting: false }, [4.0, 0.0], [0.05, 0.05]),
        lags: vec![Integrator::qss1(0.0, 0.125), Integrator::qss2(0.0, 0.01)],
        rates: vec![rate(), rate()],
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Lamp {
    On,
    Off,
}

impl Moore for Lamp {
    type Input = ();
    type Output = bool;

    fn next(&self, (): ()) -> Option<Self> {
        Some(Self::On)
    }

    fn timeout(&self) -> Option<(Time, Self)> {
        (*self == Self::On).then_some((Time::millis(1200), Self::Off))
    }

    fn output(&self) -> Option<bool> {
        Some(*self == Self::On)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Height(u8);

impl Mealy for Height {
    type Input = bool;
    type Output = f64;

    fn next(&self, on: bool) -> Option<(Self, Option<f64>)> {
        on.then(|| (Self(self.0 + 1), Some(f64::from(self.0))))
    }
}

coupled! {
    pub struct Machines {
        #[output] lit: bool,
        #[output] rising: u8,
        net: PetriNet,
        lamp: MooreMachine<Lamp>,
        height: MealyMachine<Height>,
        quantiser: Quantiser,
        recogniser: Recogniser<Trend, u8>,
    }
    couplings {
        net.fired(_) -> lamp.input(());
        lamp.output -> self.lit;
        lamp.output -> height.input;
        height.output -> quantiser.sample;
        quantiser.moved -> recogniser.event;
        recogniser.recognised -> self.rising;
    }
}

pub fn machines() -> Machines {
    let mut net = PetriNet::new();
    let (here, there) = (net.place("here", 1), net.place("there", 0));
    net.transition("go", Time::secs(1)).takes(here, 1).gives(there, 1);
    net.transition("return", Time::millis(1500)).takes(there, 1).gives(here, 1);
    let rise = Signature::new(1, Trend::Up).then(Trend::Up, Time::secs(1)..=Time::secs(3));
    Machines {
        net,
        lamp: MooreMachine::new(Lamp::Off),
        height: MealyMachine::new(Height(0)),
        quantiser: Quantiser::new(1.0),
        recogniser: Recogniser::new([rise]),
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parity;

impl Rule for Parity {
    type State = bool;

    fn next(&self, _: &bool, neighbours: Neighbours<bool>) -> (bool, Time) {
        (neighbours.count(&true) % 2 == 1, Time::millis(2500))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Heat;

impl Flow for Heat {
    fn rate(&self, value: f64, neighbours: Neighbours<f64>) -> f64 {
        neighbours.iter().map(|other| 0.1 * (other - value)).sum()
    }
}

coupled! {
    pub struct Spaces {
        #[output] changed: (char, usize),
        inertial: CellSpace<InertialCell<Parity>, 1>,
        transport: CellSpace<TransportCell<Parity>, 1>,
        rod: CellSpace<QssCell<Heat>, 1>,
    }
    couplings {
        inertial.changed((cell, _)) -> self.changed(('i', cell));
        transport.changed((cell, _)) -> self.changed(('t', cell));
        rod.changed((cell, _)) -> self.changed(('r', cell));
    }
}

pub fn spaces() -> Spaces {
    let ring = || Grid::wrapped([5], Neighbourhood::moore(1));
    Spaces {
        inertial: CellSpace::inertial(ring(), Parity, |[x]| x == 0),
        transport: CellSpace::transport(ring(), Parity, |[x]| x == 1),
        rod: CellSpace::qss(ring(), Heat, 0.125, |[x]| f64::from(u8::from(x == 0))),
    }
}
