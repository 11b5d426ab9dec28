//! Finite Forkable DEVS: the checker, the explorer and its answers.

mod brute_force;
mod catalogue;
mod checker;
mod checker_brute_force;
mod crowds;
mod edges;
mod equal_states;
mod exact_inputs;
#[path = "../../examples/traffic_light/model.rs"]
mod example;
mod light;
mod merging;
mod random;
mod verify;
mod wording;
