//! Metrics, against a naive count over a run's messages and samples, and against closed forms.

use std::collections::BTreeMap;

use crate::support::{Desk, ROOT, Ran, Row, assert_near, deviation, mean, number};

const RUN: &str =
    "centre run --until 40000 --seed 3 --set agents=10 --set sites=2 --set extra=[0,1]";
const WARMUP: f64 = 2000.0;

fn measure(desk: &Desk, run: &str, formulas: &[&str]) -> Ran {
    Ran::of(desk.command(run).args(formulas.iter().map(|formula| format!("--metric={formula}"))))
}

/// The rows of `run --metric`.
fn measured(desk: &Desk, flags: &str, formulas: &[&str]) -> Vec<Row> {
    measure(desk, &format!("{RUN} --warmup {WARMUP} --out m.csv {flags}"), formulas).ok();
    desk.table("m.csv")
}

fn calls(desk: &Desk) -> Vec<Row> {
    desk.run(&format!("{RUN} --out calls.csv")).ok();
    desk.table("calls.csv").into_iter().filter(|call| number(call, "time") >= WARMUP).collect()
}

/// As numpy and R have it by default.
fn quantile(values: &[f64], level: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = level * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    low + (high - low) * place.fract()
}

#[track_caller]
fn check(desk: &Desk, cases: &[(&str, f64)]) {
    let rows = measured(desk, "", &cases.iter().map(|case| case.0).collect::<Vec<_>>());
    assert_eq!(rows.len(), cases.len());
    for (row, &(formula, expected)) in rows.iter().zip(cases) {
        let is_sketched = formula.contains("quantile") || formula.contains("median");
        assert_near(number(row, "value"), expected, if is_sketched { 1e-3 } else { 1e-9 }, formula);
    }
}

#[test]
fn statistics_of_messages_equal_a_naive_count() {
    let desk = Desk::new();
    let calls = calls(&desk);
    let of = |column: &str, wanted: &dyn Fn(&Row) -> bool| -> Vec<f64> {
        calls.iter().filter(|call| wanted(call)).map(|call| number(call, column)).collect()
    };
    let is_answered = |call: &Row| call["answered"] == "true";
    let (waits, talks) = (of("wait", &|_| true), of("talk", &is_answered));
    let (all, answered) = (calls.len() as f64, talks.len() as f64);
    assert!(answered > 2000.0 && answered < all);
    let quick = waits.iter().filter(|&&wait| wait <= 20.0).count() as f64 / all;
    let lost_vips = of("wait", &|call| call["class"] == "Vip" && !is_answered(call));
    let busy = |call: &Row| serde_json::from_str::<Vec<f64>>(&call["ahead"]).unwrap()[1];
    check(
        &desk,
        &[
            ("mean(done.wait)", mean(&waits)),
            ("sd(done.wait)", deviation(&waits)),
            ("quantile(done.wait, 0.9)", quantile(&waits, 0.9)),
            ("quantile(done.wait, 1)", quantile(&waits, 1.0)),
            ("quantile(20 - done.talk, 0.01)", 20.0 - quantile(&talks, 0.99)),
            ("median(done.talk)", quantile(&talks, 0.5)),
            (
                "median(done.wait where done.class == Vip and not done.answered)",
                quantile(&lost_vips, 0.5),
            ),
            ("mean(done.wait <= 20)", quick),
            ("mean(done.wait <= limit)", quick),
            ("mean(done.time - done.born)", mean(&waits)),
            (
                "sum(done.talk) / (until - warmup) / agents",
                talks.iter().sum::<f64>() / 38_000.0 / 10.0,
            ),
            (
                "max(done.wait where done.class == 'Vip' and done.talk == None)",
                quantile(&lost_vips, 1.0),
            ),
            ("mean(done.ahead[1])", mean(&calls.iter().map(busy).collect::<Vec<_>>())),
            ("mean(done.ahead.1)", mean(&calls.iter().map(busy).collect::<Vec<_>>())),
            ("mean(sites[*].done.wait)", mean(&waits)),
            ("count(sites[0].done) + count(sites[1].done)", all),
            ("all=count(done)", all),
            // A zero counts, and `false`, `None` and NaN do not.
            ("count(done.wait)", all),
            ("count(done.answered) / all", answered / all),
            ("count(done.talk)", answered),
            ("count(done.pace)", answered),
        ],
    );
}

/// Each value of a view's path, with the dates from and to which it held after the warm-up.
fn spans(desk: &Desk, path: &str) -> Vec<(f64, f64, f64)> {
    desk.run(&format!("{RUN} --view {path} --out view.csv")).ok();
    let rows = desk.table("view.csv");
    let ends = rows.iter().skip(1).map(|row| number(row, "time")).chain([40_000.0]);
    let span = |(row, end)| (number(row, "value"), number(row, "time").max(WARMUP), end);
    rows.iter().zip(ends).map(span).filter(|(_, from, to)| from < to).collect()
}

