//! A hypercube computer whose messages have deadlines, after T. G. Kim's DEVSIM++ slides (1994).
//!
//! A node has one outgoing buffer and takes one message at a time, so messages compete for
//! channels. The buffer's policy says which goes first.

use std::collections::{BTreeMap, VecDeque};

use devs::prelude::*;
use devs::rand_distr::Exp1;
use serde::{Deserialize, Serialize};

/// The slides give no figures, so these are ours. The unit of time is a mean hop's transfer.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Parameters {
    /// The cube has 2^dimension nodes.
    pub dimension: u32,
    /// Which waiting message goes first.
    pub policy: Policy,
    /// The messages that each node makes in a unit of time, until an input changes it.
    pub load: f64,
    /// The time to ask for a channel.
    pub request: Time,
    /// A deadline allows the time on an empty network, and up to this much more.
    pub slack: Time,
    /// The period over which `recent_loss` is counted.
    pub window: Time,
    /// The date at which the nodes stop making messages.
    pub stop: Time,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            dimension: 6,
            policy: Policy::Mdf,
            load: 0.15,
            request: Time::millis(50),
            slack: Time::secs(30),
            window: Time::secs(50),
            stop: Time::secs(1000),
        }
    }
}

/// Builds the cube.
pub fn build(parameters: Parameters) -> Result<Cube, String> {
    let Parameters { dimension, load, window, .. } = parameters;
    if !(1..=20).contains(&dimension) {
        return Err(format!("the dimension must be 1 to 20, not {dimension}"));
    }
    check_load(load)?;
    if window == Time::ZERO {
        return Err("the window must be above zero".into());
    }
    let nodes = Many::from_fn(1 << dimension, move |node| Proc {
        generator: Generator { node, parameters, made: 0 },
        receiver: Receiver { node, asking: VecDeque::new() },
        buffer: Buffer::new(node, parameters.policy, parameters.request),
    });
    Ok(Cube { nodes, tally: Tally { window, ..Tally::default() } })
}

fn check_load(load: f64) -> Result<(), String> {
    if (0.0..=1000.0).contains(&load) {
        Ok(())
    } else {
        Err(format!("the load must be 0 to 1000, not {load}"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pub to: usize,
    /// The time that one hop takes, once the channel is granted.
    pub transfer: Time,
    pub deadline: Time,
}

impl Message {
    fn hops(&self, from: usize) -> u64 {
        (self.to ^ from).count_ones().into()
    }

    /// The time that is still needed from `from`, if no channel is ever busy.
    fn least_time(&self, from: usize, request: Time) -> Time {
        (request + self.transfer) * self.hops(from)
    }

    /// E-cube routing: put the lowest wrong bit right.
    fn next_hop(&self, from: usize) -> usize {
        from ^ (1 << (self.to ^ from).trailing_zeros())
    }
}

/// The three policies differ in nothing but the order of one buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Policy {
    /// Minimum deadline first.
    Mdf,
    /// Minimum laxity first: the least time to spare.
    Mlf,
    /// Most farthest first: the most hops to go.
    Mff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    Wait,
    Request(Message),
    /// The slides' WAIT with `busy` set: the channel has been asked for.
    Busy(Message),
    Send(Message),
}

/// The slides' BUFFER. It drops a message that can no longer be on time when its turn comes.
#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Buffer {
    #[input]
    rmsg: Message,
    /// The neighbour grants its channel.
    #[input]
    sack: (),
    /// Asks a neighbour for its channel.
    #[output]
    sreq: usize,
    #[output]
    smsg: (usize, Message),
    #[output]
    lost: (),
    node: usize,
    policy: Policy,
    request: Time,
    phase: Phase,
    /// By rank, and then in order of arrival.
    queue: BTreeMap<u64, VecDeque<Message>>,
}

impl Buffer {
    pub fn new(node: usize, policy: Policy, request: Time) -> Self {
        Self { node, policy, request, phase: Phase::Wait, queue: BTreeMap::new() }
    }

    fn latest_start(&self, message: &Message) -> Time {
        message.deadline.saturating_sub(message.least_time(self.node, self.request))
    }

    fn rank(&self, message: &Message) -> u64 {
        match self.policy {
            Policy::Mdf => message.deadline.ticks(),
            Policy::Mlf => self.latest_start(message).ticks(),
            Policy::Mff => u64::MAX - message.hops(self.node),
        }
    }

    fn take_next(&mut self, cx: &mut Cx<Self>) -> Time {
        while let Some(mut first) = self.queue.first_entry() {
            match first.get_mut().pop_front() {
                None => drop(first.remove()),
                Some(late) if self.latest_start(&late) < cx.now() => cx.send(BufferOutput::Lost),
                Some(message) => {
                    self.phase = Phase::Request(message);
                    return self.request;
                }
            }
        }
        self.phase = Phase::Wait;
        Time::NEVER
    }
}

#[atomic]
impl Atomic for Buffer {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let mut next = Next::Keep;
        for input in bag {
            match (input, self.phase) {
                (BufferInput::Rmsg(message), _) => {
                    self.queue.entry(self.rank(&message)).or_default().push_back(message);
                }
                (BufferInput::Sack, Phase::Busy(message)) => {
                    self.phase = Phase::Send(message);
                    next = Next::After(message.transfer);
                }
                (BufferInput::Sack, _) => cx.fail("a channel was granted that was not asked for"),
            }
        }
        if self.phase == Phase::Wait { Next::After(self.take_next(cx)) } else { next }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        match self.phase {
            Phase::Request(message) => out.send(BufferOutput::Sreq(message.next_hop(self.node))),
            Phase::Send(message) => {
                out.send(BufferOutput::Smsg((message.next_hop(self.node), message)))
            }
            Phase::Wait | Phase::Busy(_) => {}
        }
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        if let Phase::Request(message) = self.phase {
            self.phase = Phase::Busy(message);
            Time::NEVER
        } else {
            self.take_next(cx)
        }
    }

    /// The messages that wait here or are being sent.
    #[observe]
    pub fn held(&self) -> usize {
        self.queue.values().map(VecDeque::len).sum::<usize>()
            + usize::from(self.phase != Phase::Wait)
    }
}

