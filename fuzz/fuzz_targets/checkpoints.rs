//! A sound checkpoint with some bytes changed, and with a checksum that hides the damage.
#![no_main]

use std::process::ExitCode;
use std::sync::LazyLock;

const RUN: &str = "run events.csv --checkpoint saved";
/// After the first line and the version.
const CHECKSUM: usize = "devs-dsl checkpoint\n".len() + 4;

/// The checkpoint, and the rows that go with it.
static SOUND: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let events = "time,port,id,delay\n0,open,,\n0,open,,\n1,put,1,1\n4.5,put,2,1\n7,put,3,1\n";
    devs_fuzz::write("events.csv", events.as_bytes());
    assert_eq!(devs_fuzz::command(&format!("{RUN} --until 5")), ExitCode::SUCCESS);
    ["saved", "saved.rows"].map(|name| std::fs::read(name).unwrap())
});

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let [mut saved, rows] = SOUND.clone();
    let (head, body) = saved.split_at_mut(CHECKSUM + 4);
    let edits = edits.as_chunks().0;
    for &[low, high, byte] in edits {
        body[usize::from(u16::from_le_bytes([low, high])) % body.len()] = byte;
    }
    head[CHECKSUM..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    devs_fuzz::write("saved", &saved);
    devs_fuzz::write("saved.rows", &rows);
    let status = devs_fuzz::command(&format!("{RUN} --resume --until 20"));
    assert!(!edits.is_empty() || status == ExitCode::SUCCESS);
});