fn over_time(spans: &[(f64, f64, f64)], (start, end): (f64, f64), of: impl Fn(f64) -> f64) -> f64 {
    let area =
        spans.iter().map(|&(value, from, to)| of(value) * (to.min(end) - from.max(start)).max(0.0));
    area.sum::<f64>() / (end - start)
}

#[test]
fn statistics_of_observations_weigh_by_time() {
    let (desk, whole) = (Desk::new(), (WARMUP, 40_000.0));
    let (first, second) = (spans(&desk, "sites[0].busy"), spans(&desk, "sites[1].busy"));
    let (busy, other) = (over_time(&first, whole, |it| it), over_time(&second, whole, |it| it));
    let at_most = |limit: f64| over_time(&first, whole, |it| u8::from(it <= limit).into());
    let full = 1.0 - at_most(9.0);
    check(
        &desk,
        &[
            ("mean(sites[0].busy) / agents", busy / 10.0),
            ("mean(sites[1].busy) / (agents + extra[1])", other / 11.0),
            ("sd(sites[0].busy)", over_time(&first, whole, |it| (it - busy).powi(2)).sqrt()),
            (
                "quantile(sites[0].busy, 0.2)",
                (0..).map(f64::from).find(|&it| at_most(it) >= 0.2).unwrap(),
            ),
            ("mean(sites[0].busy == agents)", full),
            (
                "mean(sites[0].busy where sites[0].busy < agents)",
                (busy - 10.0 * full) / (1.0 - full),
            ),
            ("mean(sum(sites[*].busy))", busy + other),
            ("mean(sites[0].busy - sites[1].busy)", busy - other),
            (
                "mean(count(sites[*].busy > 10))",
                over_time(&second, whole, |it| u8::from(it > 10.0).into()),
            ),
        ],
    );
    let rows = measured(&desk, "", &["mean(sites[*].busy) by member, time every 10000"]);
    assert_eq!(rows.len(), 1 + 2 * 4);
    for row in &rows[1..] {
        let (spans, start) =
            (if row["member"] == "sites[0]" { &first } else { &second }, number(row, "time"));
        let expected = over_time(spans, (start.max(WARMUP), start + 10_000.0), |it| it);
        assert_near(number(row, "value"), expected, 1e-9, &format!("{row:?}"));
    }
}

#[test]
fn groups_of_messages_equal_a_naive_count() {
    let desk = Desk::new();
    let mut expected = BTreeMap::<_, Vec<f64>>::new();
    for call in calls(&desk) {
        let start = (number(&call, "time") % 7200.0 / 1800.0).floor() * 1800.0;
        expected
            .entry((call["class"].clone(), start.to_string()))
            .or_default()
            .push(number(&call, "wait"));
    }
    let rows =
        measured(&desk, "", &["mean(done.wait) by done.class, time every 1800 repeating 2:00:00"]);
    assert_eq!((rows.len(), expected.len()), (1 + 8, 8));
    for row in &rows[1..] {
        let waits = &expected[&(row["done.class"].clone(), row["time"].clone())];
        assert_near(number(row, "value"), mean(waits), 1e-9, &format!("{row:?}"));
    }
    let rows = measured(&desk, "", &["count(sites[*].done) by member", "count(sites[1].done)"]);
    assert_eq!((&*rows[2]["member"], &rows[2]["value"]), ("sites[1]", &rows[3]["value"]));
}

#[test]
fn a_study_measures_as_a_run_does() {
    // A study reads single numbers where it can, and `run` always reads whole rows.
    let formulas = [
        "mean(done.wait <= limit)",
        "mean(done.wait>2.5)",
        "mean(sites[0].done.wait<=2)",
        "mean(done.wait > 0) by time every 700 repeating 2000",
        "sum(done.talk >= 100) by time every 900",
        "quantile(done.talk, 0.9) by time every 5000 repeating 10000",
        "sd(done.pace < 2) by time every 3000",
        "mean(sites[*].done.answered < 1)",
    ];
    let metrics: String =
        formulas.iter().map(|formula| format!("'{formula}' = '{formula}'\n")).collect();
    let desk = Desk::with(
        "plan.toml",
        format!("until = 60000\nwarmup = 1234\n[factors]\nseed = 5\n[metrics]\n{metrics}"),
    );
    desk.run("centre sweep plan.toml --out out").ok();
    measure(&desk, "centre run --until 60000 --warmup 1234 --seed 5 --out m.csv", &formulas).ok();
    let (run, mut groups) =
        (desk.table("out/runs.csv").remove(0), desk.table("out/groups.csv").into_iter());
    for row in desk.table("m.csv") {
        let found = if row["time"].is_empty() {
            run[&row["metric"]].clone()
        } else {
            groups.next().unwrap()["value"].clone()
        };
        assert_eq!(found, row["value"], "{row:?}");
    }
    assert_eq!(groups.next(), None);
}

