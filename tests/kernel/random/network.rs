//! Random hierarchies, as plain data and as models.

use devs::prelude::*;
use devs::rand::rngs::SmallRng;

use super::brain::{Brain, Logs, Mishap, Seen, Sent};

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub asks: bool,
    pub draws: bool,
    pub unordered: bool,
    /// The share of atomics that fail, panic or stop the run.
    pub mishaps: f64,
    /// The only kind, if there is one.
    pub mishap: Option<Mishap>,
}

/// Where one sender's messages go.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Wires {
    pub atoms: Vec<usize>,
    pub nets: Vec<usize>,
    /// How many copies leave the net.
    pub out: usize,
    pub asks: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub input: Wires,
    pub atoms: Vec<(Brain, Wires)>,
    pub nets: Vec<(Plan, Wires)>,
    pub asks: bool,
    pub draws: bool,
}

impl Plan {
    pub fn random(rng: &mut SmallRng, style: Style) -> Self {
        Self::at_depth(rng, style, 0)
    }

    /// With at most two more levels.
    pub fn small(rng: &mut SmallRng, style: Style) -> Self {
        Self::at_depth(rng, style, 1)
    }

    fn at_depth(rng: &mut SmallRng, style: Style, depth: usize) -> Self {
        let atoms = if depth == 0 && rng.random_bool(0.1) { 60 } else { rng.random_range(1..5) };
        let nets = rng.random_range(0..4 - depth);
        let wires = |rng: &mut SmallRng| {
            let mut some = |of: usize, most: usize| {
                (0..rng.random_range(0..=most.min(of))).map(|_| rng.random_range(0..of)).collect()
            };
            Wires {
                atoms: some(atoms, 2),
                nets: some(nets, 1),
                asks: some(atoms, 2 * usize::from(style.asks)),
                out: rng.random_range(0..2),
            }
        };
        let brain = |rng: &mut SmallRng| Brain {
            number: rng.random(),
            mood: rng.random(),
            fuel: 15,
            unordered: style.unordered,
            mishap: (style.mishaps > 0.0 && rng.random_bool(style.mishaps)).then(|| {
                let kinds = [Mishap::Fails, Mishap::Panics, Mishap::Stops];
                (rng.random_range(10..15), style.mishap.unwrap_or(kinds[rng.random_range(0..3)]))
            }),
            log: Vec::new(),
        };
        Self {
            input: Wires { out: 0, ..wires(rng) },
            atoms: (0..atoms).map(|_| (brain(rng), wires(rng))).collect(),
            nets: (0..nets).map(|_| (Self::at_depth(rng, style, depth + 1), wires(rng))).collect(),
            asks: style.asks,
            draws: style.draws,
        }
    }

    pub fn atom(&self) -> Atom {
        Atom { brain: self.atoms[0].0.clone(), draws: self.draws }
    }

    pub fn build(&self) -> Net {
        Net {
            atoms: self
                .atoms
                .iter()
                .map(|(brain, _)| Atom { brain: brain.clone(), draws: self.draws })
                .collect(),
            nets: self.nets.iter().map(|(plan, _)| plan.build()).collect(),
            asks: self.asks,
            input: self.input.clone(),
            of_atom: self.atoms.iter().map(|(_, wires)| wires.clone()).collect(),
            of_net: self.nets.iter().map(|(_, wires)| wires.clone()).collect(),
        }
    }
}

#[atomic]
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Atom {
    #[input]
    put: u64,
    #[output]
    out: u64,
    #[output]
    ask: u64,
    #[timer]
    ring: u64,
    brain: Brain,
    draws: bool,
}

fn output(sent: Sent) -> AtomOutput {
    match sent {
        Sent::Out(value) => AtomOutput::Out(value),
        Sent::Ask(value) => AtomOutput::Ask(value),
    }
}

impl Atom {
    pub fn log(&self) -> (u64, Vec<Seen>) {
        (self.brain.number, self.brain.log.clone())
    }

