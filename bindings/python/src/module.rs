//! The module: its native part, and the Python sources that it carries.

use std::sync::OnceLock;

use devs_lab::embed::{self, DynProgram};
use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyModule};

use crate::simulation::Simulation;
use crate::{commands, timer};

macro_rules! sources {
    ($($name:literal $public:expr,)*) => {
        [$(($name, include_str!(concat!("../python/", $name, ".py")), $public)),*]
    };
}

/// Each with the names that the module takes from it. One imports only those before it.
const SOURCES: [(&str, &str, &[&str]); 10] = sources![
    "_errors" & ["InputError", "Interrupted", "ModelError", "ModelWarning"],
    "_files" & [],
    "_progress" & [],
    "_process" & [],
    "_results" & ["Report", "Run", "Study"],
    "_run" & ["run"],
    "_studies" & ["optimize", "sweep"],
    "_search" & [],
    "_exploration" & ["Exploration", "explore"],
    "_verification" & ["Verification", "verify"],
];

static LOADED: OnceLock<(DynProgram, Py<PyModule>)> = OnceLock::new();

fn loaded() -> PyResult<&'static (DynProgram, Py<PyModule>)> {
    LOADED.get().ok_or_else(|| PyImportError::new_err("the model's module is not loaded"))
}

pub(crate) fn program() -> PyResult<&'static DynProgram> {
    Ok(&loaded()?.0)
}

/// A name of the module, such as an exception's.
pub(crate) fn item<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    loaded()?.1.bind(py).getattr(name)
}

/// Gives `module` its contents.
///
/// # Errors
/// If making the program panics.
pub fn fill(module: &Bound<'_, PyModule>, make: fn() -> DynProgram) -> PyResult<()> {
    let (py, package) = (module.py(), module.name()?);
    if let Some((_, first)) = LOADED.get() {
        // Imported anew, it must keep the classes whose instances it makes.
        return module.dict().update(first.bind(py).dict().as_mapping());
    }
    embed::quiet_panics();
    let program = embed::catch_panic(make).map_err(|it| PyImportError::new_err(it.to_string()))?;
    module.setattr("__doc__", program.about().unwrap_or("A DEVS model."))?;
    LOADED.get_or_init(|| (program, module.clone().unbind()));

    module.add_class::<Simulation>()?;
    py.get_type::<Simulation>().setattr("__module__", &package)?;
    module.add_function(wrap_pyfunction!(commands::parameters, module)?)?;
    module.setattr("record_run", wrap_pyfunction!(commands::record_run, module)?)?;
    module.setattr("run_command", wrap_pyfunction!(commands::run_command, module)?)?;
    if let Ok(register) = py.import("os")?.getattr("register_at_fork") {
        let hooks = PyDict::new(py);
        hooks.set_item("after_in_child", wrap_pyfunction!(timer::forget_timer, module)?)?;
        register.call((), Some(&hooks))?;
    }

    let (modules, builtins) = (py.import("sys")?.getattr("modules")?, py.import("builtins")?);
    modules.set_item(format!("{package}._native"), module)?;
    modules.call_method1("setdefault", (&package, module))?;
    for (name, source, public) in SOURCES {
        let part = PyModule::new(py, &format!("{package}.{name}"))?;
        part.setattr("__package__", &package)?;
        modules.set_item(part.name()?, &part)?;
        let file = format!("<{package}.{name}>");
        // So that a traceback shows its lines.
        let lines: Vec<_> = source.split_inclusive('\n').collect();
        let cache = py.import("linecache")?.getattr("cache")?;
        cache.set_item(&file, (source.len(), py.None(), lines, &file))?;
        let code = builtins.call_method1("compile", (source, file, "exec"))?;
        builtins.call_method1("exec", (code, part.dict()))?;
        public.iter().try_for_each(|&name| module.add(name, part.getattr(name)?))?;
    }
    module.setattr("plain", modules.get_item(format!("{package}._files"))?.getattr("plain")?)
}
