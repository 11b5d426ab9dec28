//! Generator, processor, transducer: the first model of most DEVS courses.
//!
//! ```text
//! cargo run --release --example gpt -- run
//! cargo run --release --example gpt -- run --set service=0.5 --trace --until 3
//! ```

use std::process::ExitCode;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Job {
    created: Time,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Report {
    generated: u64,
    solved: u64,
    /// Jobs solved in a unit of time.
    throughput: f64,
    /// The mean time from creation to solution.
    turnaround: Option<Time>,
}

/// Makes a job each period, from date zero until it is stopped.
#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct Generator {
    #[input]
    stop: (),
    #[output]
    job: Job,
    period: Time,
}

#[atomic]
impl Atomic for Generator {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(GeneratorOutput::Job(Job { created: cx.now() }));
    }

    fn internal(&mut self) -> Time {
        self.period
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::NEVER)
    }
}

/// Works on one job at a time, and drops those that come while it is busy.
#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct Processor {
    #[input]
    job: Job,
    #[output]
    done: Job,
    service: Time,
    current: Option<Job>,
}

#[atomic]
impl Atomic for Processor {
    fn external(&mut self, mut bag: Bag<Self>) -> Next {
        if self.current.is_some() {
            return Next::Keep;
        }
        self.current = bag.next().map(|ProcessorInput::Job(job)| job);
        Next::After(self.service)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.current.map(ProcessorOutput::Done));
    }

    fn internal(&mut self) -> Time {
        self.current = None;
        Time::NEVER
    }

    #[observe]
    fn busy(&self) -> bool {
        self.current.is_some()
    }
}

/// Counts the jobs until the end of its window, and then reports.
#[atomic]
#[derive(Debug, Default, Serialize, Deserialize)]
struct Transducer {
    #[input]
    generated: Job,
    #[input]
    solved: Job,
    #[output]
    report: Report,
    window: Time,
    jobs_generated: u64,
    jobs_solved: u64,
    total_turnaround: Time,
}

#[atomic]
impl Atomic for Transducer {
    fn start(&mut self) -> Time {
        self.window
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                TransducerInput::Generated(_) => self.jobs_generated += 1,
                TransducerInput::Solved(job) => {
                    self.jobs_solved += 1;
                    self.total_turnaround += cx.now() - job.created;
                }
            }
        }
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(TransducerOutput::Report(Report {
            generated: self.jobs_generated,
            solved: self.jobs_solved,
            throughput: self.jobs_solved as f64 / self.window.as_secs_f64(),
            turnaround: self.total_turnaround.checked_div(self.jobs_solved).ok(),
        }));
    }
}

coupled! {
    struct Gpt {
        #[output] report: Report,
        generator: Generator,
        processor: Processor,
        transducer: Transducer,
    }
    couplings {
        generator.job -> processor.job;
        generator.job -> transducer.generated;
        processor.done -> transducer.solved;
        transducer.report(_) -> generator.stop();
        transducer.report -> self.report;
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    period: Time,
    service: Time,
    window: Time,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { period: Time::secs(1), service: Time::millis(2500), window: Time::secs(100) }
    }
}

fn gpt(Parameters { period, service, window }: Parameters) -> Gpt {
    Gpt {
        generator: Generator { period },
        processor: Processor { service, current: None },
        transducer: Transducer { window, ..Transducer::default() },
    }
}

fn main() -> ExitCode {
    devs::lab::program!(gpt).about("A generator, a processor and a transducer").main()
}