#[test]
fn metrics_are_the_same_on_threads() {
    let formulas = [
        "quantile(done.wait, 0.9) by done.class",
        "sd(sites[*].done.wait) by member",
        "median(sum(sites[*].busy)) by time every 9000",
    ];
    let desk = Desk::new();
    assert_eq!(measured(&desk, "--threads 3", &formulas), measured(&desk, "", &formulas));
}

#[test]
fn the_mean_of_a_total_counts_members_only_while_they_are_there() {
    // From date 1 on there is one guest at a time, whose prize is 1.
    let formulas =
        ["mean(sum(guests[*].prize))", "max(count(guests[*].prize))", "sum(mean(guests[*].prize))"];
    let desk = Desk::new();
    let ran = measure(&desk, "passing run --until 10 --out m.csv", &formulas);
    assert!(ran.err.contains("the mean of their total is `mean(sum(..))`"), "{}", ran.err);
    for (row, expected) in desk.table("m.csv").iter().zip([0.9, 1.0, 9.0]) {
        assert_near(number(row, "value"), expected, 1e-12, &row["metric"]);
    }
}

/// Checks that each exact value is within twice the margin of its scenario's metric, and that this is narrow.
fn check_closed_forms(model: &str, plan: &str, exact: &[f64], widest: f64) {
    let desk = Desk::with("plan.toml", plan);
    desk.run(&format!("{model} sweep plan.toml --out out")).ok();
    let rows = desk.table("out/summary.csv");
    assert_eq!(rows.len(), exact.len());
    for (row, exact) in rows.iter().zip(exact) {
        let (mean, margin) = (number(row, "mean"), number(row, "high") - number(row, "mean"));
        assert!(
            (mean - exact).abs() <= 2.0 * margin && margin <= widest * exact,
            "{exact}: {row:?}"
        );
    }
}

#[test]
fn the_waits_of_one_server_have_their_closed_form() {
    let plan = "until = 16000\nwarmup = 100\nreplicas = 8\n[set]\nload = 0.6\n[metrics]\n\
                median = 'median(done.wait)'\np90 = 'quantile(done.wait, 0.9)'\n\
                soon = 'mean(done.wait <= 2)'\nsd = 'sd(done.wait)'\nlate = 'mean(done.wait where done.wait > 0)'";
    // A wait is over t with the probability 0.6 exp(-0.4 t).
    let quantile = |level: f64| (0.6 / (1.0 - level)).ln() / 0.4;
    let (soon, sd) = (1.0 - 0.6 * (-0.8_f64).exp(), (0.6_f64 * 1.4).sqrt() / 0.4);
    check_closed_forms("queue", plan, &[quantile(0.5), quantile(0.9), soon, sd, 2.5], 0.2);
}

#[test]
fn a_call_centre_has_the_values_of_erlang() {
    let plan = "until = 200000\nwarmup = 2000\nreplicas = 8\ndesign = 'zip'\n\
                [factors]\nagents = [14, 12]\npatience = [0, 120]\nlimit = 20\n[metrics]\n\
                level = 'mean(done.answered and done.wait <= limit)'\nlost = 'mean(not done.answered)'\n\
                wait = 'mean(done.wait)'\np90 = 'quantile(done.wait, 0.9)'";
    check_closed_forms(
        "centre",
        plan,
        &[0.88835, 0.0, 7.836, 24.959, 0.82558, 0.0616, 7.392, 28.844],
        0.3,
    );
}

