//! A study that is broken off goes on where it was, and never mixes with another.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use devs::rand::{RngExt, SeedableRng};

use crate::support::{Desk, Ran};
use crate::sweeps::ADAPTIVE;

const JOURNAL: &str = "out/runs.unfinished.csv";

/// Kills `line` again and again, each time after it has got a little further, until it completes.
fn run_with_kills(desk: &Desk, line: &str) {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let size = || fs::metadata(desk.path(JOURNAL)).map_or(0, |file| file.len());
    for kills in 0.. {
        let before = size();
        let mut child =
            desk.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        // Every other kill may land while the program is still starting.
        while kills % 2 == 0 && size() <= before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_micros(random.random_range(0..15_000)));
        child.kill().unwrap();
        let status = child.wait().unwrap();
        if status.code().is_some() || desk.path("out/runs.csv").exists() {
            assert!(kills >= 2, "it was never broken off");
            desk.run(line).ok();
            return;
        }
    }
}

#[test]
fn a_sweep_killed_at_random_moments_equals_an_unbroken_one() {
    let plan = ADAPTIVE.replace("sleep = 1", "sleep = 6\nname = \"two\\nlines, \\\"quoted\\\"\"");
    let desk =
        Desk::with("plan.toml", plan.replace("[factors]", "[factors]\nlabel = \"=a,\\n\\\"b\""));
    desk.run("bowl sweep plan.toml --out whole --threads 8").ok();
    run_with_kills(&desk, "bowl sweep plan.toml --out out --threads 3");
    assert_eq!(desk.files("out"), desk.files("whole"));
}

#[test]
fn an_optimisation_killed_at_random_moments_equals_an_unbroken_one() {
    let desk = Desk::with("plan.toml", crate::optimize::BOWL.replace("noise", "sleep = 4\nnoise"));
    desk.run("bowl optimize plan.toml --out whole --threads 8").ok();
    run_with_kills(&desk, "bowl optimize plan.toml --out out --threads 3");
    assert_eq!(desk.files("out"), desk.files("whole"));
}

const PLAN: &str =
    "until = 2\nreplicas = 300\n[set]\nnoise = 1\n[metrics]\nheight = \"last(height)\"\n";

#[test]
#[cfg(unix)]
fn a_sweep_that_fills_the_disk_keeps_its_runs_and_resumes() {
    let desk = Desk::with("plan.toml", PLAN);
    desk.run("bowl sweep plan.toml --out whole").ok();
    let ran = desk.run_after("trap '' XFSZ; ulimit -f 8", "bowl sweep plan.toml --out out");
    ran.fails(1, &["cannot write", JOURNAL]);
    assert!(!desk.path("out/runs.csv").exists());
    let whole_rows = desk.read(JOURNAL).matches('\n').count() - 1;

    let ran = desk.run("bowl sweep plan.toml --out out");
    assert!(ran.err.contains(&format!("of which {whole_rows} were already")), "{}", ran.err);
    assert_eq!(desk.files("out"), desk.files("whole"));
}

#[test]
fn a_finished_sweep_runs_nothing_again() {
    let desk = Desk::with("plan.toml", PLAN);
    let first = desk.run("bowl sweep plan.toml --out out").ok();
    let files = desk.files("out");
    let again = desk.run("bowl sweep plan.toml --out out");
    assert!(again.err.contains("of which 300 were already"), "{}", again.err);
    assert_eq!((again.ok(), desk.files("out")), (first, files));
}

#[test]
fn a_changed_plan_or_input_never_mixes_with_old_results() {
    let desk = Desk::with("plan.toml", "input = \"in\"\n[factors]\nclerks = [1, 2]\n");
    desk.write("in", "0 1\n");
    let sweep = |flags: &str| desk.run(&format!("checkout sweep plan.toml --out out {flags}"));
    sweep("").ok();
    let files = desk.files("out");
    for flags in ["--seed 1", "--until 9", "--set express=true", "--classic"] {
        sweep(flags).refuses(&["another plan", "--fresh"]);
    }
    desk.write("in", "0 2\n");
    sweep("").refuses(&["`inputs` differs"]);
    assert_eq!(desk.files("out"), files);
    sweep("--fresh --replicas 2").ok();
    assert_eq!(desk.table("out/runs.csv").len(), 4);
}

#[test]
fn a_copied_program_is_trusted_and_a_changed_one_only_on_request() {
    let desk = Desk::with("plan.toml", PLAN);
    let words = Desk::words("bowl sweep plan.toml --out out");
    desk.run("bowl sweep plan.toml --out out").ok();
    Ran::of(desk.tool("cp").args([&words[0], "rebuilt"])).ok();
    let rebuilt = desk.path("rebuilt").display().to_string();
    Ran::of(desk.tool(&rebuilt).args(&words[1..])).ok();
    // The same size and date, and another last byte, which no loader reads.
    let change = "printf x | dd of=rebuilt bs=1 seek=$(($(wc -c < rebuilt) - 1)) conv=notrunc";
    Ran::of(desk.tool("sh").args(["-c", &format!("{change} && touch -r {} rebuilt", words[0])]))
        .ok();
    Ran::of(desk.tool(&rebuilt).args(&words[1..])).refuses(&["another build", "--same-model"]);
    Ran::of(desk.tool(&rebuilt).args(&words[1..]).arg("--same-model")).ok();
}

#[test]
fn files_that_no_study_wrote_are_left_alone() {
    let desk = Desk::with("plan.toml", PLAN);
    desk.write("runs.csv", "mine");
    desk.run("bowl sweep plan.toml --out . --fresh").refuses(&["no study wrote"]);
    assert_eq!(desk.read("runs.csv"), "mine");
}

#[test]
fn two_studies_never_share_a_folder() {
    let desk = Desk::with("plan.toml", PLAN.replace("noise = 1", "sleep = 500"));
    let line = "bowl sweep plan.toml --out out";
    let mut first = desk.command(line).stdout(Stdio::null()).spawn().unwrap();
    while !desk.path("out/manifest.json").exists() && first.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    let second = desk.run(line);
    first.kill().unwrap();
    first.wait().unwrap();
    second.refuses(&["another study is running"]);
}