    fn decide(&mut self, kind: &'static str, mut inputs: Vec<u64>, cx: &mut Cx<Self>) -> Next {
        if self.draws {
            inputs.extend([cx.rng().random(), cx.choose(7) as u64, cx.chance(0.3).into()]);
            if self.brain.fuel == 9 {
                cx.set_timer_within(Time::ZERO..=Time::from_ticks(2), AtomTimer::Ring(1));
            }
        }
        match self.brain.mishap.filter(|(fuel, _)| *fuel >= self.brain.fuel) {
            Some((_, Mishap::Chokes)) if kind != "external" => {}
            Some((_, Mishap::Fails | Mishap::Chokes)) => {
                cx.fail(format!("broken in mood {}", self.brain.mood))
            }
            Some((_, Mishap::Panics)) => std::panic::resume_unwind(Box::new("a fit")),
            Some((_, Mishap::Stops)) => cx.stop(),
            None => {}
        }
        let (date, elapsed, remaining) = (cx.now(), cx.elapsed().exact(), cx.remaining());
        let decision =
            self.brain.decide(Seen { kind: kind.into(), date, elapsed, remaining, inputs });
        decision.sends.into_iter().for_each(|sent| cx.send(output(sent)));
        for (timer, delay) in decision.timers {
            cx.set_timer(delay.unwrap_or(Time::NEVER), AtomTimer::Ring(timer));
        }
        decision.advance.map_or(Next::Keep, Next::After)
    }
}

#[atomic]
impl Atomic for Atom {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.decide("start", Vec::new(), cx).or(Time::NEVER)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.brain.outputs().into_iter().map(output));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.decide("int", Vec::new(), cx).or(Time::NEVER)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.decide("external", bag.map(|AtomInput::Put(value)| value).collect(), cx)
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        self.decide("confluent", bag.map(|AtomInput::Put(value)| value).collect(), cx)
            .or(Time::NEVER)
    }

    fn timer(&mut self, AtomTimer::Ring(timer): AtomTimer, cx: &mut Cx<Self>) -> Next {
        self.decide("timer", vec![timer], cx)
    }

    #[request]
    fn peek(&self, question: u64, cx: &Cx<Self>) -> u64 {
        self.brain.peek(question, cx.elapsed().exact())
    }

    #[observe]
    fn mood(&self) -> u64 {
        self.brain.mood
    }

    /// It changes seldom.
    #[observe]
    fn is_tired(&self) -> bool {
        self.brain.fuel < 8
    }
}

coupled! {
    pub struct Net {
        #[input] put: u64,
        #[output] out: u64,
        #[request] peek: fn(u64) -> u64,
        #[observe] mood: u64,
        atoms: Vec<Atom>,
        nets: Vec<Self>,
        #[data] asks: bool,
        #[data] input: Wires,
        #[data] of_atom: Vec<Wires>,
        #[data] of_net: Vec<Wires>,
    }
    couplings {
        self.put -> atoms[j in &input.atoms].put;
        self.put -> nets[j in &input.nets].put;
        atoms[i].out -> atoms[j in &of_atom[i].atoms].put;
        atoms[i].out -> nets[j in &of_atom[i].nets].put;
        atoms[i].out -> self.out if of_atom[i].out > 0;
        nets[i].out -> atoms[j in &of_net[i].atoms].put;
        nets[i].out -> nets[j in &of_net[i].nets].put;
        nets[i].out -> self.out if of_net[i].out > 0;
        atoms[i].ask -> atoms[j in &of_atom[i].asks].peek -> atoms[i].put if asks;
        self.peek -> atoms[0].peek;
        self.mood -> atoms[0].mood;
    }
    select { nets, atoms }
}

pub fn logs(net: &NetState) -> Logs {
    let own = net.atoms.iter().map(|atom| atom.log());
    own.chain(net.nets.iter().flat_map(logs)).collect()
}
