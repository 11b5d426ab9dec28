//! The manual says what is so: its commands print what it shows, and its links lead somewhere.
//!
//! In a `console` block, a line that starts with `$ ` is a command. The lines after it are what it
//! prints, with or without its standard error, and a line `...` stands for any lines.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Page {
    /// From the root, with `/`.
    name: String,
    text: String,
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

fn pages() -> Vec<Page> {
    let root = Path::new(ROOT);
    let paths = files(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    let page = |path: PathBuf| Page {
        name: path.strip_prefix(root).unwrap().display().to_string().replace('\\', "/"),
        text: fs::read_to_string(&path).unwrap(),
    };
    paths.filter(|path| path.extension().is_some_and(|end| end == "md")).map(page).collect()
}

/// Each line with its number, and with the language of the fenced block that it is in.
fn lines(text: &str) -> impl Iterator<Item = (usize, Option<&str>, &str)> {
    let mut block = None;
    (1..).zip(text.lines()).filter_map(move |(number, line)| {
        let Some(language) = line.trim_start().strip_prefix("```") else {
            return Some((number, block, line));
        };
        block = block.xor(Some(language));
        None
    })
}

struct Example<'a> {
    line: usize,
    command: &'a str,
    shown: Vec<&'a str>,
}

fn examples(page: &Page) -> Vec<Example<'_>> {
    let mut examples = Vec::new();
    for (line, _, text) in lines(&page.text).filter(|(_, block, _)| *block == Some("console")) {
        match (text.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => examples.push(Example { line, command, shown: Vec::new() }),
            (None, Some(example)) => example.shown.push(text.trim_end()),
            (None, None) => panic!("{}:{line}: output before any command", page.name),
        }
    }
    examples
}

#[derive(Clone, Copy, PartialEq)]
enum Needs {
    Nothing,
    /// Outside tools, or minutes of a debug build.
    More,
    /// Commands for the reader's own project, for these tests, and for the benchmarks.
    Reader,
}

fn needs(command: &str) -> Needs {
    let has = |parts: &[&str]| parts.iter().any(|part| command.contains(part));
    if has(&["cargo add ", "cargo new ", "cargo test", "benches/"]) {
        Needs::Reader
    } else if has(&["mpirun ", "--features mpi", "python", "hypercube -- sweep "]) {
        Needs::More
    } else {
        Needs::Nothing
    }
}

/// Builds the examples in the profile of this test, and returns their folder.
fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(ROOT).args(["build", "--quiet", "--examples"]);
    cargo.args(cfg!(feature = "mpi").then_some("--features=mpi"));
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    // What cargo sets for a test would make it rebuild the crates whose build scripts read it.
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_")) {
        cargo.env_remove(name);
    }
    assert!(cargo.status().unwrap().success());
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples")
}

/// The line of shell that does what `command` does, with the examples in `$EXAMPLES`.
fn script(command: &str) -> String {
    if command.starts_with("cargo build --release ") {
        return String::new();
    }
    let command = command
        .replace("cargo run --release --example ", "\"$EXAMPLES\"/")
        .replace("target/release/examples/", "\"$EXAMPLES\"/")
        .replace(" -- ", " ");
    assert!(!command.contains("cargo "), "this test does not know how to run `{command}`");
    command
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skip| agrees(rest, &printed[skip..])),
        [line, rest @ ..] => printed.first() == Some(line) && agrees(rest, &printed[1..]),
    }
}

