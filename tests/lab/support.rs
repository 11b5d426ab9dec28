//! Runs the examples as a user would, each test in a folder of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub const USED: &[&str] = &[
    "alternating_bit",
    "csma_cd",
    "fischer",
    "train_gate",
    "call_centre",
    "checkout",
    "hypercube",
    "inspection",
    "job_shop",
    "phold",
    "queue",
    "released_program",
    "server_farm",
    "traffic_light",
    "wildfire",
];

/// Builds the examples, since `cargo test --test lab` does not, and returns their folder.
static EXAMPLES: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(ROOT).args(["build", "--quiet"]);
    cargo.args(USED.iter().chain(&["lab_fixture"]).map(|name| format!("--example={name}")));
    cargo.args(cfg!(feature = "mpi").then_some("--features=mpi"));
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    // What cargo sets for a test would make it rebuild the crates whose build scripts read it.
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_")) {
        cargo.env_remove(name);
    }
    assert!(cargo.status().unwrap().success());
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples")
});

pub fn sample(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/examples/data/{name}")).unwrap()
}

pub fn case(name: &str) -> Vec<u8> {
    let cases = std::env::var("DEVS_CASES").expect("DEVS_CASES names the folder of the cases");
    fs::read(Path::new(&cases).join(name)).unwrap()
}

pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write(name, content);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Every file in a folder, by name.
    pub fn files(&self, folder: &str) -> BTreeMap<String, String> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        let files = entries.filter(|entry| entry.path().is_file());
        let read = |entry: fs::DirEntry| {
            (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
        };
        files.map(read).collect()
    }

    /// The rows of a CSV file, each by the names of its columns.
    pub fn table(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, file: &str, name: &str) -> Vec<String> {
        self.table(file).into_iter().map(|row| row[name].clone()).collect()
    }

    /// `line` is split at blanks. It starts with an example, or with a model of the fixture.
    pub fn words(line: &str) -> Vec<String> {
        let mut words: Vec<_> = line.split_whitespace().map(str::to_owned).collect();
        let is_example = USED.contains(&words[0].as_str());
        let program = if is_example { words.remove(0) } else { "lab_fixture".into() };
        words.insert(0, EXAMPLES.join(program).display().to_string());
        words
    }

    pub fn tool(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_remove("RUST_BACKTRACE").stdin(Stdio::null());
        command
    }

    pub fn command(&self, line: &str) -> Command {
        let words = Self::words(line);
        let mut command = self.tool(&words[0]);
        command.args(&words[1..]);
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    /// Runs `line` under the limits that `prelude`, a line of shell, sets.
    pub fn run_after(&self, prelude: &str, line: &str) -> Ran {
        let script = format!("{prelude}; exec \"$@\"");
        Ran::of(self.tool("sh").args(["-c", &script, "sh"]).args(Self::words(line)))
    }
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")).into()
    }

    /// Its standard output, given that it succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    /// Checks that it ended with this status, and with one message that has all these parts.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{self:?}");
        assert_eq!(self.err.matches("error: ").count(), 1, "{}", self.err);
        assert!(!self.err.contains("thread '"), "{}", self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in: {}", self.err);
        }
        self
    }

    /// Checks that it refused its input before it wrote anything.
    #[track_caller]
    pub fn refuses(self, parts: &[&str]) {
        assert_eq!(self.fails(2, parts).out, "");
    }
}

/// A row of a table, by the names of its columns.
pub type Row = BTreeMap<String, String>;

/// NaN for an empty cell, and 0 or 1 for a boolean.
pub fn number(row: &Row, column: &str) -> f64 {
    match row[column].as_str() {
        "" => f64::NAN,
        flag @ ("true" | "false") => u8::from(flag == "true").into(),
        cell => cell.parse().unwrap(),
    }
}

/// Within this `share` of the expected value.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64, what: &str) {
    assert!((found - expected).abs() <= share * expected.abs(), "{what}: {found}, not {expected}");
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Of a sample.
pub fn deviation(values: &[f64]) -> f64 {
    let middle = mean(values);
    let squares: f64 = values.iter().map(|value| (value - middle).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}
