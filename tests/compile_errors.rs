//! Each mistake that a modeller can make, with the message that the compiler gives for it.

#[test]
fn each_mistake_is_reported_on_its_own_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
