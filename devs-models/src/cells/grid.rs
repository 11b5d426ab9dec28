//! The geometry of a cell space.

use std::fmt;

use super::Neighbourhood;

/// The size of a space of `D` dimensions, its edges and its neighbourhood.
///
/// A cell's *place* is its coordinates, and its *index* counts along the first axis fastest: in two
/// dimensions, `[x, y]` has the index `x + y * width`. Nothing is stored for each cell.
#[derive(Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "stored::Grid", try_from = "stored::Grid"))]
pub struct Grid<const D: usize = 2> {
    size: [usize; D],
    offsets: Vec<[isize; D]>,
    wrapped: bool,
    /// How far the neighbourhood goes along each axis.
    reach: [usize; D],
    /// By slot, the index of a neighbour less that of the cell, where no edge is between them.
    strides: Vec<isize>,
    /// By the hash of a stride, its slot, unless another has taken the place.
    hints: [u8; 256],
    /// Whether the offsets are a whole box without its centre, in the order of their indices.
    is_box: bool,
    /// 2⁶⁴ over each side, rounded down, by which an index is divided in one multiplication.
    reciprocals: [u64; D],
}

impl<const D: usize> Grid<D> {
    /// A space with edges, beyond which there is no neighbour.
    ///
    /// # Panics
    /// If there would be no cell, or 2³² or more.
    #[must_use]
    #[track_caller]
    pub fn bounded(size: [usize; D], neighbourhood: Neighbourhood<D>) -> Self {
        const { assert!(D > 0, "a grid needs a dimension") };
        let cells =
            size.iter().try_fold(1_u32, |all, &side| all.checked_mul(side.try_into().ok()?));
        assert!(
            cells.is_some_and(|cells| cells > 0),
            "a grid of {size:?} must have 1 to 2³² - 1 cells"
        );
        Self::new(size, neighbourhood.0)
    }

    fn new(size: [usize; D], offsets: Vec<[isize; D]>) -> Self {
        let reach = |axis: usize| offsets.iter().map(|offset| offset[axis].unsigned_abs()).max();
        let reach = std::array::from_fn(|axis| reach(axis).unwrap_or(0));
        let stride = |offset: &[isize; D]| flatten(size, offset.map(|step| step as usize)) as isize;
        let volume = reach.iter().fold(1_usize, |all, reach: &usize| {
            all.saturating_mul(reach.saturating_mul(2).saturating_add(1))
        });
        let is_box = volume == offsets.len() + 1
            && (0..).zip(&offsets).all(|(slot, offset)| slot_in_box(reach, *offset) == slot);
        let (strides, mut hints): (Vec<_>, _) = (offsets.iter().map(stride).collect(), [0; 256]);
        strides.iter().zip(0..=u8::MAX).for_each(|(stride, slot)| hints[hash(*stride)] = slot);
        let reciprocals = size.map(|side| u64::MAX / side as u64);
        Self { size, offsets, wrapped: false, reach, strides, hints, is_box, reciprocals }
    }

    /// A ring or a torus: each edge meets the opposite one.
    ///
    /// # Panics
    /// As [`bounded`](Self::bounded), and if a side is not more than twice the neighbourhood's
    /// reach, since two neighbours could then be one cell.
    #[must_use]
    #[track_caller]
    pub fn wrapped(size: [usize; D], neighbourhood: Neighbourhood<D>) -> Self {
        let grid = Self::bounded(size, neighbourhood);
        for (side, reach) in size.iter().zip(&grid.reach) {
            assert!(
                (side - 1) / 2 >= *reach,
                "a wrapped side of {side} cells is too short for neighbours {reach} away"
            );
        }
        Self { wrapped: true, ..grid }
    }

    /// The number of cells along each axis.
    #[must_use]
    #[inline]
    pub fn size(&self) -> [usize; D] {
        self.size
    }

    /// The number of cells.
    #[must_use]
    pub fn cells(&self) -> usize {
        self.size.iter().product()
    }

    /// The neighbourhood's offsets, by slot.
    #[must_use]
    #[inline]
    pub fn offsets(&self) -> &[[isize; D]] {
        &self.offsets
    }

    /// The index of the cell at `place`.
    ///
    /// # Panics
    /// If `place` is outside the grid.
    #[must_use]
    #[track_caller]
    pub fn index(&self, place: [usize; D]) -> usize {
        let size = self.size();
        assert!(
            (0..D).all(|axis| place[axis] < size[axis]),
            "{place:?} is outside a grid of {size:?}"
        );
        flatten(size, place)
    }

    /// The place of the cell with `index`.
    #[must_use]
    #[inline]
    pub fn place(&self, index: usize) -> [usize; D] {
        let mut rest = u64::from(index as u32);
        std::array::from_fn(|axis| {
            if axis + 1 == D {
                return rest as usize;
            }
            // Exact, since both the index and the side fit in 32 bits.
            let quotient =
                ((u128::from(rest + 1) * u128::from(self.reciprocals[axis])) >> 64) as u64;
            let coordinate = rest - quotient * self.size[axis] as u64;
            rest = quotient;
            coordinate as usize
        })
    }

    /// The places that the cell at `place` sees, by slot; `None` beyond an edge.
    pub fn around(&self, place: [usize; D]) -> impl Iterator<Item = Option<[usize; D]>> {
        self.offsets().iter().map(move |&offset| self.shift(place, offset))
    }

