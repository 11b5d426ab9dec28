//! What `coupled!` puts around a `select` function.

use core::fmt::Debug;

/// What `select` picks among `imminent`, if there is a choice.
///
/// # Panics
/// If it picks something else.
#[track_caller]
pub fn select_among<C: PartialEq + Debug>(imminent: &[C], select: impl FnOnce() -> C) -> Option<C> {
    let chosen = (imminent.len() > 1).then(select)?;
    assert!(imminent.contains(&chosen), "`select` chose `{chosen:?}`, which is not imminent");
    Some(chosen)
}
