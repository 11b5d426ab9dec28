use std::collections::BTreeSet;
use std::f64::consts::PI;

use devs::inspect::{Event, EventKind, Monitor};
use devs::models::cells::*;
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use crate::{assert_near, child, explorable, modes, numbers, storable};

#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
struct Life;

impl Rule for Life {
    type State = bool;

    fn next(&self, &alive: &bool, neighbours: Neighbours<bool>) -> (bool, Time) {
        (matches!((alive, neighbours.count(&true)), (true, 2) | (_, 3)), Time::secs(1))
    }
}

const GLIDER: [[usize; 2]; 5] = [[1, 0], [2, 1], [0, 2], [1, 2], [2, 2]];

fn torus(side: usize) -> Grid {
    Grid::wrapped([side, side], Neighbourhood::moore(1))
}

#[test]
fn a_glider_moves_one_cell_in_four_generations_and_comes_round_the_torus() {
    let mut sim = Simulation::new(CellSpace::inertial(torus(8), Life, |at| GLIDER.contains(&at)));
    for moves in 1..=8 {
        sim.run_until(Time::secs(4 * moves as u64)).unwrap();
        let space = sim.model();
        let alive = (0..64).filter(|&i| space.cells[i].state()).map(|i| space.grid.place(i));
        let expected = GLIDER.map(|at| at.map(|coordinate| (coordinate + moves) % 8));
        assert_eq!(alive.collect::<BTreeSet<_>>(), expected.into());
    }
}

#[test]
fn life_from_a_random_soup_equals_a_plain_array() {
    let (width, height) = (9, 7);
    let mut rng = SmallRng::seed_from_u64(1);
    for wrapped in [false, true] {
        let mut board: Vec<bool> = (0..width * height).map(|_| rng.random_bool(0.4)).collect();
        let make = if wrapped { Grid::wrapped } else { Grid::bounded };
        let grid = make([width as usize, height as usize], Neighbourhood::moore(1));
        let soup = board.clone();
        let initial = move |[x, y]: [usize; 2]| soup[x + y * width as usize];
        let mut inertial =
            Simulation::new(CellSpace::inertial(grid.clone(), Life, initial.clone()));
        let transport = CellSpace::transport(grid, Life, initial);
        let mut transports = modes().map(|mode| Simulation::with(transport.clone(), mode));
        for generation in 1..=12 {
            let at = |x: i32, y: i32| {
                let inside = (0..width).contains(&x) && (0..height).contains(&y);
                (wrapped || inside)
                    && board[(x.rem_euclid(width) + y.rem_euclid(height) * width) as usize]
            };
            let next = |i: i32| {
                let (x, y) = (i % width, i / width);
                let block = (0..9).filter(|k| at(x + k % 3 - 1, y + k / 3 - 1)).count();
                block == 3 || block == 4 && at(x, y)
            };
            board = (0..width * height).map(next).collect();
            inertial.run_until(Time::secs(generation)).unwrap();
            assert!(
                inertial.model().cells.iter().map(|cell| cell.state()).eq(board.iter().copied())
            );
            for sim in &mut transports {
                sim.run_until(Time::secs(generation)).unwrap();
                assert!(
                    sim.model().cells.iter().map(|cell| cell.state()).eq(board.iter().copied())
                );
            }
        }
    }
}

/// Catches fire from the neighbour in each slot after that slot's delay.
#[derive(Clone, Debug)]
struct Fire(Vec<Time>);

impl Rule for Fire {
    type State = bool;

    fn next(&self, &burnt: &bool, neighbours: Neighbours<bool>) -> (bool, Time) {
        let burning = (0..self.0.len()).filter(|&slot| neighbours.get(slot) == Some(&true));
        burning.map(|slot| self.0[slot]).min().map_or((burnt, Time::NEVER), |delay| (true, delay))
    }
}

