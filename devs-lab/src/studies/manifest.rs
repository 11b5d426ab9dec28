//! The record of everything on which a study's results depend.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use devs_runtime::Time;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value as Json, json};

use crate::error::{Error, Result};
use crate::formats::data::clock;
use crate::formats::data::parameters::Parameters;
use crate::studies::plan::{Design, Entry, Plan, Precision};

const FORMAT: &str = "devs-dsl study";
/// Changes whenever the same plan would give other files.
pub(super) const VERSION: u64 = 2;

/// The keys that say how the results came about, and not what was asked for: the digests of the
/// program, of the tables that its builder read, of the finished table of runs, and of the
/// other finished files that hold runs.
pub(super) const PROGRAM: &str = "program";
pub(super) const TABLES: &str = "tables";
pub(super) const RESULTS: &str = "results";
pub(super) const FILES: &str = "files";
/// The keys that say how many runs a scenario gets.
const EXTENT: [&str; 2] = ["replicas", "precision"];

#[derive(Clone, Debug)]
pub(super) struct Manifest(Json);

impl Manifest {
    pub(super) fn new(
        plan: &Plan,
        design: &Design,
        model: &str,
        metrics: &[(String, String)],
        inputs: Vec<Json>,
    ) -> Self {
        // A `HashMap` among the parameters would list its keys in another order each time.
        let parameters = design.base.list().into_iter().collect::<BTreeMap<_, _>>().into_iter();
        let parameters = parameters.map(|(name, value)| (name, json!(Parameters::shown(value))));
        let mut reading = plan.input_options.flags();
        reading.retain(|flag| !flag.starts_with("--origin") && !flag.starts_with("--decimal"));
        reading.sort();
        let each = |entry: &Entry<Precision>| json!({ "metric": entry.name, "goal": entry.value });
        let precision = match &plan.precision[..] {
            [] => Json::Null,
            [one] => each(one),
            several => several.iter().map(each).collect(),
        };
        let mut manifest = Self(json!({
            "format": FORMAT,
            "version": VERSION,
            "model": model,
            "classic": plan.classic,
            "max_steps_per_date": plan.max_steps_per_date,
            "parameters": parameters.collect::<Map<_, _>>(),
            "design": design.combination,
            "factors": design.factors,
            "replicas": design.replicas,
            "seed": plan.seed.unwrap_or_default(),
            "seeds": { "first": design.first_seed, "rule": "first + replica" },
            "until": plan.until.unwrap_or(Time::NEVER),
            "warmup": plan.warmup,
            "inputs": inputs,
            "origin": plan.input_options.origin.as_ref().map(|text| clock::parse(text).map_or(text.clone(), |time| time.to_string())),
            "decimal": plan.input_options.decimal,
            "reading": reading,
            "metrics": null,
            "confidence": plan.confidence(),
            "views": plan.views.iter().map(|view| &view.name).collect::<Vec<_>>(),
            "every": plan.every,
            "precision": precision,
            "optimize": plan.goal.as_ref().map(|g| json!({ "metric": g.name, "goal": g.value })),
        }));
        manifest.set_metrics(metrics);
        for (key, entries) in [("outputs", &plan.outputs), ("subject_to", &plan.constraints)] {
            if !entries.is_empty() {
                manifest.set(key, entries.iter().map(|entry| &entry.name).collect::<Vec<_>>());
            }
        }
        manifest
    }

    /// `None` if the text is JSON of another kind.
    pub(super) fn parse(text: &[u8]) -> serde_json::Result<Option<Self>> {
        let json: Json = serde_json::from_slice(text)?;
        Ok((json["format"] == FORMAT).then_some(Self(json)))
    }

    /// Whether text that is not JSON still shows that it was a manifest.
    pub(super) fn is_remnant(text: &[u8]) -> bool {
        String::from_utf8_lossy(text).contains(FORMAT)
    }

