//! Views that come and go, or that move from one simulation to another.

use std::sync::atomic::{AtomicBool, Ordering};

use devs::inspect::TransitionKind;
use devs::prelude::*;

use crate::parts::*;

coupled! {
    struct Tickers { tickers: Vec<Ticker> }
    couplings {}
}

fn tickers(periods: &[u64]) -> Simulation<Tickers> {
    Simulation::new(Tickers { tickers: periods.iter().map(|it| ticker(0, secs(*it))).collect() })
}

/// The rows of `view` under `watch`, without `tickers` and `.ticks`.
fn rows(view: View, watch: impl FnOnce(&mut dyn devs::inspect::Monitor)) -> String {
    let mut rows = Vec::new();
    watch(&mut Views::new([view], |sample| {
        rows.push(format!("{}{}{}", sample.date, sample.path, sample.value));
        Ok(())
    }));
    rows.join(" ").replace("tickers", "").replace(".ticks", "")
}

fn view(path: &str) -> View {
    View::new(path).unwrap()
}

#[test]
fn views_go_on_with_a_copy_whose_numbers_another_view_has_given() {
    let found = rows(view("tickers[1].ticks").on_change(), |views| {
        let (mut sim, mut other) = (tickers(&[2, 3]), tickers(&[2, 3]));
        rows(view("tickers[*].ticks").on_change(), |all| {
            other.watched(all).run_until(secs(4)).unwrap();
        });
        sim.watched(views).run_until(secs(4)).unwrap();
        other.watched(views).run_until(secs(7)).unwrap();
        other.clone().watched(views).run_until(secs(10)).unwrap();
    });
    assert_eq!(found, "0[1]0 3[1]1 6[1]2 9[1]3");
}

#[test]
fn a_copy_of_a_watched_simulation_takes_a_wider_view() {
    let mut sim = tickers(&[2, 3]);
    rows(view("tickers[1].ticks").on_change(), |one| _ = sim.watched(one).run_until(secs(1)));
    let found = rows(view("tickers[*].ticks").on_change(), |all| {
        sim.clone().watched(all).run_until(secs(4)).unwrap();
    });
    assert_eq!(found, "1[0]0 1[1]0 2[0]1 3[1]1 4[0]2");
}

#[test]
fn a_view_that_comes_back_within_a_date_sees_what_has_moved_in_it() {
    let found = rows(view("tickers[*].ticks").on_change(), |views| {
        let mut sim = tickers(&[2, 3]);
        sim.watched(views).run_until(secs(1)).unwrap();
        sim.run_before(secs(2)).unwrap();
        sim.step().unwrap();
        sim.watched(views).run_until(secs(3)).unwrap();
    });
    assert_eq!(found, "0[0]0 0[1]0 2[0]1 3[1]1");
}

#[test]
fn a_timed_view_that_comes_back_goes_on_at_its_next_date() {
    let found = rows(view("tickers[0].ticks").every(secs(2)), |views| {
        let mut sim = tickers(&[1]);
        sim.watched(views).run_until(secs(2)).unwrap();
        sim.watched(views).run_until(secs(3)).unwrap();
        sim.run_until(secs(7)).unwrap();
        sim.watched(views).run_until(secs(10)).unwrap();
    });
    assert_eq!(found, "0[0]0 2[0]2 8[0]8 10[0]10");
}

#[test]
fn a_view_of_transitions_has_each_member_that_makes_one() {
    let found = rows(view("tickers[*].ticks").on(TransitionKind::Internal), |views| {
        tickers(&[2, 3, 2]).watched(views).run_until(secs(3)).unwrap();
    });
    assert_eq!(found, "2[0]1 2[2]1 3[1]1");
}

#[test]
fn a_view_ends_or_pauses_the_run_at_the_date_of_its_row() {
    let path = || view("tickers[0].ticks");
    for view in [path().on_change(), path().every(secs(6)), path().every(secs(3))] {
        for pauses in [true, false] {
            let (flag, mut sim) = (AtomicBool::new(false), tickers(&[2, 1]));
            let mut views = Views::new([view.clone()], |sample| {
                flag.store(pauses && sample.date == secs(6), Ordering::Relaxed);
                if !pauses && sample.date == secs(6) { Err("full".into()) } else { Ok(()) }
            });
            let ran = sim.watched(&mut views).pause_on(&flag).run_until(secs(20));
            assert_eq!((ran.is_ok(), sim.now()), (pauses, secs(6)), "{view:?}");
        }
    }
}

#[test]
fn each_series_keeps_a_number_of_its_own() {
    let mut numbers = Vec::new();
    let mut views = Views::new([view("tickers[*].ticks").every(secs(1))], |sample| {
        numbers.push(sample.series.unwrap());
        Ok(())
    });
    tickers(&[2, 3]).watched(&mut views).run_until(secs(1)).unwrap();
    drop(views);
    assert!(numbers[0] != numbers[1] && numbers[..2] == numbers[2..], "{numbers:?}");
}

#[test]
fn views_go_on_with_a_copy_that_is_made_within_a_date() {
    let found = rows(view("tickers[*].ticks").on_change(), |views| {
        let mut sim = tickers(&[2, 3]);
        sim.watched(views).step().unwrap();
        sim.clone().watched(views).run_until(secs(3)).unwrap();
    });
    assert_eq!(found, "0[0]0 0[1]0 2[0]1 3[1]1");
}
