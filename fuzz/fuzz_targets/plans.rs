//! Plans in TOML and in CSV.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    // A plan can name other files, and must not reach those outside the folder.
    if file.contains(&b'/') || file.contains(&b'\\') {
        return;
    }
    let name = if file.contains(&b'=') { "plan.toml" } else { "plan.csv" };
    devs_fuzz::write(name, file);
    // A sound plan may take any time. No folder can be made in a file, so it is only checked.
    for study in ["sweep", "optimize"] {
        devs_fuzz::command(&format!("{study} {name} --threads 1 --out {name}/results"));
    }
});
