//! Two simulations that take each step in two halves, against one coupled model.

use devs::ErrorKind;
use devs::prelude::*;

use super::network::{self, Net, NetInput, NetOutput, Style};
use super::{END, case};

coupled! {
    struct Joined { #[output] out: u64, left: Net, right: Net }
    couplings {
        left.out -> right.put;
        right.out -> left.put;
        left.out -> self.out;
    }
}

#[test]
fn two_simulations_stepped_in_halves_are_one_coupled_model() {
    let mut crossings = 0;
    for seed in 0..100 {
        // An injected input follows those from within, wherever its sender would be declared.
        let net = |seed| case(seed, Style { unordered: true, ..Style::default() }).0.build();
        let mut joined = Simulation::new(Joined { left: net(seed), right: net(seed + 100) });
        let expected = joined.run_until(Time::secs(END)).unwrap();

        let (mut left, mut right) = (Simulation::new(net(seed)), Simulation::new(net(seed + 100)));
        let mut outputs = Vec::new();
        while let date = left.next_event().min(right.next_event())
            && date <= Time::secs(END)
        {
            let mut ours = left.begin_step(date).unwrap();
            let mut theirs = right.begin_step(date).unwrap();
            for NetOutput::Out(value) in ours.outputs() {
                theirs.inject(NetInput::Put(value));
                outputs.push((date, value));
            }
            theirs.outputs().for_each(|NetOutput::Out(value)| ours.inject(NetInput::Put(value)));
            ours.finish().and(theirs.finish()).unwrap();
        }
        let expected = expected.into_iter().map(|(date, JoinedOutput::Out(value))| (date, value));
        assert_eq!(outputs, expected.collect::<Vec<_>>(), "seed {seed}");
        assert_eq!(network::logs(left.model()), network::logs(&joined.model().left), "seed {seed}");
        assert_eq!(network::logs(right.model()), network::logs(&joined.model().right));
        crossings += outputs.len();
    }
    assert!(crossings > 1000, "{crossings}");
}

#[test]
fn halves_are_refused_in_classic_devs_and_past_an_event() {
    let net = || case(1, Style::default()).0.build();
    let mut classic = Simulation::with(net(), Settings::default().classic());
    let error = classic.begin_step(Time::ZERO).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::NeedsParallel), "{error}");
    let mut sim = Simulation::new(net());
    let next = sim.next_event();
    let error = sim.begin_step(next + Time::TICK).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::EventSkipped(date) if *date == next), "{error}");
}
