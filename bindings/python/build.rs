//! Copies the typed Python sources to where maturin can add them to a wheel.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=python");
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    for entry in fs::read_dir("python")? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::copy(entry.path(), Path::new(&out).join(entry.file_name()))?;
        }
    }
    Ok(())
}
