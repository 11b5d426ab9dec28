//! A farm that starts servers when requests wait, and stops those that have long been idle.

use std::collections::{BTreeSet, VecDeque};
use std::f64::consts::TAU;

use devs::RandomStream;
use devs::models::queueing::{Acceptor, Exponential, Frame, Job, Servers, Source, Timing};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// The unit of time is a request's mean service.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Parameters {
    /// The requests in a unit of time, at the height of the day and in the dead of night.
    pub peak: f64,
    pub trough: f64,
    pub day: Time,
    /// The time from ordering a server to having it.
    pub boot: Time,
    /// How long a server may be idle.
    pub linger: Time,
    /// The waiting requests that call for one more server.
    pub backlog: usize,
    pub most_servers: usize,
    pub duration: Time,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            peak: 8.0,
            trough: 1.0,
            day: Time::secs(400),
            boot: Time::secs(3),
            linger: Time::secs(15),
            backlog: 4,
            most_servers: 100,
            duration: Time::secs(800),
        }
    }
}

/// Poisson arrivals whose rate follows the day, drawn by thinning those at the peak rate.
#[derive(Debug, Serialize, Deserialize)]
pub struct Daily {
    parameters: Parameters,
    clock: Time,
}

impl Timing for Daily {
    fn draw(&mut self, _: &(), rng: &mut RandomStream) -> Time {
        let (Parameters { peak, trough, day, .. }, last) = (self.parameters, self.clock);
        loop {
            self.clock += Exponential::rate(peak).draw(&(), rng);
            let height = (1.0 - (TAU * self.clock.as_secs_f64() / day.as_secs_f64()).cos()) / 2.0;
            if rng.random::<f64>() * peak <= trough + (peak - trough) * height {
                return self.clock - last;
            }
        }
    }
}

/// The executive. It knows servers by the indices that the collection reports.
#[atomic]
#[derive(Debug, Serialize, Deserialize)]
pub struct Manager {
    #[input]
    arrive: Job,
    /// A server is new, or has finished a request.
    #[input]
    free: usize,
    #[output]
    assign: (usize, Job),
    #[output]
    start: (),
    #[output]
    stop: usize,
    #[output]
    size: usize,
    #[timer]
    booted: u64,
    #[timer]
    idle: usize,
    parameters: Parameters,
    line: VecDeque<Job>,
    /// The oldest is given work first, so that the youngest can be stopped.
    idle_servers: BTreeSet<usize>,
    running: BTreeSet<usize>,
    booting: usize,
    ordered: u64,
}

#[atomic]
impl Atomic for Manager {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let Parameters { boot, linger, backlog, most_servers, .. } = self.parameters;
        for input in bag {
            match input {
                ManagerInput::Arrive(job) => self.line.push_back(job),
                ManagerInput::Free(server) => {
                    if self.running.insert(server) {
                        self.booting -= 1;
                        cx.send(ManagerOutput::Size(self.running.len()));
                    }
                    self.idle_servers.insert(server);
                    cx.set_timer(linger, ManagerTimer::Idle(server));
                }
            }
        }
        while let (Some(&server), Some(&job)) = (self.idle_servers.first(), self.line.front()) {
            self.idle_servers.remove(&server);
            self.line.pop_front();
            cx.cancel_timer(ManagerTimer::Idle(server));
            cx.send(ManagerOutput::Assign((server, job)));
        }
        // With no server at all, even one request calls for one.
        let for_one = usize::from(self.running.is_empty() && !self.line.is_empty());
        let wanted =
            (self.line.len() / backlog).max(for_one).min(most_servers - self.running.len());
        while self.booting < wanted {
            (self.booting, self.ordered) = (self.booting + 1, self.ordered + 1);
            cx.set_timer(boot, ManagerTimer::Booted(self.ordered));
        }
        Next::Keep
    }

    fn timer(&mut self, timer: ManagerTimer, cx: &mut Cx<Self>) -> Next {
        match timer {
            ManagerTimer::Booted(_) => cx.send(ManagerOutput::Start),
            ManagerTimer::Idle(server) => {
                self.idle_servers.remove(&server);
                self.running.remove(&server);
                cx.send(ManagerOutput::Stop(server));
                cx.send(ManagerOutput::Size(self.running.len()));
            }
        }
        Next::Keep
    }

    #[observe]
    pub fn servers(&self) -> usize {
        self.running.len()
    }

    #[observe]
    pub fn waiting(&self) -> usize {
        self.line.len()
    }
}

coupled! {
    pub struct Farm {
        /// The number of servers has changed.
        #[output] size: usize,
        pub frame: Frame<Daily>,
        pub manager: Manager,
        pub servers: Dynamic<Servers>,
    }
    couplings {
        frame.job -> manager.arrive;
        manager.assign((i, job)) -> servers[i].arrive(job);
        servers[*].depart -> frame.done;
        servers[i].depart -> manager.free(i);
        manager.start -> servers.add(Servers::new(1, Exponential::rate(1.0)));
        manager.stop -> servers.remove;
        servers.added -> manager.free;
        manager.size -> self.size;
    }
}

pub fn farm(parameters: Parameters) -> Result<Farm, &'static str> {
    let Parameters { peak, trough, day, backlog, duration, .. } = parameters;
    if !(0.001..=1e6).contains(&peak) || !(0.001..=peak).contains(&trough) {
        return Err("the rates must be 0.001 <= trough <= peak <= 1,000,000");
    }
    if backlog == 0 || day == Time::ZERO {
        return Err("the backlog and the day must be above zero");
    }
    let source = Source::new(Daily { parameters, clock: Time::ZERO });
    let manager = Manager {
        parameters,
        line: VecDeque::new(),
        idle_servers: BTreeSet::new(),
        running: BTreeSet::new(),
        booting: 0,
        ordered: 0,
    };
    let frame = Frame { acceptor: Acceptor::default().until(duration), ..Frame::new(source) };
    Ok(Farm { frame, manager, servers: Dynamic::new() })
}
