//! The page of a study, as a manager reads it.

use crate::support::Desk;

pub const MANAGER: &str = r#"
title = "Should <VIPs> go first?"
until = "24:00:00"
replicas = 3
time_unit = "s"
views = ["sites[0].busy"]
baseline = { priority = false }
[set]
calls = 20
swing = 0.5
agents = 4
[factors]
priority = [false, true]
[metrics]
level = { formula = "mean(done.wait <= 20) by done.class", label = "Service level", unit = "%", target = ">= 50%" }
vip = { formula = "mean(done.wait where done.class == Vip)", label = "Wait of VIPs", unit = "s", target = "< 0.1" }
day = { formula = "count(done) by time every 3600", label = "Calls" }
"#;

/// The page's text, without its tags.
fn text(desk: &Desk) -> String {
    let page = desk.read("page.html");
    let pieces = page.split_once("<body>").unwrap().1.split('<');
    pieces.filter_map(|piece| Some(piece.split_once('>')?.1)).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_answer_comes_first_and_the_method_last() {
    let desk = Desk::with("plan.toml", MANAGER);
    desk.run("centre sweep plan.toml --out out --report page.html").ok();
    let (page, level) =
        (text(&desk), crate::support::number(&desk.table("out/summary.csv")[0], "mean"));
    let mut rest = &page[..];
    for part in [
        "Should &lt;VIPs&gt; go first?",
        "No scenario meets both targets.",
        "With priority = true, compared with priority = false,",
        "Service level (target: at least 50%)",
        &format!("{:.0}.", (100.0 * level).floor()),
        "% ✓",
        " s ✗",
        "Differences from priority = false",
        " points",
        "By group",
        "The values behind Service level",
        "The values behind Wait of VIPs",
        "12:00",
        "Calls by time",
        "sites[0].busy over time: the mean of 3 runs",
        "Method",
        "Parallel DEVS",
        "Welch&#39;s plot of Service level",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in: {rest}")).1;
    }
    let before = page.split_once("Method").unwrap().0;
    assert!(
        ["DEVS", "Student", "seed", "mean("].iter().all(|word| !before.contains(word)),
        "{before}"
    );

    // How a metric is shown is no part of what was run.
    let first = desk.read("page.html");
    desk.write("plan.toml", MANAGER.replace("\"Calls\"", "\"Rings\""));
    let ran = desk.run("centre sweep plan.toml --out out --report page.html");
    assert!(ran.err.contains("of which 6 were already"), "{}", ran.err);
    assert_eq!(desk.read("page.html"), first.replace("Calls", "Rings"));
}

#[test]
fn a_target_is_met_only_by_a_whole_interval() {
    let answer = |levels: &str, target: &str| {
        let plan = format!(
            "until = 1\nreplicas = 9\n[set]\nnoise = 0.5\n[factors]\nn = {levels}\n\
                            [metrics]\nh = {{ formula = 'last(height)', target = '{target}' }}"
        );
        Desk::with("plan.toml", plan).run("bowl sweep plan.toml")
    };
    let printed = answer("[4, 5, 6]", "<= 8.09").ok();
    assert!(printed.ends_with("One of 3 scenarios meets the target (h at most 8.09): n = 6. The runs cannot tell for n = 5.\n"), "{printed}");
    assert!(answer("4", "> 8").ok().ends_with("which meets the target of over 8.\n"));
    answer("4", "8").refuses(&["line 8", "write a bound"]);
    let desk = Desk::with("plan.toml", MANAGER.replace("50%", "50"));
    desk.run("centre sweep plan.toml").refuses(&["write `50%`"]);
}

/// The text of the page of a sweep of the call centre.
fn page_of(rest: &str) -> String {
    let plan = "until = '24:00:00'\nreplicas = 2\ntime_unit = 's'\n";
    let desk = Desk::with("plan.toml", format!("{plan}{rest}\n[set]\ncalls = 2\nagents = 1"));
    desk.run("centre sweep plan.toml --report page.html").ok();
    text(&desk)
}

#[test]
fn a_histogram_has_the_unit_of_a_metric_only_if_its_values_do() {
    let axis = |formula: &str| {
        let page = page_of(&format!("metrics.m = {{ formula = '{formula}', unit = 'u' }}"));
        assert!(page.contains("The values behind m"), "{page}");
        page.contains("done.wait (u)")
    };
    assert!(axis("quantile(done.wait, 0.9) by done.class"));
    assert!(!axis("mean(done.wait) / 60") && !axis("count(done.wait > 9)"));
}

#[test]
fn the_baseline_is_among_the_scenarios_that_are_drawn() {
    let page = page_of(
        "baseline = { talk = 101 }\nviews = ['sites[0].busy']\n\
         factors.talk = { from = 100, to = 111 }\nmetrics.m = 'mean(done.talk) by time every 3600'",
    );
    let mut rest = page.split_once("How the values are spread").unwrap().1;
    for caption in ["The values behind m", "m by time", "sites[0].busy over time"] {
        let figure;
        (figure, rest) = rest.split_once(caption).unwrap();
        assert!(figure.contains("talk = 101") && figure.contains("talk = 111"), "{figure}");
    }
}

#[test]
fn a_field_that_repeats_each_day_is_drawn_against_a_clock() {
    let has_clock = |period: u32| {
        let page = page_of(&format!(
            "metrics.m = 'count(done) by done.born every 3600 repeating {period}'"
        ));
        page.split_once("Method").unwrap().0.contains("12:00")
    };
    assert!(has_clock(86_400) && !has_clock(80_000));
}

#[test]
fn the_method_names_the_input_file() {
    let desk = Desk::with("march.csv", "time,service\n1,1\n");
    desk.write("plan.toml", "input = 'march.csv'");
    desk.run("checkout sweep plan.toml --report page.html").ok();
    assert!(text(&desk).contains("1 run of 1 scenario, on the events of march.csv, seed 0"));
}