/// The slides' MGEN: Poisson arrivals, each for any other node.
#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Generator {
    #[input]
    load: f64,
    #[output]
    smsg: Message,
    node: usize,
    parameters: Parameters,
    pub made: u64,
}

impl Generator {
    fn gap(&self, cx: &mut Cx<Self>) -> Time {
        let gap =
            Time::at_least_secs_f64(cx.rng().sample::<f64, _>(Exp1) / self.parameters.load.abs());
        if gap < self.parameters.stop.saturating_sub(cx.now()) { gap } else { Time::NEVER }
    }
}

#[atomic]
impl Atomic for Generator {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.gap(cx)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let Parameters { dimension, request, slack, .. } = self.parameters;
        let to = self.node ^ cx.rng().random_range(1..1 << dimension);
        let transfer = Time::from_secs_f64(cx.rng().random_range(0.5..1.5));
        let spare = Time::from_ticks(cx.rng().random_range(0..=slack.ticks()));
        let mut message = Message { to, transfer, deadline: cx.now() + spare };
        message.deadline += message.least_time(self.node, request);
        cx.send(GeneratorOutput::Smsg(message));
        self.made += 1;
        self.gap(cx)
    }

    // An exponential gap has no memory, so it can be drawn again at the new rate.
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for GeneratorInput::Load(load) in bag {
            match check_load(load) {
                Ok(()) => self.parameters.load = load,
                Err(error) => cx.fail(error),
            }
        }
        Next::After(self.gap(cx))
    }
}

/// The slides' MRCV: grants the node's channel to one neighbour at a time, in the order asked.
#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Receiver {
    #[input]
    rreq: usize,
    #[input]
    rmsg: Message,
    #[output]
    rack: usize,
    #[output]
    forward: Message,
    #[output]
    delivered: (),
    #[output]
    lost: (),
    node: usize,
    /// The first holds the channel.
    asking: VecDeque<usize>,
}

