//! A line of `serve`, read and checked whole before anything is done.

use devs_runtime::view::View;
use devs_runtime::{Time, Value};
use serde::de::DeserializeOwned;

use super::VERSION;
use crate::error::{Error, Result};
use crate::formats::data::{json, literal};
use crate::formats::names;
use crate::runs::goal::RunGoal;

/// Each command, with its keys.
const COMMANDS: [(&str, &str); 8] = [
    ("describe", ""),
    ("start", "set seed classic until warmup views every"),
    ("inject", "time port value"),
    ("run_until", "time"),
    ("run_before", "time"),
    ("run_to_output", "port until"),
    ("step", ""),
    ("observe", "path"),
];

pub(super) enum ServeRequest {
    Describe,
    Start(StartRequest),
    Inject(Time, String, Value),
    Run(RunGoal<'static>),
    Observe(String),
}

/// How a simulation is to start.
pub(super) struct StartRequest {
    pub(super) set: Vec<(String, Value)>,
    pub(super) seed: u64,
    pub(super) classic: bool,
    pub(super) until: Time,
    pub(super) warmup: Time,
    pub(super) views: Vec<View>,
}

impl StartRequest {
    pub(super) fn plain(seed: u64, classic: bool) -> Self {
        let (set, views) = Default::default();
        Self { set, seed, classic, until: Time::NEVER, warmup: Time::ZERO, views }
    }
}

impl ServeRequest {
    /// What a `start` leaves unsaid is as in `usual`.
    pub(super) fn read(line: &[u8], usual: &StartRequest) -> Result<Self> {
        let mut keys = RequestKeys::read(line)?;
        if let Some(other) = keys.take::<i128>("version")?.filter(|&version| version != VERSION) {
            return Err(Error::input(format_args!(
                "this program speaks version {VERSION}, not {other}"
            )));
        }
        let command: String = keys.need("command")?;
        let Some((_, known)) = COMMANDS.iter().find(|(name, _)| *name == command) else {
            let known = COMMANDS.iter().map(|(name, _)| *name);
            return Err(Error::input(names::unknown("command", &command, known)));
        };
        let known = known.split_whitespace();
        if let Some((key, _)) = keys.0.iter().find(|(key, _)| known.clone().all(|own| own != key)) {
            return Err(Error::input(names::unknown("key", key, known)).at(command));
        }
        Ok(match &*command {
            "describe" => Self::Describe,
            "start" => Self::Start(keys.start(usual)?),
            "inject" => Self::Inject(keys.need("time")?, keys.need("port")?, keys.value("value")),
            "run_until" => Self::Run(RunGoal::Until(keys.need("time")?)),
            "run_before" => Self::Run(RunGoal::Before(keys.need("time")?)),
            "run_to_output" => {
                let end = keys.take("until")?.unwrap_or(Time::NEVER);
                Self::Run(RunGoal::Output(keys.take("port")?, end))
            }
            "step" => Self::Run(RunGoal::Step),
            _ => Self::Observe(keys.need("path")?),
        })
    }
}

/// The members of a line that have yet to be read.
struct RequestKeys(Vec<(String, Value)>);

impl RequestKeys {
    fn read(line: &[u8]) -> Result<Self> {
        let text = str::from_utf8(line).map_err(|_| Error::input("the line is not UTF-8"))?;
        let text = text.trim_start_matches('\u{feff}').trim();
        json::members(text)
            .map_err(|cause| Error::input(cause).at("the line is no JSON object"))?;
        let Some(Value::Record(keys)) = literal::from_json(text, 0) else {
            return Err(Error::input("the line is nested too deeply, or has a broken escape"));
        };
        let mut seen = std::collections::HashSet::new();
        match keys.iter().find(|(key, _)| !seen.insert(key)) {
            Some((key, _)) => Err(Error::input(format_args!("{} comes twice", names::quoted(key)))),
            None => Ok(Self(keys)),
        }
    }

    fn value(&mut self, key: &str) -> Value {
        let place = self.0.iter().position(|(own, _)| own == key);
        place.map_or(Value::Empty, |place| self.0.remove(place).1)
    }

    fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>> {
        read(key, &self.value(key))
    }

    fn need<T: DeserializeOwned>(&mut self, key: &str) -> Result<T> {
        self.take(key)?.ok_or_else(|| Error::input(format_args!("the line needs `{key}`")))
    }

    fn start(&mut self, usual: &StartRequest) -> Result<StartRequest> {
        // R and Lua write an empty table as a list, and R a list of one as its item.
        let set = match self.value("set") {
            Value::Record(set) => set,
            Value::Empty => Vec::new(),
            Value::List(items) if items.is_empty() => Vec::new(),
            _ => return Err(Error::input("`set`: expected an object")),
        };
        let paths: Option<Vec<String>> = match self.value("views") {
            Value::Text(path) => Some(vec![path]),
            paths => read("views", &paths)?,
        };
        // A language whose numbers are all floats needs text for a seed of 64 bits.
        let seed = match self.value("seed") {
            Value::Text(text) => literal::guess(&text),
            Value::Float(number) if number >= 2_f64.powi(53) => {
                return Err(Error::input("`seed`: this float has lost digits; give them as text"));
            }
            seed => seed,
        };
        let every: Option<Time> = self.take("every")?;
        if every.is_some_and(|every| every == Time::ZERO || every.is_never() || paths.is_none()) {
            return Err(Error::input("`every` needs `views`, and must be finite and above 0"));
        }
        let view = |path: &String| {
            let view = View::new(path).map_err(Error::input)?;
            Ok(every.map_or_else(|| view.clone().on_change(), |period| view.clone().every(period)))
        };
        Ok(StartRequest {
            set,
            seed: read("seed", &seed)?.unwrap_or(usual.seed),
            classic: self.take("classic")?.unwrap_or(usual.classic),
            until: self.take("until")?.unwrap_or(usual.until),
            warmup: self.take("warmup")?.unwrap_or(usual.warmup),
            views: paths.iter().flatten().map(view).collect::<Result<_>>()?,
        })
    }
}

fn read<T: DeserializeOwned>(key: &str, value: &Value) -> Result<Option<T>> {
    value.read().map_err(|cause| Error::input(cause).at(format_args!("`{key}`")))
}
