//! What a release wrote still opens, and its commands still give the same results.
//!
//! A case has a folder under the release's commit. `before` holds the files that the release left,
//! and `after` what it then made of them. A case with no folder yet is recorded if `DEVS_RECORD` is
//! set, which must be done with a build of that release.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Desk, ROOT, Ran};

const RELEASE: &str = "d1c6c86";

fn folder(name: &str) -> PathBuf {
    Path::new(ROOT).join("tests/lab/released").join(name)
}

/// The files below `folder`, by their paths from it.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap());
    let below = |entry: fs::DirEntry| match entry.path().is_dir() {
        true => {
            files(&entry.path()).iter().map(|f| Path::new(&entry.file_name()).join(f)).collect()
        }
        false => vec![entry.file_name().into()],
    };
    entries.flat_map(below).collect()
}

fn copy(from: &Path, to: &Path, wanted: impl Fn(&Path) -> bool) {
    for file in files(from).iter().filter(|file| wanted(file)) {
        fs::create_dir_all(to.join(file).parent().unwrap()).unwrap();
        fs::copy(from.join(file), to.join(file)).unwrap();
    }
}

/// `first` is what the release ran, with `CUT` if it begins so, and `then` what runs now. Its exit
/// status and the files whose paths hold one of `kept` must be the same; `stdout` is one of them.
#[track_caller]
fn case(name: &str, first: &str, then: &str, kept: &[&str]) {
    let (desk, stored) = (Desk::new(), folder(RELEASE).join(name));
    let (here, before, after) = (desk.path(""), stored.join("before"), stored.join("after"));
    let records = !stored.exists() && std::env::var_os("DEVS_RECORD").is_some();
    copy(&folder("inputs"), &here, |_| true);
    if records && !first.is_empty() {
        let cut = first.strip_prefix("CUT=").and_then(|rest| rest.split_once(' '));
        let (cut, first) = cut.unwrap_or(("", first));
        Ran::of(desk.command(&format!("released_program {first}")).env("CUT", cut));
        copy(&here, &before, |file| !folder("inputs").join(file).exists());
    }
    copy(&before, &here, |_| true);
    let ran = desk.run(&format!("released_program {then}"));
    desk.write("stdout", &ran.out);
    desk.write("status", format!("{}\n", ran.status.unwrap()));
    let is_kept = |file: &Path| {
        kept.iter().chain(&["status"]).any(|part| file.to_string_lossy().contains(part))
    };
    if records {
        copy(&here, &after, is_kept);
    }
    let expected = files(&after);
    assert!(expected.len() > kept.len(), "{name}: only {expected:?} is stored");
    for file in expected {
        let [now, then] = [&here, &after].map(|folder| fs::read_to_string(folder.join(&file)).ok());
        assert_eq!(now, then, "{name}: {}\n{}", file.display(), ran.err);
    }
}

/// Each model that can be saved, with its input file.
const STORED: [(&str, &str); 6] = [
    ("contexts", "numbers.csv"),
    ("kinds", "numbers.csv --view lines[*].phase --view hired[*].waiting --view-out views.csv"),
    ("queues", "--view frame.transducer.mean_inside --every 4 --view-out views.csv"),
    ("equations", ""),
    ("machines", ""),
    ("spaces", ""),
];

const MODES: [(&str, &str); 2] = [("parallel", ""), ("classic", "--classic")];

#[test]
fn checkpoints_resume() {
    for ((model, flags), (mode, flag)) in STORED.iter().flat_map(|m| MODES.map(|mode| (m, mode))) {
        let run = format!("{model} run {flags} {flag} --seed 3 --checkpoint saved");
        let kept = if flags.contains("--view") { &["stdout", "views"][..] } else { &["stdout"] };
        let (first, then) = (format!("{run} --until 6.5"), format!("{run} --until 14 --resume"));
        case(&format!("checkpoint-{model}-{mode}"), &first, &then, kept);
    }
}

#[test]
fn simulations_saved_through_serde_go_on() {
    for (model, _) in STORED {
        let (first, then) = (format!("{model} save 6"), format!("{model} load saved.json 14"));
        case(&format!("serde-{model}"), &first, &then, &["stdout"]);
    }
    case("serde-kinds-classic", "kinds save 6 classic", "kinds load saved.json 14", &["stdout"]);
}

#[test]
fn a_seed_gives_the_same_trace() {
    for ((model, flags), (mode, flag)) in STORED.iter().flat_map(|m| MODES.map(|mode| (m, mode))) {
        let until = if *model == "kinds" { 6 } else { 3 };
        let run = format!("{model} run {flags} {flag} --seed 5 --until {until} --trace-out trace");
        case(&format!("trace-{model}-{mode}"), "", &run, &["stdout", "trace"]);
    }
}

