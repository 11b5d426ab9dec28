//! Values between Rust and Python.

use std::cell::RefCell;

use devs_runtime::{Time, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple, PyType};

use crate::errors::refusal;

/// Only a value that holds itself is deeper.
const DEEPEST: usize = 128;

type Object<'py> = Bound<'py, PyAny>;

fn decimal(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    DECIMAL.import(py, "decimal", "Decimal")
}

/// The names of ports, fields and variants come again and again, so the last of each hash is shared.
pub(crate) fn string<'py>(py: Python<'py>, text: &str) -> Bound<'py, PyString> {
    type Slot = Option<(String, Py<PyString>)>;
    const SLOTS: usize = 256;
    const LONGEST: usize = 64;
    thread_local! {
        static RECENT: RefCell<[Slot; SLOTS]> = const { RefCell::new([const { None }; SLOTS]) };
    }
    if text.len() > LONGEST {
        return PyString::new(py, text);
    }
    let hash = text.bytes().fold(0_usize, |hash, byte| hash.wrapping_mul(31) ^ usize::from(byte));
    let known = RECENT.with_borrow(|recent| {
        let slot = recent[hash % SLOTS].as_ref().filter(|(own, _)| own == text);
        slot.map(|(_, string)| string.bind(py).clone())
    });
    known.unwrap_or_else(|| {
        let string = PyString::new(py, text);
        let entry = Some((text.to_owned(), string.clone().unbind()));
        RECENT.with_borrow_mut(|recent| recent[hash % SLOTS] = entry);
        string
    })
}

/// A float, or a `Decimal` if it is to be `exact`.
pub(crate) fn time(py: Python<'_>, time: Time, exact: bool) -> PyResult<Object<'_>> {
    match exact {
        true if time.is_never() => decimal(py)?.call1(("Infinity",)),
        true => decimal(py)?.call1((time.to_string(),)),
        false => time.as_secs_f64().into_bound_py_any(py),
    }
}

pub(crate) fn object<'py>(py: Python<'py>, value: &Value, exact: bool) -> PyResult<Object<'py>> {
    match value {
        Value::Empty => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Int(number) => match i64::try_from(*number) {
            Ok(narrow) => narrow.into_bound_py_any(py),
            Err(_) => number.into_bound_py_any(py),
        },
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Time(date) => time(py, *date, exact),
        Value::Text(text) => Ok(string(py, text).into_any()),
        Value::List(items) => list(py, items, exact),
        Value::Record(fields) => Ok(dict(py, fields, exact)?.into_any()),
        other => other.to_string().into_bound_py_any(py),
    }
}

pub(crate) fn list<'py>(py: Python<'py>, items: &[Value], exact: bool) -> PyResult<Object<'py>> {
    let list = PyList::empty(py);
    items.iter().try_for_each(|item| list.append(object(py, item, exact)?))?;
    Ok(list.into_any())
}

pub(crate) fn dict<'py>(
    py: Python<'py>,
    fields: &[(String, Value)],
    exact: bool,
) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (name, field) in fields {
        dict.set_item(string(py, name), object(py, field, exact)?)?;
    }
    Ok(dict)
}

pub(crate) fn read_time(object: &Object<'_>) -> PyResult<Time> {
    // Below this, the nearest tick is also that of the float's shortest decimal.
    const FINE: f64 = 1e6;
    let time = match read(object)? {
        Value::Float(number) if (0.0..FINE).contains(&number) => Ok(Time::from_secs_f64(number)),
        other => other.read(),
    };
    time.map_err(|cause| refusal(object.py(), cause))
}

pub(crate) fn read(object: &Object<'_>) -> PyResult<Value> {
    read_at(object, 0)
}

fn read_at(object: &Object<'_>, depth: usize) -> PyResult<Value> {
    let (py, inner) = (object.py(), |part: &Object<'_>| read_at(part, depth + 1));
    if depth > DEEPEST {
        return Err(refusal(py, format_args!("a value may be nested {DEEPEST} deep")));
    }
    Ok(if let Ok(number) = object.cast::<PyFloat>() {
        Value::Float(number.value())
    } else if let Ok(flag) = object.cast::<PyBool>() {
        Value::Bool(flag.is_true())
    } else if object.is_instance_of::<PyInt>() {
        let number = object.extract::<i64>().map(i128::from).or_else(|_| object.extract());
        Value::Int(number.map_err(|_| refusal(py, "an integer may have 128 bits"))?)
    } else if object.is_none() {
        Value::Empty
    } else if let Ok(text) = object.cast::<PyString>() {
        Value::Text(text.to_str()?.into())
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        Value::List(object.try_iter()?.map(|item| inner(&item?)).collect::<PyResult<_>>()?)
    } else if let Ok(mapping) = object.cast::<PyMapping>() {
        let field = |item: Object<'_>| {
            Ok((inner(&item.get_item(0)?)?.to_string(), inner(&item.get_item(1)?)?))
        };
        Value::Record(mapping.items()?.iter().map(field).collect::<PyResult<_>>()?)
    } else if object.is_instance(decimal(py)?)? {
        // As JSON's numbers do, it stays a time if a float would lose digits of that.
        let number = devs_lab::embed::from_json(object.str()?.to_str()?);
        number.map_or_else(|| object.extract().map(Value::Float), Ok)?
    } else {
        inner(&crate::module::item(py, "plain")?.call1((object,))?)?
    })
}
