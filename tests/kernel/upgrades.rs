//! A saved simulation, restored by a build whose atomic uses more of `cx` than it did.

use devs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::parts::secs;

#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct Before {
    #[input]
    poke: (),
}

#[atomic]
impl Atomic for Before {
    fn start(&mut self) -> Time {
        secs(10)
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

/// On an input, sends its elapsed time and a random number.
#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct After {
    #[input]
    poke: (),
    #[output]
    told: (Time, u64),
}

#[atomic]
impl Atomic for After {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let told = (cx.elapsed().exact(), cx.rng().random());
        cx.send(AfterOutput::Told(told));
        Next::Keep
    }
}

/// Holds a simulation with a clock of its own, which is read before the other parts.
#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct Planner {
    trial: Simulation<Before>,
}

#[atomic]
impl Atomic for Planner {}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Old { #[input] poke: (), planner: Planner, parts: Vec<Before> }
    couplings { self.poke -> parts[*].poke; }
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct New { #[input] poke: (), #[output] told: (Time, u64), planner: Planner, parts: Vec<After> }
    couplings { self.poke -> parts[*].poke; parts[*].told -> self.told; }
}

/// What two atomics that were saved at 3 tell at 5.
fn told(seed: u64) -> Vec<(Time, u64)> {
    let planner = Planner { trial: Simulation::new(Before {}) };
    let mut old = Simulation::with(
        Old { planner, parts: vec![Before {}, Before {}] },
        Settings::default().seed(seed),
    );
    old.run_until(secs(3)).unwrap();
    let mut new: Simulation<New> =
        postcard::from_bytes(&postcard::to_stdvec(&old).unwrap()).unwrap();
    new.inject(secs(5), NewInput::Poke).unwrap();
    let outputs = new.run_until(secs(6)).unwrap();
    assert_eq!(new.next_event(), secs(10));
    outputs.into_iter().map(|(_, NewOutput::Told(told))| told).collect()
}

#[test]
fn the_elapsed_time_counts_from_the_saving_and_each_stream_is_new_and_seeded() {
    let [one, again, other] = [1, 1, 2].map(told);
    assert_eq!([one[0].0, one[1].0], [secs(2); 2]);
    assert!(one == again && one[0].1 != one[1].1 && one[0].1 != other[0].1, "{one:?} {other:?}");
}
