//! In steady state, an event allocates nothing. A test of its own, since it replaces the allocator.

#[path = "../examples/devstone/model.rs"]
#[expect(dead_code, reason = "only one kind is needed here")]
mod devstone;

use std::alloc::System;

use devs::prelude::*;
use devstone::{DevStone, HoMod};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Uses random delays, several outputs, `cx.send`, timers and a request.
#[atomic]
#[derive(Debug, Default)]
struct Busy {
    #[input]
    put: u64,
    #[output]
    out: u64,
    #[output]
    ask: u64,
    #[timer]
    ring: u64,
    inputs: u64,
}

#[atomic]
impl Atomic for Busy {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend([BusyOutput::Out(1), BusyOutput::Out(2), BusyOutput::Ask(3)]);
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer(Time::secs(2), BusyTimer::Ring(self.inputs % 3));
        Time::secs(cx.rng().random_range(1..3))
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.inputs += bag.len() as u64;
        Next::Keep
    }

    fn timer(&mut self, BusyTimer::Ring(id): BusyTimer, cx: &mut Cx<Self>) -> Next {
        cx.send(BusyOutput::Out(id));
        Next::Keep
    }

    #[request]
    fn plus(&self, more: u64) -> u64 {
        self.inputs + more
    }
}

coupled! {
    struct Ring { #[output] out: u64, nodes: [Busy; 4] }
    couplings {
        nodes[i].out -> nodes[(i + 1) % 4].put;
        nodes[i].ask -> nodes[*].plus -> nodes[i].put;
        nodes[0].out -> self.out;
    }
}

fn allocations(work: impl FnOnce()) -> usize {
    let region = Region::new(ALLOCATOR);
    work();
    region.change().allocations + region.change().reallocations
}

#[test]
fn an_event_in_steady_state_allocates_nothing() {
    for settings in [Settings::default(), Settings::default().classic()] {
        let mut ring = Simulation::with(Ring { nodes: Default::default() }, settings.clone());
        let mut outputs = 0;
        let mut run = |end| ring.run_until_with(Time::secs(end), |_, _| outputs += 1).unwrap();
        assert!(allocations(|| run(2000)) > 0);
        assert_eq!(allocations(|| run(4000)), 0, "{settings:?}");
        assert!(outputs > 4000);

        let mut stone = Simulation::with(HoMod::new(4, 4), settings);
        HoMod::strike(&mut stone, Time::secs(1)).unwrap();
        assert_eq!(allocations(|| HoMod::strike(&mut stone, Time::secs(2)).unwrap()), 0);
    }
}
