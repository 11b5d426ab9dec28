//! A model for studies, and one for the explorer.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};

use devs::prelude::*;
use devs::rand_distr::Exp1;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize)]
pub struct Receipt {
    wait: Time,
    long: bool,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Party {
    size: u32,
}

#[atomic]
#[derive(Debug)]
pub struct Till {
    #[input]
    arrive: (),
    #[output]
    done: Receipt,
    mean: f64,
    line: VecDeque<Time>,
    served: u64,
}

#[atomic]
impl Atomic for Till {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let was_idle = self.line.is_empty();
        self.line.extend(bag.map(|_| cx.now()));
        if was_idle { Next::After(delay(self.mean, cx.rng())) } else { Next::Keep }
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        let wait = cx.now() - self.line[0];
        out.send(TillOutput::Done(Receipt { wait, long: wait > Time::secs(2) }));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.line.pop_front();
        self.served += 1;
        if self.line.is_empty() { Time::NEVER } else { delay(self.mean, cx.rng()) }
    }

    #[observe]
    fn waiting(&self) -> usize {
        self.line.len()
    }

    #[observe]
    fn served(&self) -> u64 {
        self.served
    }
}

fn delay(mean: f64, stream: &mut devs::RandomStream) -> Time {
    Time::from_secs_f64(mean * stream.sample::<f64, _>(Exp1))
}

#[atomic]
#[derive(Debug)]
pub struct Street {
    #[output]
    enter: usize,
    gap: f64,
    count: usize,
}

#[atomic]
impl Atomic for Street {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        delay(self.gap, cx.rng())
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(StreetOutput::Enter(self.count));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.count += 1;
        delay(self.gap, cx.rng())
    }
}

coupled! {
    pub struct Shop { #[input] party: Party, #[output] done: Receipt, street: Street, tills: Vec<Till> }
    couplings {
        self.party(party) -> tills[_j in (0..party.size).map(|_| 0)].arrive(());
        street.enter(count) -> tills[count % tills.len()].arrive(());
        tills[*].done -> self.done;
    }
}

#[derive(Serialize, Deserialize)]
pub struct Pace {
    gap: f64,
    service: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Parameters {
    tills: usize,
    pace: Pace,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { tills: 1, pace: Pace { gap: 1.25, service: 1.0 } }
    }
}

/// With `CUT=n` the process ends as it builds its nth model, which leaves a study unfinished.
pub fn shop(parameters: &Parameters) -> Result<Shop, &'static str> {
    static BUILT: AtomicUsize = AtomicUsize::new(1);
    if std::env::var("CUT") == Ok(BUILT.fetch_add(1, Ordering::Relaxed).to_string()) {
        std::process::exit(0);
    }
    let Parameters { tills, pace: Pace { gap, service } } = *parameters;
    let till = |_| Till { mean: service, line: VecDeque::new(), served: 0 };
    let shop = Shop { street: Street { gap, count: 0 }, tills: (0..tills).map(till).collect() };
    if tills == 0 { Err("a shop needs a till") } else { Ok(shop) }
}

/// Opens for five seconds on a second knock that follows the first within two.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Door {
    #[input]
    knock: (),
    #[output]
    swing: bool,
    knocked: bool,
    open: bool,
}

#[atomic(forkable)]
impl Atomic for Door {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let opens = self.knocked && !self.open && cx.elapsed() < Time::secs(2);
        (self.knocked, self.open) = (!opens, self.open || opens);
        if !opens {
            return Next::Keep;
        }
        cx.send(DoorOutput::Swing(true));
        Next::After(Time::secs(5))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(DoorOutput::Swing(false));
    }

    fn internal(&mut self) -> Time {
        self.open = false;
        Time::NEVER
    }

    #[observe]
    fn open(&self) -> bool {
        self.open
    }
}
