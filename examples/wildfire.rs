//! A fire spreads through a patchy forest, faster with the wind: a cell space.
//!
//! ```text
//! cargo run --release --example wildfire -- run --out fire.csv --report fire.html
//! ```

use std::process::ExitCode;

use devs::lab::BuildContext;
use devs::models::cells::{CellSpace, Grid, InertialCell, Neighbourhood, Neighbours, Rule};
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Ground {
    Bare,
    Trees,
    Burning,
    Ash,
}

#[derive(Clone, Copy, Debug)]
struct Spread {
    /// The time to catch fire from the north, the west, the east and the south.
    catch: [Time; 4],
}

impl Rule for Spread {
    type State = Ground;

    fn next(&self, &ground: &Ground, neighbours: Neighbours<Ground>) -> (Ground, Time) {
        let burning = (0..4).filter(|&slot| neighbours.get(slot) == Some(&Ground::Burning));
        match (ground, burning.map(|slot| self.catch[slot]).min()) {
            (Ground::Trees, Some(delay)) => (Ground::Burning, delay),
            (Ground::Burning, _) => (Ground::Ash, Time::secs(6)),
            _ => (ground, Time::NEVER),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    side: usize,
    /// The share of the ground that has trees.
    density: f64,
    /// From the west: 0 for none, up to 0.8.
    wind: f64,
    /// Which forest is planted; by default one for each seed.
    forest: Option<u64>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { side: 80, density: 0.72, wind: 0.5, forest: None }
    }
}

fn forest(
    parameters: Parameters,
    run: &BuildContext,
) -> Result<CellSpace<InertialCell<Spread>>, &'static str> {
    let Parameters { side, density, wind, forest } = parameters;
    if !(1..=3000).contains(&side)
        || !(0.0..=1.0).contains(&density)
        || !(0.0..=0.8).contains(&wind)
    {
        return Err("the side is 1 to 3,000, the density 0 to 1, and the wind 0 to 0.8");
    }
    let mut rng = SmallRng::seed_from_u64(forest.unwrap_or(run.seed()));
    let trees: Vec<_> = (0..side * side).map(|_| rng.random_bool(density)).collect();
    let catch = [1.0, 1.0 + wind, 1.0 - wind, 1.0].map(|speed| Time::from_secs_f64(1.0 / speed));
    let grid = Grid::bounded([side, side], Neighbourhood::von_neumann(1));
    Ok(CellSpace::inertial(grid, Spread { catch }, move |[x, y]| {
        if x.abs_diff(side / 4) <= 1 && y.abs_diff(side / 2) <= 1 {
            Ground::Burning
        } else if x > 0 && trees[x + y * side] {
            Ground::Trees
        } else {
            Ground::Bare
        }
    }))
}

fn main() -> ExitCode {
    devs::lab::program!(forest).about("A fire in a patchy forest").by_default(["run"]).main()
}
