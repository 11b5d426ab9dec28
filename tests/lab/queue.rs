//! The `queue` example against Erlang's formula.

use crate::support::{Desk, sample};

/// The mean length of the line of an M/M/c queue.
fn line(load: f64, servers: u32) -> f64 {
    let blocked = (1..=servers).fold(1.0, |b, count| load * b / (f64::from(count) + load * b));
    let busy = load / f64::from(servers);
    blocked / (1.0 - busy * (1.0 - blocked)) * busy / (1.0 - busy)
}

#[test]
fn the_intervals_cover_the_closed_forms_about_as_often_as_they_claim() {
    // Each row has seeds of its own, so that the trials are independent.
    let settings = [(1, 0.3), (1, 0.5), (2, 1.0), (3, 1.8)];
    let row = |trial: usize| {
        format!("{},{},{}\n", settings[trial % 4].0, settings[trial % 4].1, 100 * trial)
    };
    let desk = Desk::with(
        "rows.csv",
        format!("servers,load,seed\n{}", (0..200).map(row).collect::<String>()),
    );
    desk.write(
        "plan.toml",
        "scenarios = \"rows.csv\"\nuntil = 650\nwarmup = 50\nreplicas = 5\nconfidence = 0.8\n\
         [metrics]\nline = \"mean(station.waiting)\"",
    );
    desk.run("queue sweep plan.toml --out out").ok();
    let covering = desk.table("out/summary.csv").into_iter().filter(|row| {
        let [load, low, high] = ["load", "low", "high"].map(|name| row[name].parse().unwrap());
        (low..=high).contains(&line(load, row["servers"].parse().unwrap()))
    });
    // 160 are expected, with a deviation of 5.7. Normal in place of t quantiles would give 146.
    let covered = covering.count();
    assert!((148..=174).contains(&covered), "{covered} of 200");
}

#[test]
fn the_optimiser_finds_the_number_of_servers_that_erlang_says_is_cheapest() {
    let cost = |servers: u32| f64::from(servers) + 4.0 * line(8.0, servers);
    let cheapest = (9..=60).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap();
    let desk = Desk::with("plan.toml", sample("staffing.toml"));
    desk.run("queue optimize plan.toml --out out").ok();
    let best = crate::optimize::best(&desk);
    assert_eq!(best["factors"]["servers"], cheapest);
    assert!((best["confirmed"]["mean"].as_f64().unwrap() - cost(cheapest)).abs() < 0.15);
}
