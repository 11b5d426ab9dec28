//! A study's folder gives back what its runs measured, or says why it cannot.

use std::fs;

use crate::support::{Desk, ROOT, Ran};

const TICKS: &str = "until = 10\n[metrics]\nticks = \"count(tick)\"\n";
const NOISY: &str =
    "until = 1\nreplicas = 300\n[set]\nnoise = 1\n[metrics]\nh = \"last(height)\"\n";

/// The text with another third decimal in the first fraction of its fourth line.
fn with_another_digit(text: &str) -> String {
    let start = text.match_indices('\n').nth(2).unwrap().0;
    let at = start + text[start..].find('.').unwrap() + 3;
    let digit = if &text[at..=at] == "1" { "2" } else { "1" };
    [&text[..at], digit, &text[at + 1..]].concat()
}

#[test]
fn a_changed_table_is_noticed_whichever_run_read_it() {
    for changed in ["a.csv", "b.csv"] {
        let plan = format!("{TICKS}[factors]\ntable = [\"a.csv\", \"b.csv\"]");
        let desk = Desk::with("plan.toml", plan);
        ["a.csv", "b.csv"].iter().for_each(|name| desk.write(name, "period\n1\n"));
        let first = desk.run("flaky sweep plan.toml").ok();
        assert_eq!(desk.run("flaky sweep plan.toml").ok(), first);
        desk.write(changed, "period\n5\n");
        desk.run("flaky sweep plan.toml --same-model").refuses(&[changed, "--fresh"]);
        desk.run("flaky sweep plan.toml --fresh").ok();
        assert!(desk.column("plan.results/runs.csv", "ticks").contains(&"2".into()));
    }
}

#[test]
fn a_table_that_is_read_before_the_program_is_made_is_noticed_too() {
    let desk = Desk::with("plan.toml", TICKS);
    desk.write("early.csv", "x,y\n1,1\n");
    desk.run("early sweep plan.toml").ok();
    desk.write("early.csv", "x,y\n1,2\n");
    desk.run("early sweep plan.toml").refuses(&["early.csv", "--fresh"]);
}

#[test]
fn a_table_is_found_beside_the_plan_and_its_notes_come_once() {
    let desk = Desk::new();
    fs::create_dir(desk.path("plans")).unwrap();
    desk.write("plans/plan.toml", format!("replicas = 5\n{TICKS}[set]\ntable = \"t.csv\""));
    desk.write("plans/t.csv", "period,colour\n2,red\n");
    let ran = desk.run("flaky sweep plans/plan.toml");
    assert_eq!(ran.err.matches("`colour`").count(), 1, "{}", ran.err);
    assert_eq!(desk.column("plan.results/summary.csv", "mean"), ["5"]);

    let failed = desk.run("flaky sweep plans/plan.toml --fresh --set fault=escape --warmup 1");
    let repeat = failed.err.trim_end().rsplit_once("alone: ").unwrap().1;
    assert!(repeat.contains("--warmup=1 --set=table=plans/t.csv"), "{repeat}");
    desk.run(&format!("flaky {repeat}")).fails(1, &["at date 2", "\\u{1b}[2Jgone"]);

    desk.write("t.csv", "period\n5\n");
    let ran = desk.run("flaky sweep plans/plan.toml --fresh");
    assert!(ran.err.contains("t.csv is read from the working directory"), "{}", ran.err);
    assert_eq!(desk.column("plan.results/summary.csv", "mean"), ["2"]);
}

#[test]
fn a_changed_digit_in_the_finished_runs_is_refused() {
    let desk = Desk::with("plan.toml", NOISY);
    desk.run("bowl sweep plan.toml --out out").ok();
    desk.write("out/runs.csv", with_another_digit(&desk.read("out/runs.csv")));
    desk.run("bowl sweep plan.toml --out out").refuses(&["runs.csv", "changed", "--fresh"]);
}

