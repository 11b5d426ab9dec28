//! Each mistake that a modeller can make, with the message that the compiler gives for it.

use std::fs;
use std::path::Path;

#[test]
#[ignore = "it builds the library again, and the compiler's wording changes with its version"]
fn each_mistake_is_reported_on_its_own_token() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    cases.compile_fail("tests/explore/ui/*.rs");
}

/// The cases that hold several mistakes, with their number. Any other holds one.
const MISTAKES: &[(&str, usize)] = &[
    ("all_errors_in_one_pass", 4),
    ("answer_to_another_model", 4),
    ("bad_choice", 4),
    ("bad_forward", 9),
    ("bad_function", 6),
    ("bad_index", 4),
    ("bad_options", 3),
    ("bad_ports", 4),
    ("bad_select", 3),
    ("coupling_syntax", 6),
    ("field_declared_twice", 3),
    ("index_on_a_single_component", 2),
    ("keeps_the_elapsed_handle", 2),
    ("lock_in_generic_state", 2),
    ("lock_in_state", 2),
    ("methods_of_other_simulators", 7),
    ("missing_methods", 3),
    ("own_and_shared_ports", 2),
    ("payload_mismatch", 3),
    ("question_mismatch", 3),
    ("reads_the_clock", 4),
    ("request_changes_state", 3),
    ("self_in_an_expression", 2),
    ("smuggles_the_clock", 3),
    ("unknown_component", 4),
    ("unknown_function", 2),
    ("unknown_method", 3),
    ("unknown_port", 3),
    ("wrong_direction", 4),
    ("wrong_signatures", 5),
];

/// The cases where the compiler adds errors that no macro can stop, with their number.
const OF_THE_COMPILER: &[(&str, usize)] = &[
    ("advance_without_import", 1),
    ("impl_without_attribute", 1),
    ("impl_without_attribute_in_a_network", 3),
    ("input_without_mark", 1),
    ("output_without_mark", 1),
    ("timer_of_a_float", 1),
];

/// Each case's name, with the messages that the tests of compilation hold it to.
fn cases() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["tests/ui", "tests/explore/ui"].map(|folder| fs::read_dir(root.join(folder)));
    let paths = folders.into_iter().flat_map(Result::unwrap).map(|entry| entry.unwrap().path());
    let sources = paths.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
    let case = |path: std::path::PathBuf| {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        (name, fs::read_to_string(path.with_extension("stderr")).unwrap())
    };
    sources.map(case).collect()
}

#[test]
fn one_mistake_is_one_error() {
    let cases = cases();
    for (name, _) in MISTAKES.iter().chain(OF_THE_COMPILER) {
        assert!(cases.iter().any(|(case, _)| case == name), "there is no case {name}");
    }
    for (name, messages) in &cases {
        let listed =
            |table: &[(&str, usize)]| table.iter().find(|row| row.0 == name).map(|row| row.1);
        let expected = listed(MISTAKES).unwrap_or(1) + listed(OF_THE_COMPILER).unwrap_or(0);
        let errors = messages.lines().filter(|line| line.starts_with("error"));
        assert_eq!(errors.count(), expected, "{name}:\n{messages}");
    }
}

#[test]
fn each_error_is_shown_in_the_case_and_its_headline_names_nothing_hidden() {
    for (name, messages) in cases() {
        let lines: Vec<_> = messages.lines().collect();
        for pair in lines.windows(2).filter(|pair| pair[0].starts_with("error")) {
            assert!(pair[1].contains(&format!("ui/{name}.rs:")), "{name}: {pair:?}");
            assert!(!pair[0].contains("`__") && !pair[0].contains("support::"), "{name}: {pair:?}");
        }
    }
}
