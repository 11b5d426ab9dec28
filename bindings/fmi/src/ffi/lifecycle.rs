//! Making an instance, changing its mode, and stepping it.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;

use devs_lab::embed;

use super::{Handle, ImporterLog, LogMessage, NULL, Status, c_string, functions, items, put};
use crate::Result;
use crate::description::LOG_CATEGORIES;
use crate::export::Exporter;
use crate::instance::Instance;

/// Takes a key and its text: `name`, `description`, a `note` or an `error`.
pub type Say = extern "C" fn(*const c_char, *const c_char);

/// Tells `cargo fmu` what it needs to pack the library.
pub fn describe(exporter: &Exporter, say: Say) {
    let say = |key: &CStr, text: &str| say(key.as_ptr(), c_string(text).as_ptr());
    match exporter.get() {
        Ok(export) => {
            export.variables.notes.iter().for_each(|note| say(c"note", note));
            if !(export.can_copy || export.can_save) {
                say(c"note", "the FMU cannot roll back; derive `Clone` on every atomic");
            }
            say(c"name", export.name);
            say(c"description", &export.description());
        }
        Err(cause) => say(c"error", cause),
    }
}

/// The arguments of `fmi3InstantiateCoSimulation` that matter here.
#[expect(missing_docs, reason = "the standard documents them")]
pub struct Instantiation {
    pub token: *const c_char,
    pub event_mode: bool,
    pub early_return: bool,
    pub environment: *mut c_void,
    pub log: Option<LogMessage>,
}

/// A new instance, or null.
///
/// # Safety
/// The token is null or a C string, and the callback takes the environment for as long as the
/// instance lives.
pub unsafe fn instantiate(exporter: &'static Exporter, asked: &Instantiation) -> *mut Handle {
    let log = ImporterLog::new(asked.log, asked.environment);
    let make = || -> Result<_> {
        let export = exporter.get()?;
        if unsafe { text(asked.token) }? != export.token {
            return Err(
                "the token is of another build; the model description must be its own".into()
            );
        }
        Ok(Instance::new(export, asked.event_mode, asked.early_return))
    };
    match make() {
        Ok(instance) => Box::into_raw(Box::new(Handle { instance, log, strings: Vec::new() })),
        Err(error) => {
            log.say(Status::Error, "fmi3InstantiateCoSimulation", &error.to_string());
            null_mut()
        }
    }
}

pub(super) unsafe fn text<'a>(first: *const c_char) -> Result<&'a str> {
    if first.is_null() {
        return Err(NULL.into());
    }
    Ok(unsafe { CStr::from_ptr(first) }.to_str()?)
}

#[unsafe(no_mangle)]
extern "C" fn fmi3GetVersion() -> *const c_char {
    c"3.0".as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn fmi3FreeInstance(handle: *mut Handle) {
    if !handle.is_null() {
        // A model may panic as it is dropped, and there is nobody left to tell.
        let _ = embed::catch_panic(|| drop(unsafe { Box::from_raw(handle) }));
    }
}

functions! {
    fn fmi3SetDebugLogging(handle, is_on: bool, count: usize, categories: *const *const c_char) {
        for &category in items(categories, count)? {
            let name = text(category)?;
            let known = LOG_CATEGORIES.iter().position(|known| *known == name);
            handle.log.is_on[known.ok_or_else(|| format!("there is no category `{name}`"))?] = is_on;
        }
        if count == 0 {
            handle.log.is_on.fill(is_on);
        }
        Ok(())
    }

    fn fmi3EnterInitializationMode(
        handle, _has_tolerance: bool, _tolerance: f64, start: f64, has_stop: bool, stop: f64,
    ) {
        handle.instance.enter_initialization(start, if has_stop { stop } else { f64::INFINITY })
    }

    fn fmi3ExitInitializationMode(handle) { handle.instance.exit_initialization() }
    fn fmi3EnterEventMode(handle) { handle.instance.enter_event_mode() }
    fn fmi3EnterStepMode(handle) { handle.instance.enter_step_mode() }
    fn fmi3Terminate(handle) { handle.instance.terminate() }

    fn fmi3Reset(handle) {
        handle.instance.reset();
        Ok(())
    }

    // Without the capability `providesEvaluateDiscreteStates`, the standard has this ignored.
    fn fmi3EvaluateDiscreteStates(_handle) { Ok(()) }

    fn fmi3UpdateDiscreteStates(
        handle,
        needs_another: *mut bool,
        is_over: *mut bool,
        nominals_changed: *mut bool,
        states_changed: *mut bool,
        has_next_event: *mut bool,
        next_event: *mut f64,
    ) {
        let end = handle.instance.update()?;
        put(needs_another, 0, end.needs_another)?;
        put(is_over, 0, end.is_over)?;
        put(nominals_changed, 0, false)?;
        put(states_changed, 0, false)?;
        put(has_next_event, 0, end.next_event.is_some())?;
        put(next_event, 0, end.next_event.unwrap_or(f64::INFINITY))
    }

    fn fmi3DoStep(
        handle,
        from: f64,
        size: f64,
        _no_rollback: bool,
        needs_event_mode: *mut bool,
        is_over: *mut bool,
        is_early: *mut bool,
        time: *mut f64,
    ) {
        let end = handle.instance.do_step(from, size)?;
        put(needs_event_mode, 0, end.needs_event_mode)?;
        put(is_over, 0, end.is_over)?;
        put(is_early, 0, end.is_early)?;
        put(time, 0, end.time)
    }
}
