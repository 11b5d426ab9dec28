//! Every kind of state, of component and of coupling.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use devs::prelude::*;
use devs::rand_distr::Exp1;
use serde::{Deserialize, Serialize};

ports! { pub struct Stage { #[input] arrive: u32, #[output] done: u32 } }

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
enum Phase {
    #[default]
    Idle,
    Busy(u32),
    Pair(i8, char),
    Named {
        since: Time,
        share: f32,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Weight(f64);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Tree {
    label: String,
    below: Vec<Tree>,
}

/// Serves jobs in turn, for a random time, and keeps all sorts of things about them.
#[atomic(ports = Stage)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Server {
    line: VecDeque<u32>,
    phase: Phase,
    flag: bool,
    wide: (i64, u128),
    weight: Weight,
    last: Option<u16>,
    seen: BTreeSet<u32>,
    counts: BTreeMap<String, usize>,
    hashed: HashMap<u8, u32>,
    recent: [u32; 2],
    tree: Box<Tree>,
}

#[atomic]
impl Atomic for Server {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let was_idle = self.line.is_empty();
        for StageInput::Arrive(job) in bag {
            self.line.push_back(job);
            self.phase = match job % 3 {
                0 => Phase::Busy(job),
                1 => Phase::Pair(-3, 'é'),
                _ => Phase::Named { since: cx.now(), share: 0.1 },
            };
            self.flag ^= true;
            self.wide = (self.wide.0 - i64::from(job), u128::from(job) << 40);
            self.weight.0 += 0.5;
            self.last = Some(job as u16);
            self.seen.insert(job % 3);
            *self.counts.entry(format!("kind {}", job % 2)).or_default() += 1;
            *self.hashed.entry(0).or_default() += job;
            self.recent = [self.recent[1], job];
            self.tree.below = vec![Tree { label: job.to_string(), below: Vec::new() }];
        }
        if was_idle { Next::After(Time::from_secs_f64(cx.rng().sample(Exp1))) } else { Next::Keep }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(StageOutput::Done(self.line[0] + self.hashed[&0] % 2));
    }

    fn internal(&mut self) -> Time {
        self.line.pop_front();
        if self.line.is_empty() { Time::NEVER } else { Time::secs(1) }
    }

    #[observe]
    fn waiting(&self) -> usize {
        self.line.len()
    }

    #[observe]
    fn phase(&self) -> Phase {
        self.phase.clone()
    }

    #[request]
    fn has_seen(&self, kind: u32) -> bool {
        self.seen.contains(&kind)
    }
}

/// Hands each job on at once.
#[atomic(ports = Stage)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Wire;

#[atomic]
impl Atomic for Wire {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        bag.for_each(|StageInput::Arrive(job)| cx.send(StageOutput::Done(job)));
        Next::Keep
    }
}

coupled! {
    #[ports(Stage)]
    #[derive(Default)]
    pub struct Tandem<M: Model<Ports = Stage>> { first: M, second: Box<M> }
    couplings { self.arrive -> first.arrive; first.done -> second.arrive; second.done -> self.done; }
    select { second, first }
}

coupled! {
    #[ports(Stage)]
    pub struct Chain { head: Wire, tail: Option<Box<Self>> }
    couplings { self.arrive -> head.arrive; head.done(job) -> tail.arrive(job + 1); head.done -> self.done; tail.done -> self.done; }
}

#[choice]
pub enum Step {
    Short(Wire),
    Long(Tandem<Wire>),
    Slow(Box<Server>),
}

/// Deals out jobs, asks after them, and changes the structure.
#[atomic]
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Manager {
    #[input]
    arrive: u32,
    #[input]
    told: usize,
    #[output]
    send: u32,
    #[output]
    ask: u32,
    #[output]
    hire: (),
    #[output]
    fire: usize,
    #[output]
    link: (usize, usize),
    #[output]
    report: usize,
    #[timer]
    review: usize,
    heard: usize,
}

#[atomic]
impl Atomic for Manager {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer(Time::secs(2), ManagerTimer::Review(0));
        Time::secs(3)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend([ManagerOutput::Hire, ManagerOutput::Report(self.heard)]);
    }

    fn internal(&mut self) -> Time {
        Time::secs(3)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                ManagerInput::Arrive(job) => cx.send(ManagerOutput::Send(job)),
                ManagerInput::Told(number) => self.heard += number,
            }
        }
        Next::Keep
    }

    fn timer(&mut self, ManagerTimer::Review(round): ManagerTimer, cx: &mut Cx<Self>) -> Next {
        cx.set_timer(Time::secs(2), ManagerTimer::Review(round + 1));
        cx.send(ManagerOutput::Ask(round as u32 % 3));
        cx.send(ManagerOutput::Link((round % 2, round / 2)));
        if round == 2 {
            cx.send(ManagerOutput::Fire(0));
        }
        Next::Keep
    }
}

coupled! {
    pub struct Works {
        #[input] enter: u32,
        #[output] leave: (char, u32),
        #[output] report: usize,
        #[observe] waiting: usize,
        manager: Manager,
        lines: Vec<Server>,
        steps: [Step; 3],
        hired: Dynamic<Server>,
        crowd: Many<Wire>,
        present: Option<Wire>,
        absent: Option<Server>,
        chain: Chain,
        #[links] roads: Links,
        #[data] routes: Vec<usize>,
    }
    couplings {
        self.enter -> manager.arrive;
        manager.send(job) -> lines[job as usize % lines.len()].arrive;
        manager.send(job) -> steps[*].arrive(job + 10) if job > 2;
        manager.send(job) -> hired[j in roads.from(job as usize % 2)].arrive;
        manager.send(job) -> crowd[routes[job as usize % 2]].arrive;
        manager.send(0..4) -> present.arrive;
        manager.send -> absent.arrive;
        lines[1].done -> chain.arrive;
        lines[*].done(job) -> self.leave(('l', job));
        steps[*].done(job) -> self.leave(('s', job));
        hired[i].done(job) -> self.leave(('h', job + 100 * i as u32));
        crowd[*].done(job) -> self.leave(('m', job));
        present.done(job) -> self.leave(('p', job));
        chain.done(job) -> self.leave(('c', job));
        manager.report -> self.report;
        manager.ask -> lines[0].has_seen -> manager.told(usize::from(answer));
        manager.ask(_) -> lines[*].waiting -> manager.told;
        manager.hire -> hired.add(Server::default());
        manager.fire -> hired.remove;
        hired.added -> manager.told;
        hired.removed -> roads.isolate;
        manager.link -> roads.make;
        self.waiting -> lines[0].waiting;
    }
    select { lines, manager }
}

pub fn works() -> Works {
    let last = Chain { head: Wire, tail: None };
    Works {
        manager: Manager::default(),
        lines: vec![Server::default(); 2],
        steps: [Step::Short(Wire), Step::Long(Tandem::default()), Step::Slow(Box::default())],
        hired: vec![Server::default()].into(),
        crowd: Many::from_fn(2, |_| Wire),
        present: Some(Wire),
        absent: None,
        chain: Chain { head: Wire, tail: Some(Box::new(last)) },
        roads: [(1, 0)].into_iter().collect(),
        routes: vec![1, 0],
    }
}

pub fn inputs() -> Vec<(Time, WorksInput)> {
    let jobs = [(1, 7), (2, 4), (5, 3), (6, 2), (7, 9), (11, 1)];
    jobs.map(|(date, job)| (Time::secs(date), WorksInput::Enter(job))).into()
}
