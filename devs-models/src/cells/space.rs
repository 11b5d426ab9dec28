//! The coupled model of a cell space.

use devs_macros::{atomic, coupled, ports};
use devs_runtime::{Atomic, Many, Model, Payload};

use super::Grid;

ports! {
    /// The ports of a cell that shows an `S` to its neighbours.
    pub struct CellPorts<S> {
        /// The neighbour in a slot has changed.
        #[input] neighbour: (u32, S),
        /// Takes this state at once, and forgets what was pending.
        #[input] set: S,
        /// The cell has changed.
        #[output] changed: S,
    }
}

ports! {
    /// The ports of a space whose cells show an `S`.
    pub struct SpacePorts<S> {
        /// The cell with an index takes a state at once.
        #[input] set: (usize, S),
        /// The cell with an index has changed.
        #[output] changed: (usize, S),
    }
}

/// A model, atomic or coupled, that can be a cell of a [`CellSpace`].
pub trait Cell: Model<Ports = CellPorts<<Self as Cell>::Shown>> {
    /// What the cell shows to its neighbours.
    type Shown: Payload;
}

coupled! {
    /// Cells on a [`Grid`], each coupled to those that see it.
    ///
    /// A view reads them as `cells[*].state`.
    #[derive(Clone, Debug)]
    #[ports(SpacePorts<C::Shown>)]
    pub struct CellSpace<C: Cell, const D: usize = 2> {
        /// The cells, by index.
        pub cells: Many<C>,
        /// The geometry.
        #[data] pub grid: Grid<D>,
        /// The size of the first axis, by which a report lays the cells out as a picture.
        #[observe] columns: usize,
        layout: Layout,
        #[data] silent: bool,
    }
    couplings {
        cells[i].changed(state) -> cells[j in grid.neighbours(i)].neighbour((grid.slot(j, i) as u32, state));
        cells[i].changed(state) -> self.changed((i, state)) if !silent;
        self.set((i, state)) -> cells[i].set(state);
        self.columns -> layout.columns;
    }
}

impl<C: Cell, const D: usize> CellSpace<C, D> {
    /// The same space with no `changed` outputs. Those pass through one thread, and reach every
    /// rank, so a large space that only views read runs better without them.
    #[must_use]
    pub fn silent(self) -> Self {
        Self { silent: true, ..self }
    }

    /// A space of any kind of cell.
    ///
    /// `cell` makes one from what it shows at first, and what its neighbours do, by slot. `initial`
    /// is called several times for each place, and must give the same answer each time.
    pub fn from_fn(
        grid: Grid<D>,
        initial: impl Fn([usize; D]) -> C::Shown + Send + Sync + 'static,
        cell: impl Fn(C::Shown, Box<[Option<C::Shown>]>) -> C + Send + Sync + 'static,
    ) -> Self {
        let geometry = grid.clone();
        let cells = Many::from_fn(grid.cells(), move |index| {
            let place = geometry.place(index);
            cell(initial(place), geometry.around(place).map(|seen| seen.map(&initial)).collect())
        });
        Self { cells, layout: Layout { columns: grid.size()[0] }, grid, silent: false }
    }
}

/// Holds the space's own observation, since a coupled model has no behaviour.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Layout {
    columns: usize,
}

#[atomic(forkable)]
impl Atomic for Layout {
    #[observe]
    fn columns(&self) -> usize {
        self.columns
    }
}

/// What a cell sees. The usual neighbourhoods lie within it, which saves a read from elsewhere.
pub(super) type Slots<S> = smallvec::SmallVec<[Option<S>; 8]>;

/// Notes the neighbours' changes among `inputs`, and gives the last state that was set.
#[inline]
pub(super) fn take_in<S>(
    neighbours: &mut [Option<S>],
    inputs: impl Iterator<Item = CellPortsInput<S>>,
) -> Option<S> {
    let mut set = None;
    for input in inputs {
        match input {
            CellPortsInput::Neighbour((slot, state)) => neighbours[slot as usize] = Some(state),
            CellPortsInput::Set(state) => set = Some(state),
        }
    }
    set
}
