//! From samples to events.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next};

/// Which way a signal has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Trend {
    /// Up by a quantum.
    Up,
    /// Down by a quantum.
    Down,
}

/// Sends an event for each whole quantum that a signal moves from its first sample.
///
/// After an event, the signal must move a whole quantum either way for the next, so smaller noise
/// is silent. A sample that is not finite, or jumps by more than 10,000 quanta, is an error.
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Quantiser {
    /// The signal's value.
    #[input]
    sample: f64,
    /// It has moved by one quantum.
    #[output]
    moved: Trend,
    quantum: f64,
    origin: Option<f64>,
    level: i64,
}

impl Quantiser {
    /// A quantiser with steps of `quantum`.
    ///
    /// # Panics
    /// If `quantum` is not finite and above zero.
    #[must_use]
    #[track_caller]
    pub fn new(quantum: f64) -> Self {
        assert!(
            quantum > 0.0 && quantum.is_finite(),
            "a quantum must be finite and above zero, not {quantum}"
        );
        Self { quantum, origin: None, level: 0 }
    }
}

#[atomic(forkable)]
impl Atomic for Quantiser {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for QuantiserInput::Sample(sample) in bag {
            let quanta =
                (sample - *self.origin.get_or_insert(sample)) / self.quantum - self.level as f64;
            if !(-10_000.0..=10_000.0).contains(&quanta) {
                cx.fail(format!("the sample {sample} is not within 10,000 quanta of the last"));
                break;
            }
            // The margin lets 0.3 be three quanta of 0.1.
            let steps = (quanta + 1e-9_f64.copysign(quanta)) as i64;
            self.level += steps;
            for _ in 0..steps.abs() {
                cx.send(QuantiserOutput::Moved(if steps > 0 { Trend::Up } else { Trend::Down }));
            }
        }
        Next::Keep
    }

    /// The quanta between the first sample and the last event.
    #[observe]
    pub fn level(&self) -> i64 {
        self.level
    }
}
