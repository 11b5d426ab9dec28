//! Building the values that are written as JSON.

use devs_runtime::Value;

pub(crate) fn record<const N: usize>(fields: [(&str, Value); N]) -> Value {
    Value::Record(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

pub(super) fn list<T>(items: &[T], each: impl Fn(&T) -> Value) -> Value {
    Value::List(items.iter().map(each).collect())
}

pub(super) fn optional<T>(item: Option<T>, present: impl FnOnce(T) -> Value) -> Value {
    item.map_or(Value::Empty, present)
}

pub(crate) fn text(item: impl ToString) -> Value {
    Value::Text(item.to_string())
}
