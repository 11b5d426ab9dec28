//! `describe` and `graph`.

use serde_json::json;

use crate::support::{Desk, ROOT, Ran, USED};

#[test]
fn describe_lists_the_tree_the_observations_and_the_parameters() {
    insta::assert_snapshot!(Desk::new().run("checkout describe --set clerks=3").ok());
}

#[test]
fn describe_writes_json() {
    let text = Desk::new().run("checkout describe --json --set clerks=3").ok();
    let description: serde_json::Value = serde_json::from_str(&text).unwrap();
    let clerks = &description["model"]["components"][1];
    assert_eq!((&clerks["type"], &clerks["members"]), (&json!("Clerk"), &json!(3)));
    assert_eq!(clerks["inputs"], json!([{ "name": "arrive", "type": "Customer" }]));
    assert_eq!(description["observations"], json!(["clerks[*].waiting"]));
    assert_eq!(description["parameters"][0], json!({ "name": "clerks", "default": 1 }));
}

#[test]
fn no_example_has_a_warning() {
    for example in USED.iter().filter(|name| **name != "released_program") {
        // Some read their tables from the repository.
        let (desk, words) = (Desk::new(), Desk::words(example));
        let text = Ran::of(desk.tool(&words[0]).arg("describe").current_dir(ROOT)).ok();
        assert!(!text.contains("Warnings:"), "{example}: {text}");
    }
}

#[test]
fn describe_lists_a_component_with_no_input_wired() {
    let cause = "no coupling leads to any of its inputs";
    let text = Desk::new().run("unwired describe").ok();
    assert!(text.ends_with(&format!("Warnings:\n  forgotten  {cause}\n")), "{text}");
    let text = Desk::new().run("unwired describe --json").ok();
    let description: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(description["warnings"], json!([{ "path": "forgotten", "message": cause }]));
}

#[test]
fn a_trace_shows_requests_only_when_asked_to() {
    let run = |flags| Desk::new().run(&format!("released_program kinds run --until 9 {flags}"));
    assert!(!run("--trace-out -").ok().contains(" asked "));
    let text = run("--trace-out - --trace-requests").ok();
    assert!(
        text.contains(" asked     has_seen: ") && text.contains(" answer    has_seen: "),
        "{text}"
    );
    run("--trace-out log.csv --trace-requests").fails(2, &["--trace-requests"]);
}

#[test]
fn a_collection_is_one_stack_and_each_kind_of_coupling_has_its_own_arrow() {
    let graph = |format| {
        Desk::new().run(&format!("checkout graph --set clerks=500 --format {format}")).ok()
    };
    insta::assert_snapshot!(graph("dot") + "\n" + &graph("mermaid"));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_graphs() {
    for (model, edges) in [("checkout", 4), ("panel", 6)] {
        let desk = Desk::new();
        desk.run(&format!("{model} graph --out model.dot")).ok();
        let ran = Ran::of(desk.tool("dot").args(["-Tsvg", "model.dot"]));
        assert_eq!(ran.err, "");
        assert_eq!(ran.ok().matches("class=\"edge\"").count(), edges);
    }
}

#[test]
fn the_members_of_a_collection_that_starts_empty_are_described_reported_and_measured() {
    let desk = Desk::with("plan.toml", "until = 3");
    for command in ["passing describe", "passing describe --json"] {
        assert!(desk.run(command).ok().contains("guests[*].prize"), "{command}");
    }
    desk.run("passing run --until 3 --report page.html").ok();
    assert!(desk.read("page.html").contains("<td>guests[1].prize</td>"));
    desk.run("passing sweep plan.toml --out out").ok();
    assert_eq!(desk.column("out/runs.csv", "guests[*].prize"), ["1"]);
}
