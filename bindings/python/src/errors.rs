//! Errors as the module's exceptions.

use devs_lab::{ErrorKind, embed};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::{module, values};

fn raised(exception: PyResult<Bound<'_, PyAny>>) -> PyErr {
    exception.map_or_else(|error| error, PyErr::from_value)
}

pub(crate) fn refusal(py: Python<'_>, message: impl ToString) -> PyErr {
    raised(module::item(py, "InputError").and_then(|class| class.call1((message.to_string(),))))
}

/// `failure` is the same error as the simulation gave it, with its path and its date.
pub(crate) fn placed(
    py: Python<'_>,
    error: &devs_lab::Error,
    failure: Option<&devs_runtime::Error>,
    exact: bool,
) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Model => "ModelError",
        _ => return PyOSError::new_err(error.to_string()),
    };
    let exception = || {
        let date = failure.map(|it| values::time(py, it.date(), exact)).transpose()?;
        module::item(py, class)?.call1((error.to_string(), failure.map(|it| it.path()), date))
    };
    raised(exception())
}

pub(crate) fn of_lab(py: Python<'_>, error: &devs_lab::Error) -> PyErr {
    placed(py, error, None, false)
}

pub(crate) fn of_simulation(py: Python<'_>, error: &devs_runtime::Error, exact: bool) -> PyErr {
    if !error.is_refusal() {
        return placed(py, &error.clone().into(), Some(error), exact);
    }
    raised(values::time(py, error.date(), exact).and_then(|date| {
        module::item(py, "InputError")?.call1((error.to_string(), error.path(), date))
    }))
}

/// A simulation catches the panics of its models, but not those of a payload's `Serialize`.
pub(crate) fn guarded<T>(py: Python<'_>, work: impl FnOnce() -> T) -> PyResult<T> {
    embed::catch_panic(work).map_err(|panic| of_lab(py, &panic))
}
