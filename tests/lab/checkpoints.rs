//! Saving a run, and going on in another process.

use std::time::Duration;

use devs::rand::{RngExt, SeedableRng, rngs::SmallRng};

use crate::support::{Desk, ROOT, Ran};

const PHOLD: &str = "phold run more.txt --set nodes=20 --view nodes[*].visits --view-out views.csv";

fn desk() -> Desk {
    Desk::with(
        "more.txt",
        (0..600).map(|nth| format!("{} {}\n", f64::from(nth) / 50.0, nth % 20)).collect::<String>(),
    )
}

#[test]
fn a_run_saved_at_any_date_and_resumed_equals_the_unbroken_one() {
    let mut rng = SmallRng::seed_from_u64(1);
    for (model, end) in [
        (PHOLD, 14.0),
        (&format!("{PHOLD} --classic --every 0.7"), 14.0),
        ("server_farm run --view manager.waiting --view-out views.csv", 300.0),
    ] {
        let desk = desk();
        let whole = (desk.run(&format!("{model} --until {end}")).ok(), desk.read("views.csv"));
        for round in 0..3 {
            let [first, second] =
                [0.0..end / 2.0, end / 2.0..end].map(|dates| rng.random_range(dates));
            let saved = format!("{model} --checkpoint saved{round}");
            desk.run(&format!("{saved} --until {first:.1}")).ok();
            desk.run(&format!("{saved} --until {second:.1} --resume --threads 2")).ok();
            let resumed =
                (desk.run(&format!("{saved} --until {end} --resume")).ok(), desk.read("views.csv"));
            assert!(resumed == whole, "{model}, saved at {first:.1} and {second:.1}");
        }
    }
}

#[test]
fn views_go_on_as_if_the_run_had_not_been_broken_off() {
    let prices = "--set prices={a=1,b=2,c=3,d=4,e=5,f=6,g=7,h=8}";
    let triggers = ["", "--on finish", "--every 3", "--every 3 --on change", "--on internal"];
    for (nth, trigger) in triggers.into_iter().enumerate() {
        for rest in ["--set wears_out=true", "--set wears_out=true --summary", prices, "--summary"]
        {
            let desk = Desk::new();
            let run = format!("plant run --view machines[*].heat {trigger} {rest}");
            let pauses = [["3.5", "6"], ["4", "4"], ["0", "10"]][nth % 3];
            desk.run(&format!("{run} --checkpoint saved --until {}", pauses[0])).ok();
            desk.run(&format!("{run} --checkpoint saved --until {} --resume", pauses[1])).ok();
            assert_eq!(
                desk.run(&format!("{run} --checkpoint saved --until 10 --resume")).ok(),
                desk.run(&format!("{run} --until 10")).ok(),
                "{run}"
            );
        }
    }
}

#[test]
fn the_order_of_a_set_is_no_change() {
    let (desk, run) = (Desk::new(), "plant run --view machines[0].tools --checkpoint saved");
    let first = desk.run(&format!("{run} --until 1")).ok();
    assert_eq!(desk.run(&format!("{run} --until 99 --resume")).ok(), first);
}

#[test]
fn the_limit_on_steps_can_be_changed_on_resuming() {
    let (desk, run) = (Desk::new(), "plant run --set races_at=8 --out out.csv --checkpoint saved");
    desk.run(&format!("{run} --until 5")).ok();
    desk.run(&format!("{run} --resume --max-steps-per-date 50")).fails(1, &["50 steps"]);
}

#[test]
fn a_table_that_has_changed_is_noticed() {
    let desk = Desk::with("t.csv", "period\n1\n");
    let run = "plant run --set table=t.csv --checkpoint saved";
    desk.run(&format!("{run} --until 5")).ok();
    desk.write("t.csv", "period\n2\n");
    desk.run(&format!("{run} --until 9 --resume")).refuses(&["another content of", "t.csv"]);
}

#[test]
#[cfg(unix)]
fn ctrl_c_and_a_kill_lose_nothing() {
    let (desk, run) = (Desk::new(), "phold run --set nodes=20 --until 10000 --out out.csv");
    desk.run(run).ok();
    let whole = desk.read("out.csv");
    std::fs::remove_file(desk.path("out.csv")).unwrap();
    for (signal, resume) in [("-INT", ""), ("-KILL", "--resume"), ("-TERM", "--resume")] {
        let before = std::fs::read(desk.path("saved")).ok();
        let mut command = desk.command(
            &format!("{run} --checkpoint saved --checkpoint-every 0.002 {resume}")
                .replace("10000", "1e9"),
        );
        let child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
        while std::fs::read(desk.path("saved")).ok() == before {
            std::thread::sleep(Duration::from_millis(1));
        }
        Ran::of(desk.tool("sh").args(["-c", &format!("kill {signal} {}", child.id())])).ok();
        let ended = child.wait_with_output().unwrap();
        assert_eq!(ended.status.code(), (signal != "-KILL").then_some(130));
        assert_eq!(
            String::from_utf8_lossy(&ended.stderr).contains("add `--resume`"),
            signal != "-KILL"
        );
        assert!(!desk.path("out.csv").exists());
    }
    desk.run(&format!("{run} --checkpoint saved --resume")).ok();
    assert!(desk.read("out.csv") == whole);
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused() {
    let (desk, run) = (desk(), format!("{PHOLD} --until 3 --checkpoint saved"));
    desk.run(&format!("{run} --resume")).refuses(&["cannot read saved"]);
    desk.run(&run).ok();
    desk.run(&run).refuses(&["saved", "add `--resume`"]);
    for (change, cause) in [
        ("--set tick=0.2", "other parameters"),
        ("--seed 1", "another seed"),
        ("--every 1", "other views"),
    ] {
        desk.run(&format!("{run} --resume {change}")).refuses(&["saved", cause]);
    }
    desk.run(&format!("{run} --resume").replace("more.txt", "")).refuses(&["other input events"]);
    desk.run(&format!("{run} --resume").replace("until 3", "until 2")).refuses(&["after the end"]);
    desk.run("server_farm run --checkpoint saved --resume").refuses(&["another model"]);
    desk.run("checkout run --checkpoint other").refuses(&["cannot be saved", "`Serialize`"]);

    for (file, place, cause) in [
        ("saved", 0, "not a checkpoint"),
        ("saved", 20, "format version 3"),
        ("saved", 300, "damaged"),
        ("saved.rows", 9, "damaged"),
    ] {
        let sound = std::fs::read(desk.path(file)).unwrap();
        let mut damaged = sound.clone();
        damaged[place] ^= 1;
        desk.write(file, &damaged);
        desk.run(&format!("{run} --resume")).refuses(&[file, cause]);
        desk.write(file, &sound[..sound.len() / 2]);
        desk.run(&format!("{run} --resume")).refuses(&[file, "damaged"]);
        desk.write(file, sound);
    }
    desk.run(&format!("{run} --resume")).ok();
}

/// The files were written by `phold run --set nodes=5 --until 5 --checkpoint version-N`. They are
/// never written again: a new format gets new files beside them.
#[test]
fn a_checkpoint_of_each_format_version_opens() {
    let desk = Desk::new();
    let run = "phold run --set nodes=5 --until 50";
    for version in ["version-1", "version-2"] {
        for name in [version, &format!("{version}.rows")] {
            desk.write(
                name,
                std::fs::read(format!("{ROOT}/tests/lab/checkpoints/{name}")).unwrap(),
            );
        }
        let resumed = desk.run(&format!("{run} --checkpoint {version} --resume")).ok();
        assert_eq!(resumed, desk.run(run).ok());
    }
}
