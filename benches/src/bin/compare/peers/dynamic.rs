//! The `xdevs` crate, whose models are put together at run time.

pub use xdevs_dynamic::modeling::Coupled;
use xdevs_dynamic::modeling::{Atomic, Component, InPort, OutPort};
use xdevs_dynamic::simulation::Simulator;

use super::Logic;
use crate::harness::Ready;

struct Adapter<L: Logic> {
    component: Component,
    input: InPort<L::Value>,
    output: OutPort<L::Value>,
    logic: L,
}

impl<L: Logic> Atomic for Adapter<L> {
    fn get_component(&self) -> &Component {
        &self.component
    }

    fn get_component_mut(&mut self) -> &mut Component {
        &mut self.component
    }

    fn lambda(&self) {
        if let Some(value) = self.logic.output() {
            // SAFETY: the port is this model's own, and this is its output function.
            unsafe { self.output.add_value(value) };
        }
    }

    fn delta_int(&mut self) {
        self.logic.internal();
    }

    fn delta_ext(&mut self, elapsed: f64) {
        // SAFETY: the port is this model's own, and this is its external transition.
        self.logic.external(elapsed, unsafe { self.input.get_values() });
    }

    fn ta(&self) -> f64 {
        self.logic.sigma()
    }
}

/// Adds an atomic with the ports `in` and `out`.
pub fn add<L: Logic>(coupled: &mut Coupled, name: &str, logic: L) {
    let mut component = Component::new(name);
    let (input, output) = (component.add_in_port("in"), component.add_out_port("out"));
    coupled.add_component(Box::new(Adapter { component, input, output, logic }));
}

pub fn link(coupled: &mut Coupled, from: &str, to: &str) {
    coupled.add_ic(from, "out", to, "in");
}

/// Forwards each value at once to the port that `choose` picks. Couplings here are fixed pairs of
/// ports, so this is how a message reaches a receiver chosen at run time.
struct Router<F> {
    component: Component,
    input: InPort<u64>,
    outputs: Vec<OutPort<u64>>,
    waiting: Vec<u64>,
    choose: F,
}

impl<F: Fn(u64) -> usize + 'static> Atomic for Router<F> {
    fn get_component(&self) -> &Component {
        &self.component
    }

    fn get_component_mut(&mut self) -> &mut Component {
        &mut self.component
    }

    fn lambda(&self) {
        for &value in &self.waiting {
            // SAFETY: the port is this model's own, and this is its output function.
            unsafe { self.outputs[(self.choose)(value)].add_value(value) };
        }
    }

    fn delta_int(&mut self) {
        self.waiting.clear();
    }

    fn delta_ext(&mut self, _: f64) {
        // SAFETY: the port is this model's own, and this is its external transition.
        self.waiting.extend(unsafe { self.input.get_values() });
    }

    fn ta(&self) -> f64 {
        if self.waiting.is_empty() { f64::INFINITY } else { 0.0 }
    }
}

/// Lets each of the atomics named `0` to `nodes - 1` send to any of them.
pub fn route_all(coupled: &mut Coupled, nodes: usize, choose: impl Fn(u64) -> usize + 'static) {
    let mut component = Component::new("router");
    let input = component.add_in_port("in");
    let outputs = (0..nodes).map(|node| component.add_out_port(&node.to_string())).collect();
    coupled.add_component(Box::new(Router {
        component,
        input,
        outputs,
        waiting: Vec::new(),
        choose,
    }));
    for node in (0..nodes).map(|node| node.to_string()) {
        link(coupled, &node, "router");
        coupled.add_ic("router", &node, &node, "in");
    }
}

/// The loop of the crate's `RootCoordinator`, with the start left out of the time as it is for all.
pub fn ready(mut coupled: Coupled, end: f64) -> Ready {
    let mut next = coupled.start(0.0);
    Box::new(move || {
        while next < end {
            coupled.collection(next);
            next = coupled.transition(next);
        }
    })
}
