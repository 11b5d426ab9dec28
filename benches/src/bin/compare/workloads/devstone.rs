//! DEVStone. A run's length is the number of times that the model is struck.

#[path = "../../../../../examples/devstone/model.rs"]
mod model;

use devs::prelude::*;
use model::{DevStone, Hi, Ho, HoMod, Li};

use crate::harness::{BY_HAND, OURS, Ready, Workload, report};
use crate::peers::{self, Logic, XDEVS, XDEVS_NO_STD, dynamic};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Li,
    Hi,
    Ho,
    HoMod,
}

struct Reported<M: DevStone>(Simulation<M>);

impl<M: DevStone> Drop for Reported<M> {
    fn drop(&mut self) {
        let counts = M::counts(&self.0);
        report(counts.internals + counts.externals, counts.events);
    }
}

fn ours<M: DevStone + 'static>(size: usize, strikes: u64) -> Ready {
    let mut reported = Reported(Simulation::new(M::new(size, size)));
    Box::new(move || {
        let reported = &mut reported;
        (1..=strikes).for_each(|date| M::strike(&mut reported.0, Time::secs(date)).unwrap());
    })
}

#[derive(Default)]
pub struct Stone {
    active: bool,
    internals: u32,
    externals: u32,
    events: u64,
}

impl Drop for Stone {
    fn drop(&mut self) {
        report(u64::from(self.internals + self.externals), self.events);
    }
}

impl Logic for Stone {
    type Value = u64;

    fn sigma(&self) -> f64 {
        if self.active { 0.0 } else { f64::INFINITY }
    }

    fn output(&self) -> Option<u64> {
        Some(self.events)
    }

    fn internal(&mut self) {
        self.internals += 1;
        self.active = false;
    }

    fn external(&mut self, _: f64, bag: &[u64]) {
        self.externals += 1;
        self.events += bag.len() as u64;
        self.active = true;
    }
}

/// HI or LI as one flat loop: lists of the active and of the receivers, and a bag for each atomic.
fn by_hand(size: usize, chained: bool, strikes: u64) -> Ready {
    let (row, count) = (size - 1, (size - 1) * (size - 1) + 1);
    let feeds: Vec<_> = (0..count)
        .map(|atomic| {
            (chained && atomic + 1 < count && (atomic + 1) % row != 0).then_some(atomic as u32 + 1)
        })
        .collect();
    let mut stones: Vec<_> = (0..count).map(|_| (Stone::default(), Vec::<u64>::new())).collect();
    let (mut active, mut receivers) = (Vec::<u32>::new(), Vec::<u32>::new());
    Box::new(move || {
        for _ in 0..strikes {
            stones.iter_mut().for_each(|(_, bag)| bag.push(0));
            receivers.extend(0..count as u32);
            while !receivers.is_empty() {
                for &receiver in &receivers {
                    let (stone, bag) = &mut stones[receiver as usize];
                    stone.external(0.0, bag);
                    bag.clear();
                }
                std::mem::swap(&mut active, &mut receivers);
                receivers.clear();
                for &sender in &active {
                    let stone = &mut stones[sender as usize].0;
                    let value = stone.events;
                    stone.internal();
                    if let Some(receiver) = feeds[sender as usize] {
                        let bag = &mut stones[receiver as usize].1;
                        if bag.is_empty() {
                            receivers.push(receiver);
                        }
                        bag.push(value);
                    }
                }
            }
        }
    })
}

/// Strikes once a second, and counts nothing.
pub struct Striker;

impl Logic for Striker {
    type Value = u64;

    fn sigma(&self) -> f64 {
        1.0
    }

    fn output(&self) -> Option<u64> {
        Some(0)
    }

    fn internal(&mut self) {}

    fn external(&mut self, _: f64, _: &[u64]) {}
}

fn xdevs_level(kind: Kind, row: usize, depth: usize) -> dynamic::Coupled {
    let (mut level, two_inputs) =
        (dynamic::Coupled::new("inner"), matches!(kind, Kind::Ho | Kind::HoMod));
    level.add_in_port::<u64>("in");
    level.add_out_port::<u64>("out");
    if two_inputs {
        level.add_in_port::<u64>("in2");
    }
    if depth == 1 {
        dynamic::add(&mut level, "inner", Stone::default());
    } else {
        level.add_component(Box::new(xdevs_level(kind, row, depth - 1)));
    }
    level.add_eic("in", "inner", "in");
    level.add_eoc("inner", "out", "out");
    if depth == 1 {
        return level;
    }
    if kind == Kind::Ho {
        level.add_out_port::<u64>("out2");
        level.add_eic("in2", "inner", "in2");
    }
    let name = |row: usize, position: usize| format!("{row}_{position}");
    for position in 0..row {
        dynamic::add(&mut level, &name(0, position), Stone::default());
        level.add_eic(if two_inputs { "in2" } else { "in" }, &name(0, position), "in");
        match kind {
            Kind::Ho => level.add_eoc(&name(0, position), "out", "out2"),
            Kind::HoMod => level.add_ic(&name(0, position), "out", "inner", "in2"),
            _ => {}
        }
        if matches!(kind, Kind::Hi | Kind::Ho) && position > 0 {
            dynamic::link(&mut level, &name(0, position - 1), &name(0, position));
        }
    }
    for below in (1..=row).filter(|_| kind == Kind::HoMod) {
        for position in 0..=row - below {
            dynamic::add(&mut level, &name(below, position), Stone::default());
            for fed in if below == 1 { 0..row } else { position + 1..position + 2 } {
                dynamic::link(&mut level, &name(below, position), &name(below - 1, fed));
            }
        }
        level.add_eic("in2", &name(below, 0), "in");
    }
    level
}

