//! Plans in TOML. Every complaint has its line.

use std::path::PathBuf;

use devs_runtime::{Time, Value};
use toml::de::DeTable;

use super::keys::{Key, TomlSource};
use super::levels::{WrittenLevels, WrittenNumber};
use super::{Combination, Entry, Plan, aims, style};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::data::{TimeUnit, literal};
use crate::formats::input::{InputOptions, Lines};
use crate::formats::names::quoted;
use crate::studies::parse_timeout;

const LARGEST: usize = 16 << 20;

const KEYS: &str = "until warmup replicas seed classic input origin decimal confidence design \
                    samples scenarios views every set factors metrics precision optimize \
                    max_steps_per_date timeout isolate column gaps unit clock date_order sheet \
                    baseline outputs title time_unit";

pub(super) fn read(mut lines: Lines, folder: PathBuf) -> Result<Plan> {
    let (mut text, mut starts) = (String::new(), vec![0]);
    while lines.append(&mut text)? {
        if text.len() > LARGEST {
            return Err(Error::input("a plan is at most 16 MiB").at(lines.name()));
        }
        // A plan copied from a page comes with its fence.
        if let Some(&start) = starts.last().filter(|&&start| text[start..].starts_with("```")) {
            text.truncate(start);
        }
        text.push('\n');
        starts.push(text.len());
    }
    let source = TomlSource { lines, starts };
    let table = DeTable::parse(&text).map_err(|error| {
        let start = error.span().map_or(0, |span| span.start);
        let line = text.lines().nth(source.line(start) - 1).unwrap_or_default();
        let hint = if line.contains('\u{a0}') { ", which holds a no-break space" } else { "" };
        let cause = format!("{} in {}{hint}", error.message(), quoted(line));
        Error::input(cause).at(source.place(start))
    })?;
    if table.get_ref().is_empty() {
        return Err(Error::input("the plan is empty").at(source.lines.name()));
    }
    plan(&source.keys(table.get_ref()), folder)
}

