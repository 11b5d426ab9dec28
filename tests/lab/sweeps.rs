//! What a sweep measures and writes.

use crate::support::{Desk, Ran};

fn numbers(desk: &Desk, file: &str, column: &str) -> Vec<f64> {
    desk.column(file, column).iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn metrics_weigh_by_time_and_leave_out_the_warm_up() {
    let desk = Desk::with(
        "plan.toml",
        r#"
        until = 5.5
        warmup = 1.5
        [metrics]
        a = "mean(ticks)"
        b = "min(ticks)"
        c = "max(saw)"
        d = "last(saw)"
        e = "count(tick)"
        f = "sum(tick)"
        g = "mean(tick)"
        h = "last(tick.time)"
        i = "mean(at.x)"
        "#,
    );
    desk.run("bowl sweep plan.toml --out out --set at.x=-3").ok();
    // `ticks` is 1 and 5 for half a unit each, and 2, 3 and 4 for a whole one.
    assert!(desk.read("out/runs.csv").ends_with(",3,1,2,-2,4,14,3.5,5,-3,\n"));
}

#[test]
fn a_metric_combines_the_members_of_a_collection() {
    let desk = Desk::with("in", "0 4\n0 2\n");
    desk.write("plan.csv", "clerks\n2\n");
    let metrics = "--metric a=sum(mean(clerks[*].waiting)) --metric b=mean(clerks[*].waiting) \
                   --metric c=mean(clerks[1].waiting)";
    desk.run(&format!("checkout sweep plan.csv --input in --out out {metrics}")).ok();
    assert!(desk.read("out/runs.csv").ends_with(",1.5,0.75,0.5,\n"));
}

#[test]
fn without_metrics_every_number_and_every_port_is_measured() {
    let desk = Desk::with("plan.csv", "servers\n1\n");
    desk.run("queue sweep plan.csv --until 10 --out out").ok();
    let metrics = ["station.waiting", "station.busy", "station.cost", "done"];
    assert_eq!(desk.column("out/summary.csv", "metric"), metrics);
}

const NOISY: &str = "until = 1\nreplicas = 5\n[set]\nnoise = 1\n[factors]\nn = [6, 7]\n\
                     [metrics]\nheight = \"last(height)\"\n";

#[test]
fn the_summary_has_the_mean_the_deviation_and_the_t_interval() {
    let desk = Desk::with("plan.toml", NOISY);
    desk.run("bowl sweep plan.toml --out out").ok();
    let heights = &numbers(&desk, "out/runs.csv", "height")[..5];
    let mean = heights.iter().sum::<f64>() / 5.0;
    let deviation = (heights.iter().map(|h| (h - mean).powi(2)).sum::<f64>() / 4.0).sqrt();
    let margin = 2.776_445_105 * deviation / 5_f64.sqrt();
    for (column, expected) in
        [("mean", mean), ("sd", deviation), ("low", mean - margin), ("high", mean + margin)]
    {
        assert!((numbers(&desk, "out/summary.csv", column)[0] - expected).abs() < 1e-8, "{column}");
    }
}

#[test]
fn scenarios_share_random_numbers_and_plans_with_other_seeds_do_not() {
    let desk = Desk::with("plan.toml", NOISY);
    desk.run("bowl sweep plan.toml --out out").ok();
    let heights = numbers(&desk, "out/runs.csv", "height");
    assert!((0..5).all(|replica| (heights[replica] - heights[replica + 5] - 1.0).abs() < 1e-12));
    desk.run("bowl sweep plan.toml --out other --seed 1").ok();
    assert!(
        numbers(&desk, "other/runs.csv", "height").iter().all(|height| !heights.contains(height))
    );
}

#[test]
fn any_run_can_be_repeated_alone() {
    let desk = Desk::with("plan.toml", format!("views = [\"height\"]\n{NOISY}"));
    desk.run("bowl sweep plan.toml --out out").ok();
    let row = &desk.table("out/runs.csv")[8];
    let flags = format!("--seed {} --set n={} --set noise=1 --until 1", row["seed"], row["n"]);
    let alone = desk.run(&format!("bowl run {flags} --view height")).ok();
    assert!(alone.ends_with(&format!(",height,{}\n", row["height"])), "{alone}");
    assert_eq!(alone, desk.read("out/views/1-3.csv"));
}

pub const ADAPTIVE: &str = "until = 1\nreplicas = 5\n[set]\nsleep = 1\n\
                            [factors]\nnoise = [1, 0.01, 0.5, 100]\n[metrics]\nheight = \"last(height)\"\n\
                            [precision]\nmetric = \"height\"\nabsolute = 0.1\nmax_replicas = 300\n";

#[test]
fn replicas_are_added_until_the_interval_is_narrow_enough() {
    let desk = Desk::with("plan.toml", ADAPTIVE);
    let ran = desk.run("bowl sweep plan.toml --out out");
    assert!(ran.err.contains("1 scenario ended with a wider interval"), "{}", ran.err);
    let [runs, mean, high] =
        ["runs", "mean", "high"].map(|name| numbers(&desk, "out/summary.csv", name));
    assert!((0..3).all(|scenario| high[scenario] - mean[scenario] <= 0.1));
    // A uniform error on ±1 needs about (1.96 / 0.1)² / 3 = 128.
    assert!((90.0..200.0).contains(&runs[0]), "{runs:?}");
    assert_eq!((runs[1], runs[3]), (5.0, 300.0));
}

#[test]
fn the_results_are_the_same_on_any_number_of_threads() {
    let many = "until = 1\nreplicas = 3\n[factors]\nx = { from = 0, to = 1, count = 4000 }\n[metrics]\nh = \"last(height)\"";
    for plan in [ADAPTIVE, many] {
        let desk = Desk::with("plan.toml", plan);
        desk.run("bowl sweep plan.toml --out one --threads 1").ok();
        desk.run("bowl sweep plan.toml --out many --threads 7").ok();
        assert_eq!(desk.files("one"), desk.files("many"));
    }
}

#[test]
fn one_slow_run_does_not_upset_the_thousands_that_overtake_it() {
    let rows: String =
        (0..20_000).map(|row| format!("{row},{}\n", if row == 0 { 900 } else { 0 })).collect();
    let desk = Desk::with("plan.csv", format!("x,sleep\n{rows}"));
    desk.run("bowl sweep plan.csv --until 3 --threads 2 --metric t=count(tick) --out out").ok();
    assert_eq!(numbers(&desk, "out/runs.csv", "x"), (0..20_000).map(f64::from).collect::<Vec<_>>());
}

#[test]
fn a_failed_run_is_recorded_and_the_others_go_on() {
    let desk = Desk::with("plan.csv", "n,panic_at\n99,\n1,2\n1,\n");
    let ran = desk.run("bowl sweep plan.csv --until 3 --metric ticks=count(tick) --out out");
    let ran = ran.fails(1, &["2 of 3 runs failed", "99 is too many"]);
    let errors = desk.column("out/runs.csv", "error");
    assert!(errors[1].contains("`Bowl` panicked at date 2: the bowl broke"), "{errors:?}");
    assert_eq!(desk.column("out/runs.csv", "ticks"), ["", "", "3"]);
    assert_eq!(desk.column("out/summary.csv", "failed"), ["1", "1", "0"]);

    let repeat = ran.err.trim_end().rsplit_once("alone: ").unwrap().1;
    desk.run(&format!("bowl {repeat}")).refuses(&["99 is too many"]);
}

#[test]
fn a_misspelt_field_of_an_output_stops_the_sweep_at_once() {
    let desk = Desk::with("plan.csv", "servers\n1\n");
    desk.run("queue sweep plan.csv --until 50 --metric w=mean(done.wiat)").refuses(&["`wait`"]);
    desk.run("queue sweep plan.csv --until 50 --metric w=mean(done.wait)").ok();
}

#[test]
#[ignore = "needs Python with pandas, and R"]
fn pandas_and_r_read_the_results_as_the_manual_shows() {
    let desk = Desk::with("loads.toml", crate::support::sample("loads.toml"));
    desk.run("queue sweep loads.toml").ok();
    let manual =
        std::fs::read_to_string(format!("{}/docs/experiments.md", crate::support::ROOT)).unwrap();
    let wait = numbers(&desk, "loads.results/summary.csv", "mean")[9];
    for (language, program, flag) in [("python", "python3", "-c"), ("r", "Rscript", "-e")] {
        let code =
            manual.split_once(&format!("```{language}\n")).unwrap().1.split("```").next().unwrap();
        let printed = Ran::of(desk.tool(program).args([flag, code])).ok();
        assert!(printed.contains(&format!("{wait:.3}")), "{wait}: {printed}");
    }
}

#[test]
fn a_metric_with_nothing_to_measure_is_noted() {
    let desk = Desk::with("plan.toml", "warmup = 3\n[factors]\nuntil = [1, 2, 9]");
    let ran = desk.run("bowl sweep plan.toml --metric a=mean(tick) --metric b=count(tick)");
    let notes: Vec<_> = ran.err.lines().filter(|line| line.starts_with("note")).collect();
    assert_eq!(notes, ["note: `a` had nothing to measure after the warm-up in 2 of 3 runs"]);
}
