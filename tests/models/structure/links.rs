use super::*;
use crate::modes;

#[derive(Clone, Copy, Debug)]
enum Works {
    Make(usize, usize),
    Cut(usize, usize),
    Isolate(usize),
    Close(usize),
}

use Works::{Close, Cut, Isolate, Make};

coupled! {
    struct Country { executive: Executive<Works>, towns: Dynamic<Member>, #[links] roads: Links }
    couplings {
        executive.order(Make(from, to)) -> roads.make((from, to));
        executive.order(Cut(from, to)) -> roads.cut((from, to));
        executive.order(Isolate(i)) -> roads.isolate(i);
        executive.order(Close(i)) -> towns.remove(i);
        towns.removed -> roads.isolate;
        towns[i].beat -> towns[j in roads.from(i)].hear(i as u32);
    }
    select { towns, executive }
}

/// Three towns that beat at 2, 4 and 6.
fn run(
    mode: Settings,
    roads: &[(usize, usize)],
    script: &[(u64, &[Works])],
) -> Simulation<Country> {
    let towns = (0..3).map(|_| member(Time::secs(2))).collect();
    let country =
        Country { executive: executive(script), towns, roads: roads.iter().copied().collect() };
    let mut sim = Simulation::with(country, mode);
    sim.run_until(Time::secs(6)).unwrap();
    sim
}

fn heard(sim: &Simulation<Country>) -> Vec<Vec<u32>> {
    sim.model().towns.iter().map(|(_, town)| town.heard.clone()).collect()
}

#[test]
fn a_link_carries_messages_from_the_step_after_it_is_made_through_the_step_that_cuts_it() {
    for mode in modes() {
        let sim = run(mode, &[(0, 1)], &[(2, &[Make(0, 2)]), (4, &[Cut(0, 1)])]);
        assert_eq!(heard(&sim), [vec![], vec![0, 0], vec![0, 0]]);
    }
}

#[test]
fn the_last_change_to_a_link_stands_and_making_it_twice_makes_one() {
    for mode in modes() {
        let sim =
            run(mode, &[], &[(5, &[Make(0, 1), Cut(0, 1), Cut(1, 2), Make(1, 2), Make(1, 2)])]);
        assert_eq!(heard(&sim), [vec![], vec![], vec![1]]);
    }
}

#[test]
fn isolating_or_removing_a_member_cuts_its_links_both_ways() {
    for works in [Isolate(1), Close(1)] {
        let sim = run(Settings::default(), &[(0, 1), (1, 1), (1, 2), (2, 0)], &[(1, &[works])]);
        assert_eq!(sim.model().roads.iter().collect::<Vec<_>>(), [(2, 0)]);
        assert_eq!(sim.model().roads.to(1).count(), 0);
        assert!(sim.model().roads.contains(2, 0) && !sim.model().roads.contains(0, 2));
        assert_eq!(heard(&sim).concat(), [2, 2, 2]);
    }
}
