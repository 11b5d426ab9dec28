//! Groups in a study, and paired differences from a baseline.

use devs::lab::{Plan, StudyOptions, program};
use devs::prelude::*;

use crate::support::{Desk, Row, assert_near, deviation, mean, number};

pub const PRIORITY: &str = r#"
until = 9000
warmup = 500
replicas = 5
baseline = { priority = false }
[factors]
agents = { from = 10, to = 11 }
priority = [true, false]
[metrics]
wait = "mean(done.wait) by done.class"
late = "count(done where done.wait > 150) by time every 3000, done.answered"
vips = "mean(done.class == Vip)"
"#;

/// Student's t for five runs.
const T: f64 = 2.776_445_105;

#[track_caller]
fn check_estimate(row: &Row, values: &[f64]) {
    let margin = T * deviation(values) / 5_f64.sqrt();
    for (column, expected) in
        [("mean", mean(values)), ("low", mean(values) - margin), ("high", mean(values) + margin)]
    {
        assert_near(number(row, column), expected, 1e-7, &format!("{column} of {row:?}"));
    }
}

/// The values in each replica of `scenario`, of the metric and the group that `like` names.
fn values(desk: &Desk, scenario: &str, like: &Row) -> Vec<f64> {
    const GROUPS: [&str; 3] = ["done.class", "time", "done.answered"];
    let own = |file| desk.table(file).into_iter().filter(|row| row["scenario"] == scenario);
    if GROUPS.iter().all(|column| like[*column].is_empty()) {
        return own("out/runs.csv").map(|row| number(&row, &like["metric"])).collect();
    }
    let mut all = vec![0.0; 5];
    for row in own("out/groups.csv").filter(|row| GROUPS.iter().all(|it| row[*it] == like[*it])) {
        all[number(&row, "replica") as usize] = number(&row, "value");
    }
    all
}

#[test]
fn groups_are_summed_up_over_the_replicas_and_a_count_that_never_came_is_zero() {
    let plan = "until = 600\nreplicas = 5\n[set]\nvips = 0.02\n[metrics]\nn = 'count(done) by done.class'\n\
                m = 'mean(done.wait) by time every 900, done.answered'";
    let desk = Desk::with("plan.toml", plan);
    let printed = desk.run("centre sweep plan.toml --out out").ok();
    let vip = desk
        .table("out/group_summary.csv")
        .into_iter()
        .find(|row| row["done.class"] == "Vip")
        .unwrap();
    let counts = values(&desk, "0", &vip);
    assert!(counts.contains(&0.0) && vip["runs"] == "5", "{counts:?}");
    check_estimate(&vip, &counts);
    assert!(printed.contains("\nVip  "), "{printed}");
}

#[test]
fn a_difference_is_taken_replica_by_replica_from_the_baseline_with_the_same_other_levels() {
    let desk = Desk::with("plan.toml", PRIORITY);
    let printed = desk.run("centre sweep plan.toml --out out").ok();
    let rows = desk.table("out/differences.csv");
    assert!(rows.len() > 2 * 5);
    for row in &rows {
        assert_eq!(
            (&*row["priority"], number(row, "baseline")),
            ("true", number(row, "scenario") + 1.0)
        );
        let [own, base] = ["scenario", "baseline"].map(|column| values(&desk, &row[column], row));
        check_estimate(
            row,
            &own.iter().zip(base).map(|(own, base)| own - base).collect::<Vec<_>>(),
        );
        assert_eq!(row["clear"] == "true", number(row, "low") * number(row, "high") > 0.0);
    }
    assert!(rows.iter().any(|row| row["done.class"] == "Vip" && number(row, "high") < 0.0));
    assert!(
        printed.contains("paired differences from priority = false")
            && printed.contains("(not clear)")
    );
}

#[test]
fn groups_and_differences_are_the_same_on_threads_in_other_processes_and_read_back() {
    let desk = Desk::with("plan.toml", PRIORITY);
    let printed = desk.run("centre sweep plan.toml --out one --threads 1").ok();
    for flags in ["--threads 5 --fresh", "--isolate --fresh", ""] {
        assert_eq!(desk.run(&format!("centre sweep plan.toml --out out {flags}")).ok(), printed);
        assert_eq!(desk.files("out"), desk.files("one"));
    }
    desk.write("out/groups.csv", desk.read("out/groups.csv").replacen("Vip", "Vap", 1));
    desk.run("centre sweep plan.toml --out out").refuses(&["groups.csv", "changed"]);
}

