//! A naive simulator: it flattens the hierarchy, and scans every model on each step.

use devs::Time;

use super::brain::{Brain, Logs, Seen, Sent};
use super::network::{Plan, Wires};

/// The positions of nets from the top, and then of an atom.
type Place = (Vec<usize>, usize);

fn net<'a>(top: &'a Plan, nets: &[usize]) -> &'a Plan {
    nets.iter().fold(top, |plan, &position| &plan.nets[position].0)
}

/// The atoms in Classic priority: in each net, its nets and then its atoms.
fn places(plan: &Plan, nets: &[usize]) -> Vec<Place> {
    let below = plan
        .nets
        .iter()
        .enumerate()
        .flat_map(|(i, (plan, _))| places(plan, &[nets, &[i]].concat()));
    below.chain((0..plan.atoms.len()).map(|atom| (nets.to_vec(), atom))).collect()
}

/// The receivers along `wires`, in the order of the couplings. Each comes with the depth of the
/// net that coupled it, and `None` is the top model's output.
fn follow(top: &Plan, nets: &[usize], wires: &Wires, depth: usize) -> Vec<(Option<Place>, usize)> {
    let mut found: Vec<_> =
        wires.atoms.iter().map(|&atom| (Some((nets.to_vec(), atom)), depth)).collect();
    for &inner in &wires.nets {
        let inner = [nets, &[inner]].concat();
        found.extend(follow(top, &inner, &net(top, &inner).input, depth));
    }
    match nets.split_last() {
        _ if wires.out == 0 => {}
        Some((&own, outer)) => {
            found.extend(follow(top, outer, &net(top, outer).nets[own].1, outer.len()))
        }
        None => found.push((None, 0)),
    }
    found
}

pub fn flat_twin(top: &Plan) -> Plan {
    let places = places(top, &[]);
    let flatten = |nets: &[usize], wires: &Wires| {
        let found = follow(top, nets, wires, 0);
        let atoms: Vec<_> = found
            .iter()
            .filter_map(|(to, _)| places.iter().position(|place| Some(place) == to.as_ref()))
            .collect();
        Wires { out: found.len() - atoms.len(), atoms, ..Wires::default() }
    };
    let atom = |(nets, atom): &Place| {
        let (brain, wires) = &net(top, nets).atoms[*atom];
        (brain.clone(), flatten(nets, wires))
    };
    Plan {
        input: flatten(&[], &top.input),
        atoms: places.iter().map(atom).collect(),
        ..Plan::default()
    }
}

struct Atom {
    place: Place,
    wires: Wires,
    brain: Brain,
    last: Time,
    due: Time,
    outbox: Vec<Sent>,
    /// The date, the timer, and whether it was set before this step.
    timers: Vec<(Time, u64, bool)>,
    /// Each input with the depth at which it was coupled; an injected one has none.
    bag: Vec<(Option<usize>, u64)>,
}

impl Atom {
    fn next(&self, now: Time) -> Time {
        let sending = (!self.outbox.is_empty()).then_some(now);
        self.timers.iter().map(|timer| timer.0).chain(sending).fold(self.due, Time::min)
    }

    fn decide(&mut self, kind: &'static str, date: Time, inputs: Vec<u64>) {
        let decision = self.brain.decide(Seen {
            kind: kind.into(),
            date,
            elapsed: date - self.last,
            remaining: self.due - date,
            inputs,
        });
        (self.last, self.due) = (date, decision.advance.map_or(self.due, |advance| date + advance));
        self.outbox.extend(decision.sends);
        for (timer, delay) in decision.timers {
            self.timers.retain(|other| other.1 != timer);
            self.timers.extend(delay.map(|delay| (date + delay, timer, false)));
        }
    }

