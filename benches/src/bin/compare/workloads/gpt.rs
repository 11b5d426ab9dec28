//! Generator, processor, transducer. The processor drops every other job. A run's length is its end.

use std::hint::black_box;

use devs::prelude::*;

use super::source::{self, Sink, Source, source};
use crate::harness::{BY_HAND, OURS, Ready, Tally, Workload, ours};
use crate::peers::{self, Logic, NEXOSIM, XDEVS, XDEVS_NO_STD, dynamic};

/// The generator's period and the service time.
fn times() -> (u64, u64) {
    black_box((4, 5))
}

#[atomic]
#[derive(Debug)]
struct Processor {
    #[input]
    job: u64,
    #[output]
    done: u64,
    service: Time,
    current: Option<u64>,
    tally: Tally,
}

#[atomic]
impl Atomic for Processor {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        let mut next = Next::Keep;
        for ProcessorInput::Job(job) in bag {
            self.tally.count(0);
            if self.current.is_none() {
                (self.current, next) = (Some(job), Next::After(self.service));
            }
        }
        next
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.current.map(ProcessorOutput::Done));
    }

    fn internal(&mut self) -> Time {
        self.tally.count(0);
        self.current = None;
        Time::NEVER
    }

    #[observe]
    fn busy(&self) -> bool {
        self.current.is_some()
    }
}

coupled! {
    struct Gpt { generator: Source, processor: Processor, transducer: Sink }
    couplings {
        generator.out -> processor.job;
        generator.out -> transducer.put;
        processor.done -> transducer.put;
    }
}

fn model() -> Gpt {
    let (period, service) = times();
    let processor =
        Processor { service: Time::secs(service), current: None, tally: Tally::default() };
    Gpt { generator: source(period), processor, transducer: Sink::default() }
}

/// If `SAMPLED`, it also reads the processor on each whole date.
fn by_hand<const SAMPLED: bool>(end: u64) -> Ready {
    let (period, service) = times();
    Box::new(move || {
        let [mut generator, mut processor, mut transducer] = [(); 3].map(|()| Tally::default());
        let (mut arrival, mut done, mut number, mut current) = (period, u64::MAX, 0, None);
        let (mut sampled, mut busy) = (0, 0);
        loop {
            let now = arrival.min(done).min(end);
            while SAMPLED && sampled < now {
                (sampled, busy) = (sampled + 1, busy + u64::from(black_box(current.is_some())));
            }
            if now == end {
                break;
            } else if done <= arrival {
                processor.count(0);
                transducer.count(current.take().unwrap_or(0));
                done = u64::MAX;
            } else {
                generator.count(0);
                processor.count(0);
                transducer.count(number);
                if current.is_none() {
                    (current, done) = (Some(number), arrival + service);
                }
                (number, arrival) = (number + 1, arrival + period);
            }
        }
        crate::harness::report(0, busy);
    })
}

pub struct ProcessorLogic {
    service: f64,
    sigma: f64,
    current: Option<u64>,
    tally: Tally,
}

fn processor_logic() -> ProcessorLogic {
    ProcessorLogic {
        service: times().1 as f64,
        sigma: f64::INFINITY,
        current: None,
        tally: Tally::default(),
    }
}

impl Logic for ProcessorLogic {
    type Value = u64;

    fn sigma(&self) -> f64 {
        self.sigma
    }

    fn output(&self) -> Option<u64> {
        self.current
    }

    fn internal(&mut self) {
        self.tally.count(0);
        (self.current, self.sigma) = (None, f64::INFINITY);
    }

    fn external(&mut self, elapsed: f64, bag: &[u64]) {
        self.sigma -= elapsed;
        for &job in bag {
            self.tally.count(0);
            if self.current.is_none() {
                (self.current, self.sigma) = (Some(job), self.service);
            }
        }
    }
}

fn on_xdevs(end: u64) -> Ready {
    let mut gpt = dynamic::Coupled::new("gpt");
    dynamic::add(&mut gpt, "generator", source::logic::source(times().0));
    dynamic::add(&mut gpt, "processor", processor_logic());
    dynamic::add(&mut gpt, "transducer", source::logic::Sink::default());
    for (from, to) in
        [("generator", "processor"), ("generator", "transducer"), ("processor", "transducer")]
    {
        dynamic::link(&mut gpt, from, to);
    }
    dynamic::ready(gpt, end as f64)
}

