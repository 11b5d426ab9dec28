//! The search for a minimum on the unit cube: a particle swarm, then Nelder–Mead from its best.
//!
//! Neither needs a gradient, and the swarm copes with whole numbers and with choices from a list.

use std::borrow::Borrow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use argmin::core::{CostFunction, Error, Executor, SyncAlias};
use argmin::solver::neldermead::NelderMead;
use argmin::solver::particleswarm::ParticleSwarm;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

pub(super) type Point = Vec<f64>;

/// It is `Send` for the sake of argmin, whose feature `rayon` any other crate may turn on.
pub(super) trait Objective: Send {
    /// A point that cannot be afforded, or that fails, costs `f64::MAX`.
    fn costs(&mut self, points: &[&Point]) -> Vec<f64>;

    /// How many more new points can be afforded.
    fn left(&self) -> u64;
}

/// Spends the objective's budget. The objective keeps what it learns.
pub(super) fn minimize(
    objective: &mut dyn Objective,
    dimensions: usize,
    seed: u64,
) -> crate::error::Result<()> {
    rounds(objective, dimensions, seed)
        .map_err(|error| crate::Error::model(error).at("the optimiser failed"))
}

fn rounds(objective: &mut dyn Objective, dimensions: usize, seed: u64) -> Result<(), Error> {
    let shared = Mutex::new(SearchShare { objective, best: (f64::MAX, vec![0.5; dimensions]) });
    let left = || lock(&shared).objective.left();
    // A point met twice is free, so on a coarse grid one round may leave much of the budget.
    let mut idle_rounds = 0;
    for round in 0_u64.. {
        let budget = left();
        if budget == 0 || idle_rounds == 10 {
            break;
        }
        let explore = (budget / 2).max(1);
        let particles = (explore / 3).clamp(3, 10 + 2 * dimensions as u64);
        let cube = (vec![0.0; dimensions], vec![1.0; dimensions]);
        let swarm = ParticleSwarm::new(cube, particles as usize)
            .with_rng_generator(Xoshiro256PlusPlus::seed_from_u64(seed.wrapping_add(round)));
        let generations = (explore / particles).saturating_sub(1);
        Executor::new(Cost(&shared), swarm).configure(|run| run.max_iters(generations)).run()?;

        let simplex = NelderMead::new(simplex(&lock(&shared).best.1)).with_sd_tolerance(0.0)?;
        Executor::new(Cost(&shared), simplex)
            .configure(|run| run.max_iters(left().min(500)))
            .run()?;
        idle_rounds = if left() == budget { idle_rounds + 1 } else { 0 };
    }
    Ok(())
}

/// `centre`, and a step from it towards the middle along each axis.
fn simplex(centre: &Point) -> Vec<Point> {
    let step = |axis: usize| {
        let mut corner = centre.clone();
        corner[axis] += 0.1_f64.copysign(0.5 - corner[axis]);
        corner
    };
    std::iter::once(centre.clone()).chain((0..centre.len()).map(step)).collect()
}

struct SearchShare<'a> {
    objective: &'a mut dyn Objective,
    best: (f64, Point),
}

struct Cost<'s, 'a>(&'s Mutex<SearchShare<'a>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl CostFunction for Cost<'_, '_> {
    type Param = Point;
    type Output = f64;

    fn cost(&self, point: &Point) -> Result<f64, Error> {
        Ok(self.bulk_cost(&[point])?[0])
    }

    // A whole generation at once, so that its runs share the cores.
    fn bulk_cost<P: Borrow<Point> + SyncAlias>(&self, points: &[P]) -> Result<Vec<f64>, Error> {
        let points: Vec<&Point> = points.iter().map(Borrow::borrow).collect();
        let mut shared = lock(self.0);
        let costs = shared.objective.costs(&points);
        for (&cost, point) in costs.iter().zip(points) {
            if cost < shared.best.0 {
                shared.best = (cost, point.iter().map(|x| x.clamp(0.0, 1.0)).collect());
            }
        }
        Ok(costs)
    }
}
