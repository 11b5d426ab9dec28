//! Repeating neurons find a critical path, after Zeigler and Sarjoughian's introduction to DEVS.
//!
//! Each activity is a neuron that fires for every pulse, so pulses run down every path of the chart.
//! The last to arrive has come by the longest, which is retraced through each neuron's last cause.

use std::collections::BTreeMap;

use devs::prelude::*;

use super::graph::{Graph, Leg};

/// The neuron that sent a pulse; `None` for the generator.
type Sender = Option<usize>;

/// Paths of one length share a pulse, but a chart can have exponentially many lengths.
const MOST_PULSES: u32 = 100_000;

#[atomic]
#[derive(Debug)]
pub struct Repeater {
    #[input]
    pulse: Sender,
    #[input]
    retrace: (),
    #[output]
    fire: (),
    /// What excited it last, and when.
    #[output]
    cause: (Sender, Time),
    #[timer]
    firing: u32,
    delay: Time,
    pulses: u32,
    excited: Option<(Sender, Time)>,
}

#[atomic]
impl Atomic for Repeater {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match (input, self.excited) {
                (RepeaterInput::Pulse(_), Some((_, last))) if last == cx.now() => {}
                (RepeaterInput::Pulse(sender), _) => {
                    self.excited = Some((sender, cx.now()));
                    self.pulses += 1;
                    cx.set_timer(self.delay, RepeaterTimer::Firing(self.pulses));
                }
                (RepeaterInput::Retrace, Some(cause)) => cx.send(RepeaterOutput::Cause(cause)),
                (RepeaterInput::Retrace, None) => {}
            }
        }
        if self.pulses > MOST_PULSES {
            cx.fail(format!(
                "paths of more than {MOST_PULSES} lengths lead here; round the lengths"
            ));
        }
        Next::Keep
    }

    fn timer(&mut self, _: RepeaterTimer, cx: &mut Cx<Self>) -> Next {
        cx.send(RepeaterOutput::Fire);
        Next::Keep
    }
}

/// Sends the first pulse and, once the net is quiet, retraces from the neuron that fired last.
#[atomic]
#[derive(Debug)]
pub struct Probe {
    #[input]
    fired: usize,
    #[output]
    pulse: (),
    #[output]
    retrace: usize,
    patience: Time,
    last: usize,
}

#[atomic]
impl Atomic for Probe {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.send(ProbeOutput::Pulse);
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|ProbeInput::Fired(neuron)| self.last = neuron);
        Next::After(self.patience)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(ProbeOutput::Retrace(self.last));
    }
}

coupled! {
    pub struct Chart {
        /// The critical activities, from the last to the first.
        #[output] critical: Leg,
        probe: Probe,
        neurons: Vec<Repeater>,
        #[data] graph: Graph,
        /// The activities that wait for no other.
        #[data] first: Vec<usize>,
    }
    couplings {
        probe.pulse -> neurons[j in &first].pulse(None);
        neurons[i].fire -> neurons[j in graph.after(i)].pulse(Some(i));
        neurons[i].fire -> probe.fired(i);
        probe.retrace(last) -> neurons[last].retrace(());
        neurons[*].cause((Some(earlier), _)) -> neurons[earlier].retrace(());
        neurons[i].cause((_, start)) -> self.critical(graph.leg(i, start));
    }
}

pub fn chart(graph: Graph) -> Result<Chart, String> {
    let first = first_activities(&graph)?;
    let neuron = |delay| Repeater { delay, pulses: 0, excited: None };
    let neurons = graph.edges.iter().map(|edge| neuron(edge.length)).collect();
    Ok(Chart { probe: Probe { patience: graph.patience(), last: 0 }, neurons, graph, first })
}

/// Refuses a cycle, round which a pulse would run for ever.
fn first_activities(graph: &Graph) -> Result<Vec<usize>, String> {
    let mut awaited = BTreeMap::<&str, usize>::new();
    graph.edges.iter().for_each(|edge| *awaited.entry(&edge.to).or_default() += 1);
    let is_first = |&edge: &usize| !awaited.contains_key(&*graph.edges[edge].from);
    let first: Vec<_> = (0..graph.edges.len()).filter(is_first).collect();
    let mut ready = first.clone();
    while let Some(edge) = ready.pop() {
        let left = awaited.entry(&graph.edges[edge].to).or_default();
        *left -= 1;
        if *left == 0 {
            ready.extend(graph.after(edge));
        }
    }
    match awaited.iter().find(|(_, left)| **left > 0) {
        Some((event, _)) => Err(format!("the chart has a cycle, so `{event}` is never reached")),
        None => Ok(first),
    }
}