/// Runs a page's commands in order, in a folder that has the sample files. Returns what was wrong.
fn follow(page: &Page, commands: &[Example<'_>], programs: &Path) -> Vec<String> {
    let scratch = tempfile::tempdir().unwrap();
    for sample in files(&Path::new(ROOT).join("examples")) {
        let copy = scratch.path().join(sample.strip_prefix(ROOT).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(sample, copy).unwrap();
    }
    let check = |Example { line, command, shown }: &Example<'_>| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &script(command)]).current_dir(&scratch).stdin(Stdio::null());
        let ran = shell.env("EXAMPLES", programs).env_remove("RUST_BACKTRACE").output().unwrap();
        let [out, err] = [ran.stdout, ran.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let shows = |text: &str| agrees(shown, &Vec::from_iter(text.lines().map(str::trim_end)));
        let text = format!("{out}{err}");
        let is_right = if ran.status.success() {
            shows(&out) || shows(&text) || shows(&format!("{err}{out}"))
        } else {
            // A failure may be the point, but then the page shows how it ends.
            shows(&text) && shown.iter().any(|&line| line != "...")
        };
        (!is_right).then(|| format!("{}:{line}: $ {command}\n{text}({})", page.name, ran.status))
    };
    commands.iter().filter_map(check).collect()
}

/// Follows the pages whose most demanding command needs `level`.
fn follow_pages(level: Needs) {
    let (pages, programs) = (pages(), &build());
    let wrong: Vec<_> = std::thread::scope(|scope| {
        let mut readers = Vec::new();
        for page in &pages {
            let mut commands = examples(page);
            commands.retain(|example| [Needs::Nothing, level].contains(&needs(example.command)));
            if commands.iter().any(|example| needs(example.command) == level) {
                readers.push(scope.spawn(move || follow(page, &commands, programs)));
            }
        }
        assert!(!readers.is_empty(), "the manual has no such command");
        readers.into_iter().flat_map(|reader| reader.join().unwrap()).collect()
    });
    assert!(wrong.is_empty(), "these print something else:\n\n{}", wrong.join("\n\n"));
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sh")]
fn commands_print_what_the_manual_shows() {
    follow_pages(Needs::Nothing);
}

#[test]
#[ignore = "needs the feature `mpi`, Python and some minutes"]
fn demanding_commands_print_what_the_manual_shows() {
    follow_pages(Needs::More);
}

#[test]
fn only_dots_stand_for_other_lines() {
    assert!(agrees(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!agrees(&["a", "...", "c"], &["a", "b", "c", "d"]));
    assert!(!agrees(&["a"], &["a", "b"]));
    assert!(!agrees(&["a", "b"], &["a"]));
}

#[test]
fn every_page_is_compiled() {
    let list = include_str!("../src/manual.rs");
    let mut missing: Vec<_> = pages().into_iter().map(|page| page.name).collect();
    missing.retain(|name| !list.contains(&format!("\"{name}\"")));
    assert!(missing.is_empty(), "src/manual.rs does not list {missing:?}");
    // The links between the pages rest on that.
    for (module, path) in list.lines().filter_map(|line| line.trim().split_once(": \"docs/")) {
        assert!(path.replace('-', "_").ends_with(&format!("{module}.md\",")), "{module}");
    }
}

/// The anchors of a page's headings, as GitHub makes them.
fn anchors(text: &str) -> Vec<String> {
    let headings = lines(text).filter(|(_, block, line)| block.is_none() && line.starts_with('#'));
    let anchor = |(_, _, line): (_, _, &str)| {
        let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn every_relative_link_leads_to_a_file_and_a_heading() {
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages() {
        let here = Path::new(ROOT).join(&page.name);
        for (number, _, line) in lines(&page.text).filter(|(_, block, _)| block.is_none()) {
            let prose: String = line.split('`').step_by(2).collect();
            let targets = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
            for target in targets.filter(|target| !target.contains("://")) {
                let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
                let path = if file.is_empty() { here.clone() } else { here.with_file_name(file) };
                let has_heading =
                    || anchors(&fs::read_to_string(&path).unwrap()).iter().any(|a| a == anchor);
                links += 1;
                if !(path.exists() && (anchor.is_empty() || has_heading())) {
                    broken.push(format!("{}:{number}: {target}", page.name));
                }
            }
        }
    }
    assert!(links > 0 && broken.is_empty(), "broken links: {broken:#?}");
}

#[test]
fn the_pieces_of_the_tutorial_make_up_its_example() {
    let pieces = lines(include_str!("../docs/tutorial.md"));
    let pieces =
        pieces.filter(|(_, block, _)| *block == Some("rust,ignore")).map(|(.., line)| line);
    let example = include_str!("../examples/workshop.rs").lines().skip(1);
    let is_code = |line: &&str| !line.is_empty();
    assert_eq!(Vec::from_iter(pieces.filter(is_code)), Vec::from_iter(example.filter(is_code)));
}
