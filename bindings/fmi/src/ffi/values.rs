//! Getting and setting variables, and the intervals of clocks.

use std::ffi::c_char;

use super::lifecycle::text;
use super::{Handle, c_string, functions, items, put};
use crate::Result;
use crate::description::TICKS_PER_UNIT;
use crate::scalar::Scalar;
use crate::stepping::IntervalQualifier;

/// The value references of one call, and the number of values that it has room for.
struct References {
    accessor: &'static str,
    first: *const u32,
    count: usize,
    room: usize,
}

impl References {
    unsafe fn list<'a>(&self) -> Result<&'a [u32]> {
        if self.count != self.room {
            return Err(format!("{} variables cannot have {} values", self.count, self.room).into());
        }
        unsafe { items(self.first, self.count) }
    }

    unsafe fn get<T>(
        &self,
        handle: &mut Handle,
        values: *mut T,
        mut convert: impl FnMut(Scalar) -> Option<T>,
    ) -> Result<()> {
        for (index, &reference) in unsafe { self.list() }?.iter().enumerate() {
            let scalar = handle.instance.get(reference, self.accessor)?;
            unsafe { put(values, index, convert(scalar).ok_or("a value is of another type")?) }?;
        }
        Ok(())
    }

    unsafe fn set<T: Copy>(
        &self,
        handle: &mut Handle,
        values: *const T,
        convert: impl Fn(T) -> Result<Scalar>,
    ) -> Result<()> {
        let mut pairs = unsafe { self.list()?.iter().zip(items(values, self.room)?) };
        pairs.try_for_each(|(&at, &value)| handle.instance.set(at, self.accessor, convert(value)?))
    }
}

fn flag(scalar: Scalar) -> Option<bool> {
    Some(scalar.is_true())
}

fn float(scalar: Scalar) -> Option<f64> {
    if let Scalar::Float(number) = scalar { Some(number) } else { None }
}

fn integer<T: TryFrom<i128>>(scalar: Scalar) -> Option<T> {
    scalar.integer().try_into().ok()
}

/// No variable has most of these types, but a call for none of them is right.
macro_rules! accessors {
    ($($get:ident $set:ident $accessor:literal $Type:ty: $read:expr, $Variant:ident;)*) => {functions! {$(
        fn $get(handle, first: *const u32, count: usize, values: *mut $Type, room: usize) {
            References { accessor: $accessor, first, count, room }.get(handle, values, $read)
        }

        fn $set(handle, first: *const u32, count: usize, values: *const $Type, room: usize) {
            let references = References { accessor: $accessor, first, count, room };
            references.set(handle, values, |value| Ok(Scalar::$Variant(value.into())))
        }
    )*}};
}

accessors! {
    fmi3GetBoolean fmi3SetBoolean "Boolean" bool: flag, Boolean;
    fmi3GetFloat32 fmi3SetFloat32 "Float32" f32: |_| None, Float;
    fmi3GetFloat64 fmi3SetFloat64 "Float64" f64: float, Float;
    fmi3GetInt8 fmi3SetInt8 "Int8" i8: integer, Integer;
    fmi3GetInt16 fmi3SetInt16 "Int16" i16: integer, Integer;
    fmi3GetInt32 fmi3SetInt32 "Int32" i32: integer, Integer;
    fmi3GetInt64 fmi3SetInt64 "Int64" i64: integer, Integer;
    fmi3GetUInt8 fmi3SetUInt8 "UInt8" u8: integer, Integer;
    fmi3GetUInt16 fmi3SetUInt16 "UInt16" u16: integer, Integer;
    fmi3GetUInt32 fmi3SetUInt32 "UInt32" u32: integer, Integer;
    fmi3GetUInt64 fmi3SetUInt64 "UInt64" u64: integer, Integer;
}

functions! {
    fn fmi3GetString(handle, first: *const u32, count: usize, values: *mut *const c_char, room: usize) {
        let mut strings = Vec::new();
        let got = References { accessor: "String", first, count, room }.get(handle, values, |scalar| {
            let Scalar::Text(text) = scalar else { return None };
            strings.push(c_string(&text));
            strings.last().map(|string| string.as_ptr())
        });
        handle.strings = strings;
        got
    }

    fn fmi3SetString(handle, first: *const u32, count: usize, values: *const *const c_char, room: usize) {
        let references = References { accessor: "String", first, count, room };
        references.set(handle, values, |string| Ok(Scalar::Text(text(string)?.into())))
    }

    fn fmi3GetBinary(
        handle, first: *const u32, count: usize, _sizes: *mut usize, values: *mut *const u8, room: usize,
    ) {
        References { accessor: "Binary", first, count, room }.get(handle, values, |_| None)
    }

    fn fmi3SetBinary(
        handle, first: *const u32, count: usize, _sizes: *const usize, values: *const *const u8, room: usize,
    ) {
        let references = References { accessor: "Binary", first, count, room };
        references.set(handle, values, |_| Err("no variable is a Binary".into()))
    }

    fn fmi3GetClock(handle, first: *const u32, count: usize, values: *mut bool) {
        References { accessor: "Clock", first, count, room: count }.get(handle, values, flag)
    }

    fn fmi3SetClock(handle, first: *const u32, count: usize, values: *const bool) {
        let references = References { accessor: "Clock", first, count, room: count };
        references.set(handle, values, |is_active| Ok(Scalar::Boolean(is_active)))
    }

    fn fmi3GetIntervalDecimal(
        handle, first: *const u32, count: usize, intervals: *mut f64, qualifiers: *mut IntervalQualifier,
    ) {
        for (index, &reference) in items(first, count)?.iter().enumerate() {
            let (interval, qualifier) = handle.instance.interval(reference)?;
            put(intervals, index, interval.as_secs_f64())?;
            put(qualifiers, index, qualifier)?;
        }
        Ok(())
    }

    fn fmi3GetIntervalFraction(
        handle,
        first: *const u32,
        count: usize,
        counters: *mut u64,
        resolutions: *mut u64,
        qualifiers: *mut IntervalQualifier,
    ) {
        for (index, &reference) in items(first, count)?.iter().enumerate() {
            let (interval, qualifier) = handle.instance.interval(reference)?;
            put(counters, index, interval.ticks())?;
            put(resolutions, index, TICKS_PER_UNIT)?;
            put(qualifiers, index, qualifier)?;
        }
        Ok(())
    }
}
