//! A stirred tank with a reaction that gives off heat, held at a temperature by a sampled
//! controller: differential equations and a discrete model in one simulation.
//!
//! ```text
//! cargo run --release --example reactor -- run --until 12 --report reactor.html
//! cargo run --release --example reactor -- run --until 12 --set period=0.25
//! ```
//!
//! The unit of time is a minute. Left alone the reaction either dies down or runs away, and so it
//! does if the readings are too far apart.

use std::process::ExitCode;

use devs::models::qss::{Moment, Ode, System, Threshold};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// The positions of the variables. The first is the concentration, in mol/L.
const TEMPERATURE: usize = 1;
const COOLANT: usize = 2;

#[derive(Debug)]
struct Tank {
    /// When the feed gets warmer, and by how many kelvins.
    upset: Time,
    warming: f64,
}

impl System<3> for Tank {
    fn derivatives(&self, [concentration, temperature, coolant]: [f64; 3]) -> [f64; 3] {
        let reaction = 7.2e10 * (-8750.0 / temperature).exp() * concentration;
        let heat = 350.0 - temperature + 209.2 * reaction + 2.092 * (coolant - temperature);
        // The coolant is an input: it keeps the value that it was last given.
        [1.0 - concentration - reaction, heat, 0.0]
    }

    fn forcing(&self, time: &Moment, _: [f64; 3]) -> [f64; 3] {
        [0.0, if time.secs() < self.upset.as_secs_f64() { 0.0 } else { self.warming }, 0.0]
    }

    fn next_break(&self, now: Time) -> Time {
        if now < self.upset { self.upset } else { Time::NEVER }
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::rising(TEMPERATURE, 400.0)]
    }
}

/// Reads the temperature each period, and sets the coolant by a proportional and an integral term.
#[atomic]
#[derive(Debug)]
struct Controller {
    #[output]
    ask: (),
    #[input]
    temperature: f64,
    #[output]
    cool: f64,
    period: Time,
    target: f64,
    gain: f64,
    integral: f64,
}

#[atomic]
impl Atomic for Controller {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(ControllerOutput::Ask);
    }

    fn internal(&mut self) -> Time {
        self.period
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for ControllerInput::Temperature(reading) in bag {
            let push = self.gain * (self.target - reading);
            let wanted = self.integral + push;
            let setting = wanted.clamp(250.0, 330.0);
            // At a limit, the integral would only wind up.
            if setting == wanted {
                self.integral += push * self.period.as_secs_f64();
            }
            cx.send(ControllerOutput::Cool(setting));
        }
        Next::Keep
    }
}

coupled! {
    struct Reactor {
        #[output] runaway: (),
        controller: Controller,
        tank: Ode<Tank, 3>,
    }
    couplings {
        controller.ask(_) -> tank.value(TEMPERATURE) -> controller.temperature;
        controller.cool(kelvins) -> tank.set((COOLANT, kelvins));
        tank.crossed(_) -> self.runaway(());
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// The time between readings.
    period: Time,
    /// The temperature to hold, in kelvins.
    target: f64,
    /// Kelvins of coolant for each kelvin of error.
    gain: f64,
    /// When the feed gets warmer, and by how many kelvins.
    upset: Time,
    warming: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        let (period, upset) = (Time::millis(50), Time::secs(6));
        Self { period, target: 350.0, gain: 5.0, upset, warming: 20.0 }
    }
}

fn reactor(Parameters { period, target, gain, upset, warming }: Parameters) -> Reactor {
    let start @ [.., integral] = [0.55, 345.0, 300.0];
    Reactor {
        controller: Controller { period, target, gain, integral },
        // A reaction that runs away is stiff.
        tank: Ode::liqss3(Tank { upset, warming }, start, [1e-6, 1e-4, 1e-4]),
    }
}

fn main() -> ExitCode {
    devs::lab::program!(reactor).about("A sampled controller holds an unstable reactor").main()
}
