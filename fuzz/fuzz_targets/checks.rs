//! The checks of `explore` and `verify`.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    devs_fuzz::write("in.csv", b"time,port,id,delay\n1..2,put,1,2\n3,open,,\n");
    let check = format!("--check={text}");
    devs_fuzz::command_with("explore in.csv --samples 2 --until 9 -o found.txt", &[&check]);
    devs_fuzz::command_with("verify --time-between taken", &[text]);
});
