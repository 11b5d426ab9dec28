//! The rules of the source's layout that the compiler does not know.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Each Rust file below `folder`, with its text.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)];
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                files.push((path.clone(), fs::read_to_string(path).unwrap()));
            }
        }
    }
    assert!(!files.is_empty());
    files
}

fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_start().starts_with("//"))
}

#[test]
fn no_folder_of_the_laboratory_imports_from_a_later_one() {
    let order = ["formats", "runs", "studies", "reports", "cli"];
    for (position, folder) in order.iter().enumerate() {
        for (path, text) in sources(&format!("devs-lab/src/{folder}")) {
            for later in &order[position + 1..] {
                let found = code(&text).find(|line| line.contains(&format!("crate::{later}")));
                assert_eq!(found, None, "{}", path.display());
            }
        }
    }
}

#[test]
fn only_generated_code_uses_the_hidden_names() {
    for folder in ["devs-explore/src", "devs-lab/src", "devs-models/src", "examples"] {
        for (path, text) in sources(folder) {
            let is_hidden = |line: &&str| {
                ["devs::support", "devs_runtime::support"].iter().any(|name| line.contains(name))
            };
            assert_eq!(code(&text).find(is_hidden), None, "{}", path.display());
        }
    }
}

/// One idea in several forms: as syntax and as a description, for two ways to write a model of the
/// catalogue, or with and without a feature.
const SAME_IDEA: &str = "Component Coupling End Error ErrorKind Function Generator Light Model Port \
    Processor RunRanks Variant";
/// Public names that were released with two meanings.
const RELEASED: &str = "Crossing Event EventKind Threshold Verdict";

#[test]
fn one_name_means_one_thing() {
    let mut places: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for package in ["explore", "lab", "macros", "models", "runtime"] {
        for (path, text) in sources(&format!("devs-{package}/src")) {
            for line in code(&text).filter(|line| !line.starts_with(' ')) {
                let mut words = line.split(' ').skip_while(|word| word.starts_with("pub"));
                if let (Some("struct" | "enum" | "trait"), Some(rest)) =
                    (words.next(), words.next())
                {
                    let name = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                    places.entry(name.into()).or_default().push(path.clone());
                }
            }
        }
    }
    places.retain(|name, places| {
        places.len() > 1
            && !SAME_IDEA.split(' ').chain(RELEASED.split(' ')).any(|known| known == name)
    });
    assert!(places.is_empty(), "{places:#?}");
}
