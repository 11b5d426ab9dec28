//! A monitor in the manner of Sachem, as Zeigler's "DEVS Today" describes it: samples become signal
//! events, then signal phenomena, then process phenomena, and those may call for a warning.
//!
//! The sensors and the signatures are made up, and are no guide to a real furnace.

use devs::models::signatures::{Quantiser, Recogniser, Signature, Trend};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// The quantum of each sensor.
#[derive(Serialize, Deserialize)]
pub struct Parameters {
    pub wall: f64,
    pub pressure: f64,
    pub gas: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { wall: 5.0, pressure: 0.05, gas: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Reading {
    /// The wall's temperature, in °C.
    pub wall: f64,
    /// The blast's pressure, in bar.
    pub pressure: f64,
    /// The share of the top gas that has reacted, in percent.
    pub gas: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sensor {
    Wall,
    Pressure,
    Gas,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Signal {
    WallHeating,
    PressureSpike,
    GasFalling,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Process {
    Slip,
    Channelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Warning {
    FurnaceMayChill,
}

coupled! {
    pub struct Monitor {
        #[input] reading: Reading,
        #[output] signal: Signal,
        #[output] process: Process,
        #[output] warning: Warning,
        wall: Quantiser,
        pressure: Quantiser,
        gas: Quantiser,
        signals: Recogniser<(Sensor, Trend), Signal>,
        processes: Recogniser<Signal, Process>,
        diagnosis: Recogniser<Process, Warning>,
    }
    couplings {
        self.reading(r) -> wall.sample(r.wall);
        self.reading(r) -> pressure.sample(r.pressure);
        self.reading(r) -> gas.sample(r.gas);
        wall.moved(trend) -> signals.event((Sensor::Wall, trend));
        pressure.moved(trend) -> signals.event((Sensor::Pressure, trend));
        gas.moved(trend) -> signals.event((Sensor::Gas, trend));
        signals.recognised -> processes.event;
        processes.recognised -> diagnosis.event;
        signals.recognised -> self.signal;
        processes.recognised -> self.process;
        diagnosis.recognised -> self.warning;
    }
}

pub fn monitor(quanta: Parameters) -> Monitor {
    let minutes = |least, most| Time::mins(least)..=Time::mins(most);
    let up = |sensor| (sensor, Trend::Up);
    let down = |sensor| (sensor, Trend::Down);
    // Three steps one way, none long after the other, and none back.
    let run = |meaning, step, back| {
        Signature::new(meaning, step)
            .then(step, minutes(0, 15))
            .then(step, minutes(0, 15))
            .unless(back)
    };
    let spike = Signature::new(Signal::PressureSpike, up(Sensor::Pressure))
        .then(up(Sensor::Pressure), minutes(0, 5))
        .then(down(Sensor::Pressure), minutes(1, 10))
        .then(down(Sensor::Pressure), minutes(0, 5));
    Monitor {
        wall: Quantiser::new(quanta.wall),
        pressure: Quantiser::new(quanta.pressure),
        gas: Quantiser::new(quanta.gas),
        signals: Recogniser::new([
            run(Signal::WallHeating, up(Sensor::Wall), down(Sensor::Wall)),
            run(Signal::GasFalling, down(Sensor::Gas), up(Sensor::Gas)),
            spike,
        ]),
        processes: Recogniser::new([
            Signature::new(Process::Slip, Signal::PressureSpike)
                .then(Signal::PressureSpike, minutes(10, 60)),
            Signature::new(Process::Channelling, Signal::WallHeating)
                .then(Signal::GasFalling, minutes(0, 45)),
        ]),
        diagnosis: Recogniser::new([Signature::new(Warning::FurnaceMayChill, Process::Slip)
            .then(Process::Channelling, minutes(30, 180))]),
    }
}
