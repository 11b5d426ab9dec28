//! The verifier on the usual timed protocols, in any order and on one thread, beside a plain
//! hand-written search of Fischer's protocol. Each case runs in a process of its own, so that the peak
//! of memory is its own.

#![allow(dead_code)]

use std::collections::{HashMap, VecDeque};
use std::process::Command;
use std::time::Instant;

use devs::prelude::*;
use devs::verify::Verifier;
use devs::{Forkable, StateEq};

#[path = "../../../examples/csma_cd/model.rs"]
mod csma_cd;
#[path = "../../../examples/fischer/model.rs"]
mod fischer;
#[path = "../../../examples/train_gate/model.rs"]
mod train_gate;

fn verify<M>(model: M, holds: impl Fn(&M::State) -> bool + Send + Sync) -> (usize, usize)
where
    M: Model<State: Clone + StateEq> + Forkable,
{
    let verifier = Verifier::new(model).any_order().max_memory(usize::MAX);
    let report = verifier.always("safe", holds).run().expect("nothing is refused");
    assert_eq!(report.holds("safe"), Some(true));
    (report.states, report.zones)
}

/// The same algorithm for this one model: a state is two bits for each process and the owner, and a
/// zone is a whole matrix over now and each deadline.
fn by_hand(processes: usize) -> (usize, usize) {
    const OPEN: i64 = i64::MAX / 4;
    const IDLE: u64 = 0;
    const WRITING: u64 = 1;
    const WAITING: u64 = 2;
    const INSIDE: u64 = 3;
    let size = processes + 1;
    let sum = |one: i64, other: i64| if one == OPEN || other == OPEN { OPEN } else { one + other };
    let within = |one: &[i64], other: &[i64]| one.iter().zip(other).all(|(a, b)| a <= b);
    let first: Vec<_> = (0..size * size)
        .map(|at| if at < size || at / size == at % size { 0 } else { OPEN })
        .collect();
    let mut stored = HashMap::from([((0_u64, 0), vec![first.clone()])]);
    let mut waiting = VecDeque::from([((0_u64, 0), first)]);
    while let Some(((phases, owner), zone)) = waiting.pop_front() {
        if !stored[&(phases, owner)].contains(&zone) {
            continue;
        }
        for me in (1..size).filter(|me| (1..size).all(|other| zone[other * size + me] >= 0)) {
            let (phase, owner) = match phases >> (2 * me) & 3 {
                IDLE if owner == 0 => (WRITING, owner),
                WRITING => (WAITING, me),
                WAITING if owner == me => (INSIDE, owner),
                INSIDE => (IDLE, 0),
                _ => (IDLE, owner),
            };
            let (least, most) = match phase {
                WRITING => (0, 10_000_000_000),
                WAITING => (10_000_000_001, OPEN),
                _ => (0, OPEN),
            };
            let phases = phases & !(3 << (2 * me)) | phase << (2 * me);
            assert!((1..size).filter(|other| phases >> (2 * other) & 3 == INSIDE).count() <= 1);

            // Its deadline comes first, becomes now, and is drawn again.
            let row: Vec<_> = (0..size)
                .map(|to| (1..size).fold(OPEN, |all, from| all.min(zone[from * size + to])))
                .collect();
            let mut next = vec![0; size * size];
            for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
                let [old_from, old_to] = [from, to].map(|at| if at == 0 { me } else { at });
                let bound = zone[old_from * size + old_to]
                    .min(sum(zone[old_from * size + me], row[old_to]));
                next[from * size + to] = match () {
                    () if from == to => 0,
                    () if from == me => sum(bound, most),
                    () if to == me => sum(bound, -least),
                    () => bound,
                };
            }
            let zones = stored.entry((phases, owner)).or_default();
            if !zones.iter().any(|known| within(&next, known)) {
                let count = zones.len();
                zones.retain(|known| !within(known, &next));
                let is_larger = zones.len() < count;
                zones.push(next.clone());
                let entry = ((phases, owner), next);
                if is_larger { waiting.push_front(entry) } else { waiting.push_back(entry) }
            }
        }
    }
    (stored.len(), stored.values().map(Vec::len).sum())
}

fn measure(case: &str, size: usize) {
    let start = Instant::now();
    let (states, zones) = match case {
        "fischer" => verify(fischer::fischer(size as u8, false), |net| {
            net.processes.iter().filter(|each| each.inside()).count() <= 1
        }),
        "by-hand" => by_hand(size),
        "trains" => verify(train_gate::railway(size, false), |net| {
            net.trains.iter().filter(|each| each.crossing()).count() <= 1
        }),
        _ => verify(csma_cd::network(size, false), |net| {
            net.stations.iter().filter(|each| each.sending()).count() <= 1
                || !net.stations.iter().any(|each| each.established())
        }),
    };
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
    });
    let megabytes = peak.map_or(f64::NAN, |kibibytes| kibibytes * 1024.0 / 1e6);
    println!("{case:9} {size:4} {states:9} {zones:9} {seconds:8.2} {megabytes:6.0}");
}

fn main() {
    if let [case, size] = &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        return measure(case, size.parse().expect("a size"));
    }
    println!("case      size    states     zones  seconds     MB");
    let program = std::env::current_exe().expect("this program has a path");
    let fischer =
        ["8", "9", "10"].into_iter().flat_map(|size| [["fischer", size], ["by-hand", size]]);
    for case in fischer.chain([["trains", "5"], ["trains", "6"], ["stations", "10"]]) {
        assert!(Command::new(&program).args(case).status().is_ok_and(|status| status.success()));
    }
}
