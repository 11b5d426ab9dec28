//! The record of everything on which a study's results depend.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use devs_runtime::Time;
use serde_json::{Map, Value as Json, json};

use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::studies::plan::{Design, Plan};

/// Changes whenever the same plan would give other files.
const VERSION: u32 = 1;

pub(super) fn manifest(
    plan: &Plan,
    design: &Design,
    model: &str,
    metrics: &[(String, String)],
    inputs: Vec<Json>,
) -> Json {
    // A `HashMap` among the parameters would list its keys in another order each time.
    let parameters = design.base.list().into_iter().collect::<BTreeMap<_, _>>().into_iter();
    let parameters = parameters.map(|(name, value)| (name, json!(Parameters::shown(value))));
    let metrics = metrics.iter().map(|(name, formula)| json!({ "name": name, "formula": formula }));
    json!({
        "format": "devs-dsl study",
        "version": VERSION,
        "model": model,
        "classic": plan.classic,
        "max_steps_per_date": plan.max_steps_per_date,
        "parameters": parameters.collect::<Map<_, _>>(),
        "design": design.combination,
        "factors": design.factors,
        "replicas": design.replicas,
        "seed": plan.seed,
        "seeds": { "first": design.first_seed, "rule": "first + replica" },
        "until": plan.until.unwrap_or(Time::NEVER),
        "warmup": plan.warmup,
        "inputs": inputs,
        "origin": plan.input_options.origin.map(|origin| origin.to_string()),
        "decimal": plan.input_options.decimal,
        "metrics": metrics.collect::<Vec<_>>(),
        "confidence": plan.confidence(),
        "views": plan.views.iter().map(|view| &view.name).collect::<Vec<_>>(),
        "every": plan.every,
        "precision": plan.precision.as_ref().map(|p| json!({ "metric": p.name, "goal": p.value })),
        "optimize": plan.goal.as_ref().map(|g| json!({ "metric": g.name, "goal": g.value })),
    })
}

/// An input file by its content, so that it may move but not change.
pub(super) fn input(path: &Path) -> Result<Json> {
    let digest = || -> io::Result<u64> {
        let (mut file, mut digest) = (BufReader::new(File::open(path)?), EMPTY);
        loop {
            let chunk = file.fill_buf()?;
            let length = chunk.len();
            if length == 0 {
                return Ok(digest);
            }
            digest = fnv(digest, chunk);
            file.consume(length);
        }
    };
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return Err(Error::input("the input of a plan must be a file").at(path.display()));
    }
    let digest = digest().map_err(|error| Error::reading(path.display(), &error))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(json!({ "file": name, "fnv1a": format!("{digest:016x}") }))
}

pub(super) const EMPTY: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a, which unlike the standard library's hasher is the same in every release.
pub(super) fn fnv(digest: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(digest, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
