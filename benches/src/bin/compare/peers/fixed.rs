//! The `xdevs-no-std` crate, whose structure is fixed at compile time.

use xdevs::simulator::{Config, Simulator};
use xdevs::traits::AbstractSimulator;

use crate::harness::Ready;

/// Declares an atomic with the ports `put` and `out`, from a [`Logic`](super::Logic).
macro_rules! fixed_atomic {
    ($Name:ident, $Logic:ty, $Value:ident, $capacity:literal) => {
        xdevs::component!(ident = $Name, input = { put<$Value, $capacity> }, output = { out<$Value, 1> }, state = $Logic);

        impl xdevs::Atomic for $Name {
            fn delta_int(logic: &mut $Logic) {
                $crate::peers::Logic::internal(logic);
            }

            fn lambda(logic: &$Logic, output: &mut Self::Output) {
                if let Some(value) = $crate::peers::Logic::output(logic) {
                    output.out.add_value(value).unwrap();
                }
            }

            fn ta(logic: &$Logic) -> f64 {
                $crate::peers::Logic::sigma(logic)
            }

            fn delta_ext(logic: &mut $Logic, elapsed: f64, input: &Self::Input) {
                $crate::peers::Logic::external(logic, elapsed, input.put.get_values());
            }
        }
    };
}

pub(crate) use fixed_atomic;

/// Every event is on a whole date, and this crate includes the events at its end.
pub fn ready(model: impl AbstractSimulator + 'static, end: f64) -> Ready {
    let mut simulator = Simulator::new(model);
    Box::new(move || simulator.simulate_vt(&Config::new(0.0, end - 0.5, 1.0, None)))
}
