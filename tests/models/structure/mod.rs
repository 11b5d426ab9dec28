//! Changing structure.

mod links;
mod members;
mod reference;
mod watching;

use std::collections::VecDeque;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// Beats with its period, and counts what it hears.
#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member {
    #[input]
    hear: u32,
    #[output]
    beat: u64,
    period: Time,
    heard: Vec<u32>,
    luck: u64,
}

fn member(period: Time) -> Member {
    Member { period, heard: Vec::new(), luck: 0 }
}

#[atomic]
impl Atomic for Member {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.luck = cx.rng().random();
        self.period
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(MemberOutput::Beat(self.luck));
    }

    // A period of zero beats once.
    fn internal(&mut self) -> Time {
        if self.period == Time::ZERO { Time::NEVER } else { self.period }
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.heard.extend(bag.map(|MemberInput::Hear(word)| word));
        Next::Keep
    }

    #[observe]
    fn heard(&self) -> usize {
        self.heard.len()
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Order {
    Add(Time),
    Remove(usize),
    Tell(usize, u32),
    TellAll(u32),
    Ask(usize),
}

/// Sends each date's orders in one step.
#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Executive<T: Payload + Sync> {
    #[input]
    told: (usize, usize),
    #[output]
    order: T,
    script: VecDeque<(Time, Vec<T>)>,
    answers: Vec<(usize, usize)>,
}

fn executive<T: Payload + Sync>(script: &[(u64, &[T])]) -> Executive<T> {
    let script = script.iter().map(|(date, orders)| (Time::secs(*date), orders.to_vec())).collect();
    Executive { script, answers: Vec::new() }
}

#[atomic]
impl<T: Payload + Sync> Atomic for Executive<T> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.script.front().map_or(Time::NEVER, |(date, _)| *date - cx.now())
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.script[0].1.iter().cloned().map(ExecutiveOutput::Order));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.script.pop_front();
        self.start(cx)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.answers.extend(bag.map(|ExecutiveInput::Told(answer)| answer));
        Next::Keep
    }
}

coupled! {
    #[derive(Clone)]
    struct Club {
        #[output] added: usize,
        #[output] removed: usize,
        #[output] beat: (usize, u64),
        executive: Executive<Order>,
        members: Dynamic<Member>,
    }
    couplings {
        executive.order(Order::Add(period)) -> members.add(member(period));
        executive.order(Order::Remove(i)) -> members.remove(i);
        executive.order(Order::Tell(i, word)) -> members[i].hear(word);
        executive.order(Order::TellAll(word)) -> members[*].hear(word);
        executive.order(Order::Ask(i)) -> members[i].heard -> executive.told((i, answer));
        members.added -> self.added;
        members.removed -> self.removed;
        members[i].beat(luck) -> self.beat((i, luck));
    }
    select { members, executive }
}

fn club(first: &[Time], script: &[(u64, &[Order])]) -> Club {
    Club { executive: executive(script), members: first.iter().copied().map(member).collect() }
}

fn outputs(sim: &mut Simulation<Club>, end: u64) -> Vec<String> {
    let show = |(at, output)| match output {
        ClubOutput::Added(i) => format!("{at} +{i}"),
        ClubOutput::Removed(i) => format!("{at} -{i}"),
        ClubOutput::Beat((i, _)) => format!("{at} !{i}"),
    };
    sim.run_until(Time::secs(end)).unwrap().into_iter().map(show).collect()
}

const QUIET: Time = Time::NEVER;