#[atomic]
impl Atomic for Receiver {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let mut free = self.asking.is_empty();
        for input in bag {
            match input {
                ReceiverInput::Rreq(neighbour) => self.asking.push_back(neighbour),
                ReceiverInput::Rmsg(message) => {
                    self.asking.pop_front();
                    free = true;
                    cx.send(match message {
                        _ if message.to != self.node => ReceiverOutput::Forward(message),
                        _ if message.deadline < cx.now() => ReceiverOutput::Lost,
                        _ => ReceiverOutput::Delivered,
                    });
                }
            }
        }
        if free && let Some(&neighbour) = self.asking.front() {
            cx.send(ReceiverOutput::Rack(neighbour));
        }
        Next::Keep
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fate {
    Generated,
    Delivered,
    Lost,
}

coupled! {
    /// The slides' PROC: one node computer.
    #[derive(Clone, Debug)]
    pub struct Proc {
        #[input] load: f64,
        #[input] rv_req: usize,
        #[input] rv_msg: Message,
        #[input] sd_ack: (),
        #[output] sd_req: usize,
        #[output] sd_msg: (usize, Message),
        #[output] rv_ack: usize,
        #[output] count: Fate,
        pub generator: Generator,
        pub receiver: Receiver,
        pub buffer: Buffer,
    }
    couplings {
        self.load -> generator.load;
        self.rv_req -> receiver.rreq;
        self.rv_msg -> receiver.rmsg;
        self.sd_ack -> buffer.sack;
        generator.smsg -> buffer.rmsg;
        receiver.forward -> buffer.rmsg;
        buffer.sreq -> self.sd_req;
        buffer.smsg -> self.sd_msg;
        receiver.rack -> self.rv_ack;
        generator.smsg -> self.count(Fate::Generated);
        receiver.delivered -> self.count(Fate::Delivered);
        receiver.lost -> self.count(Fate::Lost);
        buffer.lost -> self.count(Fate::Lost);
    }
    select { receiver, buffer, generator }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub generated: u64,
    pub delivered: u64,
    pub lost: u64,
}

/// Counts the messages, and reports each window in which something happened.
#[atomic]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    #[input]
    count: Fate,
    #[output]
    report: Counts,
    window: Time,
    pub total: Counts,
    current: Counts,
    previous: Counts,
}

#[atomic]
impl Atomic for Tally {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for TallyInput::Count(fate) in bag {
            for counts in [&mut self.total, &mut self.current] {
                match fate {
                    Fate::Generated => counts.generated += 1,
                    Fate::Delivered => counts.delivered += 1,
                    Fate::Lost => counts.lost += 1,
                }
            }
        }
        if cx.remaining().is_never() {
            Next::After(self.window - cx.now() % self.window)
        } else {
            Next::Keep
        }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(TallyOutput::Report(self.current));
    }

    fn internal(&mut self) -> Time {
        self.previous = std::mem::take(&mut self.current);
        Time::NEVER
    }

    /// Messages lost over messages generated.
    #[observe]
    pub fn loss_ratio(&self) -> f64 {
        self.total.lost as f64 / self.total.generated.max(1) as f64
    }

    /// The share that was lost, of the messages that ended in the last window reported.
    #[observe]
    pub fn recent_loss(&self) -> f64 {
        self.previous.lost as f64 / (self.previous.lost + self.previous.delivered).max(1) as f64
    }

    #[observe]
    pub fn in_flight(&self) -> u64 {
        self.total.generated - self.total.delivered - self.total.lost
    }
}

coupled! {
    /// The n-cube. Two nodes are neighbours if their indices differ in one bit.
    #[derive(Clone, Debug)]
    pub struct Cube {
        /// Sets every node's load.
        #[input] load: f64,
        /// What happened in the window that has just ended.
        #[output] report: Counts,
        pub nodes: Many<Proc>,
        pub tally: Tally,
    }
    couplings {
        nodes[i].sd_req(to) -> nodes[to].rv_req(i);
        nodes[*].rv_ack(to) -> nodes[to].sd_ack(());
        nodes[*].sd_msg((to, message)) -> nodes[to].rv_msg(message);
        nodes[*].count -> tally.count;
        self.load -> nodes[*].load;
        tally.report -> self.report;
    }
    select { tally, nodes }
}