    /// The indices of the cells that see the one with `index`, and so must hear of its changes.
    /// In a symmetric neighbourhood these are also the cells that it sees.
    #[inline]
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let is_inner = self.is_inner(index);
        self.strides.iter().enumerate().filter_map(move |(slot, stride)| match is_inner {
            true => Some(index.wrapping_sub(*stride as usize)),
            false => self.viewer_near_an_edge(index, slot),
        })
    }

    /// Whether no edge is within reach of the cell with `index`.
    #[inline(always)]
    fn is_inner(&self, index: usize) -> bool {
        let place = self.place(index);
        (0..D).all(|axis| {
            place[axis] >= self.reach[axis] && place[axis] + self.reach[axis] < self.size[axis]
        })
    }

    #[cold]
    fn viewer_near_an_edge(&self, index: usize, slot: usize) -> Option<usize> {
        let back = self.offsets[slot].map(isize::wrapping_neg);
        Some(flatten(self.size, self.shift(self.place(index), back)?))
    }

    /// The slot in which the cell with the index `viewer` sees the one with the index `seen`.
    ///
    /// # Panics
    /// If it does not see it.
    #[must_use]
    #[inline(always)]
    pub fn slot(&self, viewer: usize, seen: usize) -> usize {
        let stride = seen.wrapping_sub(viewer) as isize;
        let hint = usize::from(self.hints[hash(stride)]);
        if self.strides.get(hint) == Some(&stride) && self.is_inner(seen) {
            hint
        } else {
            self.find_slot(viewer, seen)
        }
    }

    #[inline(never)]
    fn find_slot(&self, viewer: usize, seen: usize) -> usize {
        let (from, to) = (self.place(viewer), self.place(seen));
        let offset: [isize; D] = std::array::from_fn(|axis| {
            let step = to[axis] as isize - from[axis] as isize;
            let is_across = self.wrapped && step.unsigned_abs() > self.reach[axis];
            if is_across { step - step.signum() * self.size[axis] as isize } else { step }
        });
        let is_near = (0..D).all(|axis| offset[axis].unsigned_abs() <= self.reach[axis]);
        if self.is_box && is_near && viewer != seen {
            return slot_in_box(self.reach, offset);
        }
        self.offsets.iter().position(|&each| each == offset).expect("the cells are neighbours")
    }

    #[inline]
    fn shift(&self, mut place: [usize; D], offset: [isize; D]) -> Option<[usize; D]> {
        for axis in 0..D {
            let (moved, side) = (place[axis].wrapping_add_signed(offset[axis]), self.size[axis]);
            place[axis] = match () {
                () if moved < side => moved,
                () if !self.wrapped => return None,
                () if offset[axis] < 0 => moved.wrapping_add(side),
                () => moved - side,
            };
        }
        Some(place)
    }
}

// Traces show this text, and version 1 checkpoints know a model by its names.
#[expect(clippy::missing_fields_in_debug, reason = "the others follow from these")]
impl<const D: usize> fmt::Debug for Grid<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Grid");
        fields.field("size", &self.size).field("reach", &self.reach);
        fields.field("offsets", &self.offsets.as_flattened()).field("wrapped", &self.wrapped);
        fields.finish()
    }
}

#[inline(always)]
fn flatten<const D: usize>(size: [usize; D], place: [usize; D]) -> usize {
    (0..D).rev().fold(0, |index, axis| index.wrapping_mul(size[axis]).wrapping_add(place[axis]))
}

#[inline(always)]
fn hash(stride: isize) -> usize {
    ((stride as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize
}

/// Where `offset` comes in a box of this `reach` that lacks its centre.
#[inline(always)]
fn slot_in_box<const D: usize>(reach: [usize; D], offset: [isize; D]) -> usize {
    let sides = reach.map(|reach| 2 * reach + 1);
    let from_centre = flatten(sides, offset.map(|step| step as usize)) as isize;
    flatten(sides, reach).wrapping_add_signed(from_centre) - usize::from(from_centre > 0)
}

#[cfg(feature = "serde")]
mod stored {
    /// Flat vectors, since serde knows no array of a generic length.
    #[derive(serde::Serialize, serde::Deserialize)]
    pub(super) struct Grid {
        size: Vec<usize>,
        reach: Vec<usize>,
        offsets: Vec<isize>,
        wrapped: bool,
    }

    impl<const D: usize> From<super::Grid<D>> for Grid {
        fn from(super::Grid { size, reach, offsets, wrapped, .. }: super::Grid<D>) -> Self {
            Self {
                size: size.into(),
                reach: reach.into(),
                offsets: offsets.into_flattened(),
                wrapped,
            }
        }
    }

    impl<const D: usize> TryFrom<Grid> for super::Grid<D> {
        type Error = &'static str;

        fn try_from(Grid { size, offsets, wrapped, .. }: Grid) -> Result<Self, Self::Error> {
            match (<[usize; D]>::try_from(size), offsets.as_chunks()) {
                (Ok(size), (offsets, [])) if !size.contains(&0) => {
                    Ok(Self { wrapped, ..Self::new(size, offsets.into()) })
                }
                _ => Err("the grid has another number of dimensions, or no cell"),
            }
        }
    }
}
