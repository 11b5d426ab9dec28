//! Random scripts against a plain map.

use std::collections::BTreeMap;

use devs::rand::{SeedableRng, rngs::SmallRng};

use super::*;
use crate::modes;

#[test]
fn random_births_and_deaths_equal_a_plain_map() {
    for seed in 0..60 {
        let mut rng = SmallRng::seed_from_u64(seed);
        // Each member's next beat, its period, and what it has heard.
        let mut members = BTreeMap::<usize, (u64, u64, Vec<u32>)>::new();
        let (mut born, mut script, mut expected) = (0, Vec::new(), Vec::new());
        for date in 1..=60 {
            for (i, (next, period, _)) in members.iter_mut().filter(|(_, member)| member.0 == date)
            {
                expected.push(format!("{date} !{i}"));
                *next += *period;
            }
            // The club swells and dwindles, so that gaps are closed often.
            let (growth, known) = (if date / 10 % 2 == 0 { 0.6 } else { 0.1 }, born);
            let (mut orders, mut changed) = (Vec::new(), members.clone());
            for word in 0..rng.random_range(0..8) {
                let recent = rng.random_range(known.max(20) - 20..known.max(1));
                let order = if known == 0 || rng.random_bool(growth) {
                    let period = rng.random_range(1..5);
                    changed.insert(born, (date + period, period, Vec::new()));
                    expected.push(format!("{date} +{born}"));
                    born += 1;
                    Order::Add(Time::secs(period))
                } else if rng.random_bool(0.8) {
                    expected.extend(changed.remove(&recent).map(|_| format!("{date} -{recent}")));
                    Order::Remove(recent)
                } else {
                    changed.entry(recent).and_modify(|member| member.2.push(word));
                    Order::Tell(recent, word)
                };
                orders.push(order);
            }
            members = changed;
            script.push((date, orders));
        }
        let script: Vec<_> = script.iter().map(|(date, orders)| (*date, &orders[..])).collect();
        for mode in modes() {
            let mut sim = Simulation::with(club(&[], &script), mode);
            assert_eq!(outputs(&mut sim, 60), expected, "seed {seed}");
            let found = sim.model().members.iter().map(|(i, member)| (i, &member.heard));
            assert!(found.eq(members.iter().map(|(i, member)| (*i, &member.2))), "seed {seed}");
        }
    }
}
