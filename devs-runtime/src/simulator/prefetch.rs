//! Bringing data into the cache, without `unsafe`.

/// Makes the `reads` and drops them. No branch hangs on one, so all wait for memory together.
#[inline(always)]
pub(super) fn read_together(reads: impl Iterator<Item = u64>) {
    core::hint::black_box(reads.fold(0, |all, bits| all ^ bits));
}