    pub(super) fn text(&self) -> String {
        format!("{:#}\n", self.0)
    }

    pub(super) fn version(&self) -> u64 {
        self.get("version").unwrap_or_default()
    }

    pub(super) fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(&self.0[key]).ok()
    }

    pub(super) fn keeps_outputs(&self) -> bool {
        !self.0["outputs"].is_null()
    }

    /// Tells whether that changed it.
    pub(super) fn set(&mut self, key: &str, value: impl Serialize) -> bool {
        let value = json!(value);
        std::mem::replace(&mut self.0[key], value.clone()) != value
    }

    /// Each metric's name and formula.
    pub(super) fn metrics(&self) -> Vec<(String, String)> {
        let text = |json: &Json| json.as_str().unwrap_or_default().to_owned();
        let metrics = self.0["metrics"].as_array().into_iter().flatten();
        metrics.map(|metric| (text(&metric["name"]), text(&metric["formula"]))).collect()
    }

    pub(super) fn set_metrics(&mut self, metrics: &[(String, String)]) {
        let each = |(name, formula): &(_, _)| json!({ "name": name, "formula": formula });
        self.set("metrics", metrics.iter().map(each).collect::<Vec<_>>());
    }

    fn precision(&self) -> Vec<(&Json, Precision)> {
        let all = &self.0["precision"];
        let all = all.as_array().map_or(std::slice::from_ref(all), Vec::as_slice).iter();
        all.filter_map(|it| {
            Some((&it["metric"], serde::Deserialize::deserialize(&it["goal"]).ok()?))
        })
        .collect()
    }

    /// This manifest with the replicas and the precision of `new`, if that asks for more runs of a sweep.
    pub(super) fn extended_to(&self, new: &Self) -> Option<Self> {
        let (replicas, wanted) = (new.get::<u32>("replicas")?, new.precision());
        let is_covered = |(metric, old): &(&Json, Precision)| {
            let is_stricter = |(own, new): &(&Json, Precision)| {
                own == metric
                    && new.absolute <= old.absolute
                    && new.relative <= old.relative
                    && new.max_replicas >= old.max_replicas
            };
            replicas >= old.max_replicas || wanted.iter().any(is_stricter)
        };
        let is_more = EXTENT.iter().any(|key| self.0[key] != new.0[key])
            && self.0["optimize"].is_null()
            && replicas >= self.get("replicas")?
            && self.precision().iter().all(is_covered);
        let mut extended = is_more.then(|| self.clone())?;
        EXTENT.iter().for_each(|key| _ = extended.set(key, &new.0[key]));
        Some(extended)
    }

    /// The first key at which `new` asks for other results than this stored manifest. One of an
    /// earlier version is compared only on the keys that it has.
    pub(super) fn difference<'a>(&'a self, new: &'a Self) -> Option<&'a str> {
        let is_old = self.version() < VERSION;
        let added = new.0.as_object().filter(|_| !is_old);
        let keys = added.into_iter().chain(self.0.as_object()).flat_map(Map::keys);
        // What it had no way to ask for, it did not ask for.
        let reading = (new.0["reading"] != json!([])).then_some("reading");
        let mut keys = keys.map(String::as_str).chain(reading).chain(["outputs", "subject_to"]);
        keys.find(|&key| match key {
            "version" | PROGRAM | TABLES | RESULTS | FILES => false,
            // Within a list, it wrote `null` for what is not finite.
            "parameters" | "factors" if is_old => {
                let words = [r#"\"inf\""#, r#"\"-inf\""#, r#"\"NaN\""#];
                let text = |json: &Json| {
                    words.iter().fold(json.to_string(), |text, word| text.replace(word, "null"))
                };
                text(&self.0[key]) != text(&new.0[key])
            }
            _ => self.0[key] != new.0[key],
        })
    }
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

const EMPTY: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a, which unlike the standard library's hasher is the same in every release.
fn fnv(digest: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(digest, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
