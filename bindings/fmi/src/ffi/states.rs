//! Saving and restoring. An `fmi3FMUState` points to a [`Snapshot`].

use std::ptr::null_mut;

use super::{NULL, functions, items, put};
use crate::snapshot::Snapshot;

functions! {
    fn fmi3GetFMUState(handle, place: *mut *mut Snapshot) {
        let snapshot = handle.instance.snapshot()?;
        let place = place.as_mut().ok_or(NULL)?;
        match place.as_mut() {
            Some(old) => *old = snapshot,
            None => *place = Box::into_raw(Box::new(snapshot)),
        }
        Ok(())
    }

    fn fmi3SetFMUState(handle, snapshot: *const Snapshot) {
        handle.instance.restore(snapshot.as_ref().ok_or(NULL)?)
    }

    fn fmi3FreeFMUState(_handle, place: *mut *mut Snapshot) {
        if let Some(place) = place.as_mut().filter(|place| !place.is_null()) {
            drop(Box::from_raw(std::mem::replace(place, null_mut())));
        }
        Ok(())
    }

    fn fmi3SerializedFMUStateSize(handle, snapshot: *const Snapshot, size: *mut usize) {
        put(size, 0, snapshot.as_ref().ok_or(NULL)?.serialize(handle.instance.export)?.len())
    }

    fn fmi3SerializeFMUState(handle, snapshot: *const Snapshot, first: *mut u8, size: usize) {
        let bytes = snapshot.as_ref().ok_or(NULL)?.serialize(handle.instance.export)?;
        if size != bytes.len() {
            return Err(format!("the state has {} bytes, not {size}", bytes.len()).into());
        }
        bytes.iter().enumerate().try_for_each(|(index, &byte)| put(first, index, byte))
    }

    fn fmi3DeserializeFMUState(handle, first: *const u8, size: usize, place: *mut *mut Snapshot) {
        let snapshot = Snapshot::deserialize(items(first, size)?, handle.instance.export)?;
        put(place, 0, Box::into_raw(Box::new(snapshot)))
    }
}
