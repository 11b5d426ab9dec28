//! Closed pipes, full disks, panics, limits and text that looks like code.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Desk, Ran};

#[test]
fn a_closed_pipe_ends_an_endless_run() {
    let desk = Desk::new();
    for line in ["bowl run", "bowl run --view ticks"] {
        let mut child =
            desk.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        Ran::from(child.wait_with_output().unwrap()).fails(141, &["standard output was closed"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_one_message() {
    let desk = Desk::new();
    for line in ["bowl run --until 1", "bowl run", "bowl describe", "bowl graph"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Ran::of(desk.command(line).stdout(full)).fails(1, &["cannot write", "No space left"]);
    }
}

#[test]
fn an_unwritable_path_is_refused_before_an_endless_run() {
    let desk = Desk::with("plan.toml", "seed = 1");
    for flag in ["--out", "--report", "--trace-out", "--view ticks --view-out"] {
        desk.run(&format!("bowl run {flag} no/such/file")).fails(1, &["cannot write no/such/file"]);
    }
    desk.run("bowl run --out .").fails(1, &["cannot write ."]);
    desk.run("bowl sweep plan.toml --report no/such/file").fails(1, &["cannot write no/such/file"]);
    desk.run("bowl sweep plan.toml --out plan.toml/out").fails(1, &["cannot write plan.toml/out"]);
}

#[test]
#[cfg(unix)]
fn an_existing_result_is_never_half_overwritten() {
    let desk = Desk::with("out.csv", "old");
    let untouched = desk.files(".");
    desk.run("bowl run --set panic_at=9000 --out out.csv").fails(1, &["panicked"]);
    assert_eq!(desk.files("."), untouched);
    desk.run_after("trap '' XFSZ; ulimit -f 8", "bowl run --out out.csv").fails(1, &["out.csv"]);
    assert_eq!(desk.files("."), untouched);
}

#[test]
fn a_result_never_replaces_the_input() {
    let desk = Desk::with("in.csv", "time,service\n1,1\n");
    desk.run("checkout run in.csv --out ./in.csv").refuses(&["overwritten"]);
}

#[test]
fn a_panic_is_one_message_with_the_model_the_date_and_the_source_line() {
    let ran = Desk::new().run("bowl run --set panic_at=2");
    let ran = ran.fails(1, &["`Bowl` panicked at date 2: the bowl broke", "fixture/main.rs:"]);
    assert!(ran.out.starts_with("time,port,value\n1,tick,1\n"));
}

#[test]
#[cfg(unix)]
fn what_is_past_a_limit_is_refused_in_little_time_and_memory() {
    let refused = |name: &str, content: String, line: &str, part: &str| {
        let limits = "ulimit -v 1000000; ulimit -t 20";
        Desk::with(name, content).run_after(limits, line).refuses(&[part]);
    };
    let events = |content, part| refused("in", content, "parcels run in", part);
    events("1".repeat(3 << 20), "1 MiB");
    events(format!("time,id\n1,\"{}", "\"\"\n".repeat(500_000)), "quote");
    events(
        format!("time{}", (0..20_000).map(|n| format!(",c{n}")).collect::<String>()),
        "10000 columns",
    );
    events("title\n".repeat(100_000), "no column `time`");
    events(format!("1 2 3 4 dot no 1 {}", "[".repeat(100_000)), "a list");

    let plan = |content, part| refused("p.toml", content, "bowl sweep p.toml --threads 1", part);
    plan(
        "[factors]\nx = { from = 0, to = 1e6 }\ny = { from = 0, to = 1e6 }".into(),
        "1000000000 runs",
    );
    plan("design = \"latin-hypercube\"\nsamples = 4e9".into(), "1000000 samples");
    plan(format!("[factors]\nx = {}", "[".repeat(100_000)), "line 2");
}

pub const NASTY: &str = "=1+1 <script>alert(\"x\")</script> 'a',\n$end b";

#[test]
fn text_stays_text_in_csv_and_negative_numbers_stay_numbers() {
    let cell = NASTY.replace('"', "\"\"");
    let desk =
        Desk::with("in.csv", format!("time,id,size,name\n1,1,-2.5,\"{cell}\"\n2,2,-1e-9,-7\n"));
    desk.run("jobs run in.csv --out out.csv").ok();
    assert_eq!(desk.column("out.csv", "name"), [format!("'{NASTY}"), "-7".into()]);
    assert_eq!(desk.column("out.csv", "size"), ["-2.5", "-1e-9"]);

    desk.write("again.csv", desk.read("out.csv").replace("got", "put"));
    let json = desk.run("jobs run again.csv --format jsonl").ok();
    let first: serde_json::Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    assert_eq!(first["name"], NASTY);
}

#[test]
fn text_that_looks_like_an_infinity_stays_text_and_an_infinity_a_number() {
    let written = Desk::with("in", "1 1 -inf -inf\n").run("jobs run in").ok();
    assert!(written.ends_with("1,got,1,-inf,'-inf\n"), "{written}");
}

#[test]
fn a_letter_that_xml_forbids_reaches_no_figure() {
    let desk = Desk::with("plan.csv", "name,n\na\u{ffff},1\nb\u{fffe},2\n");
    desk.run("bowl sweep plan.csv --until 1 --report sweep.html").ok();
    desk.run("bowl run --until 1 --set name=a\u{ffff} --report run.html").ok();
    for page in ["sweep.html", "run.html"].map(|name| desk.read(name)) {
        assert!(page.contains("<svg") && !page.contains(['\u{fffe}', '\u{ffff}']));
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes some seconds"]
fn a_cadmium_trace_takes_no_memory_for_members_that_are_gone() {
    let run = "passing run --until 60000 --trace-format cadmium --trace-out /dev/null";
    // The limit is in kB, and each of these members would take 200 bytes or so.
    Desk::new().run_after("ulimit -d 12000", run).ok();
}
