//! Three systems on which QSS methods are usually compared. A benchmark runs them too.

use devs::models::qss::*;
use devs::prelude::*;

/// A linear system with the eigenvalues -0.01 and -99.99.
#[derive(Clone, Debug)]
pub struct Stiff;

impl System<2> for Stiff {
    fn derivatives(&self, [slow, fast]: [f64; 2]) -> [f64; 2] {
        [0.01 * fast, -100.0 * slow - 100.0 * fast + 2020.0]
    }
}

impl Stiff {
    pub const START: [f64; 2] = [0.0, 20.0];

    pub fn exact(time: f64) -> [f64; 2] {
        let fast = -50.0 - 2499.0_f64.sqrt();
        let slow = 1.0 / fast;
        // The mode of an eigenvalue λ is (1, 100 λ), about the rest at (20.2, 0).
        let fast_part = (0.2 + 20.2 * slow) / (fast - slow);
        let [a, b] = [fast_part * (fast * time).exp(), (-20.2 - fast_part) * (slow * time).exp()];
        [20.2 + a + b, 100.0 * (fast * a + slow * b)]
    }

    /// The steps until 500, and the greatest error at `samples` even dates.
    pub fn run(ode: Ode<Self, 2>, samples: u64) -> (u64, f64) {
        let (mut sim, mut worst) = (Simulation::new(ode), 0.0_f64);
        for date in (1..=samples).map(|sample| Time::secs(500) * sample / samples) {
            sim.run_until(date).unwrap();
            let mut exact = Self::exact(date.as_secs_f64()).into_iter();
            sim.part().observe("state").unwrap().for_each_leaf(|_, found| {
                worst = worst.max((found.as_f64().unwrap() - exact.next().unwrap()).abs());
            });
        }
        (sim.model().steps(), worst)
    }
}

/// A front that is carried along a row of cells, and kept sharp by a reaction.
#[derive(Clone, Debug)]
pub struct Advection {
    pub cells: usize,
}

impl SparseSystem for Advection {
    #[inline(always)]
    fn derivative(&self, cell: usize, _: &Moment, state: &SparseState) -> f64 {
        let (before, own) = (if cell == 0 { 1.0 } else { state.get(cell - 1) }, state.get(cell));
        self.cells as f64 * (before - own) - 1000.0 * own * (own - 0.5) * (own - 1.0)
    }

    fn dependencies(&self, cell: usize) -> impl IntoIterator<Item = usize> {
        cell.checked_sub(1)
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::rising(self.cells - 1, 0.5)]
    }
}

impl Advection {
    pub fn start(&self) -> Vec<f64> {
        (0..self.cells).map(|cell| f64::from(cell < self.cells / 3)).collect()
    }
}

/// A pulse that runs through a chain of logical inverters.
#[derive(Clone, Debug)]
pub struct Inverters {
    pub stages: usize,
}

impl SparseSystem for Inverters {
    fn derivative(&self, stage: usize, time: &Moment, state: &SparseState) -> f64 {
        let input = match stage {
            0 => (time.secs() - 5.0).min(2.5 * (17.0 - time.secs())).clamp(0.0, 5.0),
            _ => state.get(stage - 1),
        };
        let (own, square) = (state.get(stage), |volts: f64| volts.max(0.0).powi(2));
        5.0 - own - 100.0 * (square(input - 1.0) - square(input - own - 1.0))
    }

    fn dependencies(&self, stage: usize) -> impl IntoIterator<Item = usize> {
        stage.checked_sub(1)
    }

    fn next_break(&self, now: Time) -> Time {
        [5, 10, 15, 17].map(Time::secs).into_iter().find(|&date| date > now).unwrap_or(Time::NEVER)
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::rising(self.stages - 1, 2.5), Threshold::falling(self.stages - 1, 2.5)]
    }
}

impl Inverters {
    /// At rest: high and low by turns.
    pub fn start(&self) -> Vec<f64> {
        let low = (801.0 - 639_601.0_f64.sqrt()) / 200.0;
        (0..self.stages).map(|stage| if stage % 2 == 0 { 5.0 } else { low }).collect()
    }
}
