//! What the Python sources call.

use std::cell::Cell;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use devs_runtime::{Time, Value};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::timer::{WITHOUT_GIL, pause_after};
use crate::{errors, module, values};

/// Each of the model's parameters, with its default. The fields of an inner struct have dotted names.
#[pyfunction]
pub(crate) fn parameters(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let program = module::program()?;
    let defaults = errors::guarded(py, || program.parameters())?;
    values::dict(py, &defaults.map_err(|error| errors::of_lab(py, &error))?, false)
}

/// The command `run`, in this process. Gives the columns of the outputs and of the views, the date
/// reached, the notes, and any exception that has ended the run.
#[pyfunction]
pub(crate) fn record_run<'py>(
    py: Python<'py>,
    arguments: Vec<OsString>,
    exact: bool,
    progress: Py<PyAny>,
) -> PyResult<Bound<'py, PyTuple>> {
    let program = module::program()?;
    let (record, raised) = py.detach(|| {
        let raised = Cell::new(None);
        let go_on = |date: Time| {
            pause_after(WITHOUT_GIL);
            let polled = Python::attach(|py| {
                py.check_signals()
                    .and_then(|()| progress.call1(py, (date.as_secs_f64(),)).map(drop))
            });
            polled.map_err(|error| raised.set(Some(error))).is_ok()
        };
        (program.run(arguments, &pause_after(WITHOUT_GIL), &go_on), raised.take())
    });
    let columns = |columns: Vec<(String, Vec<Value>)>| {
        let dict = PyDict::new(py);
        for (name, cells) in columns {
            dict.set_item(name, values::list(py, &cells, exact)?)?;
        }
        PyResult::Ok(dict)
    };
    let failed = record.error.map(|it| errors::placed(py, &it, record.failure.as_ref(), exact));
    let raised = raised.or(failed).map(|error| error.into_value(py));
    let end = values::time(py, record.end, exact)?;
    (columns(record.outputs)?, columns(record.views)?, end, record.notes, raised).into_pyobject(py)
}

/// The whole command line, for a process that does nothing else. Gives its exit status.
#[pyfunction]
pub(crate) fn run_command(
    py: Python<'_>,
    library: PathBuf,
    arguments: Vec<OsString>,
) -> PyResult<u8> {
    let program = module::program()?;
    let status = py.detach(|| program.main_in_library(&library, arguments));
    Ok((0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1))
}
