//! Runs the four kinds of DEVStone: `cargo run --release --example devstone -- [WIDTH DEPTH]`.

mod model;

use devs::prelude::*;
use model::{Counts, DevStone, Hi, Ho, HoMod, Li};

fn report<M: DevStone>(kind: &str, width: usize, depth: usize) -> Result<(), devs::Error> {
    let mut sim = Simulation::new(M::new(width, depth));
    M::strike(&mut sim, Time::ZERO)?;
    let Counts { atomics, internals, externals, events } = M::counts(&sim);
    println!("{kind},{atomics},{internals},{externals},{events}");
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sizes: Result<Vec<usize>, _> = std::env::args().skip(1).map(|size| size.parse()).collect();
    let (width, depth) = match sizes.as_deref() {
        Ok([]) => (10, 10),
        Ok(&[width @ 1..=1000, depth @ 1..=1000]) => (width, depth),
        _ => return Err("give a width and a depth, each from 1 to 1000".into()),
    };
    println!("kind,atomics,internals,externals,events");
    report::<Li>("LI", width, depth)?;
    report::<Hi>("HI", width, depth)?;
    report::<Ho>("HO", width, depth)?;
    report::<HoMod>("HOmod", width, depth)?;
    Ok(())
}
