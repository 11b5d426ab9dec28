//! Signals, launchers and files that the shell has opened.

use crate::support::{Desk, Ran};

#[cfg(unix)]
mod signals {
    use std::process::{Child, Stdio};
    use std::time::Duration;

    use super::{Desk, Ran};

    /// An endless run, started through `launcher`, once it has been saved.
    fn saved_run(desk: &Desk, launcher: &str) -> Child {
        let line =
            "phold run --set nodes=20 --out out.csv --checkpoint saved --checkpoint-every 0.01";
        let mut command = desk.tool(launcher);
        let child = command.args(Desk::words(line)).stderr(Stdio::piped()).spawn().unwrap();
        while !desk.path("saved").exists() {
            std::thread::sleep(Duration::from_millis(1));
        }
        child
    }

    fn signal(desk: &Desk, child: &Child, script: &str) {
        Ran::of(desk.tool("sh").args(["-c", script, &child.id().to_string()])).ok();
    }

    #[test]
    fn a_hangup_leaves_a_run_under_nohup_running() {
        let desk = Desk::new();
        let mut child = saved_run(&desk, "nohup");
        signal(&desk, &child, "kill -HUP $0");
        for _ in 0..5 {
            std::fs::remove_file(desk.path("saved")).unwrap();
            while !desk.path("saved").exists() {
                assert_eq!(child.try_wait().unwrap(), None);
            }
        }
        signal(&desk, &child, "kill -TERM $0");
        Ran::from(child.wait_with_output().unwrap()).fails(130, &["add `--resume`"]);
    }

    #[test]
    fn signals_that_come_at_once_are_one_request() {
        let desk = Desk::new();
        let child = saved_run(&desk, "env");
        // Stopped, it gets both when it goes on, however fast it would have saved.
        signal(&desk, &child, "kill -STOP $0; kill -TERM $0; kill -INT $0; kill -CONT $0");
        Ran::from(child.wait_with_output().unwrap()).fails(130, &["add `--resume`"]);
    }
}

#[test]
#[cfg(unix)]
fn a_log_that_the_shell_has_opened_is_added_to() {
    for (descriptor, path) in [(2, "/dev/stderr"), (2, "log"), (1, "/dev/fd/1"), (3, "/dev/fd/3")] {
        let desk = Desk::with("log", "yesterday\n");
        let line = format!("bowl run --until 1 --out out.csv --trace-out {path}");
        desk.run_after(&format!("exec {descriptor}>> log"), &line).ok();
        let log = desk.read("log");
        assert!(log.starts_with("yesterday\n") && log.contains("tick: 1"), "{path}: {log}");
    }
}

/// As one of two tasks of a launcher that this build's MPI, if it has one, knows nothing of.
fn as_a_task(desk: &Desk, line: &str) -> Ran {
    Ran::of(desk.command(line).env("PMI_SIZE", "2"))
}

const COMMANDS: [&str; 2] = ["phold run --until 1 --set nodes=4", "bowl sweep plan.toml"];

#[test]
fn a_task_that_says_so_works_alone() {
    let desk = Desk::with("plan.toml", "until = 1");
    for line in COMMANDS {
        assert_eq!(as_a_task(&desk, &format!("{line} --independent")).ok(), desk.run(line).ok());
    }
}

#[test]
#[cfg_attr(feature = "mpi", ignore = "needs Open MPI")]
fn a_task_that_does_not_say_so_and_finds_no_other_rank_is_refused() {
    let desk = Desk::with("plan.toml", "until = 1");
    let cause = if cfg!(feature = "mpi") { "started 2 ranks, and MPI counts 1" } else { "`mpi`" };
    for line in COMMANDS {
        as_a_task(&desk, line).refuses(&[cause, "`--independent`"]);
    }
}
