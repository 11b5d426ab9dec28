//! Compile times: of a generated model after an edit, and of a clean build of a small one.

use std::fmt::Write as _;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use clap::Parser;

#[derive(Parser)]
struct Options {
    /// Leaves out the clean builds
    #[arg(long)]
    no_clean: bool,
}

/// `types` atomic types in one coupled model, each coupled to the next five.
fn model(types: usize, edit: u64) -> String {
    let mut text = String::from("use devs::prelude::*;\n");
    for n in 0..types {
        let delay = if n == 0 { edit } else { 1 };
        let _ = writeln!(
            text,
            "#[atomic] #[derive(Debug, Default)]
            struct A{n} {{ #[input] put: u64, #[output] out: u64, sum: u64 }}
            #[atomic] impl Atomic for A{n} {{
                fn external(&mut self, bag: Bag<Self>) -> Next {{
                    for A{n}Input::Put(value) in bag {{ self.sum ^= value; }}
                    Next::After(Time::secs({delay}))
                }}
                fn output(&self, out: &mut Outputs<Self>) {{ out.send(A{n}Output::Out(self.sum)); }}
            }}"
        );
    }
    let fields: String = (0..types).map(|n| format!("a{n}: A{n},\n")).collect();
    let pairs = (0..types)
        .flat_map(|from| (1..types.min(6)).map(move |ahead| (from, (from + ahead) % types)));
    let couplings: String =
        pairs.map(|(from, to)| format!("a{from}.out -> a{to}.put;\n")).collect();
    let _ = writeln!(
        text,
        "coupled! {{ #[derive(Default)] struct Top {{ {fields} }} couplings {{ {couplings} }} }}"
    );
    text + "fn main() { Simulation::new(Top::default()).run_until(Time::secs(1)).unwrap(); }\n"
}

fn seconds(project: &Path, source: &str, arguments: &[&str]) -> std::io::Result<f64> {
    std::fs::write(project.join("src/main.rs"), source)?;
    let start = Instant::now();
    let mut cargo = Command::new(env!("CARGO"));
    let status = cargo
        .args(arguments)
        .arg("--quiet")
        .current_dir(project)
        .env("CARGO_TARGET_DIR", "target")
        .status()?;
    if status.success() {
        Ok(start.elapsed().as_secs_f64())
    } else {
        Err(std::io::Error::other("cargo failed"))
    }
}

fn main() -> std::io::Result<()> {
    let (options, benches) = (Options::parse(), Path::new(env!("CARGO_MANIFEST_DIR")));
    for defaults in [false, true] {
        let project = benches.join(format!("target/generated-{defaults}"));
        std::fs::create_dir_all(project.join("src"))?;
        let manifest = format!(
            "[package]\nname = \"generated\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
             devs-dsl = {{ path = \"../../..\", default-features = {defaults} }}\n"
        );
        std::fs::write(project.join("Cargo.toml"), manifest)?;
        seconds(&project, &model(2, 1), &["fetch"])?;
        if !options.no_clean {
            seconds(&project, &model(2, 1), &["clean"])?;
            println!(
                "default features {defaults}: a clean debug build takes {:.1} s",
                seconds(&project, &model(2, 1), &["build"])?
            );
        }
        for types in [50, 100, 200] {
            seconds(&project, &model(types, 1), &["check"])?;
            let time = seconds(&project, &model(types, 2), &["check"])?;
            println!(
                "default features {defaults}: {types} types and {} couplings are checked in {time:.1} s",
                5 * types
            );
        }
    }
    Ok(())
}
