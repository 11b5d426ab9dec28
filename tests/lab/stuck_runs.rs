//! A run that crashes or never ends is named, and the study can go past it.

use std::time::Duration;

use devs::lab::{Plan, Program, StudyOptions};
use devs::prelude::*;

use crate::support::Desk;

fn desk(faults: &str) -> Desk {
    let plan =
        format!("until = 3\n[factors]\nfault = {faults}\n[metrics]\nticks = \"count(tick)\"");
    Desk::with("plan.toml", plan)
}

#[test]
fn a_run_that_overflows_its_stack_is_named_and_isolation_goes_past_it() {
    let desk = desk("['none', 'overflow', 'exit', 'none']");
    let ran = desk.run("flaky sweep plan.toml --threads 1");
    assert!(
        ran.status != Some(0) && ran.err.contains("the run with fault=Overflow, seed="),
        "{ran:?}"
    );
    assert!(ran.err.contains("--isolate"), "{ran:?}");

    let ran = desk.run("flaky sweep plan.toml --isolate");
    assert!(ran.status == Some(1) && ran.err.contains("2 of 4 runs failed"), "{ran:?}");
    assert_eq!(desk.column("plan.results/runs.csv", "ticks"), ["3", "", "", "3"]);
    let errors = desk.column("plan.results/runs.csv", "error");
    assert!(errors[1].contains("stack overflow") && errors[2].contains('7'), "{errors:?}");
}

#[test]
fn a_timeout_fails_the_runs_that_never_end_and_no_other() {
    let desk = desk("['hang', 'crawl', 'none']");
    desk.write("plan.toml", format!("timeout = 0.5\n{}", desk.read("plan.toml")));
    desk.run("flaky sweep plan.toml --threads 2").fails(1, &["2 of 3 runs", "--set=fault=Hang"]);
    let late = "the run took longer than the timeout of 0.5 s";
    assert_eq!(desk.column("plan.results/runs.csv", "error"), [late, late, ""]);
}

#[test]
fn isolated_runs_give_the_same_files() {
    for (command, plan) in [("sweep", crate::sweeps::ADAPTIVE), ("optimize", crate::optimize::BOWL)]
    {
        let desk = Desk::with("plan.toml", format!("views = ['height']\n{plan}"));
        let run = |flags| desk.run(&format!("bowl {command} plan.toml {flags}")).ok();
        assert_eq!(run("--out isolated --isolate --timeout 60"), run("--out plain"));
        for folder in ["", "/views"] {
            assert_eq!(
                desk.files(&format!("isolated{folder}")),
                desk.files(&format!("plain{folder}"))
            );
        }
    }
}

#[test]
fn what_an_isolated_model_prints_gets_through_and_its_tables_are_recorded() {
    let desk = desk("['chatter']\ntable = ['', 't.csv']");
    desk.write("t.csv", "period\n3\n");
    let printed = desk.run("flaky sweep plan.toml --isolate --threads 1").ok();
    assert!(printed.starts_with(&format!("{}fault", "a line\nand half ".repeat(4))), "{printed}");
    desk.write("t.csv", "period\n1\n");
    desk.run("flaky sweep plan.toml").refuses(&["t.csv"]);
}

#[atomic]
#[derive(Debug)]
struct Endless;

#[atomic]
impl Atomic for Endless {
    fn start(&mut self) -> Time {
        Time::TICK
    }

    fn internal(&mut self) -> Time {
        Time::TICK
    }
}

#[test]
fn a_study_from_rust_goes_past_a_run_whose_dates_never_end() {
    let (desk, plan) = (Desk::new(), Plan::default().factor("until", ["never", "0"]));
    let (plan, options) =
        (plan.timeout(Duration::from_millis(200)), StudyOptions::new(desk.path("out")));
    let results = Program::new(|| Endless).sweep(&plan, &options).unwrap();
    assert_eq!(results.scenarios.iter().map(|each| each.failed()).collect::<Vec<_>>(), [1, 0]);
}
