//! The examples whose structure changes.

#[path = "../../examples/server_farm/model.rs"]
mod farm;
#[path = "../../examples/foragers/model.rs"]
mod foragers;

use devs::prelude::*;

use crate::{assert_near, modes};

#[test]
fn the_farm_follows_its_load_and_loses_no_request() {
    for mode in modes() {
        let mut sim = Simulation::with(farm::farm(farm::Parameters::default()).unwrap(), mode);
        let sizes = [200, 400, 600, 800].map(|date| {
            sim.run_until(Time::secs(date)).unwrap();
            let farm = sim.model();
            let busy: usize = farm.servers.iter().map(|(_, server)| server.busy()).sum();
            assert_eq!(farm.frame.transducer.inside(), farm.manager.waiting() + busy);
            assert_eq!(farm.servers.len(), farm.manager.servers());
            farm.servers.len()
        });
        assert!(matches!(sizes, [(8..), ..6, (8..), ..6]), "{sizes:?}");
    }
}

#[test]
fn a_farm_that_starts_and_stops_at_once_is_an_m_m_infinity_queue() {
    let (none, duration) = (Time::ZERO, Time::secs(3000));
    let parameters = farm::Parameters {
        peak: 3.0,
        trough: 3.0,
        boot: none,
        linger: none,
        backlog: 1,
        duration,
        ..Default::default()
    };
    let mut sim = Simulation::new(farm::farm(parameters).unwrap());
    let sizes: Vec<_> = (1..=3000)
        .map(|date| {
            sim.run_until(Time::secs(date)).unwrap();
            sim.model().servers.len() as f64
        })
        .collect();
    // The size is Poisson, so its variance equals its mean.
    assert_near(sizes.iter().sum::<f64>() / 3000.0, 3.0, 0.15);
    assert_near(sizes.iter().map(|size| (size - 3.0).powi(2)).sum::<f64>() / 3000.0, 3.0, 0.35);
    assert_near(sim.model().frame.transducer.mean_sojourn().unwrap(), 1.0, 0.04);
}

#[test]
fn foragers_settle_where_they_eat_all_that_grows() {
    let parameters = foragers::Parameters { days: 200, ..Default::default() };
    let [parallel, classic] = modes().map(|mode| {
        let mut sim = Simulation::with(foragers::world(parameters).unwrap(), mode);
        let reports = sim.run_until(Time::NEVER).unwrap();
        let world = sim.model();
        assert_eq!(world.foragers.len(), world.census.count.alive);
        assert!(world.census.count.died > 20);
        assert!(
            world.foragers.iter().all(|(_, each)| (0.0..parameters.split).contains(&each.energy()))
        );
        reports
            .iter()
            .map(|(_, foragers::WorldOutput::Census(count))| count.alive)
            .collect::<Vec<_>>()
    });
    assert_eq!(parallel, classic);
    // 400 patches grow 40 a day, and a forager spends 0.4.
    assert_near(parallel[11..].iter().sum::<usize>() as f64 / 10.0, 100.0, 5.0);
}

#[test]
fn foragers_die_out_if_a_move_costs_more_than_a_patch_gives() {
    let mut sim = Simulation::new(
        foragers::world(foragers::Parameters { cost: 1.5, split: 6.0, ..Default::default() })
            .unwrap(),
    );
    sim.run_until(Time::NEVER).unwrap();
    assert!(sim.model().foragers.is_empty());
    assert_eq!((sim.model().census.count.born, sim.model().census.count.died), (0, 5));
}
