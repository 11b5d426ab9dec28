//! The workshop that `docs/tutorial.md` builds step by step: parts pass through two machines.

use devs::Advance;
use devs::models::environment::Periodic;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Machine {
    #[input]
    load: (),
    #[output]
    done: (),
    #[output]
    scrap: (),
    quickest: Time,
    slowest: Time,
    /// The part in the machine, and those that wait for it.
    parts: u32,
}

impl Machine {
    fn cycle(&self) -> Advance {
        Advance::within(self.quickest..=self.slowest)
    }
}

#[atomic(forkable)]
impl Atomic for Machine {
    fn output(&self, out: &mut Outputs<Self>) {
        out.send(MachineOutput::Done);
    }

    fn internal(&mut self) -> Advance {
        self.parts -= 1;
        if self.parts > 0 { self.cycle() } else { Time::NEVER.into() }
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Advance {
        let was_idle = self.parts == 0;
        for MachineInput::Load in bag {
            if cx.chance(0.05) {
                cx.send(MachineOutput::Scrap);
            } else {
                self.parts += 1;
            }
        }
        if was_idle && self.parts > 0 { self.cycle() } else { Next::Keep.into() }
    }

    #[observe]
    fn parts(&self) -> u32 {
        self.parts
    }
}

#[test]
fn two_parts_are_done_one_after_the_other() -> Result<(), devs::Error> {
    let three = Time::secs(3);
    let mut sim = Simulation::new(Machine { quickest: three, slowest: three, parts: 0 });
    sim.inject(Time::secs(1), MachineInput::Load)?;
    sim.inject(Time::secs(2), MachineInput::Load)?;
    let dates: Vec<_> = sim.run_until(Time::NEVER)?.into_iter().map(|(date, _)| date).collect();
    assert_eq!(dates, [Time::secs(4), Time::secs(7)]);
    Ok(())
}

coupled! {
    struct Workshop {
        #[output] leave: (),
        feeder: Periodic,
        drill: Machine,
        polish: Machine,
    }
    couplings {
        feeder.emit -> drill.load;
        drill.done -> polish.load;
        polish.done -> self.leave;
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// The longest that polishing takes.
    polish: Time,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { polish: Time::secs(12) }
    }
}

fn workshop(parameters: Parameters) -> Workshop {
    let machine = |slowest| Machine { quickest: Time::secs(4), slowest, parts: 0 };
    Workshop {
        feeder: Periodic::new((), Time::secs(10), Time::secs(2)),
        drill: machine(Time::secs(9)),
        polish: machine(parameters.polish),
    }
}

fn main() -> std::process::ExitCode {
    devs::lab::program!(workshop).main()
}
