//! Times, which must print as they are read; and the dates and intervals of an event file.
#![no_main]

use devs::Time;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(time) = text.parse::<Time>() {
        assert_eq!(time.to_string().parse::<Time>().unwrap(), time);
    }
    devs_fuzz::write("dates.csv", format!("time\tport\n{text}\topen\n").as_bytes());
    devs_fuzz::command("explore dates.csv --samples 1 --until 0");
    if text.contains(['-', '/']) {
        devs_fuzz::command("run dates.csv --origin 2024-03-01T08:30:00 --until 0");
    }
});
