#[path = "../../examples/hypercube/model.rs"]
mod model;

use devs::prelude::*;
use model::*;

use crate::{modes, storable};

const _: fn() = storable::<Cube>;

fn small(policy: Policy, load: f64) -> Parameters {
    Parameters { dimension: 4, policy, load, stop: Time::secs(300), ..Parameters::default() }
}

fn finished(parameters: Parameters, mode: Settings) -> Counts {
    let mut sim = Simulation::with(build(parameters).unwrap(), mode);
    sim.run_until(Time::NEVER).unwrap();
    sim.model().tally.total
}

#[test]
fn every_message_is_delivered_lost_or_in_flight() {
    for (policy, mode) in
        [Policy::Mdf, Policy::Mlf, Policy::Mff].into_iter().zip(modes().into_iter().cycle())
    {
        let mut sim = Simulation::with(build(small(policy, 0.4)).unwrap(), mode);
        for date in (20..=300).step_by(20) {
            sim.run_until(Time::secs(date)).unwrap();
            let (nodes, total) = (&sim.model().nodes, sim.model().tally.total);
            let made: u64 = nodes.iter().map(|node| node.generator.made).sum();
            let held: u64 = nodes.iter().map(|node| node.buffer.held() as u64).sum();
            assert!(held > 0);
            assert_eq!(made, total.delivered + total.lost + held);
        }
        sim.run_until(Time::NEVER).unwrap();
        assert_eq!(sim.model().tally.in_flight(), 0);
        assert!(sim.model().tally.total.lost > 0);
    }
}

#[test]
fn both_modes_agree_since_no_two_nodes_tie() {
    let [parallel, classic] = modes().map(|mode| finished(small(Policy::Mlf, 0.3), mode));
    assert_eq!(parallel, classic);
}

#[test]
fn an_empty_network_meets_deadlines_with_no_slack() {
    let quiet =
        Parameters { slack: Time::ZERO, stop: Time::secs(100_000_000), ..small(Policy::Mdf, 1e-7) };
    let total = finished(quiet, Settings::default().classic());
    assert!(total.generated > 100);
    assert_eq!(total.delivered, total.generated);
}

#[test]
fn a_saturated_pair_delivers_no_more_than_its_channels_carry() {
    let pair = Parameters { dimension: 1, ..small(Policy::Mff, 5.0) };
    let total = finished(pair, Settings::default().classic());
    // Each of two channels is busy for some 300 to 330, and a hop takes 1.05 on average.
    assert!((550..660).contains(&total.delivered), "{total:?}");
}

#[test]
fn each_policy_picks_its_own_message_from_one_buffer() {
    let message =
        |to, deadline| Message { to, transfer: Time::secs(10), deadline: Time::secs(deadline) };
    let (urgent, tight, far) = (message(0b001, 100), message(0b011, 105), message(0b111, 200));
    for (policy, first) in [(Policy::Mdf, urgent), (Policy::Mlf, tight), (Policy::Mff, far)] {
        let mut sim = Simulation::new(Buffer::new(0, policy, Time::secs(1)));
        for each in [tight, far, urgent] {
            sim.inject(Time::ZERO, BufferInput::Rmsg(each)).unwrap();
        }
        sim.inject(Time::secs(2), BufferInput::Sack).unwrap();
        let outputs = sim.run_until(Time::secs(12)).unwrap();
        assert!(
            matches!(outputs[..], [(_, BufferOutput::Sreq(1)), (_, BufferOutput::Smsg((1, sent)))] if sent == first)
        );
    }
}

#[test]
fn losses_follow_a_step_of_the_load_up_and_down() {
    let parameters = Parameters { stop: Time::secs(600), ..small(Policy::Mdf, 0.05) };
    let mut sim = Simulation::with(build(parameters).unwrap(), Settings::default().classic());
    sim.inject(Time::secs(200), CubeInput::Load(0.5)).unwrap();
    sim.inject(Time::secs(400), CubeInput::Load(0.05)).unwrap();
    let [before, during, after] = [200, 400, 600].map(|date| {
        sim.run_until(Time::secs(date)).unwrap();
        sim.model().tally.recent_loss()
    });
    assert!(before < 0.1 && during > 0.3 && after < 0.1, "{before} {during} {after}");
}
