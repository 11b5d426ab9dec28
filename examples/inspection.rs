//! An inspection line, replayed from the log of its two sensors. Can a good part have been
//! rejected, and which sensor should be upgraded?
//!
//! A light barrier sees each part enter, to within 0.05 s. A slower proximity switch sees it reach
//! the nest of the gauge, to within 0.3 s. The gauge measures one part at a time, so parts queue
//! there. The gate rejects a part that is bad, or whose verdict has not come in time.
//!
//! ```text
//! cargo run --release --example inspection -- explore examples/data/parts.csv \
//!     --check 'not emits reject.good == true'
//! ```

use std::collections::VecDeque;
use std::process::ExitCode;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Part {
    id: u32,
    good: bool,
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Gauge {
    #[input]
    arrive: Part,
    #[output]
    measured: Part,
    cycle: Time,
    line: VecDeque<Part>,
}

#[atomic(forkable)]
impl Atomic for Gauge {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        let was_idle = self.line.is_empty();
        self.line.extend(bag.into_iter().map(|GaugeInput::Arrive(part)| part));
        if was_idle { Next::After(self.cycle) } else { Next::Keep }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(GaugeOutput::Measured(self.line[0]));
    }

    fn internal(&mut self) -> Time {
        self.line.pop_front();
        if self.line.is_empty() { Time::NEVER } else { self.cycle }
    }

    #[observe]
    fn parts(&self) -> usize {
        self.line.len()
    }
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Gate {
    #[input]
    enter: Part,
    #[input]
    verdict: Part,
    #[output]
    pass: Part,
    #[output]
    reject: Part,
    /// The part has reached the gate with no verdict.
    #[timer]
    overdue: Part,
    timeout: Time,
}

#[atomic(forkable)]
impl Atomic for Gate {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                GateInput::Enter(part) => cx.set_timer(self.timeout, GateTimer::Overdue(part)),
                GateInput::Verdict(part) => {
                    if cx.cancel_timer(GateTimer::Overdue(part)) {
                        let way = if part.good { GateOutput::Pass } else { GateOutput::Reject };
                        cx.send(way(part));
                    }
                }
            }
        }
        Next::Keep
    }

    fn timer(&mut self, timer: GateTimer, cx: &mut Cx<Self>) -> Next {
        let GateTimer::Overdue(part) = timer;
        cx.send(GateOutput::Reject(part));
        Next::Keep
    }
}

coupled! {
    struct Line {
        /// The light barrier.
        #[input] entry: Part,
        /// The proximity switch.
        #[input] nest: Part,
        #[output] pass: Part,
        #[output] reject: Part,
        gauge: Gauge,
        gate: Gate,
    }
    couplings {
        self.entry -> gate.enter;
        self.nest -> gauge.arrive;
        gauge.measured -> gate.verdict;
        gate.pass -> self.pass;
        gate.reject -> self.reject;
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// How long the gauge takes for one part.
    cycle: Time,
    /// How long after its entry a part needs its verdict.
    timeout: Time,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { cycle: Time::secs(2), timeout: Time::secs(6) }
    }
}

fn line(Parameters { cycle, timeout }: Parameters) -> Line {
    Line { gauge: Gauge { cycle, line: VecDeque::new() }, gate: Gate { timeout } }
}

fn main() -> ExitCode {
    devs::lab::program!(line).about("Parts pass two sensors, a gauge and a reject gate").main()
}
