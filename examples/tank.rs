//! A controller asks a tank for its level, and switches a pump. The tank has no event of its own:
//! its level is a function of the elapsed time, and asking for it changes nothing.
//!
//! ```text
//! cargo run --release --example tank -- run --until 60
//! cargo run --release --example tank -- run --until 60 --view tank.level --every 0.5
//! ```

use std::process::ExitCode;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// Drains steadily, and fills while its pump is on.
#[atomic]
#[derive(Debug)]
struct Tank {
    #[input]
    pump: bool,
    /// Litres, at the last transition.
    settled: f64,
    pumping: bool,
    inflow: f64,
    outflow: f64,
}

#[atomic]
impl Atomic for Tank {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.settled = self.level(cx);
        for TankInput::Pump(on) in bag {
            self.pumping = on;
        }
        Next::Keep
    }

    /// For views, which read it when a date is over.
    #[observe]
    fn level(&self, cx: &Cx<Self>) -> f64 {
        let rate = if self.pumping { self.inflow - self.outflow } else { -self.outflow };
        (self.settled + rate * cx.elapsed().exact().as_secs_f64()).max(0.0)
    }

    /// For the controller, which may act on the answer at the same date.
    #[request]
    fn gauge(&self, cx: &Cx<Self>) -> f64 {
        self.level(cx)
    }
}

/// Reads the gauge each period, and keeps the level between two marks.
#[atomic]
#[derive(Debug)]
struct Controller {
    #[output]
    ask: (),
    #[input]
    level: f64,
    #[output]
    pump: bool,
    period: Time,
    low: f64,
    high: f64,
    pumping: bool,
}

#[atomic]
impl Atomic for Controller {
    fn start(&mut self) -> Time {
        self.period
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(ControllerOutput::Ask);
    }

    fn internal(&mut self) -> Time {
        self.period
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for ControllerInput::Level(level) in bag {
            let at_mark = if self.pumping { level >= self.high } else { level <= self.low };
            if at_mark {
                self.pumping = !self.pumping;
                cx.send(ControllerOutput::Pump(self.pumping));
            }
        }
        Next::Keep
    }
}

coupled! {
    struct Plant {
        #[output] pump: bool,
        controller: Controller,
        tank: Tank,
    }
    couplings {
        controller.ask -> tank.gauge -> controller.level;
        controller.pump -> tank.pump;
        controller.pump -> self.pump;
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// The time between readings.
    period: Time,
    low: f64,
    high: f64,
    /// Litres a second.
    inflow: f64,
    outflow: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { period: Time::secs(2), low: 20.0, high: 80.0, inflow: 10.0, outflow: 4.0 }
    }
}

fn plant(Parameters { period, low, high, inflow, outflow }: Parameters) -> Plant {
    Plant {
        controller: Controller { period, low, high, pumping: false },
        tank: Tank { settled: 50.0, pumping: false, inflow, outflow },
    }
}

fn main() -> ExitCode {
    devs::lab::program!(plant).about("A controller keeps a tank between two marks").main()
}