#[test]
#[cfg(unix)]
fn a_changed_digit_in_the_unfinished_runs_has_them_made_again() {
    let (desk, journal) = (Desk::with("plan.toml", NOISY), "out/runs.unfinished.csv");
    desk.run("bowl sweep plan.toml --out whole").ok();
    desk.run_after("trap '' XFSZ; ulimit -f 8", "bowl sweep plan.toml --out out").fails(1, &[]);
    desk.write(journal, with_another_digit(&desk.read(journal)));
    let ran = desk.run("bowl sweep plan.toml --out out");
    assert!(ran.err.contains("damaged") && ran.err.contains("of which 2 were"), "{}", ran.err);
    assert_eq!(desk.files("out"), desk.files("whole"));
}

#[test]
fn fresh_recovers_from_any_damage_to_the_manifest() {
    let desk = Desk::with("plan.toml", TICKS);
    desk.run("bowl sweep plan.toml --out out").ok();
    let (files, manifest) = (desk.files("out"), desk.read("out/manifest.json"));
    let later = manifest.replace("\"version\": 2", "\"version\": 3");
    for damaged in [Some(&manifest[..50]), Some(""), Some("\0\0\0"), None, Some(&later)] {
        match damaged {
            Some(text) => desk.write("out/manifest.json", text),
            None => fs::remove_file(desk.path("out/manifest.json")).unwrap(),
        }
        desk.run("bowl sweep plan.toml --out out").refuses(&["--fresh"]);
        desk.run("bowl sweep plan.toml --out out --fresh").ok();
        assert_eq!(desk.files("out"), files);
    }
    desk.write("out/manifest.json", "{\"name\": \"a web app\"}");
    desk.run("bowl sweep plan.toml --out out --fresh").refuses(&["no study wrote"]);
}

#[test]
fn a_result_replaces_nothing_that_is_read_or_stored() {
    let desk = Desk::with("plan.toml", format!("scenarios = \"rows.csv\"\n{TICKS}"));
    let files = [
        ("rows.csv", "table,input\na.csv,\nb.csv,in\n"),
        ("a.csv", "period\n1\n"),
        ("b.csv", "period\n2\n"),
        ("in", ""),
    ];
    files.iter().for_each(|(name, text)| desk.write(name, text));
    for name in ["rows.csv", "a.csv", "b.csv", "in", "plan.toml", "plan.results/runs.csv"] {
        desk.run(&format!("flaky sweep plan.toml --report {name}")).refuses(&[name, "overwritten"]);
    }
    desk.run("flaky run --until 1 --set table=a.csv --out a.csv").refuses(&["overwritten"]);
    files.iter().for_each(|(name, text)| assert_eq!(desk.read(name), *text));
}

/// An unfinished study of version 1, which had one default metric fewer than there are now.
#[test]
fn a_study_of_version_1_keeps_its_metrics_and_is_compared_on_the_keys_that_it_has() {
    let (desk, released) = (Desk::new(), format!("{ROOT}/tests/lab/released"));
    let case = format!("{released}/d1c6c86/study-unfinished-defaults");
    let sources = [format!("{released}/inputs/."), format!("{case}/before/.")];
    Ran::of(desk.tool("cp").arg("-R").args(sources).arg(".")).ok();
    let (manifest, journal) =
        ("defaults.results/manifest.json", "defaults.results/runs.unfinished.csv");
    let mut stored: serde_json::Value = serde_json::from_str(&desk.read(manifest)).unwrap();
    let dropped = stored["metrics"].as_array_mut().unwrap().remove(0);
    stored.as_object_mut().unwrap().remove("confidence").unwrap();
    desk.write(manifest, stored.to_string());
    let without = |table: String| {
        let column = table.split([',', '\n']).position(|name| dropped["name"] == name).unwrap();
        let row = |line: &str| {
            let mut cells: Vec<_> = line.split(',').collect();
            cells.remove(column);
            cells.join(",") + "\n"
        };
        table.lines().map(row).collect::<String>()
    };
    desk.write(journal, without(desk.read(journal)));

    let sweep = |flags| desk.run(&format!("released_program shop sweep defaults.toml {flags}"));
    sweep("").refuses(&["another build"]);
    sweep("--same-model --seed 77").refuses(&["`seed` differs"]);
    assert!(sweep("--same-model").err.contains("of which 2 were already"));
    let whole = fs::read_to_string(format!("{case}/after/defaults.results/runs.csv")).unwrap();
    assert_eq!(desk.read("defaults.results/runs.csv"), without(whole));
    sweep("").ok();
}