const TABLES: [&str; 2] = ["/runs.csv", "/summary.csv"];

#[test]
fn plans_give_the_same_results() {
    for plan in ["product", "latin", "precise"] {
        case(&format!("plan-{plan}"), "", &format!("shop sweep {plan}.toml"), &TABLES);
    }
    case("plan-defaults", "", "shop sweep defaults.toml", &[TABLES[0], TABLES[1], "/views/"]);
    let flags = "--until 20 --warmup 2 --replicas 2 --seed 9 --classic --set pace.service=0.5 \
                 --input dated.csv --origin 2024-03-01T08:00:00 --decimal comma \
                 --metric wait=max(done.wait) --threads 2 --fresh -o out --report page.html";
    case("plan-rows", "", &format!("shop sweep rows.csv {flags}"), &TABLES);
    case("plan-search", "", "shop optimise search.toml", &[TABLES[0], TABLES[1], "best.json"]);
}

#[test]
fn studies_open_and_go_on() {
    for (name, cut, study) in [
        ("finished", "", "sweep product.toml"),
        ("unfinished", "CUT=7 ", "sweep product.toml"),
        ("unfinished-defaults", "CUT=4 ", "sweep defaults.toml"),
        ("unfinished-precise", "CUT=9 ", "sweep precise.toml"),
        ("unfinished-search", "CUT=15 ", "optimize search.toml"),
    ] {
        let (first, then) = (format!("{cut}shop {study} --threads 1"), format!("shop {study}"));
        case(&format!("study-{name}"), &first, &format!("{then} --same-model"), &TABLES);
    }
}

#[test]
fn explorations_give_the_same_json() {
    let explore = "door explore knocks.csv --until 20 --format json";
    let all = "--view open --check open==false --histories 10 --states --seed 1 --max-branches 99 \
               --max-steps 999 --rows 5 --svg bands.svg --report page.html --witnesses replays";
    case(
        "explore",
        "",
        &format!("{explore} {all} -o found.json"),
        &["found.json", "replays/check"],
    );
    case("explore-classic", "", &format!("{explore} --classic"), &["stdout"]);
    case("explore-samples", "", &format!("{explore} --samples 5"), &["stdout"]);
}

#[test]
fn the_flags_of_the_other_commands_keep_their_meaning() {
    let run = "shop run parties.csv --until 9 --set tills=2";
    let view = format!("{run} --view tills[*].waiting");
    let narrow = "--trace --trace-path tills[0] --trace-from 2 --trace-until 4 --trace-out trace";
    for (name, line, kept) in [
        ("jsonl", format!("{run} --format jsonl --max-steps-per-date 99 --threads 2"), "stdout"),
        ("out", format!("{run} --out rows.jsonl --report page.html"), "rows.jsonl"),
        ("occasions", format!("{view} --on internal,external,confluent,timer,finish"), "stdout"),
        ("summary", format!("{view} --summary --warmup 2 --on change --every 2"), "stdout"),
        ("vcd", format!("{view} --format vcd"), "stdout"),
        ("narrow", format!("{run} {narrow} --trace-format cadmium"), "trace"),
        ("paced", format!("{run} --real-time --speed 1000 --tolerance 60"), "stdout"),
        ("record", "shop run --until 3 --real-time --speed 1000 --record in".into(), "stdout"),
        ("saved", "spaces run --until 3 --checkpoint c --checkpoint-every 9".into(), "stdout"),
        ("graph", "kinds graph --format mermaid -o graph.mmd".into(), "graph.mmd"),
        ("graphviz", "shop graph --set tills=2".into(), "stdout"),
    ] {
        case(&format!("flags-{name}"), "", &line, &[kept]);
    }
}

/// Later releases may say more, but what a program read is still there.
#[test]
fn a_description_keeps_what_it_had() {
    fn holds(new: &serde_json::Value, old: &serde_json::Value) -> bool {
        use serde_json::Value::{Array, Object};
        match (new, old) {
            (Object(_), Object(old)) => old.iter().all(|(key, old)| holds(&new[key], old)),
            (Array(new), Array(old)) => old.iter().all(|old| new.iter().any(|new| holds(new, old))),
            _ => new == old,
        }
    }
    let new = Desk::new().run("released_program kinds describe --json").ok();
    let old = fs::read_to_string(folder(RELEASE).join("description.json")).unwrap();
    assert!(holds(&serde_json::from_str(&new).unwrap(), &serde_json::from_str(&old).unwrap()));
}
