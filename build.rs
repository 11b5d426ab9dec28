//! Makes text of the manual's pictures, since rustdoc copies no files. See `src/manual.rs`.

use std::path::PathBuf;
use std::{env, fs, io};

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut text = String::new();
    for chunk in bytes.chunks(3) {
        let byte = |at: usize| usize::from(chunk.get(at).copied().unwrap_or(0));
        let bits = byte(0) << 16 | byte(1) << 8 | byte(2);
        let digit = |at: usize| char::from(DIGITS[(bits >> (18 - 6 * at)) & 63]);
        text.extend((0..4).map(|at| if at <= chunk.len() { digit(at) } else { '=' }));
    }
    text
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=docs/images");
    // The macros' examples are tested here, and are not in this package.
    println!("cargo::rustc-check-cfg=cfg(checkout)");
    if fs::exists("devs-macros")? {
        println!("cargo::rustc-cfg=checkout");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    // A copy of the source without its manual still builds.
    for entry in fs::read_dir("docs/images").into_iter().flatten() {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let kind = match name.rsplit('.').next() {
            Some("png") => "png",
            Some("svg") => "svg+xml",
            _ => continue,
        };
        let picture = format!("document.querySelector('img[src$=\"/{name}\"]')");
        let data = base64(&fs::read(&path)?);
        let script =
            format!("\n<script>{picture}.src = 'data:image/{kind};base64,{data}'</script>\n");
        fs::write(out.join(format!("{name}.html")), script)?;
    }
    Ok(())
}
