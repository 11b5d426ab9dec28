use devs::prelude::*;

use crate::parts::*;

fn classic() -> Settings {
    Settings::default().classic()
}

coupled! {
    struct Race { a: Script<u32>, many: Vec<Script<u32>>, z: Script<u32>, recorder: Recorder<u32> }
    couplings { a.out -> recorder.put; many[*].out -> recorder.put; z.out -> recorder.put; }
    select { z, many }
}

#[test]
fn select_picks_one_sender_for_each_step() {
    let at_one = |batch| script([(1, batch)]);
    let race = Race {
        a: at_one(vec![1]),
        many: vec![at_one(vec![2, 3]), at_one(vec![4])],
        z: at_one(vec![5]),
        recorder: recorder(),
    };
    let sim = finished(race, classic());
    let bags: Vec<_> = sim.model().recorder.bags.iter().map(|(_, bag)| bag.clone()).collect();
    assert_eq!(bags, [vec![5], vec![2, 3], vec![4], vec![1]]);
}

#[atomic]
#[derive(Debug, Default)]
struct Sleeper {
    #[input]
    poke: u32,
    log: Vec<String>,
}

#[atomic]
impl Atomic for Sleeper {
    fn start(&mut self) -> Time {
        secs(1)
    }

    fn internal(&mut self) -> Time {
        self.log.push("internal".into());
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.log.push(format!("{bag:?} with {} left", cx.remaining()));
        Next::Keep
    }

    fn confluent(&mut self, _: Bag<Self>) -> Time {
        unreachable!("Classic DEVS has no confluent transition")
    }
}

coupled! {
    struct Tie { #[input] poke: u32, script: Script<u32>, sleeper: Sleeper }
    couplings { script.out -> sleeper.poke; self.poke -> sleeper.poke; }
}

#[test]
fn an_imminent_receiver_stays_imminent_and_inputs_come_last_one_by_one() {
    let mut sim = Simulation::with(
        Tie { script: script([(1, vec![1])]), sleeper: Sleeper::default() },
        classic(),
    );
    sim.inject(secs(1), TieInput::Poke(2)).unwrap();
    sim.inject(secs(1), TieInput::Poke(3)).unwrap();
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(
        sim.model().sleeper.log,
        [
            "[Poke(1)] with 0 left",
            "internal",
            "[Poke(2)] with never left",
            "[Poke(3)] with never left"
        ]
    );
}
