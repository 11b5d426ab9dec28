//! Event files.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    devs_fuzz::write("events.csv", file);
    devs_fuzz::command("run events.csv --until 10");
});
