//! Studies from Rust, and parameter structs of every shape.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use devs::lab::{ErrorKind, Plan, Program, StudyOptions};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::support::Desk;

#[atomic]
#[derive(Debug)]
struct Gauge {
    level: f64,
}

#[atomic]
impl Atomic for Gauge {
    #[observe]
    fn level(&self) -> f64 {
        self.level
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Law {
    #[default]
    Fixed,
    Uniform {
        low: f64,
        high: f64,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Shift {
    start: Time,
    staff: u8,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Shared {
    rate: f32,
    patience: Time,
    code: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Parameters {
    x: f64,
    law: Law,
    shift: Shift,
    sizes: Vec<u64>,
    limit: Option<String>,
    weights: BTreeMap<u8, bool>,
    #[serde(flatten)]
    shared: Shared,
}

fn hill(parameters: &Parameters) -> Gauge {
    Gauge { level: 1.0 - (parameters.x - 2.0).powi(2) }
}

#[test]
fn a_parameter_of_any_shape_can_be_set() {
    let built = Arc::new(Mutex::new(Parameters::default()));
    let seen = built.clone();
    let program = Program::new(move |parameters: &Parameters| {
        *seen.lock().unwrap() = parameters.clone();
        hill(parameters)
    });
    let plan = Plan::from_toml(
        r#"
        [set]
        law = { Uniform = { low = 1, high = 2.5 } }
        shift.start = 08:30:00
        sizes = [1, "18446744073709551615"]
        limit = "007"
        weights = { 3 = true }
        rate = 0.1
        patience = 1.5
        code = 12
        "#,
    );
    let plan = plan.unwrap().set("law.uniform.high", 3).factor("shift.staff", [4]);
    program.sweep(&plan, &StudyOptions::new(Desk::new().path("out"))).unwrap();
    let expected = Parameters {
        x: 0.0,
        law: Law::Uniform { low: 1.0, high: 3.0 },
        shift: Shift { start: Time::mins(510), staff: 4 },
        sizes: vec![1, u64::MAX],
        limit: Some("007".into()),
        weights: BTreeMap::from([(3, true)]),
        shared: Shared { rate: 0.1, patience: Time::millis(1500), code: "12".into() },
    };
    assert_eq!(*built.lock().unwrap(), expected);
}

#[test]
fn a_sweep_returns_each_scenario_with_its_estimates() {
    let (desk, program) = (Desk::new(), Program::new(hill));
    let plan = Plan::default().factor("x", [0, 2]).replicas(3).metric("top", "max(level)");
    let results = program.sweep(&plan, &StudyOptions::new(desk.path("out")).threads(2)).unwrap();
    let tops = results.scenarios.iter().map(|s| (s.level("x"), s.estimate("top").unwrap().mean));
    assert_eq!(tops.collect::<Vec<_>>(), [(Some("0"), -3.0), (Some("2"), 1.0)]);
    assert_eq!((results.runs, results.failed), (6, 0));

    let error = program.sweep(&plan.seed(1), &StudyOptions::new(desk.path("out"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
}

#[test]
fn an_optimisation_returns_its_winner() {
    let plan = "[factors]\nx = { from = -10, to = 10 }\n[metrics]\ntop = \"last(level)\"\n\
                [optimize]\nmaximize = \"top\"\nbudget = 60";
    let (desk, plan) = (Desk::new(), Plan::from_toml(plan).unwrap());
    let optimum = Program::new(hill).optimize(&plan, &StudyOptions::new(desk.path("out"))).unwrap();
    let x: f64 = optimum.confirmed.level("x").unwrap().parse().unwrap();
    assert!((x - 2.0).abs() < 0.01 && optimum.runs <= 60, "{x} in {} runs", optimum.runs);
}
