//! Draws random numbers. It is never `Clone`, and its type's parameter says whether it is storable.

use std::fmt::Debug;
use std::time::Duration;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Storable;

#[derive(Debug, Default)]
pub struct Bare;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Knobs {
    x: f64,
    name: String,
    sizes: Vec<Option<u32>>,
    /// Real milliseconds that each tick takes.
    sleep: u64,
    panic_at: Option<u64>,
    abort_at: Option<u64>,
    is_quiet: bool,
}

/// Has no `Deserialize`.
#[derive(Clone, Debug, Serialize)]
pub struct Tick {
    number: u64,
    gap: Time,
}

#[atomic]
#[derive(Debug, Serialize, Deserialize)]
pub struct Ticker<T: Debug + Send + Sync> {
    #[output]
    tick: Tick,
    knobs: Knobs,
    ticks: u64,
    gap: Time,
    kind: T,
}

#[atomic]
impl<T: Debug + Send + Sync> Atomic for Ticker<T> {
    fn start(&mut self) -> Time {
        self.gap
    }

    fn output(&self, out: &mut Outputs<Self>) {
        if !self.knobs.is_quiet {
            out.send(TickerOutput::Tick(Tick { number: self.ticks + 1, gap: self.gap }));
        }
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.ticks += 1;
        assert_ne!(self.knobs.panic_at, Some(self.ticks), "the spring broke");
        if self.knobs.abort_at == Some(self.ticks) {
            std::process::abort();
        }
        std::thread::sleep(Duration::from_millis(self.knobs.sleep));
        self.gap = Time::from_secs_f64(cx.rng().random_range(0.5..1.5));
        self.gap
    }

    #[observe]
    fn ticks(&self) -> u64 {
        self.ticks
    }

    #[observe]
    fn height(&self) -> f64 {
        let sizes: u32 = self.knobs.sizes.iter().flatten().sum();
        (self.knobs.x - 0.3).powi(2) + self.gap.as_secs_f64() + f64::from(sizes)
    }
}

pub fn ticker<T: Debug + Default + Send + Sync>(knobs: Knobs) -> Ticker<T> {
    Ticker { knobs, ticks: 0, gap: Time::secs(1), kind: T::default() }
}
