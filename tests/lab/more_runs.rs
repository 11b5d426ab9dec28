//! Precision on several metrics, studies that grow, and the warm-up that their runs suggest.

use crate::comparisons::PRIORITY;
use crate::support::{Desk, number};

const NOISY: &str =
    "until = 1\n[factors]\nnoise = [1, 2]\n[metrics]\na = 'last(height)'\nb = '3 * a'\n";

#[test]
fn every_metric_of_a_precision_is_reached() {
    for (precision, bounds) in [
        ("metric = ['a', 'b']\nabsolute = 0.6", [0.6, 0.6]),
        ("absolute = { a = 0.15, b = 3 }", [0.15, 3.0]),
        ("metrics = ['a', 'b']\nabsolute = 9\nrelative = { b = 0.003 }", [9.0, 0.48]),
    ] {
        let desk = Desk::with("plan.toml", format!("{NOISY}[precision]\n{precision}"));
        desk.run("bowl sweep plan.toml --out out").ok();
        let rows = desk.table("out/summary.csv");
        let shares: Vec<_> = rows
            .iter()
            .zip(bounds.repeat(2))
            .map(|(it, bound)| (number(it, "high") - number(it, "mean")) / bound)
            .collect();
        // The stricter of the two is only just reached.
        assert!(
            shares.chunks(2).all(|pair| (0.7..=1.0).contains(&pair[0].max(pair[1]))),
            "{precision}: {shares:?}"
        );
    }
    let desk = Desk::with("plan.toml", format!("{NOISY}[precision]\nabsolute = {{ c = 1 }}"));
    desk.run("bowl sweep plan.toml").refuses(&["line 8", "no metric `c`"]);
}

#[test]
fn more_replicas_keep_the_runs_and_give_the_files_of_one_study() {
    let desk = Desk::with(
        "plan.toml",
        format!("outputs = ['done']\n{}", PRIORITY.replace("9000", "2000")),
    );
    let sweep = |flags: &str| desk.run(&format!("centre sweep plan.toml {flags}"));
    sweep("--out whole --replicas 7").ok();
    sweep("--out out --replicas 3").ok();
    let ran = sweep("--out out --replicas 7 --threads 3");
    assert!(ran.err.contains("28 runs, of which 12 were already"), "{}", ran.err);
    sweep("--out out --replicas 6").refuses(&["`replicas` differs", "asks for more"]);
    sweep("--out out --replicas 8 --seed 1").refuses(&["`seed` differs"]);
    assert_eq!(desk.files("out"), desk.files("whole"));
    assert_eq!(desk.files("out/outputs"), desk.files("whole/outputs"));

    desk.write("out/outputs/done.csv", "scenario,replica\n");
    sweep("--out out --replicas 7").ok();
    sweep("--out out --replicas 8").refuses(&["done.csv", "changed"]);
}

#[test]
fn a_finer_precision_keeps_the_runs() {
    let desk = Desk::new();
    let sweep = |precision: &str, out: &str| {
        desk.write("plan.toml", format!("replicas = 10\n{NOISY}{precision}"));
        desk.run(&format!("bowl sweep plan.toml --out {out}"))
    };
    let [coarse, fine] =
        [0.3, 0.1].map(|bound| format!("[precision]\nmetric = 'a'\nabsolute = {bound}"));
    sweep("", "out").ok();
    for precision in [&coarse, &fine] {
        let (before, ran) = (desk.table("out/runs.csv").len(), sweep(precision, "out"));
        assert!(ran.err.contains(&format!("of which {before} were already")), "{}", ran.err);
    }
    sweep(&coarse, "out").refuses(&["`precision` differs"]);
    sweep(&fine, "whole").ok();
    assert_eq!(desk.files("out"), desk.files("whole"));
}

#[test]
#[cfg(unix)]
fn a_study_that_was_broken_off_can_grow_and_be_broken_off_again() {
    let desk = Desk::with("plan.toml", NOISY);
    desk.run("bowl sweep plan.toml --out whole --replicas 400").ok();
    desk.run("bowl sweep plan.toml --out out --replicas 20").ok();
    for (blocks, replicas) in [(8, 300), (16, 350)] {
        let line = format!("bowl sweep plan.toml --out out --replicas {replicas}");
        desk.run_after(&format!("trap '' XFSZ; ulimit -f {blocks}"), &line).fails(1, &[]);
    }
    let kept = desk.read("out/runs.unfinished.csv").matches('\n').count() - 1;
    let ran = desk.run("bowl sweep plan.toml --out out --replicas 400");
    assert!(kept > 100 && ran.err.contains(&format!("of which {kept} were")), "{}", ran.err);
    assert_eq!(desk.files("out"), desk.files("whole"));
}

#[test]
fn the_suggested_warm_up_is_where_the_start_has_died_away() {
    // With agents enough for all, the mean of `busy` is 100 (1 - exp(-t / 1800)): within 5% from
    // 5,400 on, and within 0.1% from 12,400.
    let plan = "until = 40000\nreplicas = 10\n[set]\nagents = 999\ntalk = 1800\n[metrics]\nbusy = 'mean(sites[0].busy)'";
    let desk = Desk::with("plan.toml", plan);
    let ran = desk.run("centre sweep plan.toml --out out --suggest-warmup");
    let suggested =
        ran.out.split_once("MSER suggests a warm-up of ").unwrap().1.split(';').next().unwrap();
    assert!((4000.0..12_400.0).contains(&suggested.parse().unwrap()), "{}", ran.out);
    assert!(ran.err.contains(&format!("`busy` settles only at about {suggested};")), "{}", ran.err);

    let (files, again) =
        (desk.files("out"), desk.run("centre sweep plan.toml --out out --suggest-warmup"));
    assert!(
        again.err.contains("repeating 10 runs")
            && again.out == ran.out
            && desk.files("out") == files
    );
    let heeded = desk
        .run(&format!("centre sweep plan.toml --warmup {suggested} --suggest-warmup --isolate"));
    assert!(!heeded.err.contains("settles") && heeded.out.contains("MSER suggests"), "{heeded:?}");
}

#[test]
fn no_warm_up_is_suggested_for_a_line_that_grows_for_ever() {
    let desk = Desk::with(
        "plan.toml",
        "until = 500\nreplicas = 3\n[set]\nload = 2\n[metrics]\nwait = 'mean(done.wait)'",
    );
    assert!(
        desk.run("queue sweep plan.toml --suggest-warmup").ok().contains("MSER finds no warm-up")
    );
}
