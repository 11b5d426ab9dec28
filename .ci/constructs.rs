//! Every construct of the DSL that d1c6c86 released, with the library renamed. It is never edited.
//!
//! `package` builds it under clippy. What is written here is clean, so any warning is about
//! generated code.
#![deny(warnings, missing_docs, missing_debug_implementations, clippy::pedantic)]
#![deny(unreachable_pub, rust_2018_idioms)]
#![allow(elided_lifetimes_in_paths, reason = "the manual writes `Bag<Self>`")]

use std::collections::VecDeque;
use std::marker::PhantomData;

use simulator::prelude::*;

ports! {
    /// Takes jobs, and gives them back.
    #[devs(crate = simulator)]
    #[derive(PartialEq)]
    pub struct Stage<J> { #[input] arrive: J, #[output] done: J }
}

/// Serves each job for a second.
#[atomic(crate = simulator, ports = Stage<J>)]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fifo<J> {
    line: VecDeque<J>,
}

#[atomic(crate = simulator, forkable)]
impl<J: Payload + Sync> Atomic for Fifo<J> {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        let was_idle = self.line.is_empty();
        for StageInput::Arrive(job) in bag {
            self.line.push_back(job);
        }
        if was_idle { Next::After(Time::secs(1)) } else { Next::Keep }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(StageOutput::Done(self.line[0].clone()));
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
    fn head(&self) -> Option<J> {
        self.line.front().cloned()
    }

    #[request]
    fn is_late(&self, limit: Time, cx: &Cx<Self>) -> bool {
        cx.elapsed() > limit
    }
}

/// Has no ports and no behaviour.
#[atomic(crate = simulator)]
#[derive(Debug, Default)]
struct Idle<J> {
    #[cfg(any())]
    #[input]
    absent: J,
    marker: PhantomData<J>,
}

#[atomic(crate = simulator)]
impl<J: Payload + Sync> Atomic for Idle<J> {}

coupled! {
    /// Two stages in a row.
    #[devs(crate = simulator)]
    #[ports(Stage<u32>)]
    #[derive(Clone, Debug, Default)]
    pub struct Tandem<M: Model<Ports = Stage<u32>>> { first: M, second: Box<M> }
    couplings { self.arrive -> first.arrive; first.done -> second.arrive; second.done -> self.done; }
}

/// One stage or two.
#[choice(crate = simulator)]
#[derive(Debug)]
pub enum Step {
    /// One.
    Short(Fifo<u32>),
    /// Two.
    Long(Tandem<Fifo<u32>>),
}

/// Deals out jobs, and asks after them.
#[atomic(crate = simulator, derive(PartialEq))]
#[derive(Debug, Default)]
pub struct Manager {
    #[input] arrive: u32,
    #[input] freed: usize,
    #[input] late: bool,
    #[input] length: (usize, usize),
    #[output] send: (usize, u32),
    #[output] ask: Time,
    #[output] poll: (),
    #[output] hire: (),
    #[output] fire: usize,
    #[output] link: (usize, usize),
    #[timer] review: (),
    #[timer] remind: u32,
    heard: usize,
}

#[atomic(crate = simulator)]
impl Atomic for Manager {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer(Time::secs(1), ManagerTimer::Review);
        Time::secs(2)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(ManagerOutput::Hire);
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            self.heard += 1;
            if let ManagerInput::Arrive(job) = input {
                let line = cx.rng().random_range(0..2);
                cx.send(ManagerOutput::Send((line, job)));
            }
        }
        Next::Keep
    }

    fn confluent(&mut self, bag: Bag<Self>) -> Time {
        self.heard += bag.into_iter().count();
        Time::NEVER
    }

    fn timer(&mut self, timer: ManagerTimer, cx: &mut Cx<Self>) -> Next {
        if timer == ManagerTimer::Review {
            cx.send(ManagerOutput::Poll);
            cx.send(ManagerOutput::Ask(Time::ZERO));
        }
        Next::Keep
    }
}

coupled! {
    /// Every kind of component and of coupling.
    #[devs(crate = simulator, derive(PartialEq))]
    #[derive(Debug)]
    pub struct Works {
        #[input] enter: u32,
        #[input] wake: (),
        #[output] leave: u32,
        #[output] polled: (),
        #[observe] waiting: usize,
        #[request] is_late: fn(Time) -> bool,
        manager: Manager,
        lines: Vec<Fifo<u32>>,
        steps: [Step; 2],
        hired: Dynamic<Fifo<u32>>,
        crowd: Many<Fifo<u32>>,
        idle: Option<Idle<u8>>,
        inner: Option<Box<Self>>,
        #[links] roads: Links,
        #[data] open: usize,
        #[data] routes: Vec<usize>,
    }
    couplings {
        self.enter -> manager.arrive;
        self.wake -> manager.arrive(0);
        manager.send((line, job)) -> lines[line].arrive(job);
        manager.send((0, job)) -> steps[*].arrive(job + 1) if job > 10;
        manager.send((line, job)) -> hired[j in roads.from(line)].arrive(job) if j < open;
        manager.send((line, job)) -> crowd[routes[line]].arrive(job);
        lines[i].done -> manager.freed(i);
        lines[*].done -> self.leave;
        lines[lines.len() - 1].done -> inner.enter;
        steps[0].done -> steps[1].arrive;
        inner.leave -> self.leave;
        manager.poll -> self.polled;
        manager.ask -> lines[0].is_late -> manager.late;
        manager.ask -> inner.is_late -> manager.late;
        manager.poll -> lines[j in 0..open].waiting -> manager.length((j, answer));
        manager.hire -> hired.add(Fifo::default());
        manager.fire -> hired.remove;
        hired.added -> manager.freed;
        hired.removed -> roads.isolate;
        manager.link -> roads.make;
        self.waiting -> lines[open - 1].waiting;
        self.is_late(limit) -> lines[0].is_late if limit > Time::ZERO;
        self.is_late -> lines[1].is_late;
    }
    select { manager, lines }
}

fn works() -> Works {
    Works {
        manager: Manager::default(),
        lines: vec![Fifo::default(); 2],
        steps: [Step::Short(Fifo::default()), Step::Long(Tandem::default())],
        hired: Dynamic::new(),
        crowd: Many::from_fn(2, |_| Fifo::default()),
        idle: Some(Idle::default()),
        inner: None,
        roads: Links::new(),
        open: 2,
        routes: vec![1, 0],
    }
}

fn serves_a_job() {
    let mut sim = Simulation::new(works());
    sim.inject(Time::secs(3), WorksInput::Enter(7)).unwrap();
    assert_eq!(
        sim.run_until(Time::NEVER).unwrap(),
        [(Time::secs(1), WorksOutput::Polled), (Time::secs(4), WorksOutput::Leave(7))]
    );
}

#[cfg(not(feature = "lab"))]
fn main() {
    serves_a_job();
}

#[cfg(feature = "lab")]
fn main() -> std::process::ExitCode {
    #[derive(Default, serde::Serialize, serde::Deserialize)]
    struct Parameters {
        open: usize,
    }

    serves_a_job();
    simulator::lab::program!(|Parameters { open }| Works { open, ..works() }).main()
}
