//! The source, the station, and their parameters.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use devs::RandomStream;
use devs::prelude::*;
use devs::rand_distr::{Distribution, Exp};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug)]
pub struct Job {
    service: Time,
}

/// Draws both the gaps and the services, so every number of servers meets the very same jobs.
#[atomic]
#[derive(Debug)]
pub struct Source {
    #[output]
    job: Job,
    gaps: Exp<f64>,
    services: Exp<f64>,
    next_service: Time,
}

impl Source {
    fn draw(&mut self, rng: &mut RandomStream) -> Time {
        self.next_service = Time::from_secs_f64(self.services.sample(rng));
        Time::from_secs_f64(self.gaps.sample(rng))
    }
}

#[atomic]
impl Atomic for Source {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.draw(cx.rng())
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SourceOutput::Job(Job { service: self.next_service }));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.draw(cx.rng())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Served {
    /// The time spent in the line, before service began.
    pub wait: Time,
    service: Time,
}

#[atomic]
#[derive(Debug, Default)]
pub struct Station {
    #[input]
    arrive: Job,
    #[output]
    done: Served,
    servers: usize,
    /// Each job with the date at which it came.
    line: VecDeque<(Time, Job)>,
    /// Each job with the date at which it will leave, soonest first.
    serving: BinaryHeap<Reverse<(Time, Served)>>,
    server_cost: f64,
    waiting_cost: f64,
}

impl Station {
    /// Fills the free servers, and returns the time until the next departure.
    fn serve(&mut self, now: Time) -> Time {
        while self.serving.len() < self.servers
            && let Some((came, Job { service })) = self.line.pop_front()
        {
            self.serving.push(Reverse((now + service, Served { wait: now - came, service })));
        }
        self.serving.peek().map_or(Time::NEVER, |Reverse((leaves, _))| *leaves - now)
    }
}

#[atomic]
impl Atomic for Station {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for StationInput::Arrive(job) in bag {
            self.line.push_back((cx.now(), job));
        }
        Next::After(self.serve(cx.now()))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        if let Some(Reverse((_, served))) = self.serving.peek() {
            out.send(StationOutput::Done(served.clone()));
        }
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.serving.pop();
        self.serve(cx.now())
    }

    #[observe]
    fn waiting(&self) -> usize {
        self.line.len()
    }

    #[observe]
    fn busy(&self) -> usize {
        self.serving.len()
    }

    /// What the servers and the line cost for each unit of time.
    #[observe]
    fn cost(&self) -> f64 {
        self.server_cost * self.servers as f64 + self.waiting_cost * self.line.len() as f64
    }
}

coupled! {
    pub struct Queue {
        #[output] done: Served,
        source: Source,
        station: Station,
    }
    couplings {
        source.job -> station.arrive;
        station.done -> self.done;
    }
}

#[derive(Serialize, Deserialize)]
pub struct Parameters {
    /// The offered load: arrivals in one mean service time. It must stay below `servers`.
    load: f64,
    servers: usize,
    mean_service: f64,
    server_cost: f64,
    waiting_cost: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { load: 0.8, servers: 1, mean_service: 1.0, server_cost: 1.0, waiting_cost: 4.0 }
    }
}

pub fn queue(parameters: Parameters) -> Result<Queue, Box<dyn std::error::Error>> {
    let Parameters { load, servers, mean_service, server_cost, waiting_cost } = parameters;
    if !(load > 0.0 && mean_service > 0.0 && servers > 0) {
        return Err("`load`, `mean_service` and `servers` must be above 0".into());
    }
    let (gaps, services) = (Exp::new(load / mean_service)?, Exp::new(1.0 / mean_service)?);
    Ok(Queue {
        source: Source { gaps, services, next_service: Time::ZERO },
        station: Station { servers, server_cost, waiting_cost, ..Station::default() },
    })
}
