//! Finite Forkable DEVS: the checker, the explorer and its answers.

mod brute_force;
mod catalogue;
mod checker;
mod checker_brute_force;
mod crowds;
mod edges;
#[path = "../../examples/traffic_light/model.rs"]
mod example;
mod light;
mod merging;
mod random;
mod verify;
mod wording;

#[test]
fn the_compiler_holds_a_forkable_model_to_its_promise() {
    trybuild::TestCases::new().compile_fail("tests/explore/ui/*.rs");
}
