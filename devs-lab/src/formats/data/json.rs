//! Values as JSON. A time is written with all its digits, which a detour through `f64` would lose.

use std::fmt::{self, Write};

use devs_runtime::Value;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// How to write the infinities, NaN and `never`, which JSON has no numbers for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NonFinite {
    Null,
    /// `"inf"`, `"-inf"` and `"NaN"`, so that they read back; `never` is `null`.
    FloatWords,
    /// `never` too is `"inf"`.
    Words,
}

pub(crate) fn text(value: &Value) -> String {
    spelled(value, NonFinite::Null)
}

pub(crate) fn spelled(value: &Value, non_finite: NonFinite) -> String {
    let mut json = String::new();
    push(&mut json, value, non_finite);
    json
}

/// An object, and a line end.
pub(crate) fn line<'a>(
    fields: impl IntoIterator<Item = (&'a str, &'a Value)>,
    non_finite: NonFinite,
) -> String {
    let mut json = String::from("{");
    fields.into_iter().for_each(|(name, value)| push_field(&mut json, name, value, non_finite));
    json + "}\n"
}

fn push(json: &mut String, value: &Value, non_finite: NonFinite) {
    match value {
        Value::Text(text) => push_text(json, text),
        Value::List(items) => {
            json.push('[');
            for (index, item) in items.iter().enumerate() {
                json.push_str(if index == 0 { "" } else { "," });
                push(json, item, non_finite);
            }
            json.push(']');
        }
        Value::Record(fields) => {
            json.push('{');
            for (name, field) in fields {
                push_field(json, name, field, non_finite);
            }
            json.push('}');
        }
        plain if plain.as_f64().is_some_and(f64::is_finite) => {
            let _ = write!(json, "{plain}");
        }
        Value::Float(number) if non_finite != NonFinite::Null => {
            push_text(json, &number.to_string())
        }
        Value::Time(_) if non_finite == NonFinite::Words => push_text(json, "inf"),
        _ => json.push_str("null"),
    }
}

/// Adds a member to the object that `json` has opened.
fn push_field(json: &mut String, name: &str, value: &Value, non_finite: NonFinite) {
    json.push_str(if json.ends_with('{') { "" } else { "," });
    push_text(json, name);
    json.push(':');
    push(json, value, non_finite);
}

fn push_text(json: &mut String, text: &str) {
    if text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        let _ = write!(json, "{}", serde_json::Value::from(text));
    } else {
        json.extend(["\"", text, "\""]);
    }
}

/// The members of an object in their order, each with the text of its value.
pub(crate) fn members(object: &str) -> serde_json::Result<Vec<(String, &RawValue)>> {
    struct Members;

    impl<'de> Visitor<'de> for Members {
        type Value = Vec<(String, &'de RawValue)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    let mut json = serde_json::Deserializer::from_str(object);
    let members = json.deserialize_map(Members)?;
    json.end().map(|()| members)
}
