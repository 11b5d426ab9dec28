//! Tokens that hop at random among nodes. `run.mjs` calls it in node, and `native` on the host.

use devs::prelude::*;
use devs::rand_distr::{Exp1, StandardNormal};

const NODES: usize = 100;

#[atomic]
#[derive(Clone, Debug, Default)]
struct Node {
    #[input]
    take: (),
    #[output]
    pass: usize,
    #[timer]
    leave: usize,
}

#[atomic]
impl Atomic for Node {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer(Time::from_secs_f64(cx.rng().sample(Exp1)), NodeTimer::Leave(0));
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for _ in bag {
            let stay = Time::from_secs_f64(cx.rng().sample::<f64, _>(StandardNormal).abs());
            cx.set_timer(stay, NodeTimer::Leave(cx.rng().random_range(0..NODES)));
        }
        Next::Keep
    }

    fn timer(&mut self, NodeTimer::Leave(to): NodeTimer, cx: &mut Cx<Self>) -> Next {
        cx.send(NodeOutput::Pass(to));
        Next::Keep
    }
}

coupled! {
    struct Network { #[output] hop: usize, nodes: Vec<Node> }
    couplings {
        nodes[*].pass(to) -> nodes[to].take(());
        nodes[*].pass -> self.hop;
    }
}

/// A digest of the date and the goal of every hop, for 1,000 seconds.
#[unsafe(no_mangle)]
pub extern "C" fn run(seed: u32) -> u64 {
    let network = Network { nodes: vec![Node::default(); NODES] };
    let mut sim = Simulation::with(network, Settings::default().seed(seed.into()));
    let hops = sim.run_until(Time::secs(1000)).expect("no node fails");
    hops.into_iter().fold(0, |digest: u64, (date, NetworkOutput::Hop(to))| {
        (digest ^ date.ticks()).wrapping_mul(0x0100_0000_01b3).wrapping_add(to as u64)
    })
}
