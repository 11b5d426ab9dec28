//! The Classic DEVS tests of PythonPDEVS.

use devs::inspect::{EventKind, TransitionKind};
use devs::prelude::*;
use devs::view::Tracer;

use crate::parts::{Pipe, Relay, Ticker, relay, secs, ticker};

coupled! {
    #[ports(Pipe)]
    struct Block<M: Model<Ports = Pipe>> { first: M, middle: Relay, last: M }
    couplings {
        self.enter -> first.enter;
        first.leave -> middle.enter;
        middle.leave -> last.enter;
        last.leave -> self.leave;
    }
    select { last, middle, first }
}
coupled! {
    #[ports(Pipe)]
    #[devs(allow(unconnected))]
    struct Nested { generator: Ticker, block: Block<Block<Block<Block<Relay>>>> }
    couplings { generator.tick -> block.enter; block.leave -> self.leave; }
    select { block, generator }
}

#[test]
fn nested_processors_fire_from_the_furthest_downstream() {
    fn block<M: Model<Ports = Pipe>>(part: impl Fn() -> M) -> Block<M> {
        Block { first: part(), middle: relay(1), last: part() }
    }
    let model = Nested {
        generator: ticker(1, secs(1)),
        block: block(|| block(|| block(|| block(|| relay(1))))),
    };
    let mut sim = Simulation::with(model, Settings::default().classic());
    // The generator is number 0, and the processors follow downstream.
    let (mut atomics, mut internals, mut externals) = (Vec::new(), Vec::new(), Vec::new());
    let mut tracer = Tracer::new(|event| {
        let number =
            atomics.iter().position(|path| path == event.path).unwrap_or(atomics.len()) as u64;
        match event.kind {
            EventKind::Started => atomics.push(event.path.clone()),
            EventKind::Transition(TransitionKind::Internal) => internals.push((event.date, number)),
            EventKind::Transition(_) => externals.push((event.date, number)),
            _ => {}
        }
        Ok(())
    });
    let outputs = sim.watched(&mut tracer).run_until(secs(40)).unwrap();
    drop(tracer);
    assert_eq!((atomics.len(), internals.len(), externals.len()), (32, 784, 775));
    let expected =
        (1..=40).flat_map(|date| (0..date.min(32)).rev().map(move |number| (secs(date), number)));
    assert_eq!(internals, expected.collect::<Vec<_>>());
    let expected =
        (1..=40).flat_map(|date| (1..=date.min(31)).rev().map(move |number| (secs(date), number)));
    assert_eq!(externals, expected.collect::<Vec<_>>());
    assert_eq!(
        outputs.iter().map(|output| output.0).collect::<Vec<_>>(),
        (32..=40).map(secs).collect::<Vec<_>>()
    );
    sim.part().walk(|_, part| assert_eq!(part.next_event(), secs(41)));
}

/// A value as Python prints it.
#[derive(Clone)]
struct Python(String);

impl std::fmt::Debug for Python {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Debug)]
enum Role {
    Generator,
    Processor,
    Pairing,
    Doubling,
}

#[atomic]
#[derive(Debug)]
struct Unit {
    #[input]
    inport: Python,
    #[input]
    inport1: Python,
    #[input]
    inport2: Python,
    #[output]
    outport: Python,
    #[output]
    outport1: Python,
    #[output]
    outport2: Python,
    role: Role,
    held: [Option<Python>; 2],
}

#[atomic]
impl Atomic for Unit {
    fn start(&mut self) -> Time {
        if matches!(self.role, Role::Generator) { secs(1) } else { Time::NEVER }
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.held = [None, None];
        for input in bag {
            match input {
                UnitInput::Inport(value) | UnitInput::Inport1(value) => self.held[0] = Some(value),
                UnitInput::Inport2(value) => self.held[1] = Some(value),
            }
        }
        Next::After(secs(1))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let state = Python(self.state());
        match self.role {
            Role::Generator => out.send(UnitOutput::Outport(Python("3".into()))),
            Role::Doubling => {
                out.extend([UnitOutput::Outport1(state.clone()), UnitOutput::Outport2(state)])
            }
            _ => out.send(UnitOutput::Outport(state)),
        }
    }

