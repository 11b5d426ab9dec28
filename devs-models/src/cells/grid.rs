//! The geometry of a cell space.

use super::Neighbourhood;

/// The size of a space of `D` dimensions, its edges and its neighbourhood.
///
/// A cell's *place* is its coordinates, and its *index* counts along the first axis fastest: in two
/// dimensions, `[x, y]` has the index `x + y * width`. Nothing is stored for each cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Grid<const D: usize = 2> {
    // Flat vectors, since serde knows no array of a generic length.
    size: Vec<usize>,
    /// How far the neighbourhood goes along each axis.
    reach: Vec<usize>,
    offsets: Vec<isize>,
    wrapped: bool,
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
        let offsets = neighbourhood.0;
        let reach = |axis: usize| offsets.iter().map(|offset| offset[axis].unsigned_abs()).max();
        let reach = (0..D).map(|axis| reach(axis).unwrap_or(0)).collect();
        Self { size: size.into(), reach, offsets: offsets.into_flattened(), wrapped: false }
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
        std::array::from_fn(|axis| self.size[axis])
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
        self.offsets.as_chunks().0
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
        self.flatten(place)
    }

    /// The place of the cell with `index`.
    #[must_use]
    #[inline]
    pub fn place(&self, index: usize) -> [usize; D] {
        // Indices fit in 32 bits, which divide faster.
        let mut rest = index as u32;
        std::array::from_fn(|axis| {
            if axis + 1 == D {
                return rest as usize;
            }
            let side = self.size[axis] as u32;
            let coordinate = rest % side;
            rest /= side;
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
        let place = self.place(index);
        self.offsets().iter().filter_map(move |offset| {
            Some(self.flatten(self.shift(place, offset.map(isize::wrapping_neg))?))
        })
    }

    /// The slot in which the cell with the index `viewer` sees the one with the index `seen`.
    ///
    /// # Panics
    /// If it does not see it.
    #[must_use]
    #[inline]
    pub fn slot(&self, viewer: usize, seen: usize) -> usize {
        let (from, to) = (self.place(viewer), self.place(seen));
        let offset: [isize; D] = std::array::from_fn(|axis| {
            let step = to[axis] as isize - from[axis] as isize;
            if step.unsigned_abs() > self.reach[axis] && self.wrapped {
                step - step.signum() * self.size[axis] as isize
            } else {
                step
            }
        });
        // Where it is in a Moore neighbourhood, which is a box without its centre.
        let (place, centre) = (0..D).rev().fold((0_usize, 0), |(place, centre), axis| {
            let (reach, side) = (self.reach[axis], 2 * self.reach[axis] + 1);
            (
                place.wrapping_mul(side).wrapping_add(reach.wrapping_add_signed(offset[axis])),
                centre * side + reach,
            )
        });
        let guess = place - usize::from(place > centre);
        if self.offsets().get(guess) == Some(&offset) {
            return guess;
        }
        self.offsets().iter().position(|&each| each == offset).expect("the cells are neighbours")
    }

    #[inline]
    fn flatten(&self, place: [usize; D]) -> usize {
        (0..D).rev().fold(0, |index, axis| index * self.size[axis] + place[axis])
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
