//! The integrators, which differ in the signal that they exchange.

use std::fmt;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Time};

use super::integral::Integral;
use crate::qss::method::constructors;
use crate::qss::{QssMethod, Signal, Signal3};

macro_rules! integrator {
    (
        $(#[$docs:meta])*
        $name:ident($input:ident, $output:ident): $signal:ident = $narrow:expr,
        $degree:literal; $($method:ident)*
    ) => {
        $(#[$docs])*
        #[atomic]
        #[derive(Clone)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(transparent))]
        pub struct $name {
            /// The derivative from now on; zero at first.
            #[input]
            derivative: $signal,
            /// Jumps to a value.
            #[input]
            reset: f64,
            /// The quantised value from now on.
            #[output]
            quantised: $signal,
            integral: Integral,
        }

        impl $name {
            constructors! {
                "If `quantum` is not finite and above zero.",
                (initial: f64, quantum: f64): $($method)*
            }

            /// Widens the quantum to this share of the value's size, where that is more.
            ///
            /// # Panics
            /// If `share` is not in `0.0..1.0`.
            #[must_use]
            #[track_caller]
            pub fn relative_quantum(mut self, share: f64) -> Self {
                self.integral.variable.set_relative(share);
                self
            }

            #[track_caller]
            fn new(method: QssMethod, initial: f64, quantum: f64) -> Self {
                Self { integral: Integral::new(method, initial, quantum) }
            }
        }

        #[atomic]
        impl Atomic for $name {
            fn start(&mut self) -> Time {
                Time::ZERO
            }

            fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
                let announced = self.integral.announcement::<$degree>(cx.elapsed().exact());
                out.send($output::Quantised($narrow(announced)));
            }

            fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
                self.integral.step::<$degree>(cx.elapsed().exact())
            }

            fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
                self.integral.advance::<$degree>(cx.elapsed().exact());
                for input in bag {
                    match input {
                        $input::Derivative(derivative) => self.integral.drive(derivative.into()),
                        $input::Reset(value) => self.integral.reset(value),
                    }
                }
                Next::After(self.integral.next_step::<$degree>())
            }

            /// The value now, between steps too.
            #[observe]
            fn value(&self, cx: &Cx<Self>) -> f64 {
                self.integral.variable.value_after(cx.elapsed().exact().as_secs_f64())
            }

            /// How many values it has announced.
            #[observe]
            pub fn steps(&self) -> u64 {
                self.integral.steps
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.integral.show(stringify!($name), f)
            }
        }
    };
}

integrator! {
    /// Integrates its input. It announces its value at the start, and again whenever it has strayed
    /// by a quantum from what it announced: a constant in the first order, and a straight line in
    /// the second. For the third, use an [`Integrator3`].
    Integrator(IntegratorInput, IntegratorOutput): Signal = Signal3::line,
    2; qss1 qss2 liqss1 liqss2
}

integrator! {
    /// An [`Integrator`] of the third order, which takes and announces parabolas.
    ///
    /// ```
    /// # use devs_models::qss::*;
    /// # use devs_runtime::{Simulation, Time};
    /// let mut sim = Simulation::new(Integrator3::qss3(0.0, 1e-3));
    /// let square = Signal3 { value: 0.0, slope: 0.0, curvature: 2.0 };
    /// sim.inject(Time::ZERO, Integrator3Input::Derivative(square))?;
    /// for (date, Integrator3Output::Quantised(x)) in sim.run_until(Time::secs(3))? {
    ///     assert!((x.value - date.as_secs_f64().powi(3) / 3.0).abs() < 1e-12);
    /// }
    /// # Ok::<(), devs_runtime::Error>(())
    /// ```
    Integrator3(Integrator3Input, Integrator3Output): Signal3 = std::convert::identity,
    3; qss3 liqss3
}