fn on_xdevs(kind: Kind, size: usize, strikes: u64) -> Ready {
    let mut top = dynamic::Coupled::new("top");
    dynamic::add(&mut top, "striker", Striker);
    top.add_component(Box::new(xdevs_level(kind, size - 1, size)));
    dynamic::link(&mut top, "striker", "inner");
    if matches!(kind, Kind::Ho | Kind::HoMod) {
        top.add_ic("striker", "out", "inner", "in2");
    }
    dynamic::ready(top, strikes as f64 + 1.0)
}

#[expect(clippy::too_many_arguments, reason = "the peer's macro writes the constructors")]
mod fixed {
    use super::{Ready, Stone, Striker, peers};

    peers::fixed::fixed_atomic!(Atomic, Stone, u64, 2);
    peers::fixed::fixed_atomic!(Clock, Striker, u64, 1);
    xdevs::component!(
        ident = L1, input = { put<u64, 1> }, output = { out<u64, 1> },
        components = { core: Atomic }, couplings = { put -> core.put, core.out -> out }
    );

    impl Default for L1 {
        fn default() -> Self {
            Self::new(Atomic::new(Stone::default()))
        }
    }

    macro_rules! level {
        ($Level:ident $Inner:ident: $($all:ident)*; $($from:ident $to:ident),*) => {
            xdevs::component!(
                ident = $Level, input = { put<u64, 1> }, output = { out<u64, 1> },
                components = { inner: $Inner, $($all: Atomic),* },
                couplings = { put -> inner.put, inner.out -> out, $(put -> $all.put,)* $($from.out -> $to.put),* }
            );

            impl Default for $Level {
                fn default() -> Self {
                    $(let $all = Atomic::new(Stone::default());)*
                    Self::new($Inner::default(), $($all),*)
                }
            }
        };
    }

    macro_rules! levels {
        ($Inner:ident $Level:ident $($Outer:ident)*) => {
            level!($Level $Inner: a b c d e f g h i j k l m n o p q r s;
                a b, b c, c d, d e, e f, f g, g h, h i, i j, j k, k l, l m, m n, n o, o p, p q, q r, r s);
            levels!($Level $($Outer)*);
        };
        ($Outermost:ident) => {};
    }

    levels!(L1 L2 L3 L4 L5 L6 L7 L8 L9 L10 L11 L12 L13 L14 L15 L16 L17 L18 L19 L20);
    xdevs::component!(ident = Top, components = { clock: Clock, hi: L20 }, couplings = { clock.out -> hi.put });

    pub fn hi_20(strikes: u64) -> Ready {
        peers::fixed::ready(Top::new(Clock::new(Striker), L20::default()), strikes as f64 + 1.0)
    }
}

fn workload<M: DevStone + 'static>(name: &str, kind: Kind, size: usize, strikes: u64) -> Workload {
    let mut workload =
        Workload::new(format!("{name} {size} × {size}"), strikes)
            .with(OURS, 1, move |strikes| ours::<M>(size, strikes));
    if matches!(kind, Kind::Li | Kind::Hi) {
        workload =
            workload.with(BY_HAND, 1, move |strikes| by_hand(size, kind == Kind::Hi, strikes));
    }
    workload.with(XDEVS, 4, move |strikes| on_xdevs(kind, size, strikes))
}

pub fn hi_20(strikes: u64) -> Workload {
    hi(std::hint::black_box(20), strikes).with(XDEVS_NO_STD, 2, fixed::hi_20)
}

pub fn li(size: usize, strikes: u64) -> Workload {
    workload::<Li>("LI", Kind::Li, size, strikes)
}

pub fn hi(size: usize, strikes: u64) -> Workload {
    workload::<Hi>("HI", Kind::Hi, size, strikes)
}

pub fn ho(size: usize, strikes: u64) -> Workload {
    workload::<Ho>("HO", Kind::Ho, size, strikes)
}

pub fn homod(size: usize, strikes: u64) -> Workload {
    workload::<HoMod>("HOmod", Kind::HoMod, size, strikes)
}
