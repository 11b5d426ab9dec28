//! Which cells a cell can see.

/// The offsets from a cell to those that it sees. The cell itself is not among them.
///
/// A neighbour's position in this list is its *slot*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbourhood<const D: usize = 2>(pub(super) Vec<[isize; D]>);

impl<const D: usize> Neighbourhood<D> {
    /// Every cell within `radius` along each axis, in the order of their indices. In two
    /// dimensions, radius 1 gives eight.
    #[must_use]
    pub fn moore(radius: u8) -> Self {
        let radius = isize::from(radius);
        let mut offsets = vec![[0; D]];
        for axis in 0..D {
            let layer = std::mem::take(&mut offsets);
            for step in -radius..=radius {
                offsets.extend(layer.iter().copied().map(|mut offset| {
                    offset[axis] = step;
                    offset
                }));
            }
        }
        offsets.retain(|offset| *offset != [0; D]);
        Self(offsets)
    }

    /// Every cell within `radius` steps along the axes, in the order of their indices. In two
    /// dimensions, radius 1 gives `[0, -1]`, `[-1, 0]`, `[1, 0]` and `[0, 1]`.
    #[must_use]
    pub fn von_neumann(radius: u8) -> Self {
        let mut offsets = Self::moore(radius).0;
        offsets
            .retain(|offset| offset.iter().map(|step| step.abs()).sum::<isize>() <= radius.into());
        Self(offsets)
    }

    /// These offsets, in this order. They need not be symmetric.
    ///
    /// # Panics
    /// If an offset is zero, or is there twice.
    #[must_use]
    #[track_caller]
    pub fn custom(offsets: impl IntoIterator<Item = [isize; D]>) -> Self {
        let offsets: Vec<_> = offsets.into_iter().collect();
        for (slot, offset) in offsets.iter().enumerate() {
            assert!(
                *offset != [0; D],
                "a cell always sees itself: leave out the offset {offset:?}"
            );
            assert!(!offsets[..slot].contains(offset), "the offset {offset:?} is there twice");
        }
        Self(offsets)
    }
}
