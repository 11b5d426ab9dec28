//! PHOLD: tokens hop between nodes chosen at random, and wait at each for a random time.
//!
//! There are as many tokens as nodes. A token is the state of its own generator, so the result does
//! not hang on the order of ties. A run's length is about its number of hops, of two transitions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use devs::prelude::*;

use crate::harness::{BY_HAND, OURS, Ready, Tally, WITH_QUEUES, Workload, ours};
use crate::peers::{self, Logic, NEXOSIM, XDEVS, dynamic};

/// The mean wait, in ticks.
const MEAN: u64 = 1 << 30;

#[inline(always)]
fn hop(token: u64) -> u64 {
    let mixed = token.wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed ^ (mixed >> 31)).wrapping_mul(0x94d0_49bb_1331_11eb)
}

#[inline(always)]
fn wait(token: u64) -> u64 {
    1 + (token >> 8) % (2 * MEAN)
}

#[inline(always)]
fn destination(token: u64, nodes: usize) -> usize {
    ((u128::from(token) * nodes as u128) >> 64) as usize
}

fn first_token(node: usize) -> u64 {
    hop(hop(node as u64))
}

fn end(hops: u64, nodes: usize) -> u64 {
    hops * MEAN / nodes as u64
}

#[atomic]
#[derive(Debug)]
struct Node {
    #[input]
    arrive: u64,
    #[output]
    leave: u64,
    waiting: BinaryHeap<Reverse<(Time, u64)>>,
    tally: Tally,
}

impl Node {
    fn advance(&self, now: Time) -> Time {
        self.waiting.peek().map_or(Time::NEVER, |Reverse((date, _))| *date - now)
    }
}

#[atomic]
impl Atomic for Node {
    fn start(&mut self) -> Time {
        self.advance(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.waiting.peek().map(|Reverse((_, token))| NodeOutput::Leave(hop(*token))));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.waiting.pop();
        self.tally.count(0);
        self.advance(cx.now())
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for NodeInput::Arrive(token) in bag {
            self.tally.count(token);
            self.waiting.push(Reverse((cx.now() + Time::from_ticks(wait(token)), token)));
        }
        Next::After(self.advance(cx.now()))
    }
}

coupled! {
    struct Phold { nodes: Vec<Node> }
    couplings { nodes[*].leave(token) -> nodes[destination(token, nodes.len())].arrive; }
}

fn model(nodes: usize) -> Phold {
    let node = |token| Node {
        waiting: [Reverse((Time::from_ticks(wait(token)), token))].into(),
        tally: Tally::default(),
    };
    Phold { nodes: (0..nodes).map(first_token).map(node).collect() }
}

/// One heap of all tokens, whose top is replaced in place. Nodes keep only their counts.
fn by_hand(nodes: usize, hops: u64) -> Ready {
    let mut tallies: Vec<_> = (0..nodes).map(|_| Tally::default()).collect();
    let first = |node| Reverse((wait(first_token(node)), first_token(node), node));
    let (mut events, end): (BinaryHeap<_>, _) = ((0..nodes).map(first).collect(), end(hops, nodes));
    Box::new(move || {
        while let Some(mut top) = events.peek_mut().filter(|top| top.0.0 < end) {
            let Reverse((now, token, from)) = *top;
            let (token, to) = (hop(token), destination(hop(token), nodes));
            tallies[from].count(0);
            tallies[to].count(token);
            *top = Reverse((now + wait(token), token, to));
        }
    })
}

/// The same loop, but with the model's own work too: each node keeps its waiting tokens.
fn with_queues(nodes: usize, hops: u64) -> Ready {
    let mut all = model(nodes).nodes;
    let first = |node| Reverse((wait(first_token(node)), node));
    let (mut events, end): (BinaryHeap<_>, _) = ((0..nodes).map(first).collect(), end(hops, nodes));
    Box::new(move || {
        while let Some(mut top) = events.peek_mut().filter(|top| top.0.0 < end) {
            let Reverse((now, from)) = *top;
            let token = hop(all[from].waiting.pop().unwrap().0.1);
            let (to, date) = (destination(token, nodes), now + wait(token));
            all[from].tally.count(0);
            all[to].tally.count(token);
            all[to].waiting.push(Reverse((Time::from_ticks(date), token)));
            *top = Reverse((date, to));
        }
    })
}

