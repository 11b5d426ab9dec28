//! A random model with every kind of component.

use devs::models::environment::{Channel, Periodic};
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use super::brain::{Logs, Mishap};
use super::network::{self, Atom, Net, Plan, Style};
use super::yard::{self, Yard, yard};

const CROWD: usize = 7;

coupled! {
    pub struct World {
        #[input] put: u64,
        #[output] out: u64,
        #[observe] mood: u64,
        hub: Atom,
        crowd: Many<Atom>,
        clans: Many<Net>,
        capital: Option<Box<Net>>,
        towns: Dynamic<Net>,
        yards: Many<Yard>,
        annexes: Dynamic<Yard>,
        pulse: Periodic<u64>,
        wire: Channel<u64>,
        #[links] roads: Links,
        #[data] seed: u64,
        #[data] misroutes: bool,
    }
    couplings {
        self.put(n) -> crowd[n as usize % CROWD].put;
        self.put(0..50) -> hub.put;
        self.put(30..) -> capital.put;
        self.put(n @ 60..) -> towns.add(net(seed ^ n, town_style()));
        hub.out(0..30) -> crowd[*].put;
        hub.out(20..70) -> towns[*].put;
        hub.out(n @ 70..) -> towns.add(net(seed + n, town_style()));
        crowd[*].out(n) -> crowd[j in [n as usize % 7, n as usize % 3]].put;
        crowd[*].out(0..10) -> crowd[*].put;
        crowd[*].out(n @ 90..) -> crowd[n as usize].put if misroutes;
        crowd[2].out -> hub.put;
        crowd[i].out -> clans[i % 3].put if i > 2;
        crowd[0].out -> self.out;
        clans[i].out -> clans[(i + 1) % 3].put;
        clans[*].out -> self.out;
        capital.out -> towns[*].put;
        capital.out -> self.out;
        towns[i].out(0..15) -> towns.remove(i);
        towns[i].out(n @ 15..60) -> roads.make((i, n as usize % 3));
        towns[i].out(n @ 60..70) -> roads.cut((i, n as usize % 3));
        towns[i].out -> towns[j in roads.from(i)].put;
        towns[*].out(50..) -> hub.put;
        towns[*].out -> self.out;
        towns.added(i) -> self.out(1000 + i as u64);
        towns.removed -> roads.isolate;
        self.put(n) -> yards[n as usize % 2].put;
        self.put(n @ 0..15) -> annexes.add(yard(10_000 + 100 * seed + n, true));
        yards[i].out(0..30) -> yards[1 - i].put;
        yards[*].out(30..60) -> annexes[*].put;
        yards[*].out -> self.out;
        annexes[i].out(95..100) -> annexes.remove(i);
        annexes[*].out -> self.out;
        pulse.emit -> wire.put;
        hub.out(0..40) -> wire.put;
        wire.got -> crowd[4].put;
        wire.lost -> self.out;
        self.mood -> hub.mood;
    }
    select { towns, wire, annexes, hub, clans, yards, capital, crowd, pulse }
}

fn town_style() -> Style {
    Style { asks: true, draws: true, ..Style::default() }
}

fn plan(seed: u64, style: Style) -> Plan {
    Plan::small(&mut SmallRng::seed_from_u64(seed), style)
}

fn net(seed: u64, style: Style) -> Net {
    plan(seed, style).build()
}

/// Of every eight seeds, three give failing atomics and one a coupling that goes out of range.
pub fn world(seed: u64) -> World {
    let (mishaps, mishap) = match seed % 8 {
        3 => (0.3, None),
        6 | 7 => (1.0, Some(Mishap::Chokes)),
        _ => (0.0, None),
    };
    let (free, first) = (Style { mishaps, mishap, ..town_style() }, 100 * seed);
    // Ranks allow no question within a `Many`.
    let shared = Style { asks: false, ..free };
    World {
        hub: plan(first, shared).atom(),
        crowd: Many::from_fn(CROWD, move |index| plan(first + 10 + index as u64, shared).atom()),
        clans: Many::from_fn(3, move |index| net(first + 20 + index as u64, shared)),
        capital: (!seed.is_multiple_of(5)).then(|| Box::new(net(first + 30, free))),
        towns: (0..3).map(|index| net(first + 40 + index, free)).collect(),
        yards: Many::from_fn(2, move |index| yard(first + index as u64, false)),
        annexes: vec![yard(first + 2, true)].into(),
        pulse: Periodic::new(seed % 100, Time::secs(6), Time::from_ticks(1)),
        wire: Channel::new(Time::secs(1)..=Time::secs(1) + Time::TICK).loss(0.2).unordered(),
        roads: [(0, 1), (1, 2)].into_iter().collect(),
        seed,
        misroutes: seed % 8 == 1,
    }
}

pub fn logs(world: &WorldState) -> Logs {
    let nets = world.clans.iter().chain(world.capital.as_deref());
    let nets = nets.chain(world.towns.iter().map(|(_, town)| town));
    let atoms = world.crowd.iter().chain([&world.hub]);
    let yards = world.yards.iter().chain(world.annexes.iter().map(|(_, annex)| annex));
    let within = nets.flat_map(network::logs).chain(yards.flat_map(yard::logs));
    atoms.map(|atom| atom.log()).chain(within).collect()
}
