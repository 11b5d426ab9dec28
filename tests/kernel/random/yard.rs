//! A random model of what the reference simulator does not know: open delays, retracting, an initial
//! elapsed time, a select function, answers of several items, and stock models.

use devs::Advance;
use devs::models::environment::{Sensor, Sporadic};
use devs::models::qss::{Integrator3, Signal3};
use devs::models::queueing::{
    Batcher, Delay, Discipline, Facility, OnInterrupt, Prioritised, RandomTime, Stock, Timetable,
};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

use super::brain::{Brain, Logs, Seen, Sent};

const DRIFTERS: usize = 3;

/// Stands among a transition's inputs for an output that it has taken back.
pub const RETRACTED: u64 = 1000;

#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Drifter {
    #[input]
    put: u64,
    #[output]
    out: u64,
    #[output]
    ask: u64,
    #[timer]
    ring: u64,
    brain: Brain,
}

fn output(sent: Sent) -> DrifterOutput {
    match sent {
        Sent::Out(value) => DrifterOutput::Out(value),
        Sent::Ask(value) => DrifterOutput::Ask(value),
    }
}

impl Drifter {
    fn decide(&mut self, kind: &str, mut inputs: Vec<u64>, cx: &mut Cx<Self>) -> Advance {
        inputs.extend(cx.retract(|sent| matches!(sent, DrifterOutput::Out(_))).map(|_| RETRACTED));
        let (date, elapsed, remaining) = (cx.now(), cx.elapsed().exact(), cx.remaining());
        let decision =
            self.brain.decide(Seen { kind: kind.into(), date, elapsed, remaining, inputs });
        decision.sends.into_iter().for_each(|sent| cx.send(output(sent)));
        for (timer, delay) in decision.timers {
            cx.set_timer(delay.unwrap_or(Time::NEVER), DrifterTimer::Ring(timer));
        }
        // Most delays stay whole, so that events still meet.
        match (decision.advance, self.brain.mood % 8) {
            (None, _) => Next::Keep.into(),
            (Some(Time::NEVER), _) => Time::NEVER.into(),
            (Some(delay), 0 | 1) => Advance::within(delay..=delay + Time::TICK),
            (Some(delay), 2) => Advance::at_least(delay, Time::TICK),
            (Some(delay), _) => delay.into(),
        }
    }
}

#[atomic]
impl Atomic for Drifter {
    fn start(&mut self) -> Advance {
        Advance::within(Time::secs(2)..=Time::secs(2) + Time::TICK)
    }

    fn initial_elapsed(&self) -> Time {
        Time::secs(self.brain.number % 3)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.brain.outputs().into_iter().map(output));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Advance {
        self.decide("int", Vec::new(), cx)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Advance {
        self.decide("external", bag.map(|DrifterInput::Put(value)| value).collect(), cx)
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Advance {
        let inputs = bag.map(|DrifterInput::Put(value)| value).collect();
        self.decide("confluent", inputs, cx).or(Time::secs(1))
    }

    fn timer(&mut self, DrifterTimer::Ring(timer): DrifterTimer, cx: &mut Cx<Self>) -> Advance {
        self.decide("timer", vec![timer], cx)
    }

    #[request]
    fn hints(&self, question: u64, cx: &Cx<Self>) -> Vec<u64> {
        let hint = self.brain.peek(question, cx.elapsed().exact());
        (0..hint % 3).map(|nth| (hint + nth) % 100).collect()
    }

    #[observe]
    fn mood(&self) -> u64 {
        self.brain.mood
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lot(u64);

impl Prioritised for Lot {
    fn rank(&self) -> u64 {
        self.0 % 3
    }
}

coupled! {
    pub struct Yard {
        #[input] put: u64,
        #[output] out: u64,
        drifters: Vec<Drifter>,
        calls: Sporadic<Lot>,
        desk: Facility<Lot>,
        store: Stock<Lot>,
        supplier: Delay<u64>,
        crates: Batcher<Lot>,
        tank: Integrator3,
        gauge: Sensor,
        #[data] asks: bool,
    }
    couplings {
        self.put(n) -> drifters[n as usize % DRIFTERS].put;
        drifters[i].out -> drifters[(i + 1) % DRIFTERS].put;
        drifters[i].ask -> drifters[(i + 2) % DRIFTERS].hints -> drifters[i].put(hint)
            for hint in answer if asks;
        drifters[0].out -> self.out;
        drifters[*].out(n @ 0..60) -> desk.arrive(Lot(n));
        calls.emit -> desk.arrive;
        desk.visit(visit) -> self.out(visit.job.0 + visit.wait.ticks());
        desk.depart(lot) -> store.draw((lot, 1));
        store.order -> supplier.arrive;
        supplier.depart -> store.fill;
        store.depart -> crates.arrive;
        crates.batch(lots) -> drifters[1].put(lots.len() as u64);
        drifters[2].out(n) -> tank.derivative(Signal3::from(n as f64 / 10.0 - 5.0));
        tank.quantised(level) -> gauge.value(level.value);
        gauge.reading(level) -> self.out(level.abs() as u64);
    }

    /// Goes by the state, so that no list says the same.
    fn select(&self, imminent: &[YardComponent]) -> YardComponent {
        imminent[self.drifters[0].brain.mood as usize % imminent.len()]
    }
}

pub fn yard(seed: u64, asks: bool) -> Yard {
    let drifter = |nth| {
        let number = 1_000_000 + DRIFTERS as u64 * seed + nth as u64;
        let (mishap, log) = Default::default();
        Drifter { brain: Brain { number, mood: number, fuel: 20, unordered: false, mishap, log } }
    };
    let secs = |all: &[u64]| RandomTime::empirical(all.iter().copied().map(Time::secs));
    let roster = Timetable::repeating(Time::secs(6), [(Time::ZERO, 2), (Time::secs(4), 1)]);
    Yard {
        drifters: (0..DRIFTERS).map(drifter).collect(),
        calls: Sporadic::new(Lot(seed), Time::secs(3), Time::TICK),
        desk: Facility::new(roster.unwrap(), secs(&[0, 1, 2]))
            .discipline(Discipline::Preemptive(OnInterrupt::Resume))
            .at_shift_end(OnInterrupt::Restart)
            .failures(secs(&[3, 7]), secs(&[1]), OnInterrupt::Leave)
            .patience(secs(&[1, 3]))
            .capacity(2),
        store: Stock::new(2).reorder(0, 3),
        supplier: Delay::new(Time::secs(1)),
        crates: Batcher::new(3).timeout(Time::secs(2)),
        tank: Integrator3::qss3(0.0, 0.5),
        gauge: Sensor::new(1.0, Time::ZERO..=Time::TICK),
        asks,
    }
}

pub fn logs(yard: &YardState) -> Logs {
    yard.drifters.iter().map(|each| (each.brain.number, each.brain.log.clone())).collect()
}