/// Dates are whole numbers of ticks, which an `f64` holds exactly.
struct NodeLogic {
    now: u64,
    waiting: BinaryHeap<Reverse<(u64, u64)>>,
    tally: Tally,
}

impl Logic for NodeLogic {
    type Value = u64;

    fn sigma(&self) -> f64 {
        self.waiting.peek().map_or(f64::INFINITY, |Reverse((date, _))| (date - self.now) as f64)
    }

    fn output(&self) -> Option<u64> {
        self.waiting.peek().map(|Reverse((_, token))| hop(*token))
    }

    fn internal(&mut self) {
        self.now = self.waiting.pop().map_or(self.now, |Reverse((date, _))| date);
        self.tally.count(0);
    }

    fn external(&mut self, elapsed: f64, bag: &[u64]) {
        self.now += elapsed as u64;
        for &token in bag {
            self.tally.count(token);
            self.waiting.push(Reverse((self.now + wait(token), token)));
        }
    }
}

fn on_xdevs(nodes: usize, hops: u64) -> Ready {
    let mut phold = dynamic::Coupled::new("phold");
    for (node, token) in (0..nodes).map(first_token).enumerate() {
        let logic = NodeLogic {
            now: 0,
            waiting: [Reverse((wait(token), token))].into(),
            tally: Tally::default(),
        };
        dynamic::add(&mut phold, &node.to_string(), logic);
    }
    dynamic::route_all(&mut phold, nodes, move |token| destination(token, nodes));
    dynamic::ready(phold, end(hops, nodes) as f64)
}

mod nexo {
    use std::time::Duration;

    use nexosim::model::{Context, Model, schedulable};
    use nexosim::ports::Output;
    use nexosim::simulation::Mailbox;
    use serde::{Deserialize, Serialize};

    use super::{Ready, Tally, destination, end, first_token, hop, peers, wait};

    #[derive(Serialize, Deserialize)]
    struct Node {
        out: Output<u64>,
        first: u64,
        tally: Tally,
    }

    #[Model]
    impl Node {
        #[nexosim(init)]
        async fn init(&mut self, cx: &Context<Self>) {
            cx.schedule_event(
                Duration::from_nanos(wait(self.first)),
                schedulable!(Self::leave),
                self.first,
            )
            .unwrap();
        }

        fn arrive(&mut self, token: u64, cx: &Context<Self>) {
            self.tally.count(token);
            cx.schedule_event(Duration::from_nanos(wait(token)), schedulable!(Self::leave), token)
                .unwrap();
        }

        #[nexosim(schedulable)]
        async fn leave(&mut self, token: u64) {
            self.tally.count(0);
            self.out.send(hop(token)).await;
        }
    }

    /// An output is tied to its receivers, so without this each node would need one for every other.
    #[derive(Default, Serialize, Deserialize)]
    struct Router(Vec<Output<u64>>);

    #[Model]
    impl Router {
        async fn forward(&mut self, token: u64) {
            let to = destination(token, self.0.len());
            self.0[to].send(token).await;
        }
    }

    pub fn build(nodes: usize, hops: u64) -> Ready {
        let (mut bench, mut router, routing) =
            (peers::nexo::bench(), Router::default(), Mailbox::new());
        for index in 0..nodes {
            let mut node =
                Node { out: Output::new(), first: first_token(index), tally: Tally::default() };
            let mailbox = Mailbox::with_capacity(2);
            node.out.connect(Router::forward, &routing);
            router.0.push_mut(Output::new()).connect(Node::arrive, &mailbox);
            bench = bench.add_model(node, mailbox, "node");
        }
        peers::nexo::ready(
            bench.add_model(router, routing, "router"),
            Duration::from_nanos(end(hops, nodes)),
        )
    }
}

pub fn workload(nodes: usize, hops: u64) -> Workload {
    Workload::new(format!("PHOLD {nodes}"), hops)
        .with(OURS, 1, move |hops| {
            ours(model(nodes), Settings::default(), Time::from_ticks(end(hops, nodes)))
        })
        .with(BY_HAND, 1, move |hops| by_hand(nodes, hops))
        .with(WITH_QUEUES, 1, move |hops| with_queues(nodes, hops))
        .with(NEXOSIM, 8, move |hops| nexo::build(nodes, hops))
        .with(XDEVS, nodes as u64 / 2, move |hops| on_xdevs(nodes, hops))
        .of_models(nodes)
}
