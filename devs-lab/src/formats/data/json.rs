//! Values as JSON. A time is written with all its digits, which a detour through `f64` would lose.

use std::fmt::Write;

use devs_runtime::Value;

pub(crate) fn text(value: &Value) -> String {
    let mut json = String::new();
    push(&mut json, value);
    json
}

/// An object, and a line end.
pub(crate) fn line<'a>(fields: impl IntoIterator<Item = (&'a str, &'a Value)>) -> String {
    let mut json = String::from("{");
    fields.into_iter().for_each(|(name, value)| push_field(&mut json, name, value));
    json + "}\n"
}

/// JSON has no infinity and no NaN, so those and `never` are `null`.
fn push(json: &mut String, value: &Value) {
    match value {
        Value::Text(text) => push_text(json, text),
        Value::List(items) => {
            json.push('[');
            for (index, item) in items.iter().enumerate() {
                json.push_str(if index == 0 { "" } else { "," });
                push(json, item);
            }
            json.push(']');
        }
        Value::Record(fields) => {
            json.push('{');
            for (name, field) in fields {
                push_field(json, name, field);
            }
            json.push('}');
        }
        plain if plain.as_f64().is_some_and(f64::is_finite) => {
            let _ = write!(json, "{plain}");
        }
        _ => json.push_str("null"),
    }
}

/// Adds a member to the object that `json` has opened.
fn push_field(json: &mut String, name: &str, value: &Value) {
    json.push_str(if json.ends_with('{') { "" } else { "," });
    push_text(json, name);
    json.push(':');
    push(json, value);
}

fn push_text(json: &mut String, text: &str) {
    if text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        let _ = write!(json, "{}", serde_json::Value::from(text));
    } else {
        json.extend(["\"", text, "\""]);
    }
}