    fn internal(&mut self) -> Time {
        self.held = [None, None];
        Time::NEVER
    }

    #[observe]
    fn state(&self) -> String {
        let [first, second] =
            self.held.clone().map(|held| held.map_or("None".into(), |value| value.0));
        match self.role {
            Role::Generator => "False".into(),
            Role::Pairing => format!("({first}, {second})"),
            _ => first,
        }
    }
}

coupled! {
    struct Twins { #[input] inport1: Python, #[input] inport2: Python, #[output] outport: Python, p1: [Unit; 2] }
    couplings {
        self.inport1 -> p1[0].inport;
        self.inport2 -> p1[1].inport;
        p1[*].outport -> self.outport;
    }
}
coupled! {
    struct Root { r#gen: Unit, coupled: Twins, p1: Unit, p2: Unit, po2: Unit }
    couplings {
        r#gen.outport -> coupled.inport1;
        r#gen.outport -> coupled.inport2;
        coupled.outport -> p2.inport1;
        coupled.outport -> p2.inport2;
        coupled.outport -> p1.inport;
        p1.outport -> po2.inport;
        p2.outport -> po2.inport;
    }
    select { coupled, r#gen, p1, p2, po2 }
}

/// For each step, its records in order, each with its lines in order.
fn expected_steps() -> Vec<Vec<Vec<String>>> {
    let text = super::read("classic-select/classicDEVSconnect").to_lowercase();
    let step = |block: &str| {
        let date: Time = block.split_whitespace().next().unwrap().parse().unwrap();
        let records =
            block.trim().split("\n\n").skip(1).filter(|record| record.contains("transition in"));
        let mut records: Vec<_> = records
            .map(|record| {
                let record = record.replace(">:\n", ">:");
                let lines = record
                    .lines()
                    .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
                let mut lines: Vec<_> = lines
                    .filter(|line| !line.is_empty() && !line.ends_with("configuration:"))
                    .collect();
                lines.push(format!("at {date}"));
                lines.sort();
                lines
            })
            .collect();
        records.sort();
        records
    };
    text.split("current time:").skip(2).map(step).collect()
}

#[test]
#[ignore = "needs the reference cases in DEVS_CASES"]
fn fan_out_and_fan_in_give_the_trace_of_pythonpdevs() {
    let unit = |role| Unit { role, held: [None, None] };
    let coupled = Twins { p1: [unit(Role::Processor), unit(Role::Processor)] };
    let root = Root {
        r#gen: unit(Role::Generator),
        coupled,
        p1: unit(Role::Processor),
        p2: unit(Role::Pairing),
        po2: unit(Role::Doubling),
    };
    let (mut sim, mut steps) = (Simulation::with(root, Settings::default().classic()), Vec::new());
    while sim.next_event() <= secs(40) {
        let mut records = std::collections::BTreeMap::<_, Vec<String>>::new();
        let mut tracer = Tracer::new(|event| {
            let lines = match event.kind {
                EventKind::Input(port, value) | EventKind::Output(port, value) => {
                    vec![format!("port <{port}>: {value:?}")]
                }
                EventKind::Transition(kind) => {
                    let names: Vec<_> =
                        event.path.segments().iter().map(|segment| segment.name).collect();
                    vec![
                        format!("{kind} transition in model <root.{}>", names.join(".")),
                        format!("new state: {}", event.part.observe("state").unwrap())
                            .to_lowercase(),
                        format!(
                            "next scheduled internal transition at time {:.2}",
                            event.part.next_event().as_secs_f64()
                        ),
                        format!("at {}", event.date),
                    ]
                }
                _ => return Ok(()),
            };
            records.entry(event.path.clone()).or_default().extend(lines);
            Ok(())
        });
        sim.watched(&mut tracer).step().unwrap();
        drop(tracer);
        let mut records: Vec<_> = records.into_values().collect();
        records.iter_mut().for_each(|lines| lines.sort());
        records.sort();
        steps.push(records);
    }
    assert_eq!(steps.len(), 6);
    assert_eq!(steps, expected_steps());
}
