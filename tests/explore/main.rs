//! Finite Forkable DEVS: the checker, the explorer and its answers.

mod brute_force;
mod catalogue;
mod checker;
mod edges;
#[path = "../../examples/traffic_light.rs"]
#[allow(dead_code, reason = "its `main`")]
mod example;
mod light;
mod merging;
mod random;
mod wording;

#[test]
fn the_compiler_holds_a_forkable_model_to_its_promise() {
    trybuild::TestCases::new().compile_fail("tests/explore/ui/*.rs");
}
