//! The integrators on a stiff system, an advection and a chain of inverters.
//!
//! `peer.py` beside this file runs scipy on the last two. A time is that of the fastest round, and
//! includes building the model. A word on the command line picks one of the three.

#[path = "../../../../tests/models/qss/benchmarks.rs"]
mod benchmarks;

use std::time::{Duration, Instant};

use benchmarks::{Advection, Inverters, Stiff};
use devs::models::qss::*;
use devs::prelude::*;

const ROUNDS: usize = 20;

type Constructor<S> = fn(S, Vec<f64>, Vec<f64>) -> SparseOde<S>;

fn stiff() {
    println!("| steps (error in quanta) at the quantum | 1 | 0.01 | 0.0001 |\n|---|--:|--:|--:|");
    let methods = [Ode::qss2, Ode::qss3, Ode::liqss1, Ode::liqss2, Ode::liqss3];
    for (name, method) in ["QSS2", "QSS3", "LIQSS1", "LIQSS2", "LIQSS3"].into_iter().zip(methods) {
        let cells = [1.0, 1e-2, 1e-4].map(|quantum| {
            let (steps, error) = Stiff::run(method(Stiff, Stiff::START, [quantum; 2]), 100_000);
            format!("{steps} ({:.1})", error / quantum)
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}

fn sparse<S: SparseSystem + Clone>(name: &str, system: &S, start: &[f64], end: Time) {
    println!(
        "\n| {name} | quanta | steps | crossings | ms | ns a step |\n|---|--:|--:|--:|--:|--:|"
    );
    let runs: [(&str, Constructor<S>, f64); 3] = [
        ("LIQSS2", SparseOde::liqss2, 1e-3),
        ("LIQSS2", SparseOde::liqss2, 1e-4),
        ("LIQSS3", SparseOde::liqss3, 1e-3),
    ];
    for (name, method, quantum) in runs {
        let round = || {
            let began = Instant::now();
            let ode = method(system.clone(), start.to_vec(), vec![quantum; start.len()]);
            let mut sim = Simulation::new(ode.relative_quantum(quantum));
            let crossings = sim.run_until(end).unwrap();
            (began.elapsed(), sim.model().steps(), crossings)
        };
        let (time, steps, crossings): (Duration, _, _) =
            (0..ROUNDS).map(|_| round()).min_by_key(|round| round.0).unwrap();
        let dates: Vec<_> =
            crossings.iter().map(|(date, _)| format!("{:.5}", date.as_secs_f64())).collect();
        println!(
            "| {name} | {quantum} | {steps} | {} | {:.1} | {} |",
            dates.join(", "),
            time.as_secs_f64() * 1e3,
            time.as_nanos() / u128::from(steps)
        );
    }
}

fn main() {
    let wanted = |name: &str| std::env::args().nth(1).is_none_or(|word| word == name);
    if wanted("stiff") {
        stiff();
    }
    if wanted("advection") {
        let advection = Advection { cells: 20_000 };
        sparse("advection", &advection, &advection.start(), Time::secs(1));
    }
    if wanted("inverters") {
        let inverters = Inverters { stages: 500 };
        sparse("inverters", &inverters, &inverters.start(), Time::secs(200));
    }
}
