//! Values written in one cell or one flag.

use devs_runtime::Value;
use toml::de::DeValue;

use super::ParseError;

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
    if let Ok(json) = serde_json::from_str::<serde_json::Value>(text) {
        return Value::from_serialize(&json).map_err(ParseError::new);
    }
    match DeValue::parse(text) {
        Ok(toml) => Ok(from_toml(toml.get_ref())),
        Err(_) => {
            Err(ParseError::expected("a list such as [1, 2] or a table such as {a = 1}", text))
        }
    }
}

pub(crate) fn from_toml(toml: &DeValue<'_>) -> Value {
    match toml {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .map_or_else(|_| Value::Text(number.to_string()), Value::Int),
        DeValue::Float(number) => {
            number.as_str().parse().map_or_else(|_| Value::Text(number.to_string()), Value::Float)
        }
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
        Value::List(_) | Value::Record(_) => super::json::text(value),
        plain => plain.to_string(),
    }
}
