//! The verifier.

mod brute_force;
mod choices;
mod findings;
mod growth;
mod halted_cycles;
mod large_searches;
mod limits;
mod observations;
mod parts;
mod players;
mod protocols;
#[cfg(feature = "serde")]
mod replays;
mod ties;
mod timelocks;
mod witnesses;

use devs::prelude::*;
use devs::verify::{Mode, Verifier};
use devs::{Forkable, StateEq};

const MODES: [Mode; 3] = [Mode::Parallel, Mode::Classic, Mode::AnyOrder];

fn verifier<'a, M: Model<State: Clone + StateEq> + Forkable>(
    model: M,
    mode: Mode,
) -> Verifier<'a, M> {
    match mode {
        Mode::Parallel => Verifier::new(model),
        Mode::Classic => Verifier::new(model).settings(Settings::default().classic()),
        _ => Verifier::new(model).any_order(),
    }
}

fn secs(least: u64, most: u64) -> std::ops::RangeInclusive<Time> {
    Time::secs(least)..=Time::secs(most)
}
