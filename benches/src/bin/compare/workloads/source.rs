//! A periodic source of rising numbers and a sink that sums them, for each simulator.

use devs::prelude::*;

use crate::harness::Tally;

#[atomic]
#[derive(Debug)]
pub struct Source {
    #[output]
    out: u64,
    period: Time,
    number: u64,
    tally: Tally,
}

pub fn source(period: u64) -> Source {
    Source { period: Time::secs(period), number: 0, tally: Tally::default() }
}

pub fn silent() -> Source {
    Source { period: Time::NEVER, number: 0, tally: Tally::default() }
}

#[atomic]
impl Atomic for Source {
    fn start(&mut self) -> Time {
        self.period
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SourceOutput::Out(self.number));
    }

    fn internal(&mut self) -> Time {
        self.number += 1;
        self.tally.count(0);
        self.period
    }
}

#[atomic]
#[derive(Debug, Default)]
pub struct Sink {
    #[input]
    put: u64,
    tally: Tally,
}

#[atomic]
impl Atomic for Sink {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        for SinkInput::Put(value) in bag {
            self.tally.count(value);
        }
        Next::Keep
    }
}

pub mod logic {
    use crate::harness::Tally;
    use crate::peers::Logic;
    use crate::peers::fixed::fixed_atomic;

    pub struct Source {
        period: f64,
        number: u64,
        tally: Tally,
    }

    pub fn source(period: u64) -> Source {
        Source { period: period as f64, number: 0, tally: Tally::default() }
    }

    impl Logic for Source {
        type Value = u64;

        fn sigma(&self) -> f64 {
            self.period
        }

        fn output(&self) -> Option<u64> {
            Some(self.number)
        }

        fn internal(&mut self) {
            self.number += 1;
            self.tally.count(0);
        }

        fn external(&mut self, _: f64, _: &[u64]) {}
    }

    #[derive(Default)]
    pub struct Sink(Tally);

    impl Logic for Sink {
        type Value = u64;

        fn sigma(&self) -> f64 {
            f64::INFINITY
        }

        fn output(&self) -> Option<u64> {
            None
        }

        fn internal(&mut self) {}

        fn external(&mut self, _: f64, bag: &[u64]) {
            bag.iter().for_each(|&value| self.0.count(value));
        }
    }

    fixed_atomic!(FixedSource, Source, u64, 1);
    fixed_atomic!(FixedSink, Sink, u64, 2);
}

pub mod nexo {
    use std::time::Duration;

    use nexosim::model::{Context, Model, schedulable};
    use nexosim::ports::Output;
    use serde::{Deserialize, Serialize};

    use crate::harness::Tally;

    #[derive(Serialize, Deserialize)]
    pub struct Source {
        pub out: Output<u64>,
        period: Duration,
        number: u64,
        tally: Tally,
    }

    pub fn source(period: u64) -> Source {
        Source {
            out: Output::new(),
            period: Duration::from_secs(period),
            number: 0,
            tally: Tally::default(),
        }
    }

    #[Model]
    impl Source {
        #[nexosim(init)]
        async fn init(&mut self, cx: &Context<Self>) {
            cx.schedule_periodic_event(self.period, self.period, schedulable!(Self::tick), ())
                .unwrap();
        }

        #[nexosim(schedulable)]
        async fn tick(&mut self) {
            self.out.send(self.number).await;
            self.number += 1;
            self.tally.count(0);
        }
    }

    #[derive(Default, Serialize, Deserialize)]
    pub struct Sink(Tally);

    #[Model]
    impl Sink {
        pub fn put(&mut self, value: u64) {
            self.0.count(value);
        }
    }
}