#[test]
fn a_fire_front_reaches_each_cell_at_its_octile_distance() {
    let grid = Grid::bounded([15, 11], Neighbourhood::moore(1));
    let delay = |[x, y]: &[isize; 2]| Time::millis(if x * y == 0 { 1000 } else { 1414 });
    let fire = Fire(grid.offsets().iter().map(delay).collect());
    for mode in modes() {
        let mut sim =
            Simulation::with(CellSpace::transport(grid.clone(), fire.clone(), |_| false), mode);
        sim.inject(Time::secs(5), SpacePortsInput::Set((grid.index([4, 6]), true))).unwrap();
        let changes = sim.run_until(Time::NEVER).unwrap();
        assert_eq!(changes.len(), grid.cells());
        for (date, SpacePortsOutput::Changed((index, _))) in changes {
            let [x, y] = grid.place(index);
            let (dx, dy) = (x.abs_diff(4) as u64, y.abs_diff(6) as u64);
            assert_eq!(date, Time::millis(5000 + 1000 * dx.max(dy) + 414 * dx.min(dy)));
        }
    }
}

#[test]
fn a_front_in_three_dimensions_follows_the_manhattan_distance_round_the_edges() {
    let grid = Grid::wrapped([5, 4, 7], Neighbourhood::von_neumann(1));
    let space = CellSpace::inertial(grid.clone(), Fire(vec![Time::secs(1); 6]), |at| at == [0; 3]);
    let changes = Simulation::new(space).run_until(Time::NEVER).unwrap();
    assert_eq!(changes.len(), grid.cells() - 1);
    for (date, SpacePortsOutput::Changed((index, _))) in changes {
        let steps =
            grid.place(index).into_iter().zip(grid.size()).map(|(at, side)| at.min(side - at));
        assert_eq!(date, Time::secs(steps.sum::<usize>() as u64));
    }
}

/// Copies its only neighbour.
#[derive(Clone, Debug)]
struct Wire;

impl Rule for Wire {
    type State = u8;

    fn next(&self, &own: &u8, neighbours: Neighbours<u8>) -> (u8, Time) {
        (neighbours.get(0).copied().unwrap_or(own), Time::secs(10))
    }
}

fn pulse_at_the_far_end<C: Cell<Shown = u8>>(
    space: CellSpace<C, 1>,
    width: u64,
) -> Vec<(Time, u8)> {
    let mut sim = Simulation::new(space);
    sim.inject(Time::ZERO, SpacePortsInput::Set((0, 1))).unwrap();
    sim.inject(Time::secs(width), SpacePortsInput::Set((0, 0))).unwrap();
    let changes = sim.run_until(Time::NEVER).unwrap().into_iter();
    changes
        .filter_map(|(at, SpacePortsOutput::Changed((i, state)))| (i == 3).then_some((at, state)))
        .collect()
}

#[test]
fn a_transport_delay_carries_a_short_pulse_and_an_inertial_one_swallows_it() {
    let line = || Grid::bounded([4], Neighbourhood::custom([[-1]]));
    let pulse = |width: u64| vec![(Time::secs(30), 1), (Time::secs(30 + width), 0)];
    assert_eq!(pulse_at_the_far_end(CellSpace::transport(line(), Wire, |_| 0), 3), pulse(3));
    assert_eq!(pulse_at_the_far_end(CellSpace::inertial(line(), Wire, |_| 0), 3), []);
    assert_eq!(pulse_at_the_far_end(CellSpace::inertial(line(), Wire, |_| 0), 10), pulse(10));
}

#[test]
fn every_cell_is_told_in_the_slot_where_it_looks() {
    let odd = || Neighbourhood::custom([[2, 0], [-1, 1], [0, -1], [1, 0]]);
    let grids = [
        Grid::wrapped([5, 3], odd()),
        Grid::bounded([2, 3], odd()),
        Grid::wrapped([3, 3], Neighbourhood::moore(1)),
        Grid::wrapped([7, 5], Neighbourhood::moore(2)),
        Grid::bounded([6, 4], Neighbourhood::moore(1)),
        Grid::wrapped([9, 6], odd()),
        Grid::bounded([1, 6], Neighbourhood::von_neumann(2)),
    ];
    for grid in grids {
        let (mut looks, mut told) = (BTreeSet::new(), BTreeSet::new());
        for i in 0..grid.cells() {
            let around = grid.around(grid.place(i)).enumerate();
            looks.extend(around.filter_map(|(slot, place)| Some((i, slot, grid.index(place?)))));
            told.extend(grid.neighbours(i).map(|j| (j, grid.slot(j, i), i)));
        }
        assert_eq!(looks, told);
    }
}

