//! One model on threads and on ranks.

use crate::support::Desk;

/// A run, and a view of its large collection.
const MODELS: [(&str, &str); 4] = [
    ("phold run --until 12 --set nodes=300", "nodes[*].visits"),
    ("phold run --until 6 --set nodes=50 --set lookahead=0", "nodes[7].visits"),
    ("wildfire run --until 15 --set side=20", "cells[*].state"),
    ("hypercube run --until 30", "nodes[*].buffer.held"),
];

/// The flags that make every kind of result, with the files that they write.
fn results(view: &str, name: &str) -> [(String, Vec<String>); 2] {
    let files = |kinds: &[&str]| kinds.iter().map(|kind| format!("{name}.{kind}")).collect();
    let common = format!("--out {name}.out --view {view} --view-out {name}.views");
    [
        (format!("{common} --every 5 --on finish"), files(&["out", "views"])),
        (
            format!("{common} --on change --trace-out {name}.trace"),
            files(&["out", "views", "trace"]),
        ),
    ]
}

fn same_results(run: impl Fn(&Desk, &str), counts: impl Fn(&Desk, u32, &str)) {
    let desk = Desk::new();
    for (model, view) in MODELS {
        for ((alone, expected), (spread, found)) in
            results(view, "alone").into_iter().zip(results(view, "spread"))
        {
            run(&desk, &format!("{model} {alone}"));
            assert!(desk.read(&expected[1]).lines().count() > 2, "{model}");
            for count in [2, 4] {
                counts(&desk, count, &format!("{model} {spread}"));
                for (expected, found) in expected.iter().zip(&found) {
                    assert!(desk.read(expected) == desk.read(found), "{model}, {count}: {found}");
                    std::fs::remove_file(desk.path(found)).unwrap();
                }
            }
        }
    }
}

fn run(desk: &Desk, line: &str) {
    desk.run(line).ok();
}

#[test]
fn results_are_the_same_bytes_on_any_number_of_threads() {
    same_results(run, |desk, threads, line| run(desk, &format!("{line} --threads {threads}")));
}

#[cfg(feature = "mpi")]
mod on_ranks {
    use super::{Desk, run, same_results};
    use crate::ranks::on_ranks;

    #[test]
    #[ignore = "needs Open MPI"]
    fn results_are_the_same_bytes_on_any_number() {
        same_results(run, |desk, ranks, line| drop(on_ranks(desk, ranks, line).ok()));
    }

    #[test]
    #[ignore = "needs Open MPI"]
    fn a_failure_on_any_rank_ends_the_job_with_one_message() {
        let desk = Desk::with("late.txt", "2 999\n");
        for (line, status, cause) in [
            ("phold run --until 9 --set lookahead=3", 1, "the lookahead of `nodes` is broken"),
            ("phold run late.txt --until 9 --set nodes=10", 1, "gives index 999"),
            (
                "phold run --until 9 --set nodes=4 --set tick=2100000000 --seed 3",
                1,
                "`nodes[3]` panicked at date 1",
            ),
            (
                "phold run --until 9 --set nodes=4 --set tick=2100000000 --seed 4",
                1,
                "`nodes[1]` panicked at date 0",
            ),
            ("phold run --until 9 --out no/such/folder", 1, "cannot write no/such/folder"),
            ("phold run --classic", 2, "`--classic`"),
            ("checkout run", 2, "`Store` has no `Many`"),
        ] {
            let ran = on_ranks(&desk, 3, line);
            assert_eq!(
                (ran.status, ran.err.matches(cause).count()),
                (Some(status), 1),
                "{line}: {}",
                ran.err
            );
        }
    }
}