fn plan(keys: &[Key<'_>], folder: PathBuf) -> Result<Plan> {
    let mut plan = Plan { folder, ..Plan::default() };
    let (mut hypercube, mut samples) = (None, None);
    for key in keys {
        match key.among(KEYS)? {
            "until" => plan.until = Some(key.read()?),
            "warmup" => plan.warmup = key.read()?,
            "replicas" => plan.replicas = Some(key.count()?),
            "seed" => plan.seed = Some(key.read()?),
            "classic" => plan.classic = key.read()?,
            "max_steps_per_date" => plan.max_steps_per_date = Some(key.read()?),
            "timeout" => {
                let timeout = parse_timeout(&key.read::<String>()?);
                plan.timeout = Some(timeout.map_err(|cause| key.refuse(cause))?);
            }
            "isolate" => plan.isolate = key.read()?,
            "input" => plan.input = Some(plan.folder.join(key.read::<String>()?)),
            "scenarios" => plan.rows = Some(plan.folder.join(key.read::<String>()?)),
            option @ ("column" | "origin" | "gaps" | "unit" | "clock" | "date_order"
            | "decimal" | "sheet") => {
                plan.input_options = input_option(option, key, plan.input_options)?;
            }
            "confidence" => {
                let inside = |level: &f64| (0.5..=0.9999).contains(level);
                plan.confidence = Some(key.such(inside, "from 0.5 to 0.9999")?);
            }
            "design" => match key.read()? {
                DesignName::Product => plan.combination = Combination::Product,
                DesignName::Zip => plan.combination = Combination::Zip,
                DesignName::LatinHypercube => hypercube = Some(key),
            },
            "samples" => samples = Some(key),
            "views" => plan.views = key.entries(),
            "outputs" => plan.outputs = key.entries(),
            "baseline" => {
                let hint =
                    |_| key.refuse("give levels of factors, as in `baseline = { servers = 1 }`");
                let levels = key.table().map_err(hint)?;
                plan.baseline = levels.iter().map(|level| level.entry(level.value())).collect();
            }
            "title" => plan.title = Some(key.read()?),
            "time_unit" => {
                let unit = TimeUnit::named(&key.read::<String>()?);
                let hint = || key.refuse("it must be `ns`, `us`, `ms`, `s`, `min`, `h` or `d`");
                plan.time_unit = Some(unit.ok_or_else(hint)?);
            }
            "every" => {
                let is_period = |period: &Time| *period > Time::ZERO && !period.is_never();
                plan.every = Some(key.such(is_period, "above 0")?);
            }
            "set" => plan.fixed = fixed(key)?,
            "factors" => plan.factors = factors(key)?,
            "metrics" => {
                for metric in key.table()? {
                    let (formula, style) = style::metric(&metric)?;
                    plan.metrics.push(metric.entry(formula));
                    plan.styles.push(metric.entry(style));
                }
            }
            "precision" => plan.precision = aims::precision(key)?,
            _ => {
                let (goal, constraints) = aims::goal(key)?;
                (plan.goal, plan.constraints) = (Some(goal), constraints);
            }
        }
    }
    match (hypercube, samples) {
        (Some(_), Some(samples)) => {
            plan.combination = Combination::LatinHypercube(samples.count()?)
        }
        (Some(key), None) => return Err(key.refuse("a Latin hypercube needs `samples`")),
        (None, Some(key)) => return Err(key.refuse("it needs `design = \"latin-hypercube\"`")),
        (None, None) => {}
    }
    Ok(plan)
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
enum DesignName {
    Product,
    Zip,
    LatinHypercube,
}

/// A table, or a list, gives the option once for each of its entries.
fn input_option(option: &str, key: &Key<'_>, options: InputOptions) -> Result<InputOptions> {
    let texts = match key.value() {
        _ if option == "gaps" => vec![key.read::<bool>()?.to_string()],
        Value::Record(fields) => Parameters(Value::Record(fields))
            .list()
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect(),
        _ => key.list(),
    };
    texts
        .iter()
        .try_fold(options, |options, text| options.with(option, text))
        .map_err(|cause| key.refuse(cause))
}

fn fixed(table: &Key<'_>) -> Result<Vec<Entry<String>>> {
    Ok(table.table()?.iter().map(|key| key.entry(literal::text(&key.value()))).collect())
}

/// A table is a range if it has a key of one, and otherwise holds factors with dotted names.
fn factors(table: &Key<'_>) -> Result<Vec<Entry<WrittenLevels>>> {
    let is_end = |key: &Key<'_>| ["from", "to"].contains(&key.name);
    let mut all = Vec::new();
    for key in table.table()? {
        match key.table() {
            Ok(inner) if inner.iter().any(is_end) => all.push(key.entry(range(&key)?)),
            Ok(inner) if inner.is_empty() => return Err(key.refuse("it has no levels")),
            Ok(_) => {
                all.extend(factors(&key)?.into_iter().map(|factor| Entry {
                    name: format!("{}.{}", key.name, factor.name),
                    ..factor
                }))
            }
            Err(_) => all.push(key.entry(WrittenLevels::List(key.list()))),
        }
    }
    Ok(all)
}

fn range(table: &Key<'_>) -> Result<WrittenLevels> {
    let (mut from, mut to, mut step, mut count) = (None, None, None, None);
    for key in table.table()? {
        let number = || {
            key.such(|number: &f64| number.is_finite(), "finite")?;
            WrittenNumber::parse(&key.number_text())
                .map(Some)
                .ok_or_else(|| key.refuse("it must be a number"))
        };
        match key.among("from to step count")? {
            "from" => from = number()?,
            "to" => to = number()?,
            "step" => step = number()?,
            _ => count = Some(key.count()?),
        }
    }
    let (from, to) = from.zip(to).ok_or_else(|| table.refuse("a range needs `from` and `to`"))?;
    Ok(WrittenLevels::Range { from, to, step, count })
}
