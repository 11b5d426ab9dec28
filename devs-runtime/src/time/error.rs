//! What goes wrong with a time.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt;

/// A value that is not a [`Time`](crate::Time): negative, NaN, beyond the horizon, or unreadable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeError {
    fault: Problem,
    value: Box<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Problem {
    Negative,
    NotANumber,
    Overflow,
    Unreadable,
}

const BEYOND: &str = " is beyond the last date, 18446744073.709551614";

impl TimeError {
    #[cold]
    pub(super) fn new(fault: Problem, value: impl fmt::Display) -> Self {
        Self { fault, value: value.to_string().into() }
    }
}

impl fmt::Display for TimeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = &self.value;
        match self.fault {
            Problem::Negative => write!(f, "the time {value} is negative"),
            Problem::NotANumber => write!(f, "the time {value} is not a number"),
            Problem::Overflow => write!(f, "the time {value}{BEYOND}"),
            Problem::Unreadable => {
                write!(f, "{value:?} is not a time: write a number such as 1.5, or `never`")
            }
        }
    }
}

impl core::error::Error for TimeError {}

#[inline]
#[track_caller]
pub(super) fn or_panic<T>(result: Result<T, TimeError>) -> T {
    #[cold]
    #[track_caller]
    fn raise(error: &TimeError) -> ! {
        panic!("{error}")
    }
    match result {
        Ok(value) => value,
        Err(error) => raise(&error),
    }
}

/// Panics with `count`. A `const fn` can format only a `&str`, so the digits are written here.
#[cold]
#[track_caller]
pub(super) const fn too_many(mut count: u64, unit: &str) -> ! {
    const fn prepend(buffer: &mut [u8], end: usize, text: &[u8]) -> usize {
        let start = end - text.len();
        buffer.split_at_mut(end).0.split_at_mut(start).1.copy_from_slice(text);
        start
    }
    let mut buffer = [0; 128];
    let mut start = prepend(&mut buffer, 128, BEYOND.as_bytes());
    start = prepend(&mut buffer, start, unit.as_bytes());
    while count > 0 {
        start = prepend(&mut buffer, start, &[b'0' + (count % 10) as u8]);
        count /= 10;
    }
    start = prepend(&mut buffer, start, b"the time ");
    match str::from_utf8(buffer.split_at(start).1) {
        Ok(message) => panic!("{}", message),
        Err(_) => unreachable!(),
    }
}
