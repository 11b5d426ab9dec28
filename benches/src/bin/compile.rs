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

/// The processor time of the children that have ended, which Linux counts in hundredths of a second.
fn time_of_children() -> std::io::Result<f64> {
    let status = std::fs::read_to_string("/proc/self/stat")?;
    let fields = status.rsplit(") ").next().unwrap_or_default().split(' ');
    let ticks: Result<f64, _> = fields.skip(13).take(2).map(str::parse::<f64>).sum();
    Ok(ticks.map_err(std::io::Error::other)? / 100.0)
}

/// The time on the clock, and of the processors, that cargo takes for `source`.
fn seconds(project: &Path, source: &str, arguments: &[&str]) -> std::io::Result<(f64, f64)> {
    std::fs::write(project.join("src/main.rs"), source)?;
    let (start, before) = (Instant::now(), time_of_children()?);
    let mut cargo = Command::new(env!("CARGO"));
    let status = cargo
        .args(arguments)
        .arg("--quiet")
        .current_dir(project)
        .env("CARGO_TARGET_DIR", "target")
        .status()?;
    if status.success() {
        Ok((start.elapsed().as_secs_f64(), time_of_children()? - before))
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
                seconds(&project, &model(2, 1), &["build"])?.0
            );
        }
        for types in [50, 100, 200, 400] {
            seconds(&project, &model(types, 1), &["check"])?;
            let mut time = f64::INFINITY;
            for edit in 2..5 {
                time = time.min(seconds(&project, &model(types, edit), &["check"])?.1);
            }
            println!(
                "default features {defaults}: {types} types and {} couplings are checked in {time:.1} s",
                5 * types
            );
        }
    }
    Ok(())
}
