//! Studies under `mpirun`.

use crate::support::{Desk, Ran};

#[cfg(feature = "mpi")]
pub fn on_ranks(desk: &Desk, ranks: u32, line: &str) -> Ran {
    let mut mpirun = desk.tool("mpirun");
    mpirun.env("OMPI_ALLOW_RUN_AS_ROOT", "1").env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    Ran::of(mpirun.args(["--oversubscribe", "-n", &ranks.to_string()]).args(Desk::words(line)))
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn the_results_are_the_same_on_any_number_of_ranks() {
    for (command, plan) in [("sweep", crate::sweeps::ADAPTIVE), ("optimize", crate::optimize::BOWL)]
    {
        let desk = Desk::with("plan.toml", plan);
        let alone = desk.run(&format!("bowl {command} plan.toml --out alone")).ok();
        for ranks in [2, 3] {
            let printed =
                on_ranks(&desk, ranks, &format!("bowl {command} plan.toml --out r{ranks}"));
            assert_eq!(printed.ok(), alone);
            assert_eq!(desk.files(&format!("r{ranks}")), desk.files("alone"));
        }
    }
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn a_bad_plan_or_a_failed_run_is_one_message_on_any_number_of_ranks() {
    let desk = Desk::with("plan.toml", "until = 2\nreplicas = 40\n[factors]\npanic_at = [1, 5]\n");
    on_ranks(&desk, 3, "bowl sweep plan.toml --set sleap=1").fails(2, &["`sleep`"]);
    on_ranks(&desk, 3, "bowl sweep plan.toml --set sleep=2").fails(1, &["40 of 80 runs failed"]);
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn groups_quantiles_outputs_and_reports_are_the_same_on_ranks() {
    let plan = format!(
        "outputs = ['done']\n{}p90 = 'quantile(done.wait, 0.9)'",
        crate::comparisons::PRIORITY
    );
    let desk = Desk::with("plan.toml", plan);
    let sweep = |out: &str| format!("centre sweep plan.toml --out {out} --report {out}/page.html");
    let alone = desk.run(&sweep("alone")).ok();
    on_ranks(&desk, 2, &format!("{} --replicas 2", sweep("ranks"))).ok();
    assert_eq!(on_ranks(&desk, 3, &sweep("ranks")).ok(), alone);
    assert_eq!(desk.files("ranks"), desk.files("alone"));
    assert_eq!(desk.files("ranks/outputs"), desk.files("alone/outputs"));
}

#[test]
#[cfg(not(feature = "mpi"))]
fn several_ranks_without_the_feature_are_refused() {
    let desk = Desk::with("plan.toml", "until = 1");
    Ran::of(desk.command("bowl sweep plan.toml").env("OMPI_COMM_WORLD_SIZE", "2"))
        .refuses(&["`mpi`"]);
}

/// Starts rank 0 in the desk's folder, and rank 1 as `program` in its folder `other`.
#[cfg(feature = "mpi")]
fn on_two_nodes(desk: &Desk, program: &str, line: &str) -> Ran {
    let (mut mpirun, words) = (desk.tool("mpirun"), Desk::words(line));
    mpirun.env("OMPI_ALLOW_RUN_AS_ROOT", "1").env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    mpirun.args(["--oversubscribe", "-n", "1"]).args(&words).args([":", "-n", "1", "-wdir"]);
    Ran::of(mpirun.arg(desk.path("other")).arg(desk.path(program)).args(&words[1..]))
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn a_rank_with_another_program_or_table_stops_the_study() {
    let (desk, line) = (Desk::new(), "flaky sweep plan.toml --fresh");
    let copies = "mkdir other; cp \"$0\" same; cp \"$0\" stale; echo >> stale";
    Ran::of(desk.tool("sh").args(["-c", copies, &Desk::words(line)[0]])).ok();
    for folder in [".", "other"] {
        let plan = "until = 3000\nreplicas = 50\n[set]\ntable = 't.csv'";
        desk.write(&format!("{folder}/plan.toml"), plan);
        desk.write(&format!("{folder}/t.csv"), "period\n1\n");
    }
    on_two_nodes(&desk, "same", line).ok();
    on_two_nodes(&desk, "stale", line).fails(2, &["rank 1: its program"]);
    on_two_nodes(&desk, "stale", "flaky sweep plan.toml --same-model --out trusted").ok();
    desk.write("other/t.csv", "period\n2\n");
    on_two_nodes(&desk, "same", line).fails(2, &["rank 1: its table `t.csv`"]);
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn a_pipe_is_refused_and_a_crash_is_passed_on_ranks() {
    let desk =
        Desk::with("plan.toml", "until = 2\nreplicas = 4\n[factors]\nfault = ['overflow', 'none']");
    for line in ["phold run /dev/stdin --until 1", "bowl sweep /dev/stdin"] {
        on_ranks(&desk, 2, line).fails(2, &["does not work on several ranks"]);
    }
    let ran = on_ranks(&desk, 2, "flaky sweep plan.toml --isolate");
    assert!(ran.status == Some(1) && ran.err.contains("4 of 8 runs failed"), "{ran:?}");
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn a_rank_with_another_program_or_input_stops_the_run() {
    let (desk, line) = (Desk::new(), "line run in.txt --until 9");
    let copies = "mkdir other; cp \"$0\" same; cp \"$0\" stale; echo >> stale";
    Ran::of(desk.tool("sh").args(["-c", copies, &Desk::words(line)[0]])).ok();
    desk.write("in.txt", "1 3\n");
    desk.write("other/in.txt", "1 3\n");
    assert_eq!(on_two_nodes(&desk, "same", line).ok(), desk.run(line).ok());
    on_two_nodes(&desk, "stale", line).refuses(&["rank 1", "program"]);
    desk.write("other/in.txt", "1 4\n");
    on_two_nodes(&desk, "same", line).refuses(&["rank 1", "input file"]);
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn a_payload_that_would_lose_a_field_between_ranks_is_refused() {
    let (desk, line) = (Desk::new(), "line run --until 5");
    assert_eq!(on_ranks(&desk, 2, line).ok(), desk.run(line).ok());
    on_ranks(&desk, 2, &format!("{line} --set stamps=true")).fails(1, &["serde"]);
}

#[test]
#[cfg(feature = "mpi")]
#[ignore = "needs Open MPI"]
fn no_output_is_written_that_a_broken_lookahead_foresaw() {
    let (desk, line) = (Desk::with("in.txt", "3 50\n"), "line run in.txt --until 20");
    let ran = on_ranks(&desk, 2, &format!("{line} --set lookahead=10")).fails(1, &["lookahead"]);
    assert!(desk.run(line).ok().starts_with(&ran.out), "{}", ran.out);
}
