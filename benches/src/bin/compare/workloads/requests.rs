//! A question each second, to a model that answers from its state. The asker's two transitions
//! count. A run's length is its end.

use devs::prelude::*;

use crate::harness::{OURS, Ready, Tally, Workload, ours};
use crate::peers::{self, Logic, NEXOSIM, XDEVS, XDEVS_NO_STD, dynamic};

#[atomic]
#[derive(Debug, Default)]
pub struct Asker {
    #[output]
    ask: u64,
    #[input]
    told: u64,
    asked: u64,
    tally: Tally,
}

#[atomic]
impl Atomic for Asker {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(AskerOutput::Ask(self.asked));
    }

    fn internal(&mut self) -> Time {
        self.asked += 1;
        self.tally.count(0);
        Time::secs(1)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|AskerInput::Told(answer)| self.tally.count(answer));
        Next::Keep
    }
}

#[atomic]
#[derive(Debug)]
struct Oracle(u64);

#[atomic]
impl Atomic for Oracle {
    #[request]
    fn times(&self, question: u64) -> u64 {
        self.0 * question
    }
}

coupled! {
    struct Temple { asker: Asker, oracle: Oracle }
    couplings { asker.ask -> oracle.times -> asker.told; }
}

fn factor() -> u64 {
    std::hint::black_box(3)
}

impl Logic for Asker {
    type Value = u64;

    fn sigma(&self) -> f64 {
        1.0
    }

    fn output(&self) -> Option<u64> {
        Some(self.asked)
    }

    fn internal(&mut self) {
        self.asked += 1;
        self.tally.count(0);
    }

    fn external(&mut self, _: f64, bag: &[u64]) {
        bag.iter().for_each(|&answer| self.tally.count(answer));
    }
}

/// Without requests, the oracle answers from a passing phase.
pub struct PhasedOracle(u64, Option<u64>);

impl Logic for PhasedOracle {
    type Value = u64;

    fn sigma(&self) -> f64 {
        self.1.map_or(f64::INFINITY, |_| 0.0)
    }

    fn output(&self) -> Option<u64> {
        self.1.map(|question| self.0 * question)
    }

    fn internal(&mut self) {
        self.1 = None;
    }

    fn external(&mut self, _: f64, bag: &[u64]) {
        self.1 = bag.last().copied();
    }
}

fn on_xdevs(end: u64) -> Ready {
    let mut temple = dynamic::Coupled::new("temple");
    dynamic::add(&mut temple, "asker", Asker::default());
    dynamic::add(&mut temple, "oracle", PhasedOracle(factor(), None));
    dynamic::link(&mut temple, "asker", "oracle");
    dynamic::link(&mut temple, "oracle", "asker");
    dynamic::ready(temple, end as f64)
}

mod fixed {
    use super::{PhasedOracle, Ready, factor, peers};

    peers::fixed::fixed_atomic!(Asker, super::Asker, u64, 1);
    peers::fixed::fixed_atomic!(Oracle, PhasedOracle, u64, 1);
    xdevs::component!(
        ident = Temple,
        components = { asker: Asker, oracle: Oracle },
        couplings = { asker.out -> oracle.put, oracle.out -> asker.put }
    );

    pub fn build(end: u64) -> Ready {
        let temple = Temple::new(
            Asker::new(super::Asker::default()),
            Oracle::new(PhasedOracle(factor(), None)),
        );
        peers::fixed::ready(temple, end as f64)
    }
}

mod nexo {
    use std::time::Duration;

    use nexosim::model::{Context, Model, schedulable};
    use nexosim::ports::UniRequestor;
    use nexosim::simulation::Mailbox;
    use serde::{Deserialize, Serialize};

    use super::{Ready, Tally, factor, peers};

    #[derive(Serialize, Deserialize)]
    struct Asker {
        oracle: UniRequestor<u64, u64>,
        asked: u64,
        tally: Tally,
    }

    #[Model]
    impl Asker {
        #[nexosim(init)]
        async fn init(&mut self, cx: &Context<Self>) {
            let second = Duration::from_secs(1);
            cx.schedule_periodic_event(second, second, schedulable!(Self::ask), ()).unwrap();
        }

        #[nexosim(schedulable)]
        async fn ask(&mut self) {
            self.tally.count(0);
            self.tally.count(self.oracle.send(self.asked).await);
            self.asked += 1;
        }
    }

    #[derive(Serialize, Deserialize)]
    struct Oracle(u64);

    #[Model]
    impl Oracle {
        async fn times(&mut self, question: u64) -> u64 {
            self.0 * question
        }
    }

    pub fn build(end: u64) -> Ready {
        let listening = Mailbox::new();
        let asker = Asker {
            oracle: UniRequestor::new(Oracle::times, &listening),
            asked: 0,
            tally: Tally::default(),
        };
        let bench = peers::nexo::bench().add_model(asker, Mailbox::new(), "asker");
        peers::nexo::ready(
            bench.add_model(Oracle(factor()), listening, "oracle"),
            Duration::from_secs(end),
        )
    }
}

pub fn workload(end: u64) -> Workload {
    Workload::new("requests", end)
        .with(OURS, 1, |end| {
            ours(
                Temple { asker: Asker::default(), oracle: Oracle(factor()) },
                Settings::default(),
                Time::secs(end),
            )
        })
        .with(XDEVS_NO_STD, 1, fixed::build)
        .with(XDEVS, 2, on_xdevs)
        .with(NEXOSIM, 4, nexo::build)
}
