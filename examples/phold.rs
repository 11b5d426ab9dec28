//! PHOLD, the usual test of a parallel simulator: tokens hop between nodes chosen at random.
//!
//! The same source runs on one thread, on many, on MPI ranks, and from a checkpoint.
//!
//! ```text
//! cargo run --release --example phold -- run --until 10 --threads 2
//! cargo run --release --example phold -- run --until 1e6 --checkpoint phold.checkpoint
//! cargo build --release --example phold --features mpi
//! mpirun -n 4 target/release/examples/phold run --until 10
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::process::ExitCode;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// Its way is drawn when it arrives, so that a later arrival changes nothing about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Token {
    leaves: Time,
    to: usize,
    hops: u64,
}

/// Holds each token for a random whole number of ticks, and then passes it on.
#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Node {
    #[input]
    arrive: u64,
    #[output]
    leave: Token,
    waiting: BinaryHeap<Reverse<Token>>,
    nodes: usize,
    tick: Time,
    visits: u64,
}

impl Node {
    fn hold(&mut self, hops: u64, cx: &mut Cx<Self>) {
        let leaves = cx.now() + Time::secs(1) + self.tick * cx.rng().random_range(0..10);
        self.waiting.push(Reverse(Token {
            leaves,
            to: cx.rng().random_range(0..self.nodes),
            hops,
        }));
        self.visits += 1;
    }

    fn advance(&self, now: Time) -> Time {
        self.waiting.peek().map_or(Time::NEVER, |Reverse(first)| first.leaves - now)
    }
}

#[atomic]
impl Atomic for Node {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.hold(0, cx);
        self.advance(cx.now())
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.waiting.peek().map(|Reverse(first)| NodeOutput::Leave(*first)));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.waiting.pop();
        self.advance(cx.now())
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for NodeInput::Arrive(hops) in bag {
            self.hold(hops + 1, cx);
        }
        Next::After(self.advance(cx.now()))
    }

    #[observe]
    fn visits(&self) -> u64 {
        self.visits
    }
}

coupled! {
    struct Phold {
        /// A new token for this node.
        #[input] add: usize,
        /// The hops of each token that leaves node 0.
        #[output] passed: u64,
        nodes: Many<Node>,
    }
    couplings {
        self.add(node) -> nodes[node].arrive(0);
        nodes[*].leave(token) -> nodes[token.to].arrive(token.hops);
        nodes[0].leave(token) -> self.passed(token.hops);
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    nodes: usize,
    /// A token is held for one second, and from 0 to 9 of these.
    tick: Time,
    /// What is promised to the ranks. Up to one second is true.
    lookahead: Time,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { nodes: 1000, tick: Time::millis(100), lookahead: Time::secs(1) }
    }
}

fn phold(Parameters { nodes, tick, lookahead }: Parameters) -> Result<Phold, &'static str> {
    if !(1..=100_000_000).contains(&nodes) {
        return Err("there are from 1 to 100,000,000 nodes");
    }
    let node = move |_| Node { waiting: BinaryHeap::new(), nodes, tick, visits: 0 };
    Ok(Phold { nodes: Many::from_fn(nodes, node).lookahead(lookahead) })
}

fn main() -> ExitCode {
    devs::lab::program!(phold).about("Tokens hop between nodes chosen at random").main()
}
