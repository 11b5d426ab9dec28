//! Fire-once neurons find a shortest path, after Zeigler and Sarjoughian's introduction to DEVS.
//!
//! Each edge is a neuron whose delay is its length. The first pulse to reach the goal has come by a
//! shortest path, which is retraced by asking each neuron what excited it.

use devs::prelude::*;

use super::graph::{Graph, Leg};

/// The neuron that sent a pulse; `None` for the generator.
type Sender = Option<usize>;

#[atomic]
#[derive(Debug)]
pub struct FireOnce {
    #[input]
    pulse: Sender,
    #[input]
    retrace: (),
    #[output]
    fire: (),
    /// What excited it, and when.
    #[output]
    cause: (Sender, Time),
    delay: Time,
    /// `None` while it is receptive.
    excited: Option<(Sender, Time)>,
}

#[atomic]
impl Atomic for FireOnce {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let mut next = Next::Keep;
        for input in bag {
            match (input, self.excited) {
                (FireOnceInput::Pulse(sender), None) => {
                    self.excited = Some((sender, cx.now()));
                    next = Next::After(self.delay);
                }
                (FireOnceInput::Retrace, Some(cause)) => cx.send(FireOnceOutput::Cause(cause)),
                _ => {}
            }
        }
        next
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(FireOnceOutput::Fire);
    }
}

/// Sends the first pulse, and waits for one to arrive.
#[atomic]
#[derive(Debug)]
pub struct Probe {
    /// A neuron has fired; with its index if it leads to the goal.
    #[input]
    fired: Option<usize>,
    #[output]
    pulse: (),
    #[output]
    retrace: usize,
    patience: Time,
}

#[atomic]
impl Atomic for Probe {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.send(ProbeOutput::Pulse);
        self.patience
    }

    fn external(&mut self, mut bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if !self.patience.is_never()
            && let Some(last) = bag.find_map(|ProbeInput::Fired(neuron)| neuron)
        {
            cx.send(ProbeOutput::Retrace(last));
            cx.stop();
            self.patience = Time::NEVER;
        }
        Next::After(self.patience)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.fail("the pulses have died out: no path leads to the goal");
        Time::NEVER
    }
}

coupled! {
    pub struct Net {
        /// The legs of the path, from the last to the first.
        #[output] leg: Leg,
        probe: Probe,
        neurons: Vec<FireOnce>,
        #[data] graph: Graph,
        #[data] origin: String,
        #[data] goal: String,
    }
    couplings {
        probe.pulse -> neurons[j in graph.leaving(&origin)].pulse(None);
        neurons[i].fire -> neurons[j in graph.after(i)].pulse(Some(i));
        neurons[i].fire -> probe.fired((graph.edges[i].to == goal).then_some(i));
        probe.retrace(last) -> neurons[last].retrace(());
        neurons[*].cause((Some(earlier), _)) -> neurons[earlier].retrace(());
        neurons[i].cause((_, start)) -> self.leg(graph.leg(i, start));
    }
}

pub fn net(graph: Graph, origin: String, goal: String) -> Result<Net, String> {
    if graph.leaving(&origin).is_empty() {
        return Err(format!("no edge leaves `{origin}`"));
    }
    if graph.edges.iter().all(|edge| edge.to != goal) {
        return Err(format!("no edge leads to `{goal}`"));
    }
    if origin == goal {
        return Err(format!("`{origin}` is both the origin and the goal"));
    }
    let neurons =
        graph.edges.iter().map(|edge| FireOnce { delay: edge.length, excited: None }).collect();
    Ok(Net { probe: Probe { patience: graph.patience() }, neurons, graph, origin, goal })
}
