//! The witnesses that `verify` writes, as `run` reads them.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    devs_fuzz::write("w.csv", b"time,port,id,delay\n1,put,1,2\n");
    devs_fuzz::write("w.json", bytes);
    devs_fuzz::command("run --witness w.json --until 9 -o out.csv");
});
