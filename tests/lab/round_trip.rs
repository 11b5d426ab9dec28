//! Whatever `run` writes, it reads back to the same values.

use crate::support::Desk;

/// The date, the port and the payload's `Debug` text of each message of this kind in a trace.
fn messages(trace: &str, kind: &str) -> Vec<String> {
    let message = |line: &str| {
        let (start, message) = line.split_once(&format!(" {kind} "))?;
        let (port, payload) = message.trim_start().split_once(':')?;
        Some(format!("{} {}{payload}", start.split(' ').next()?, port.trim_end_matches('_')))
    };
    trace.lines().filter_map(message).collect()
}

fn reads_back(count: usize, flags: &str) {
    let desk = Desk::new();
    let written =
        desk.run(&format!("shapes run --set messages={count} --trace-out sent {flags}")).ok();
    desk.write("events", written);
    let read = desk.run("shapes run events --trace-out got");
    assert_eq!((read.status, &*read.err), (Some(0), ""), "{flags}");
    let (sent, got) =
        (messages(&desk.read("sent"), "output"), messages(&desk.read("got"), "input"));
    assert_eq!((sent.len(), got.len()), (count, count));
    sent.iter().zip(got).for_each(|(sent, got)| assert_eq!(*sent, got, "{flags}"));
}

#[test]
fn random_payloads_of_every_shape_read_back_from_csv_and_json_lines() {
    for format in ["csv", "jsonl"] {
        for seed in 0..8 {
            reads_back(400, &format!("--format {format} --seed {seed}"));
        }
    }
}

/// In real time the header cannot wait for every type, and a later one goes whole into `value`.
#[test]
fn payloads_that_came_too_late_for_columns_of_their_own_read_back() {
    for seed in 0..8 {
        reads_back(100, &format!("--real-time --speed 1e12 --seed {seed}"));
    }
}
