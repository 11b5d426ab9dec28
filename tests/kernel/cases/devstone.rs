//! DEVStone, against the closed forms that Cadmium asserts.

#[path = "../../../examples/devstone/model.rs"]
mod model;

use devs::prelude::*;
use model::{Counts, DevStone, Hi, Ho, HoMod, Li};

fn counts(kind: &str, width: u64, depth: u64) -> Counts {
    fn run<M: DevStone>(width: u64, depth: u64) -> Counts {
        let mut sim = Simulation::new(M::new(width as usize, depth as usize));
        M::strike(&mut sim, Time::ZERO).unwrap();
        M::counts(&sim)
    }
    match kind {
        "LI" => run::<Li>(width, depth),
        "HI" => run::<Hi>(width, depth),
        "HO" => run::<Ho>(width, depth),
        _ => run::<HoMod>(width, depth),
    }
}

fn expected(atomics: u64, transitions: u64, events: u64) -> Counts {
    Counts { atomics, internals: transitions, externals: transitions, events }
}

#[test]
fn every_kind_meets_its_closed_form() {
    for (width, depth) in (1..=8).flat_map(|width| (1..=8).map(move |depth| (width, depth))) {
        let (w, d) = (width - 1, depth - 1);
        let (t, s) = (width * w / 2, d + w * (d * d - d) / 2);
        assert_eq!(counts("LI", width, depth), expected(w * d + 1, w * d + 1, w * d + 1));
        assert_eq!(counts("HI", width, depth), expected(w * d + 1, t * d + 1, t * d + 1));
        assert_eq!(counts("HO", width, depth), expected(w * d + 1, t * d + 1, t * d + 1));
        let events = if w * d == 0 {
            1
        } else {
            1 + 2 * w + 2 * w * w * (s - 1) + s * (w * w + w * (w - 1) / 2)
        };
        assert_eq!(
            counts("HOmod", width, depth),
            expected((w + t) * d + 1, 1 + s * (t + w) + w * w * d, events)
        );
    }
}

#[test]
#[ignore = "needs the reference cases in DEVS_CASES"]
fn every_row_of_the_table_is_reproduced() {
    let mut rows = 0;
    for line in super::read("devstone/README.md").lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let numbers: Vec<u64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
        if let [width, depth, atomics, _, _, _, transitions, events] = numbers[..] {
            assert_eq!(
                counts(cells[1], width, depth),
                expected(atomics, transitions, events),
                "{line}"
            );
            rows += 1;
        }
    }
    assert_eq!(rows, 23);
}
