//! Values written in one cell or one flag.

use devs_runtime::{Time, Value};
use serde_json::value::RawValue;
use toml::de::DeValue;

use super::json::{self, NonFinite};
use super::{Exact, ParseError};

/// What `text` most plainly is, where no type is asked for. Nothing of the text is lost.
pub(crate) fn guess(text: &str) -> Value {
    let value = match text {
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        _ => match (text.parse(), text.parse()) {
            (Ok(number), _) => Value::Int(number),
            (_, Ok(number)) if f64::is_finite(number) => Value::Float(number),
            _ => Value::Empty,
        },
    };
    if value.to_string() == text { value } else { Value::Text(text.to_owned()) }
}

pub(crate) fn is_compound(text: &str) -> bool {
    text.trim_start().starts_with(['[', '{'])
}

/// A list or a record, in JSON or as an inline value of TOML.
pub(crate) fn compound(text: &str) -> Result<Value, ParseError> {
    let text = text.trim();
    if let Some(json) = from_json(text, 0) {
        return Ok(json);
    }
    match DeValue::parse(text) {
        Ok(toml) => Ok(from_toml(toml.get_ref())),
        Err(_) => {
            Err(ParseError::expected("a list such as [1, 2] or a table such as {a = 1}", text))
        }
    }
}

/// Numbers are taken from their text: serde_json's own would round a time, and take another form if
/// some other crate turns on its feature `arbitrary_precision`.
pub(crate) fn from_json(text: &str, depth: usize) -> Option<Value> {
    const DEEPEST: usize = 128;
    let inner = |json: &RawValue| from_json(json.get(), depth + 1);
    Some(match text.as_bytes().first().filter(|_| depth <= DEEPEST)? {
        b'[' => Value::List(
            serde_json::from_str::<Vec<_>>(text)
                .ok()?
                .into_iter()
                .map(inner)
                .collect::<Option<_>>()?,
        ),
        b'{' => {
            let fields = json::members(text).ok()?.into_iter();
            Value::Record(
                fields.map(|(key, json)| Some((key, inner(json)?))).collect::<Option<_>>()?,
            )
        }
        b'"' => Value::Text(serde_json::from_str(text).ok()?),
        _ => match *serde_json::from_str::<&RawValue>(text).ok()?.get().as_bytes() {
            [b'n', ..] => Value::Empty,
            [first @ (b't' | b'f'), ..] => Value::Bool(first == b't'),
            _ => number(text),
        },
    })
}

/// A number as JSON or TOML writes it, as the first kind of value that keeps all its digits.
pub(crate) fn number(text: &str) -> Value {
    let (exact, float) = (Exact::parse(text), text.parse::<f64>());
    let time = || text.parse::<Time>().ok().filter(|time| Exact::parse(&time.to_string()) == exact);
    match (text.parse(), float) {
        (Ok(whole), _) if text != "-0" => Value::Int(whole),
        (_, Ok(float))
            if text.parse::<u128>().is_err() && (float.is_finite() || exact.is_none()) =>
        {
            let is_rounded = exact.is_some_and(|exact| !exact.fits_a_float());
            is_rounded.then(time).flatten().map_or(Value::Float(float), Value::Time)
        }
        _ => Value::Text(text.to_owned()),
    }
}

pub(crate) fn from_toml(toml: &DeValue<'_>) -> Value {
    match toml {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .map_or_else(|_| Value::Text(number.to_string()), Value::Int),
        DeValue::Float(float) => number(float.as_str()),
        DeValue::Boolean(flag) => Value::Bool(*flag),
        DeValue::Datetime(date) => Value::Text(date.to_string()),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|item| from_toml(item.get_ref())).collect())
        }
        DeValue::Table(table) => Value::Record(
            table.iter().map(|(k, v)| (k.get_ref().to_string(), from_toml(v.get_ref()))).collect(),
        ),
    }
}

/// The text that reads back as `value`: itself if it is plain, and JSON if it has parts.
pub(crate) fn text(value: &Value) -> String {
    match value {
        Value::List(_) | Value::Record(_) => json::spelled(value, NonFinite::Words),
        plain => plain.to_string(),
    }
}

/// A record whose keys are the dotted names of columns, as the value that they spread. `None` if
/// it has no such key.
pub(crate) fn unflatten(spread: &Value) -> Option<Value> {
    const DEEPEST: usize = 32;
    fn nest(fields: &[(Vec<&str>, &Value)], depth: usize) -> Value {
        if let [(path, value)] = fields
            && path.len() == depth
        {
            return (*value).clone();
        }
        let key =
            |field: &(Vec<&str>, _)| field.0.get(depth).copied().unwrap_or_default().to_owned();
        let groups =
            fields.chunk_by(|left, right| key(left) == key(right) && !key(left).is_empty());
        let inner = |group: &[(Vec<&str>, &Value)]| {
            if group[0].0.len() > depth { nest(group, depth + 1) } else { group[0].1.clone() }
        };
        let parts: Vec<_> = groups.map(|group| (key(&group[0]), inner(group))).collect();
        if parts.iter().enumerate().all(|(index, (key, _))| *key == index.to_string()) {
            return Value::List(parts.into_iter().map(|(_, item)| item).collect());
        }
        Value::Record(parts)
    }
    let Value::Record(fields) = spread else { return None };
    let is_own = |rest: &&str| {
        matches!(*rest, "time" | "port") || rest.starts_with(|c: char| c.is_ascii_digit())
    };
    let paths = fields.iter().map(|(key, value)| {
        (
            key.strip_prefix("value.").filter(is_own).unwrap_or(key).splitn(DEEPEST, '.').collect(),
            value,
        )
    });
    fields.iter().any(|(key, _)| key.contains('.')).then(|| nest(&paths.collect::<Vec<_>>(), 0))
}
