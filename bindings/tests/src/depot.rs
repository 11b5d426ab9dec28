//! Forkable, `Clone`, storable and fit to be verified.

use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Speed {
    Slow,
    Fast,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Form {
    Dot,
    Circle(f64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parcel {
    count: u64,
    time: Time,
    to: (i32, f64),
    speed: Speed,
    form: Form,
    note: Option<String>,
}

/// Cannot be written.
#[derive(Clone, Debug, Deserialize)]
pub struct Poison;

impl Serialize for Poison {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        panic!("poisoned")
    }
}

#[derive(Debug, Serialize)]
struct Load {
    jobs: u32,
    is_idle: bool,
}

/// Sends each job back after `delay`, with all that have joined it. It tells of every bag that comes:
/// its size, and whether it met the end of a delay.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bay {
    #[input]
    job: i64,
    #[output]
    done: i64,
    #[output]
    bag: (usize, bool),
    delay: Time,
    jobs: Vec<i64>,
}

#[atomic(forkable)]
impl Atomic for Bay {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let earlier = self.jobs.len();
        self.jobs.extend(bag.map(|BayInput::Job(job)| job));
        assert!(!self.jobs.contains(&13), "unlucky #13");
        if self.jobs.contains(&-1) {
            cx.stop();
        }
        cx.send(BayOutput::Bag((self.jobs.len() - earlier, false)));
        if earlier == 0 { Next::After(self.delay) } else { Next::Keep }
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        self.jobs = bag.map(|BayInput::Job(job)| job).collect();
        cx.send(BayOutput::Bag((self.jobs.len(), true)));
        self.delay
    }

    fn output(&self, out: &mut Outputs<Self>) {
        self.jobs.iter().for_each(|&job| out.send(BayOutput::Done(job)));
    }

    fn internal(&mut self) -> Time {
        self.jobs.clear();
        Time::NEVER
    }

    #[observe]
    fn held(&self) -> usize {
        self.jobs.len()
    }

    #[observe]
    fn load(&self) -> Load {
        Load { jobs: self.jobs.len() as u32, is_idle: self.jobs.is_empty() }
    }

    #[observe]
    fn first(&self) -> Option<i64> {
        self.jobs.first().copied()
    }
}

#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Desk {
    #[input]
    put: Parcel,
    #[input]
    poison: (),
    #[output]
    got: Parcel,
    #[output]
    poisoned: Poison,
    name: String,
}

#[atomic(forkable)]
impl Atomic for Desk {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            cx.send(match input {
                DeskInput::Put(parcel) => DeskOutput::Got(parcel),
                DeskInput::Poison => DeskOutput::Poisoned(Poison),
            });
        }
        Next::Keep
    }

    #[observe]
    fn name(&self) -> String {
        self.name.clone()
    }
}

coupled! {
    pub struct Depot {
        #[input] job: i64,
        #[input] put: Parcel,
        #[input] poison: (),
        #[output] done: i64,
        #[output] bag: (usize, bool),
        #[output] got: Parcel,
        #[output] poisoned: Poison,
        bays: Vec<Bay>,
        desk: Desk,
    }
    couplings {
        self.job -> bays[0].job;
        self.put -> desk.put;
        self.poison -> desk.poison;
        bays[*].done -> self.done;
        bays[*].bag -> self.bag;
        desk.got -> self.got;
        desk.poisoned -> self.poisoned;
    }
}

#[derive(Serialize, Deserialize)]
pub struct DepotParameters {
    delay: Time,
    bays: usize,
    /// Has the name of a setting.
    seed: String,
}

impl Default for DepotParameters {
    fn default() -> Self {
        Self { delay: Time::secs(1), bays: 2, seed: "<a> & \"b\"".into() }
    }
}

pub fn depot(DepotParameters { delay, bays, seed }: DepotParameters) -> Depot {
    Depot { bays: vec![Bay { delay, jobs: Vec::new() }; bays], desk: Desk { name: seed } }
}
