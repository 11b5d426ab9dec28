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