    fn transition(&mut self, now: Time, fires: bool, classic: bool) {
        self.timers.iter_mut().for_each(|timer| timer.2 = true);
        self.bag.sort_by_key(|(depth, _)| std::cmp::Reverse(*depth));
        let inputs: Vec<_> = self.bag.drain(..).map(|(_, value)| value).collect();
        let imminent = fires && self.due == now;
        if imminent && !classic && !inputs.is_empty() {
            self.decide("confluent", now, inputs);
        } else {
            if imminent {
                self.decide("int", now, Vec::new());
            }
            if !inputs.is_empty() {
                self.decide("external", now, inputs);
            }
        }
        while let Some(due) =
            self.timers.iter().position(|&(date, _, old)| fires && old && date == now)
        {
            let timer = self.timers.remove(due).1;
            self.decide("timer", now, vec![timer]);
        }
    }
}

#[derive(Default)]
pub struct Outcome {
    pub outputs: Vec<(Time, u64)>,
    pub logs: Logs,
    pub steps: Vec<Time>,
}

pub fn run(top: &Plan, inputs: &[(u64, u64)], classic: bool, end: Time) -> Outcome {
    let new = |place: Place| {
        let (brain, wires) = net(top, &place.0).atoms[place.1].clone();
        Atom {
            place,
            wires,
            brain,
            last: Time::ZERO,
            due: Time::NEVER,
            outbox: vec![],
            timers: vec![],
            bag: vec![],
        }
    };
    let mut atoms: Vec<_> = places(top, &[]).into_iter().map(new).collect();
    atoms.iter_mut().for_each(|atom| atom.decide("start", Time::ZERO, Vec::new()));
    let find =
        |atoms: &[Atom], place: &Place| atoms.iter().position(|atom| atom.place == *place).unwrap();
    let mut inputs: Vec<_> =
        inputs.iter().map(|&(date, value)| (Time::secs(date), value)).collect();
    inputs.sort_by_key(|input| input.0);
    let (mut outcome, mut now, mut questions) =
        (Outcome::default(), Time::ZERO, Vec::<(usize, u64)>::new());
    loop {
        let next = atoms
            .iter()
            .map(|atom| atom.next(now))
            .chain(inputs.first().map(|input| input.0))
            .min()
            .unwrap();
        let answering = next != now && !questions.is_empty();
        if answering {
            for (asker, question) in questions.drain(..) {
                for target in atoms[asker].wires.asks.clone() {
                    let target = &atoms[find(&atoms, &(atoms[asker].place.0.clone(), target))];
                    let answer = target.brain.peek(question, now - target.last);
                    atoms[asker].bag.push((None, answer));
                }
            }
        } else if next > end {
            outcome.logs =
                atoms.into_iter().map(|atom| (atom.brain.number, atom.brain.log)).collect();
            return outcome;
        } else {
            now = next;
        }
        outcome.steps.push(now);

        let mut firing: Vec<_> =
            (0..atoms.len()).filter(|&atom| atoms[atom].next(now) == now).collect();
        firing.truncate(if classic { 1 } else { usize::MAX });
        // The order of declaration: in each net, its atoms and then its nets.
        firing.sort_by_key(|&atom| atoms[atom].place.clone());
        let mut messages = Vec::new();
        for &sender in &firing {
            let atom = &mut atoms[sender];
            let due = if atom.due == now { atom.brain.outputs() } else { Vec::new() };
            for sent in atom.outbox.drain(..).chain(due) {
                match sent {
                    Sent::Ask(question) => questions.extend(top.asks.then_some((sender, question))),
                    Sent::Out(value) => {
                        let found = follow(top, &atom.place.0, &atom.wires, atom.place.0.len());
                        messages
                            .extend(found.into_iter().map(|(to, depth)| (to, Some(depth), value)));
                    }
                }
            }
        }
        let due = inputs.iter().take_while(|input| input.0 == now).count();
        for (_, value) in
            inputs.drain(..if classic { due.min(usize::from(firing.is_empty())) } else { due })
        {
            messages.extend(
                follow(top, &[], &top.input, 0).into_iter().map(|(to, _)| (to, None, value)),
            );
        }
        for (to, depth, value) in messages {
            match to.map(|place| find(&atoms, &place)) {
                Some(receiver) => atoms[receiver].bag.push((depth, value)),
                None => outcome.outputs.push((now, value)),
            }
        }
        for (position, atom) in atoms.iter_mut().enumerate() {
            atom.transition(now, firing.contains(&position), classic);
        }
    }
}
