//! The command `verify`, its witnesses, and the checks that it shares with `explore`.

use serde_json::Value;

use crate::support::{Desk, Ran, sample};

fn check(desk: &Desk, line: &str, checks: &[&str]) -> Ran {
    Ran::of(desk.command(line).args(checks.iter().flat_map(|check| ["--check", check])))
}

#[test]
fn each_protocol_holds_and_its_broken_form_replays() {
    for (model, statement, view, wrong) in [
        ("fischer", "always count(processes[*].inside) <= 1", "processes[*].inside", ("true", 2)),
        ("train_gate", "never sum(trains[*].crossing) > 1", "trains[*].crossing", ("true", 2)),
        (
            "csma_cd",
            "never count(stations[*].sending) > 1 and max(stations[*].established) > 0",
            "stations[*].sending",
            ("true", 2),
        ),
        ("alternating_bit", "always receiver.in_order", "receiver.in_order", ("false", 1)),
    ] {
        let desk = Desk::new();
        let text =
            check(&desk, &format!("{model} verify --any-order"), &[statement, "never rests"]).ok();
        assert!(text.starts_with(&format!("holds: {statement}\nholds: never rests\n")), "{text}");
        let line =
            format!("{model} verify --any-order --set broken=true --witnesses w --report r.html");
        let ran = check(&desk, &line, &[statement]);
        assert!(ran.status == Some(3) && ran.out.starts_with("fails: "), "{ran:?}");
        assert!(desk.read("r.html").contains("<circle"));

        desk.run(&format!(
            "{model} run --witness w/check-1.json --view {view} --on finish -o v.csv"
        ))
        .ok();
        let values = desk.column("v.csv", "value");
        assert_eq!(values.iter().filter(|value| *value == wrong.0).count(), wrong.1, "{model}");
    }
}

#[test]
fn a_witness_has_its_inputs_and_the_json_has_the_times() {
    let desk = Desk::with("presses.csv", sample("presses.csv"));
    let mut command = desk.command("traffic_light verify presses.csv --witnesses w --format json");
    let text = Ran::of(command.args(["--time-between", "turn == white", "turn == red"])).ok();
    let found: Value = serde_json::from_str(&text).unwrap();
    let times = &found["times"][0];
    assert_eq!(
        (&found["mode"], times["least"].as_f64(), times["greatest"].as_f64()),
        (&"parallel".into(), Some(15.0), Some(16.0))
    );
    desk.run("traffic_light run --witness w/time-1-greatest.json -o out.csv").ok();
    assert_eq!(desk.column("out.csv", "time"), ["10", "25", "70", "86"]);
}

#[test]
fn a_witness_is_read_as_its_input_was() {
    let desk = Desk::with("in.csv", "time,port\n0.5..1,press\n");
    check(
        &desk,
        "traffic_light verify in.csv --unit min --witnesses w",
        &["never colour == white"],
    );
    assert!(desk.read("w/check-1.json").contains("\"min\""));
    desk.run("traffic_light run --witness w/check-1.json -o out.csv").ok();
    assert_eq!(desk.column("out.csv", "value"), ["white"]);
}

#[test]
fn a_check_that_does_not_fit_the_types_is_refused() {
    let desk = Desk::new();
    for (statement, part) in [
        ("never processes[0].phase == Insde", "did you mean `Inside`"),
        ("never processes[0].phase == \"Gone\"", "no variant `Gone`"),
        ("never processes[0].inside.deep", "no fields"),
        ("always processes[*].inside", "for each member"),
        ("always count(processes[0].inside) < 2", "`[*]`"),
        ("always write == 1", "is a port"),
        ("always processes[0].phase", "neither true nor false"),
        ("not (processes[0].inside and processes[1].inside)", "begins with"),
    ] {
        check(&desk, "fischer verify", &[statement]).refuses(&[part]);
    }
    for statement in ["colour != whyte", "never colour == whyte", "not emits turn == whyte"] {
        check(&desk, "traffic_light explore --until 100", &[statement]).refuses(&["white"]);
    }
    desk.run("queue verify").refuses(&["cannot be verified", "not forkable"]);
    desk.run("fischer explore --until 9").fails(1, &["`verify`"]);
}

#[test]
fn a_witness_that_does_not_fit_is_refused() {
    let desk = Desk::new();
    check(
        &desk,
        "fischer verify --any-order --set broken=true --witnesses w",
        &["always count(processes[*].inside) <= 1"],
    );
    let text = desk.read("w/check-1.json");
    desk.run("fischer run --witness w/check-1.json --set broken=false")
        .fails(1, &["the witness has the delay 10"]);
    desk.run("fischer run --witness w/check-1.json --set processes=1").refuses(&["processes[1]"]);
    desk.run("fischer run --witness w/check-1.json -o w/check-1.json").refuses(&["overwritten"]);
    for (changed, part) in [
        (text[..text.len() / 2].to_owned(), "no witness"),
        (text.replace("\"version\": 1", "\"version\": 2"), "version 2"),
        (text.replace("Fischer", "Other"), "`Other`"),
        (text.replace("any-order", "some"), "no mode"),
        (
            text.replace("\"reading\": []", "\"reading\": [[\"units\", \"min\"]]"),
            "no option `units`",
        ),
    ] {
        desk.write("changed.json", changed);
        desk.run("fischer run --witness changed.json").refuses(&[part]);
    }
    let wide =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    desk.write("wide.json", wide);
    desk.run("fischer run --witness wide.json").ok();
    desk.write("saved.json", format!("\u{feff}{}", text.replace('\n', "\r\n")));
    assert_eq!(
        desk.run("fischer run --witness saved.json").ok(),
        desk.run("fischer run --witness w/check-1.json").ok()
    );
}

#[test]
fn a_limit_leaves_open_only_what_is_undecided() {
    let desk = Desk::new();
    let line = "fischer verify --any-order --set processes=9 --max-memory 1";
    let ran = check(
        &desk,
        line,
        &["always count(processes[*].inside) <= 1", "possibly processes[0].phase == Writing"],
    );
    assert!(
        ran.status == Some(4)
            && ran.out.starts_with("open: always count(processes[*].inside) <= 1\nholds: possibly"),
        "{ran:?}"
    );

    let ran = check(
        &desk,
        "traffic_light explore --max-steps 20",
        &["always colour == red", "never colour == white and colour == red"],
    );
    assert!(
        ran.status == Some(3) && ran.out.starts_with("Check `always colour == red`: fails\n"),
        "{ran:?}"
    );
    assert!(
        ran.out.contains("no other check was decided") && !ran.out.contains("`never colour"),
        "{ran:?}"
    );
}

#[test]
fn explore_takes_expressions_and_tells_of_a_tie() {
    let desk = Desk::with("presses.csv", sample("presses.csv"));
    let line = "traffic_light explore presses.csv --until 100";
    let text = check(
        &desk,
        line,
        &["possibly colour == white in 70..71", "always colour == red or colour == white"],
    )
    .ok();
    assert!(text.starts_with("Check `possibly colour == white in 70..71`: sometimes"), "{text}");
    assert!(text.contains("Events can meet from date 70 on") && text.contains("`verify"), "{text}");
    assert_eq!(check(&desk, line, &["never colour == white at 72"]).status, Some(3));
}
