//! `run --real-time`. The pacing itself is tested in the kernel's tests, with an injected clock.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Desk, Ran};

#[test]
fn each_output_comes_while_input_is_still_open_and_the_record_replays() {
    let desk = Desk::new();
    let mut command = desk.command("checkout run --real-time --speed 1000 --record record.txt");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output, mut printed) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()), String::new());
    for (lines, rows) in [("3\n", 2), ("# two at once\r\narrive 2\r\n\n1.5\n", 2), ("soon\n4\n", 1)]
    {
        input.write_all(lines.as_bytes()).unwrap();
        (0..rows).for_each(|_| assert!(output.read_line(&mut printed).unwrap() > 0));
    }
    drop(input);
    let ended = child.wait_with_output().unwrap();
    let warnings = String::from_utf8_lossy(&ended.stderr);
    assert!(
        ended.status.code() == Some(2) && warnings.contains("warning: standard input, line 6"),
        "{warnings}"
    );
    assert_eq!(desk.read("record.txt").lines().count(), 4);
    assert_eq!(desk.run("checkout run record.txt").ok(), printed);
    desk.run("checkout run --real-time --record record.txt").fails(1, &["cannot write record.txt"]);
}

#[test]
fn a_missed_deadline_fails_if_asked_to() {
    let run = "phold run --real-time --speed 1e9 --until 100";
    assert_eq!(Desk::new().run(run).ok(), Desk::new().run("phold run --until 100").ok());
    Desk::new().run(&format!("{run} --tolerance 1e-9")).fails(1, &["too late"]);
}

#[test]
fn a_line_for_a_port_called_time_is_no_header() {
    let desk = Desk::with("in.txt", "time 1\n");
    let mut command =
        desk.command("plant run --real-time --speed 20 --until 30 --record record.txt");
    let printed = Ran::of(command.stdin(std::fs::File::open(desk.path("in.txt")).unwrap())).ok();
    assert!(desk.read("record.txt").ends_with(" time 1\n"));
    assert_ne!(desk.run("plant run --until 30").ok(), printed);
    assert_eq!(desk.run("plant run record.txt --until 30").ok(), printed);
}