#[test]
#[cfg(unix)]
fn groups_with_any_label_outlive_a_full_disk() {
    let plan = "until = 2\nreplicas = 200\n[set]\nnoise = 1\n[factors]\nname = [\"=a,\\n\\\"b\", \"\", \"None\"]\n\
                [metrics]\nh = 'mean(height) by name, odd'";
    let desk = Desk::with("plan.toml", plan);
    desk.run("bowl sweep plan.toml --out whole").ok();
    desk.run_after("trap '' XFSZ; ulimit -f 16", "bowl sweep plan.toml --out out").fails(1, &[]);
    for found in ["were already", "of which 600 were already"] {
        let ran = desk.run("bowl sweep plan.toml --out out");
        assert!(ran.err.contains(found) && !ran.err.contains("damaged"), "{}", ran.err);
        assert_eq!(desk.files("out"), desk.files("whole"));
    }
}

#[test]
fn a_baseline_can_be_changed_or_dropped_without_a_run() {
    let desk = Desk::with("plan.toml", PRIORITY);
    desk.run("centre sweep plan.toml --out out").ok();
    desk.write("plan.toml", PRIORITY.replace("priority = false", "agents = 10.0, priority = true"));
    assert!(desk.run("centre sweep plan.toml --out out").err.contains("of which 20 were"));
    assert!(desk.column("out/differences.csv", "baseline").iter().all(|index| index == "0"));
    desk.write("plan.toml", PRIORITY.replace("baseline", "#"));
    desk.run("centre sweep plan.toml --out out").ok();
    assert!(!desk.path("out/differences.csv").exists());
}

#[test]
fn one_row_of_a_table_is_the_baseline_of_all_the_others() {
    let sweep = |baseline: &str| {
        let plan = format!(
            "until = 1\nreplicas = 2\nscenarios = 'rows.csv'\nbaseline = {baseline}\n[metrics]\nh = 'last(height)'"
        );
        let desk = Desk::with("plan.toml", plan);
        desk.write("rows.csv", "label,n,y\nfar,4,0\ntoday,7,0\nlow,7,-2\nodd,5,1\n");
        (desk.run("bowl sweep plan.toml --out out"), desk)
    };
    let rounded = |desk: &Desk| -> Vec<_> {
        desk.table("out/differences.csv").iter().map(|row| number(row, "mean").round()).collect()
    };
    assert_eq!(rounded(&sweep("{ label = 'today' }").1), [9.0, -4.0, 9.0]);
    let (ran, desk) = sweep("{ n = 7 }");
    assert!(
        ran.err.contains("1 scenario had no baseline") && rounded(&desk) == [9.0],
        "{}",
        ran.err
    );
    sweep("{ n = 6 }").0.refuses(&["line 4", "`6` is no level of `n`"]);
    sweep("{ n = 4, y = 1 }").0.refuses(&["no scenario has these levels"]);
    sweep("{ lable = 'today' }").0.refuses(&["did you mean `label`"]);
    sweep("'today'").0.refuses(&["`baseline = { servers = 1 }`"]);
}

/// Its level is a shared error and a `gain` times another, both uniform around 0, plus that gain.
#[atomic]
#[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Noisy {
    gain: f64,
    #[serde(skip)]
    level: f64,
}

#[atomic]
impl Atomic for Noisy {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        let [shared, own] = [(); 2].map(|()| cx.rng().random_range(-1.0..1.0));
        self.level = 10.0 * shared + self.gain * (1.0 + own);
        Time::NEVER
    }

    #[observe]
    fn level(&self) -> f64 {
        self.level
    }
}

#[test]
fn intervals_of_means_and_of_differences_cover_the_truth_as_often_as_they_say() {
    const STUDIES: u64 = 1000;
    let plan = Plan::default()
        .factor("seed", (0..STUDIES).map(|study| 100 * study))
        .factor("gain", [0, 1]);
    let plan = plan.baseline("gain", 0).replicas(10).metric("level", "last(level) by level > 0");
    let folder = tempfile::tempdir().unwrap();
    let results =
        program!(|model: Noisy| model).sweep(&plan, &StudyOptions::new(folder.path())).unwrap();
    let compared: Vec<_> =
        results.scenarios.iter().filter(|it| it.level("gain") == Some("1")).collect();
    let means = compared.iter().map(|it| it.estimate("level").unwrap());
    let differences: Vec<_> = compared.iter().map(|it| it.difference("level").unwrap()).collect();
    assert!(differences.iter().all(|it| it.high - it.low < 1.5));
    for all in [means.collect(), differences] {
        let covered = all.iter().filter(|it| (it.low..=it.high).contains(&1.0)).count();
        // Three standard deviations around 950.
        assert!((929..=971).contains(&covered), "{covered} of {STUDIES}");
    }
    let signs: Vec<_> =
        compared[0].groups("level").map(|(labels, it)| (&*labels[0], it.mean > 0.0)).collect();
    assert_eq!(signs, [("false", false), ("true", true)]);
}
