//! Cell-DEVS: a space of cells, each of which reacts to its neighbours after a delay.
//!
//! State a [`Rule`] or a [`Flow`], lay out a [`Grid`], and make a [`CellSpace`] of them. A cell
//! takes a step only when it or a neighbour changes.
//!
//! ```
//! use devs_models::cells::{CellSpace, Grid, Neighbourhood, Neighbours, Rule};
//! use devs_runtime::{Simulation, Time};
//!
//! #[derive(Clone, Debug)]
//! struct Fire;
//!
//! impl Rule for Fire {
//!     type State = bool;
//!
//!     fn next(&self, &burnt: &bool, neighbours: Neighbours<bool>) -> (bool, Time) {
//!         (burnt || neighbours.count(&true) > 0, Time::secs(1))
//!     }
//! }
//!
//! let grid = Grid::bounded([5, 5], Neighbourhood::von_neumann(1));
//! let mut sim = Simulation::new(CellSpace::inertial(grid, Fire, |place| place == [0, 0]));
//! sim.run_until(Time::NEVER)?;
//! assert_eq!(sim.now(), Time::secs(8));
//! # Ok::<(), devs_runtime::Error>(())
//! ```

mod continuous;
mod grid;
mod inertial;
mod neighbourhood;
mod rule;
mod space;
mod transport;

pub use continuous::{Flow, QssCell};
pub use grid::Grid;
pub use inertial::InertialCell;
pub use neighbourhood::Neighbourhood;
pub use rule::{Neighbours, Rule};
pub use space::{
    Cell, CellPorts, CellPortsInput, CellPortsOutput, CellSpace, CellSpaceState, SpacePorts,
    SpacePortsInput, SpacePortsOutput,
};
pub use transport::{TransportCell, TransportCellTimer};
