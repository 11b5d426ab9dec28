use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use devs::prelude::*;

use crate::parts::*;

coupled! {
    struct Inner { #[input] put: u32, recorder: Recorder<u32>, near: Script<u32> }
    couplings { self.put -> recorder.put; near.out -> recorder.put; }
}
coupled! {
    struct Middle { #[input] put: u32, before: Script<u32>, inner: Inner, after: Vec<Script<u32>> }
    couplings {
        self.put -> inner.put;
        after[*].out -> inner.put;
        before.out -> inner.put;
        before.out(n) -> inner.put(n + 100);
    }
}
coupled! {
    struct Outer { #[input] put: u32, far: Script<u32>, middle: Middle }
    couplings { self.put -> middle.put; far.out -> middle.put; }
}

#[test]
fn a_bag_is_ordered_nearest_first_and_holds_nothing_from_an_earlier_step() {
    let inner = Inner { recorder: recorder(), near: script([(1, vec![1])]) };
    let after = vec![script([(1, vec![4])]), script([(1, vec![5])])];
    let middle = Middle { before: script([(1, vec![2, 3])]), inner, after };
    let mut sim = Simulation::new(Outer { far: script([(1, vec![6]), (2, vec![9])]), middle });
    sim.inject(secs(1), OuterInput::Put(7)).unwrap();
    sim.inject(secs(1), OuterInput::Put(8)).unwrap();
    sim.run_until(Time::NEVER).unwrap();
    let expected = [(secs(1), vec![1, 2, 102, 3, 103, 4, 5, 6, 7, 8]), (secs(2), vec![9])];
    assert_eq!(sim.model().middle.inner.recorder.bags, expected);
}

/// Takes only the first input of each bag.
#[atomic]
#[derive(Debug, Default)]
struct Picky {
    #[input]
    put: u32,
    seen: Vec<(usize, String)>,
}

#[atomic]
impl Atomic for Picky {
    fn external(&mut self, mut bag: Bag<Self>) -> Next {
        let len = bag.len();
        bag.next();
        self.seen.push((len, format!("{bag:?} {}", bag.is_empty())));
        Next::Keep
    }
}

#[test]
fn what_a_transition_leaves_in_its_bag_is_dropped() {
    let mut sim = Simulation::new(Picky::default());
    for (date, value) in [(2, 4), (1, 1), (1, 2), (1, 3)] {
        sim.inject(secs(date), PickyInput::Put(value)).unwrap();
    }
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(sim.model().seen, [(3, "[Put(2), Put(3)] false".into()), (1, "[] true".into())]);
}

#[derive(Debug)]
struct Counted {
    clones: Arc<AtomicUsize>,
    to: Vec<usize>,
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        self.clones.fetch_add(1, Ordering::Relaxed);
        Self { clones: Arc::clone(&self.clones), to: self.to.clone() }
    }
}

coupled! {
    struct Sorter { #[input] put: Counted, nobody: Recorder<Counted>, bins: [Recorder<Counted>; 3] }
    couplings {
        self.put(parcel) -> bins[j in &parcel.to].put;
        self.put(parcel) -> nobody.put if parcel.to.is_empty();
    }
}
coupled! {
    struct Depot { #[input] put: Counted, sorter: Box<Sorter> }
    couplings { self.put -> sorter.put; }
}

#[test]
fn a_message_is_cloned_only_for_a_second_receiver() {
    for (to, expected) in [(vec![], 0), (vec![1], 0), (vec![0, 2], 1), (vec![0, 1, 2], 2)] {
        let sorter =
            Box::new(Sorter { nobody: recorder(), bins: [recorder(), recorder(), recorder()] });
        let (mut sim, clones) = (Simulation::new(Depot { sorter }), Arc::default());
        sim.inject(
            secs(1),
            DepotInput::Put(Counted { clones: Arc::clone(&clones), to: to.clone() }),
        )
        .unwrap();
        sim.run_until(Time::NEVER).unwrap();
        let sorter = &sim.model().sorter;
        assert_eq!(sorter.bins.iter().map(|bin| bin.bags.len()).sum::<usize>(), to.len());
        assert_eq!(
            (sorter.nobody.bags.len(), clones.load(Ordering::Relaxed)),
            (usize::from(to.is_empty()), expected)
        );
    }
}
