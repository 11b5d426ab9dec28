//! The C interface. Every function that takes an instance goes through [`call`], past which no panic
//! unwinds.
//!
//! Pointers are checked for null. That they are otherwise valid, and that one instance is used by one
//! thread at a time, the standard makes the importer's duty; all the `unsafe` here rests on that.

pub(crate) mod lifecycle;
mod states;
mod unsupported;
mod values;

use std::ffi::{CString, c_char, c_void};

use devs_lab::embed;

use crate::Result;
use crate::description::LOG_CATEGORIES;
use crate::instance::{FmiMode, Instance};

/// `fmi3Status`, as far as it is used.
#[derive(Clone, Copy)]
#[repr(C)]
pub enum Status {
    Ok = 0,
    Warning = 1,
    Error = 3,
}

/// `fmi3LogMessageCallback`.
pub type LogMessage = unsafe extern "C" fn(*mut c_void, Status, *const c_char, *const c_char);

struct ImporterLog {
    callback: Option<LogMessage>,
    environment: *mut c_void,
    /// For each of the categories.
    is_on: [bool; 2],
}

impl ImporterLog {
    fn new(callback: Option<LogMessage>, environment: *mut c_void) -> Self {
        Self { callback, environment, is_on: [true; 2] }
    }

    fn say(&self, status: Status, function: &str, message: &str) {
        let category = usize::from(matches!(status, Status::Error));
        // A single `#` would start a reference to a variable.
        let message = c_string(&format!("{function}: {}", message.replace('#', "##")));
        if let Some(callback) = self.callback.filter(|_| self.is_on[category]) {
            let category = c_string(LOG_CATEGORIES[category]);
            unsafe { callback(self.environment, status, category.as_ptr(), message.as_ptr()) };
        }
    }
}

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// What an `fmi3Instance` points to.
pub struct Handle {
    instance: Instance,
    log: ImporterLog,
    /// What the last `fmi3GetString` gave.
    strings: Vec<CString>,
}

/// Does the `work` of the C `function`. An error terminates the instance, as the standard says.
unsafe fn call(
    handle: *mut Handle,
    function: &str,
    work: impl FnOnce(&mut Handle) -> Result<()>,
) -> Status {
    let Some(handle) = (unsafe { handle.as_mut() }) else { return Status::Error };
    let done = embed::catch_panic(|| work(handle)).unwrap_or_else(|panic| Err(panic.into()));
    let warnings = std::mem::take(&mut handle.instance.warnings);
    // The standard wants a reason in the log for every status but OK.
    warnings.iter().for_each(|warning| handle.log.say(Status::Warning, function, warning));
    let Err(error) = done else {
        return if warnings.is_empty() { Status::Ok } else { Status::Warning };
    };
    // A model's own error may panic as it is displayed.
    let message = embed::catch_panic(move || error.to_string()).unwrap_or_else(|it| it.to_string());
    handle.log.say(Status::Error, function, &message);
    handle.instance.state.mode = FmiMode::Terminated;
    Status::Error
}

const NULL: &str = "a pointer is null";

unsafe fn items<'a, T>(first: *const T, count: usize) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if first.is_null() => Err(NULL.into()),
        _ => Ok(unsafe { std::slice::from_raw_parts(first, count) }),
    }
}

/// Writes to memory of the importer's, which may not be initialised.
unsafe fn put<T>(first: *mut T, index: usize, value: T) -> Result<()> {
    if first.is_null() {
        return Err(NULL.into());
    }
    unsafe { first.add(index).write(value) };
    Ok(())
}

/// Defines functions of the standard whose first parameter is the instance.
macro_rules! functions {
    ($(fn $name:ident($handle:ident $(, $parameter:ident: $Type:ty)* $(,)?) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            handle: *mut $crate::ffi::Handle $(, $parameter: $Type)*
        ) -> $crate::ffi::Status {
            unsafe { $crate::ffi::call(handle, stringify!($name), |$handle| $body) }
        }
    )*};
}

use functions;
