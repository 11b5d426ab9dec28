//! `--report`.

use crate::hard_use::NASTY;
use crate::support::{Desk, ROOT, Ran, sample};

#[test]
fn a_million_samples_make_a_small_page() {
    let desk = Desk::new();
    desk.run("bowl run --view saw --every 0.01 --until 10000 --summary --report r.html").ok();
    let page = desk.read("r.html");
    assert!(page.contains("saw over time") && page.len() < 200_000, "{} bytes", page.len());
}

#[test]
fn a_value_that_moves_between_events_is_followed() {
    let desk = Desk::new();
    desk.run("bowl run --until 2 --report r.html").ok();
    let page = desk.read("r.html");
    let row = page.lines().find(|line| line.contains("<td>since_tick</td>")).unwrap();
    assert!(row.contains(">0.4990<") && row.contains(">0.9980<"), "{row}");
}

#[test]
fn values_that_are_flat_huge_or_missing_still_make_a_page() {
    let desk = Desk::with("plan.csv", "x,n\n0,99\n1e200,1\n1e16,2\n10000000000000002,3\n");
    desk.run("bowl sweep plan.csv --until 0 --report r.html").fails(1, &["1 of 4"]);
    assert!(desk.read("r.html").contains("The means leave out 1 run that failed"));
    desk.run("bowl run --until 0 --set x=inf --report r.html").ok();
    assert!(!desk.read("r.html").contains("NaN,"));
}

/// Writes the pages that `browse.py` opens.
fn pages() -> Desk {
    let desk = Desk::with("in.csv", sample("customers.csv"));
    desk.run("checkout run in.csv --set clerks=2 --report shop.html").ok();
    desk.write("loads.toml", sample("loads.toml"));
    desk.run("queue sweep loads.toml --until 600 --replicas 3 --report loads.html").ok();

    desk.write("manager.toml", crate::study_reports::MANAGER);
    desk.run("centre sweep manager.toml --report manager.html").ok();
    let metrics: String =
        (1..16).map(|n| format!("a_long_name_{n} = 'last(height) * {n}'\n")).collect();
    let factors = "x = [1, 2, 3]\nnoise = [1, 2]";
    desk.write(
        "wide.toml",
        format!("until = 1\nreplicas = 2\n[factors]\n{factors}\n[metrics]\n{metrics}"),
    );
    desk.run("bowl sweep wide.toml --report wide.html").ok();

    let mut run = desk.command("bowl run --until 3 --report nasty-run.html");
    Ran::of(run.arg(format!("--set=name={NASTY}"))).ok();
    let plan = format!(
        "until = 3\n[factors]\nname = [{NASTY:?}, \"</svg><img src=x>\"]\npanic_at = [2, 9]\n\
         [metrics]\n{NASTY:?} = \"count(tick)\""
    );
    desk.write("nasty.toml", plan);
    desk.run("bowl sweep nasty.toml --report nasty-sweep.html").fails(1, &["2 of 4"]);
    desk
}

#[test]
fn a_users_text_never_becomes_markup() {
    let desk = pages();
    for page in ["nasty-run.html", "nasty-sweep.html"].map(|name| desk.read(name)) {
        assert!(
            page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("<img")
        );
    }
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn a_browser_shows_the_pages_offline() {
    Ran::of(pages().tool("python3").arg(format!("{ROOT}/tests/lab/scripts/browse.py"))).ok();
}
