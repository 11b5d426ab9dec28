//! Foragers on a meadow. Each looks around, moves to the best grass and eats it. One that has eaten
//! well splits in two, and one that has not dies.

use devs::models::cells::{Grid, Neighbourhood};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// The unit of time is a day, and that of energy a patch of grown grass.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Parameters {
    /// The meadow is a torus of this many patches each way.
    pub side: usize,
    pub founders: usize,
    /// The time in which a bare patch grows back.
    pub regrowth: Time,
    /// The energy of a move, of which a forager makes about one a day.
    pub cost: f64,
    /// The energy at which a forager splits.
    pub split: f64,
    pub days: u64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { side: 20, founders: 5, regrowth: Time::secs(10), cost: 0.4, split: 2.0, days: 100 }
    }
}

/// Grass grows with no event: a question works out how high it stands.
#[atomic]
#[derive(Debug)]
pub struct Meadow {
    /// A forager grazes a patch.
    #[input]
    graze: (usize, usize),
    /// What that forager got.
    #[output]
    meal: (usize, f64),
    grid: Grid,
    regrowth: Time,
    /// The date at which each patch is full again.
    grown: Vec<Time>,
}

impl Meadow {
    fn height(&self, patch: usize, now: Time) -> f64 {
        1.0 - self.grown[patch].saturating_sub(now).as_secs_f64() / self.regrowth.as_secs_f64()
    }
}

#[atomic]
impl Atomic for Meadow {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for MeadowInput::Graze((forager, patch)) in bag {
            let meal = self.height(patch, cx.now());
            self.grown[patch] = cx.now() + self.regrowth;
            cx.send(MeadowOutput::Meal((forager, meal)));
        }
        Next::Keep
    }

    /// The patches next to `patch`, with their grass.
    #[request]
    fn around(&self, patch: usize, cx: &Cx<Self>) -> Vec<(usize, f64)> {
        self.grid.neighbours(patch).map(|next| (next, self.height(next, cx.now()))).collect()
    }

    /// The mean height of the grass.
    #[observe]
    fn grass(&self, cx: &Cx<Self>) -> f64 {
        (0..self.grown.len()).map(|patch| self.height(patch, cx.now())).sum::<f64>()
            / self.grown.len() as f64
    }
}

#[atomic]
#[derive(Clone, Debug)]
pub struct Forager {
    #[input]
    sight: Vec<(usize, f64)>,
    #[input]
    meal: f64,
    #[output]
    look: usize,
    #[output]
    graze: usize,
    /// A model is a value, so a forager can send its own offspring.
    #[output]
    offspring: Forager,
    #[output]
    die: (),
    patch: usize,
    energy: f64,
    cost: f64,
    split: f64,
}

fn rest(rng: &mut devs::RandomStream) -> Time {
    Time::from_secs_f64(rng.random_range(0.5..1.5))
}

#[atomic]
impl Atomic for Forager {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        rest(cx.rng())
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(if self.energy < self.cost {
            ForagerOutput::Die
        } else {
            ForagerOutput::Look(self.patch)
        });
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                ForagerInput::Sight(mut patches) => {
                    let best = patches.iter().map(|patch| patch.1).fold(0.0, f64::max);
                    patches.retain(|patch| patch.1 >= best);
                    self.patch = patches[cx.rng().random_range(0..patches.len())].0;
                    self.energy -= self.cost;
                    cx.send(ForagerOutput::Graze(self.patch));
                }
                ForagerInput::Meal(meal) => self.energy += meal,
            }
        }
        if self.energy >= self.split {
            self.energy /= 2.0;
            cx.send(ForagerOutput::Offspring(self.clone()));
        }
        Next::After(rest(cx.rng()))
    }

    #[observe]
    pub fn energy(&self) -> f64 {
        self.energy
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Count {
    pub alive: usize,
    pub born: usize,
    pub died: usize,
}

/// Reports every ten days, and ends the run.
#[atomic]
#[derive(Debug)]
pub struct Census {
    #[input]
    birth: (),
    #[input]
    death: (),
    #[output]
    report: Count,
    pub count: Count,
    days_left: u64,
}

#[atomic]
impl Atomic for Census {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(CensusOutput::Report(self.count));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let days = self.days_left.min(10);
        self.days_left -= days;
        if days == 0 {
            cx.stop();
            return Time::NEVER;
        }
        Time::secs(days)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        let Count { alive, born, died } = &mut self.count;
        for input in bag {
            match input {
                CensusInput::Birth => (*alive, *born) = (*alive + 1, *born + 1),
                CensusInput::Death => (*alive, *died) = (*alive - 1, *died + 1),
            }
        }
        Next::Keep
    }

    #[observe]
    fn alive(&self) -> usize {
        self.count.alive
    }
}

coupled! {
    pub struct World {
        #[output] census: Count,
        pub meadow: Meadow,
        pub foragers: Dynamic<Forager>,
        pub census: Census,
    }
    couplings {
        foragers[i].look -> meadow.around -> foragers[i].sight;
        foragers[i].graze(patch) -> meadow.graze((i, patch));
        meadow.meal((i, meal)) -> foragers[i].meal(meal);
        foragers[*].offspring -> foragers.add;
        foragers[i].die -> foragers.remove(i);
        foragers.added -> census.birth(());
        foragers.removed -> census.death(());
        census.report -> self.census;
    }
}

pub fn world(parameters: Parameters) -> Result<World, &'static str> {
    let Parameters { side, founders, regrowth, cost, split, days } = parameters;
    if !(3..=3000).contains(&side) || founders > 1_000_000 {
        return Err("a side is 3 to 3,000 patches, and there are at most 1,000,000 founders");
    }
    if regrowth == Time::ZERO || regrowth.is_never() || !(cost > 0.0 && split > 2.0 * cost) {
        return Err("regrowth must be finite and above zero, and split > 2 * cost > 0");
    }
    let grid = Grid::wrapped([side, side], Neighbourhood::moore(1));
    let patches = grid.cells();
    let founder =
        |nth| Forager { patch: nth * patches / founders, energy: split / 2.0, cost, split };
    Ok(World {
        meadow: Meadow { grid, regrowth, grown: vec![Time::ZERO; patches] },
        foragers: (0..founders).map(founder).collect(),
        census: Census { count: Count { alive: founders, ..Count::default() }, days_left: days },
    })
}