#[test]
fn a_grid_is_shown_and_stored_as_it_was_released() {
    let grid = Grid::wrapped([5, 3], Neighbourhood::custom([[2, 0], [0, -1]]));
    let text = "Grid { size: [5, 3], reach: [2, 1], offsets: [2, 0, 0, -1], wrapped: true }";
    let json = r#"{"size":[5,3],"reach":[2,1],"offsets":[2,0,0,-1],"wrapped":true}"#;
    assert_eq!(format!("{grid:?}"), text);
    assert_eq!(serde_json::to_string(&grid).unwrap(), json);
    assert_eq!(serde_json::from_str::<Grid>(json).unwrap(), grid);
    assert!(serde_json::from_str::<Grid<3>>(json).is_err());
}

#[test]
fn a_place_has_its_index_up_to_the_largest_grid() {
    for width in [1, 2, 3, 7, 1000, 65_535, 65_536, 0x7fff_ffff, 0xffff_ffff] {
        let grid = Grid::bounded([width, 0xffff_ffff / width], Neighbourhood::moore(1));
        let last = grid.cells() - 1;
        for index in [0, width - 1, width, last / 2, last + 1 - width, last].map(|it| it.min(last))
        {
            assert_eq!(grid.place(index), [index % width, index / width]);
        }
    }
}

#[test]
#[should_panic = "a wrapped side of 2 cells is too short"]
fn a_torus_on_which_neighbours_would_coincide_is_refused() {
    let _ = torus(2);
}

#[test]
fn quiet_cells_take_no_transition() {
    struct Count(usize);
    impl Monitor for Count {
        fn event(&mut self, event: &Event<'_>) -> Result<(), devs::BoxError> {
            self.0 += usize::from(matches!(event.kind, EventKind::Transition(_)));
            Ok(())
        }
    }
    let transitions = |side| {
        let space = CellSpace::inertial(torus(side), Life, |at| GLIDER.contains(&at));
        let mut count = Count(0);
        Simulation::new(space).watched(&mut count).run_until(Time::secs(20)).unwrap();
        count.0
    };
    assert!(transitions(16) > 100);
    assert_eq!(transitions(16), transitions(128));
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
struct Heat;

const _: fn() = storable::<CellSpace<QssCell<Heat>>>;

impl Flow for Heat {
    // A neighbour beyond the edge is held at zero.
    fn rate(&self, value: f64, neighbours: Neighbours<f64>) -> f64 {
        neighbours.iter().sum::<f64>() - 4.0 * value
    }
}

#[test]
fn a_sine_of_heat_decays_at_its_closed_form_rate() {
    let (side, quantum) = (7, 2e-4);
    let angle = PI / (side + 1) as f64;
    let mode =
        move |at: [usize; 2]| at.map(|x| (angle * (x + 1) as f64).sin()).iter().product::<f64>();
    let grid = Grid::bounded([side, side], Neighbourhood::von_neumann(1));
    let mut sim = Simulation::new(CellSpace::qss(grid.clone(), Heat, quantum, mode));
    for seconds in [1, 3] {
        sim.run_until_with(Time::secs(seconds), |_, _| {}).unwrap();
        let decay = (-4.0 * (1.0 - angle.cos()) * seconds as f64).exp();
        for i in 0..grid.cells() {
            let found = numbers(child(sim.part(), "cells", Some(i)), "state")[0];
            assert_near(found, decay * mode(grid.place(i)), 5.0 * quantum);
        }
    }
}

const _: [fn(); 4] = [
    explorable::<CellSpace<InertialCell<Life>>>,
    explorable::<CellSpace<TransportCell<Life>, 3>>,
    storable::<CellSpace<InertialCell<Life>>>,
    storable::<CellSpace<TransportCell<Life>, 3>>,
];

#[test]
fn a_generic_state_that_is_a_number_or_a_boolean_is_observed_as_one() {
    let line = Grid::bounded([2], Neighbourhood::custom([[-1]]));
    let numbers = Simulation::new(CellSpace::inertial(line, Wire, |_| 7));
    assert_eq!(child(numbers.part(), "cells", Some(0)).observe("state"), Some(devs::Value::Int(7)));
    let flags = Simulation::new(CellSpace::inertial(torus(3), Life, |_| true));
    assert_eq!(
        child(flags.part(), "cells", Some(0)).observe("state"),
        Some(devs::Value::Bool(true))
    );
}
