//! Conway's Life on a torus. What counts as a transition is a visit to a cell in whose neighbourhood
//! something has changed. A run's length is its number of generations.

use std::cell::Cell;

use devs::models::cells::{CellSpace, Grid, Neighbourhood, Neighbours, Rule};
use devs::prelude::*;

use crate::harness::{BY_HAND, OURS, Ready, Workload, report};

thread_local! {
    /// The visits, and those of them that change a cell.
    static VISITS: Cell<(u64, u64)> = const { Cell::new((0, 0)) };
}

#[inline(always)]
fn visit(is_alive: bool, neighbours: usize) -> bool {
    let next = neighbours == 3 || (is_alive && neighbours == 2);
    let (visits, changes) = VISITS.get();
    VISITS.set((visits + 1, changes + u64::from(next != is_alive)));
    next
}

fn counted(mut run: impl FnMut() + 'static) -> Ready {
    Box::new(move || {
        VISITS.take();
        run();
        let (visits, changes) = VISITS.take();
        report(visits, changes);
    })
}

#[derive(Clone, Debug)]
struct Life;

impl Rule for Life {
    type State = bool;

    fn next(&self, is_alive: &bool, neighbours: Neighbours<'_, bool>) -> (bool, Time) {
        (visit(*is_alive, neighbours.count(&true)), Time::secs(1))
    }
}

/// A soup in which a third of the cells live.
fn dense([x, y]: [usize; 2]) -> bool {
    let mixed = ((y << 20 | x) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40).is_multiple_of(3)
}

/// A glider in each square of 50 × 50.
fn sparse([x, y]: [usize; 2]) -> bool {
    [(1, 0), (2, 1), (0, 2), (1, 2), (2, 2)].contains(&(x % 50, y % 50))
}

type Start = fn([usize; 2]) -> bool;

fn ours(side: usize, start: Start, generations: u64) -> Ready {
    let grid = Grid::wrapped([side, side], Neighbourhood::moore(1));
    let mut sim = Simulation::new(CellSpace::inertial(grid, Life, start).silent());
    counted(move || sim.run_until_with(Time::secs(generations), |_, _| {}).unwrap())
}

/// One byte for each cell, and a list of those that are about to change.
fn by_hand(side: usize, start: Start, generations: u64) -> Ready {
    let block = move |cell: usize| {
        let around = |at: usize| {
            [if at == 0 { side - 1 } else { at - 1 }, at, if at + 1 == side { 0 } else { at + 1 }]
        };
        let columns = around(cell % side);
        around(cell / side).map(|row| columns.map(|column| row * side + column))
    };
    let changes = move |cells: &[bool], cell: usize| {
        let living = block(cell).as_flattened().iter().filter(|&&each| cells[each]).count();
        visit(cells[cell], living - usize::from(cells[cell])) != cells[cell]
    };
    let mut cells: Vec<_> =
        (0..side * side).map(|cell| start([cell % side, cell / side])).collect();
    let mut changing: Vec<_> = (0..cells.len()).filter(|&cell| changes(&cells, cell)).collect();
    let (mut is_active, mut active) = (vec![false; cells.len()], Vec::new());
    counted(move || {
        for _ in 0..generations {
            for cell in changing.drain(..) {
                cells[cell] ^= true;
                for &each in block(cell).as_flattened() {
                    if !std::mem::replace(&mut is_active[each], true) {
                        active.push(each);
                    }
                }
            }
            for cell in active.drain(..) {
                is_active[cell] = false;
                changing.extend(changes(&cells, cell).then_some(cell));
            }
        }
    })
}

pub fn workload(side: usize, is_dense: bool, generations: u64) -> Workload {
    let (name, start): (_, Start) = if is_dense { ("dense", dense) } else { ("sparse", sparse) };
    Workload::new(format!("Life {side} × {side}, {name}"), generations)
        .with(OURS, 1, move |generations| ours(side, start, generations))
        .with(BY_HAND, 1, move |generations| by_hand(side, start, generations))
}
