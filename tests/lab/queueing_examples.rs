//! The examples `call_centre` and `job_shop`, against closed forms and against SimPy's figures.

use std::fs;

use crate::support::{Desk, ROOT, case};

fn desk(example: &str) -> Desk {
    let desk = Desk::new();
    for file in fs::read_dir(format!("{ROOT}/examples/{example}")).unwrap().map(Result::unwrap) {
        desk.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    desk
}

/// Each figure is a scenario, a metric, its value, and half the 95% interval of that. Ours may differ
/// by one and a half times the interval of the difference, which is three standard errors.
#[track_caller]
fn assert_agrees(desk: &Desk, figures: &[(usize, &str, f64, f64)]) {
    let summary = desk.table("out/summary.csv");
    for &(scenario, metric, expected, half) in figures {
        let mut rows = summary.iter().filter(|row| row["scenario"] == scenario.to_string());
        let row = rows.find(|row| row["metric"] == metric).unwrap();
        let [mean, high] = ["mean", "high"].map(|name| row[name].parse::<f64>().unwrap());
        assert!((mean - expected).abs() <= 1.5 * half.hypot(high - mean), "{expected}: {row:?}");
        assert!(high - mean <= 0.3 * expected, "too wide to tell: {row:?}");
    }
}

#[test]
fn the_steady_call_centre_is_erlang_a() {
    let desk = desk("call_centre");
    let steady = desk.read("steady.toml");
    desk.write("plan.toml", &steady[steady.find("[metrics]").unwrap()..]);
    desk.run("call_centre sweep plan.toml --until 80000 --warmup 3000 --replicas 8 --set agents=11 --out out").ok();
    let exact = [("level", 0.74221), ("hang_up", 0.09416), ("wait", 11.299), ("wait_90", 40.966)];
    assert_agrees(&desk, &exact.map(|(metric, value)| (0, metric, value, 0.0)));
}

#[test]
#[ignore = "needs DEVS_CASES"]
fn the_call_centre_agrees_with_simpy_on_the_reference_case() {
    let desk = desk("call_centre");
    desk.write("forecast.csv", case("call-centre/forecast-am-pm.csv"));
    desk.write("shifts.csv", case("call-centre/shifts.csv"));
    desk.run("call_centre sweep plan.toml --out out").ok();
    assert_agrees(
        &desk,
        &[
            (1, "level", 0.8524, 0.0046),
            (1, "vip_level", 0.9067, 0.0054),
            (1, "hang_up", 0.0606, 0.0020),
            (1, "wait_90", 24.9, 1.1),
            (1, "utilisation", 0.6744, 0.0031),
        ],
    );
    for (metric, expected, half) in
        [("level", 0.0114, 0.0015), ("vip_level", 0.0675, 0.0043), ("wait_90", -2.19, 0.44)]
    {
        let runs = desk.column("out/runs.csv", metric);
        let runs: Vec<f64> = runs.iter().map(|cell| cell.parse().unwrap()).collect();
        let gain = (runs[30..].iter().sum::<f64>() - runs[..30].iter().sum::<f64>()) / 30.0;
        assert!((gain - expected).abs() <= 1.5 * f64::hypot(half, half), "{metric}: {gain}");
    }
}

#[test]
fn the_job_shop_agrees_with_simpy() {
    let desk = desk("job_shop");
    let wanted = [
        ("delay", "done.wait", [(1.368, 0.080), (2.16, 0.12)]),
        ("in_shop", "done.time-done.arrived", [(4.231, 0.082), (5.17, 0.12)]),
        ("second_class", "done.wait where done.job.class == 1", [(0.735, 0.040), (1.090, 0.049)]),
        (
            "first_group",
            "step.visit.wait where step.facility == 0",
            [(0.207, 0.013), (0.301, 0.018)],
        ),
    ];
    let plan = desk.read("plan.toml");
    let metrics = wanted.map(|(name, of, _)| format!("{name} = 'mean({of})'\n")).concat();
    desk.write(
        "plan.toml",
        format!("{}[metrics]\n{metrics}", &plan[..plan.find("[metrics]").unwrap()]),
    );
    desk.run("job_shop sweep plan.toml --replicas 8 --out out").ok();
    for (name, _, figures) in wanted {
        assert_agrees(&desk, &[0, 1].map(|nth| (nth, name, figures[nth].0, figures[nth].1)));
    }
}

#[test]
fn a_bad_duration_is_refused_with_its_place() {
    let desk = desk("job_shop");
    desk.write("routes.csv", "class,group,service\n0,0,1\n1,0,\"uniform(2, 1)\"\n");
    for (flags, place) in [("", "routes.csv, line 3"), ("--set uptime=weibull(2)", "uptime")] {
        let ran = desk.run(&format!("job_shop run --until 9 --set routes=routes.csv {flags}"));
        assert!(ran.status != Some(0) && ran.err.contains(place), "{}", ran.err);
    }
}
