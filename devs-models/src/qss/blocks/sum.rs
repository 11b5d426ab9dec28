//! The linear blocks, which differ in the signal that they exchange.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Time};

use crate::qss::{Signal, Signal3};

macro_rules! sum {
    (
        $(#[$docs:meta])*
        $name:ident($input:ident, $output:ident): $signal:ident { $($part:ident),* }
    ) => {
        $(#[$docs])*
        #[atomic]
        #[derive(Clone, Debug)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name {
            /// The signal for the weight at a position; zero at first.
            #[input]
            term: (usize, $signal),
            /// The sum from now on.
            #[output]
            total: $signal,
            constant: f64,
            terms: Vec<(f64, $signal)>,
        }

        impl $name {
            /// A sum with one term for each weight.
            pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
                let terms = weights.into_iter().map(|weight| (weight, $signal::default()));
                Self { constant: 0.0, terms: terms.collect() }
            }

            /// Adds `constant` to the sum.
            #[must_use]
            pub fn plus(self, constant: f64) -> Self {
                Self { constant: self.constant + constant, ..self }
            }
        }

        #[atomic]
        impl Atomic for $name {
            fn start(&mut self) -> Time {
                Time::ZERO
            }

            fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
                let (elapsed, count) = (cx.elapsed().exact(), self.terms.len());
                self.terms.iter_mut().for_each(|(_, signal)| *signal = signal.after(elapsed));
                for $input::Term((position, signal)) in bag {
                    match self.terms.get_mut(position) {
                        Some(term) => term.1 = signal,
                        None => cx.fail(format!("there is no term {position} in a sum of {count}")),
                    }
                }
                Next::After(Time::ZERO)
            }

            fn output(&self, out: &mut Outputs<Self>) {
                let mut total = $signal::from(self.constant);
                for (weight, signal) in &self.terms {
                    $(total.$part += weight * signal.$part;)*
                }
                out.send($output::Total(total));
            }
        }
    };
}

sum! {
    /// A constant plus a weighted sum of signals, sent at the start and whenever one of them
    /// changes.
    Sum(SumInput, SumOutput): Signal { value, slope }
}

sum! {
    /// A [`Sum`] of third-order signals.
    Sum3(Sum3Input, Sum3Output): Signal3 { value, slope, curvature }
}