mod fixed {
    use super::source::logic::{FixedSink, FixedSource, Sink, source};
    use super::{ProcessorLogic, Ready, peers, processor_logic, times};

    peers::fixed::fixed_atomic!(Processor, ProcessorLogic, u64, 1);
    xdevs::component!(
        ident = Gpt,
        components = { generator: FixedSource, processor: Processor, transducer: FixedSink },
        couplings = {
            generator.out -> processor.put,
            generator.out -> transducer.put,
            processor.out -> transducer.put,
        }
    );

    pub fn build(end: u64) -> Ready {
        let generator = FixedSource::new(source(times().0));
        peers::fixed::ready(
            Gpt::new(generator, Processor::new(processor_logic()), FixedSink::new(Sink::default())),
            end as f64,
        )
    }
}

mod nexo {
    use std::time::Duration;

    use nexosim::model::{Context, Model, schedulable};
    use nexosim::ports::Output;
    use nexosim::simulation::Mailbox;

    use super::source::nexo::{Sink, source};
    use super::{Ready, Tally, peers, times};

    #[derive(Default, serde::Serialize, serde::Deserialize)]
    struct Processor {
        done: Output<u64>,
        service: Duration,
        busy: bool,
        tally: Tally,
    }

    #[Model]
    impl Processor {
        fn job(&mut self, job: u64, cx: &Context<Self>) {
            self.tally.count(0);
            if !std::mem::replace(&mut self.busy, true) {
                cx.schedule_event(self.service, schedulable!(Self::finish), job).unwrap();
            }
        }

        #[nexosim(schedulable)]
        async fn finish(&mut self, job: u64) {
            self.tally.count(0);
            self.busy = false;
            self.done.send(job).await;
        }
    }

    pub fn build(end: u64) -> Ready {
        let mut generator = source(times().0);
        let mut processor =
            Processor { service: Duration::from_secs(times().1), ..Processor::default() };
        let (processing, transducing) = (Mailbox::new(), Mailbox::new());
        generator.out.connect(Processor::job, &processing);
        generator.out.connect(Sink::put, &transducing);
        processor.done.connect(Sink::put, &transducing);
        let bench = peers::nexo::bench().add_model(generator, Mailbox::new(), "generator");
        let bench = bench.add_model(processor, processing, "processor").add_model(
            Sink::default(),
            transducing,
            "transducer",
        );
        peers::nexo::ready(bench, Duration::from_secs(end))
    }
}

pub fn parallel(end: u64) -> Workload {
    Workload::new("GPT", end)
        .with(OURS, 1, |end| ours(model(), Settings::default(), Time::secs(end)))
        .with(BY_HAND, 1, by_hand::<false>)
        .with(XDEVS_NO_STD, 1, fixed::build)
        .with(XDEVS, 5, on_xdevs)
        .with(NEXOSIM, 20, nexo::build)
}

pub fn classic(end: u64) -> Workload {
    Workload::new("GPT, Classic", end)
        .with(OURS, 1, |end| ours(model(), Settings::default().classic(), Time::secs(end)))
        .with(BY_HAND, 1, by_hand::<false>)
}

/// With one sample for each transition.
pub fn viewed(end: u64) -> Workload {
    let watched = |end| -> Ready {
        let mut sim = Simulation::new(model());
        Box::new(move || {
            let mut busy = 0;
            let view = View::new("processor.busy").unwrap().every(Time::secs(1));
            let mut views = Views::new([view], |sample| {
                busy += u64::from(*sample.value == devs::Value::Bool(true));
                Ok(())
            });
            sim.watched(&mut views).run_before(Time::secs(end)).unwrap();
            drop(views);
            crate::harness::report(0, busy);
        })
    };
    Workload::new("GPT, timed view", end).with(OURS, 1, watched).with(BY_HAND, 1, by_hand::<true>)
}
