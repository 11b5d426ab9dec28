//! `explore`, from a file to its answers and back to `run`.

use serde_json::{Value, json};

use crate::support::{Desk, Ran, sample};

const LIGHT: &str = "traffic_light explore in.csv --until 100";
const GOOD_PARTS_PASS: &str = "not emits reject.good == true";

fn presses() -> Desk {
    Desk::with("in.csv", sample("presses.csv"))
}

fn check(desk: &Desk, line: &str, statement: &str) -> Ran {
    Ran::of(desk.command(line).args(["--check", statement]))
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn every_way_to_write_an_interval_gives_the_same_results() {
    let expected = presses().run(LIGHT).ok();
    assert!(expected.contains("If press#2 − press#1 < 65"), "{expected}");
    for file in [
        "time\n[5, 6]\n[70, 71]\n",
        "time,port\n5.5±0.5,press\n70.5+-0.5,press\n",
        "earliest;latest\n5,0;6\n70;71,0\n",
        "5..6\n70.5 ± 0.5 press\n",
    ] {
        assert_eq!(Desk::with("in.csv", file).run(LIGHT).ok(), expected, "{file}");
    }
    presses().run("traffic_light run in.csv --until 100").refuses(&["uncertain", "`explore`"]);
}

#[test]
fn the_exit_status_is_zero_only_if_every_statement_always_holds() {
    let desk = presses();
    for (statement, verdict, status) in [
        ("colour == white at 80", "always", 0),
        ("colour != white in 91..100", "always", 0),
        ("colour == white at 73", "sometimes", 3),
        ("colour == white at 95", "never", 3),
        ("ever colour == white in 70..76", "always", 0),
        ("emits turn == red in 85..86", "sometimes", 3),
        ("not emits turn in 27..69", "always", 0),
    ] {
        let ran = check(&desk, LIGHT, statement);
        assert!(ran.out.contains(&format!("`{statement}`: {verdict}\n")), "{ran:?}");
        assert_eq!((ran.status, &*ran.err), (Some(status), ""));
    }
}

#[test]
fn a_statement_that_cannot_mean_what_was_meant_does_not_pass_in_silence() {
    let desk = presses();
    check(&desk, LIGHT, "color == red").refuses(&["--check", "colour"]);
    check(&desk, LIGHT, "not emits trun").refuses(&["did you mean `turn`"]);
    check(&desk, LIGHT, "not emits turn.hue == red").refuses(&["no field `hue`"]);
    check(&desk, LIGHT, "colour < 3").refuses(&["`red` cannot be compared"]);
    check(&desk, LIGHT, "colour == red at 120").refuses(&["the run ends at 100"]);
    check(&desk, LIGHT, "colour == red or colour == white").refuses(&["one comparison"]);
    check(&desk, LIGHT, "colour").refuses(&["VIEW == VALUE"]);
    check(&desk, LIGHT, "colour != whte").refuses(&["`white`"]);
    assert!(check(&desk, LIGHT, "colour != blue").err.contains("spelled right"));
}

#[test]
fn a_good_part_can_be_rejected_and_only_a_better_nest_sensor_settles_it() {
    let desk = Desk::with("in.csv", sample("parts.csv"));
    let ran =
        check(&desk, "inspection explore in.csv --format json --witnesses w", GOOD_PARTS_PASS);
    let blame = &parse(&ran.out)["checks"][0]["blame"];
    assert_eq!((ran.status, &blame["causes"]), (Some(3), &json!(["nest#1"])));
    // The third verdict is due at nest#1 + 6 = 9, and the gate waits until 9.15 at the soonest.
    let by_port =
        json!({"entry": {"margin": 0.05, "needed": null}, "nest": {"margin": 0.3, "needed": 0.15}});
    assert_eq!(blame["by_port"], by_port);
    assert!(desk.run("inspection run w/check-1-fails.csv").ok().contains("reject,3,true"));
    assert!(desk.run("inspection run w/check-1-holds.csv").ok().contains("pass,3,true"));
    for (margin, status) in [("±0.15,", 0), ("±0.150000001,", 3)] {
        desk.write("in.csv", sample("parts.csv").replace("±0.3,", margin));
        assert_eq!(check(&desk, "inspection explore in.csv", GOOD_PARTS_PASS).status, Some(status));
    }
}

#[test]
fn a_witness_keeps_the_payloads_of_any_form_of_file() {
    for (file, options) in [
        ("time,id,size,name\n1.125..1.625,1,2.5,\"a, \"\"b\"\"\"\n", ""),
        ("id;latest;size;name;earliest\n1;1,625;2,5;\"a, \"\"b\"\"\";1,125\n", ""),
        ("1.375 ± 0.25 put 1 2.5 \"a, \"\"b\"\"\"\n", ""),
        ("time\tid\tsize\tname\n11.125..11.625\t1\t2.5\t\"a, \"\"b\"\"\"\n", "--origin 10"),
    ] {
        let desk = Desk::with("in.csv", file);
        desk.run(&format!("scale explore in.csv --histories 1 --witnesses w {options}")).ok();
        let replayed = desk.run("scale run w/history-1.csv").ok();
        assert_eq!(
            replayed, "time,port,id,size,name\n1.375,got,1,2.5,\"a, \"\"b\"\"\"\n",
            "{file}"
        );
    }
}

#[test]
fn json_gives_the_bands_and_the_histories() {
    let found = parse(&presses().run(&format!("{LIGHT} --format json --states")).ok());
    assert_eq!((&found["version"], &found["history_count"]), (&json!(1), &json!(3)));
    assert_eq!((&found["exhaustive"], &found["inputs"][1]["line"]), (&json!(true), &json!(3)));
    let band = json!({
        "first": 10, "last": 10.999999999, "certain": false, "values": ["red", "white"], "absent": false
    });
    assert_eq!(found["views"][0]["bands"][1], band);
    assert_eq!(found["sequences"].as_array().unwrap().len(), 2);
    let history = &found["histories"][0];
    assert_eq!(history["condition"]["text"], "press#2 − press#1 < 65");
    assert_eq!(history["events"][0]["state"], "Light { colour: Red }");
}

#[test]
fn the_timeline_and_the_report_mark_each_uncertain_band() {
    let desk = presses();
    desk.run(&format!("{LIGHT} --svg t.svg --report r.html")).ok();
    assert_eq!(desk.run(&format!("{LIGHT} --format svg")).ok(), desk.read("t.svg"));
    for file in ["t.svg", "r.html"] {
        assert_eq!(desk.read(file).matches("class=\"uncertain\"").count(), 4);
        assert!(desk.read(file).contains("colour in [10, 11): red or white"));
    }
    assert!(desk.read("r.html").contains("press#2 − press#1 &lt; 65"));
}

#[test]
fn a_model_that_is_not_forkable_is_told_why_and_can_be_sampled() {
    let desk = Desk::with("in.csv", "time,service\n1..2,3\n4..6,1\n");
    let refusal = ["`Clerk` (at `clerks[0]`)", "not forkable", "--samples"];
    desk.run("checkout explore in.csv").refuses(&refusal);
    let ran = check(&desk, "checkout explore in.csv --samples 50", "emits depart");
    assert_eq!(ran.status, Some(4));
    assert!(ran.out.contains("50 sampled runs") && ran.out.contains("Not exhaustive"), "{ran:?}");
}

#[test]
fn a_model_without_equality_runs_unmerged_and_says_so() {
    let desk = Desk::with("in.csv", "1..3 1 1.5 a\n2..4 2 1 b\n");
    let ran = check(&desk, "scale explore in.csv", "total <= 2.5").ok();
    assert!(ran.contains("3 histories") && ran.contains("not merged"), "{ran}");
    assert!(!presses().run(LIGHT).ok().contains("not merged"));
}

#[test]
fn a_failure_comes_with_a_file_that_makes_it_happen() {
    let desk = Desk::with("in.csv", "1..3 1 1 a\n5..7 2 1 b\n");
    desk.run("scale explore in.csv --witnesses w").fails(1, &["too late", "put#2 = 7"]);
    desk.run("scale run w/failure.csv").fails(1, &["failed at date 7: too late"]);
}

#[test]
fn a_limit_is_an_error_after_the_results_up_to_its_date() {
    let desk = presses();
    let ran = check(&desk, &format!("{LIGHT} --max-branches 1"), "colour == red at 3");
    let ran = ran.fails(1, &["stopped at date 70", "--max-branches"]);
    assert!(ran.out.contains("Incomplete") && ran.out.contains("[26, 70)"), "{ran:?}");
    assert!(ran.out.starts_with("Check `colour == red at 3`: always"), "{ran:?}");
    desk.run("traffic_light explore in.csv --max-steps 1000").fails(1, &["`--until`"]);
}
