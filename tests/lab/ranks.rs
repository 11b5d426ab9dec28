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
#[cfg(not(feature = "mpi"))]
fn several_ranks_without_the_feature_are_refused() {
    let desk = Desk::with("plan.toml", "until = 1");
    Ran::of(desk.command("bowl sweep plan.toml").env("OMPI_COMM_WORLD_SIZE", "2"))
        .refuses(&["`mpi`"]);
}