#[test]
fn a_mistake_is_refused_with_a_hint_that_fits() {
    let deep = format!("{}1{}", "(".repeat(40), ")".repeat(40));
    for (model, formula, hint) in [
        ("centre", "p90(done.wait)", "`quantile(x, 0.9)`"),
        ("centre", "avg(done.wait)", "`mean(x)`"),
        ("centre", "medain(done.wait)", "did you mean `median`"),
        ("centre", "quantile(done.wait)", "expected the level"),
        ("centre", "quantile(done.wait, 90)", "at `90)`: expected a level from 0 to 1"),
        ("centre", "mean(done.wait) where done.answered", "inside the statistic's brackets"),
        ("centre", "mean(done.wait by done.class)", "`by` goes after"),
        ("centre", "mean(done.wait < 5 && done.answered)", "write `and`"),
        ("centre", "mean(done.wait where answered)", "did you mean `done.answered`"),
        ("centre", "mean(don.wait)", "did you mean `done`"),
        ("centre", "mean(sites[*].bussy)", "`sites[*].busy`"),
        ("centre", "mean(sites[*].busy) / agent", "did you mean `agents`"),
        ("centre", "mean(done.wait + sites[0].busy)", "take two statistics"),
        ("centre", "mean(done.wait) by time", "`by time every 60`"),
        ("centre", "mean(done.wait) by member", "`[*]`"),
        ("centre", "done.wait", "put it in a statistic"),
        ("centre", &deep, "nested 32 deep"),
        ("bowl", "count(tick.size)", "has no field `size`"),
        ("panel", "mean(stopped)", "write `count(stopped)`"),
    ] {
        // Nothing has happened by this date.
        measure(&Desk::new(), &format!("{model} run --until 0"), &[formula]).refuses(&[hint]);
    }
    for (formula, hint) in [
        ("count(done.answerd)", "did you mean `answered`"),
        ("mean(done.class)", "`class` is no number"),
        ("mean(done.wait where done.class == Regulr)", "did you mean `Regular`"),
        ("mean(done.wait where done.wait)", "neither true nor false"),
    ] {
        measure(&Desk::new(), "centre run --until 300", &[formula]).refuses(&[hint]);
    }
    let within_an_option = ["count(last_.value.sensro)"];
    measure(&Desk::new(), "shapes run --set messages=200", &within_an_option)
        .refuses(&["did you mean `sensor`"]);
}

#[test]
fn a_study_holds_fields_and_variants_against_their_types_before_it_runs() {
    let sweep = |formula: &str| {
        let desk = Desk::with("plan.toml", format!("until = 0\n[metrics]\nm = '{formula}'"));
        desk.run("centre sweep plan.toml")
    };
    sweep("count(done.answerd)").refuses(&["line 3", "did you mean `answered`"]);
    sweep("count(done) by done.clas").refuses(&["did you mean `class`"]);
    sweep("count(done where done.class == Gold)").refuses(&["choose from `Vip`, `Regular`"]);
    assert!(
        sweep("count(done.gone)")
            .err
            .contains("as far as the type tells, there is no field `gone`")
    );
    assert!(
        !sweep("count(done.ahead[1] > 0 and done.class == Vip and done.time > 0)")
            .err
            .contains("type")
    );
}

#[test]
fn a_plan_spells_an_element_either_way() {
    let results = |name: &str| {
        let plan = format!(
            "until = 900\n[set]\nsites = 2\n'extra[0]' = 1\n[factors]\n'{name}' = [0, 5]\n\
                            [metrics]\nn = 'extra[0] + {name} + 0 * count(done)'"
        );
        let desk = Desk::with("plan.toml", plan);
        desk.run("centre sweep plan.toml --out out").ok();
        assert_eq!(desk.column("out/runs.csv", "n"), ["1", "6"]);
        desk.read("out/runs.csv")
    };
    assert_eq!(results("extra[1]"), results("extra.1"));
}

#[test]
fn a_default_metric_is_headed_by_its_formula() {
    let desk = Desk::with("plan.toml", "until = 10");
    let printed = desk.run("queue sweep plan.toml --out out --report page.html").ok();
    for text in [printed, desk.read("page.html")] {
        assert!(text.contains("mean(station.waiting)") && text.contains("count(done)"), "{text}");
    }
    assert!(desk.read("out/runs.csv").starts_with("scenario,replica,seed,station.waiting,"));
}

#[test]
fn a_study_of_version_1_goes_on_counting_every_message() {
    let (desk, released) = (Desk::new(), format!("{ROOT}/tests/lab/released"));
    let case = format!("{released}/d1c6c86/study-unfinished");
    let sources = [format!("{released}/inputs/."), format!("{case}/before/.")];
    Ran::of(desk.tool("cp").arg("-R").args(sources).arg(".")).ok();
    for file in ["product.toml", "product.results/manifest.json"] {
        desk.write(file, desk.read(file).replace("count(done)", "count(done.long)"));
    }
    let sweep = |flag| desk.run(&format!("released_program shop sweep product.toml {flag}"));
    assert!(sweep("--same-model").err.contains("`count` counts every message"));
    let whole = std::fs::read_to_string(format!("{case}/after/product.results/runs.csv")).unwrap();
    assert_eq!(desk.read("product.results/runs.csv"), whole);

    assert!(sweep("--replicas 4").err.contains("of which 12 were already"));
    assert!(!sweep("--fresh").err.contains("counts every message"));
    let [counts, trues] =
        ["count", "total"].map(|name| desk.column("product.results/runs.csv", name));
    assert!(counts == trues && desk.read("product.results/runs.csv") != whole);
}
