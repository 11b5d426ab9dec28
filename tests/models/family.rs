use devs::lab::{Plan, StudyOptions};
use devs::models::family::{Entity, Pruning};
use devs::models::queueing::*;
use devs::prelude::*;

use crate::trace;

#[choice]
enum Step {
    Belt(Delay),
    Desk(Station),
}

coupled! {
    struct Works { source: Source, steps: Vec<Step>, sink: Sink }
    couplings {
        source.job -> steps[0].arrive;
        steps[i].depart -> steps[i + 1].arrive if i + 1 < steps.len();
        steps[steps.len() - 1].depart -> sink.arrive;
    }
}

#[derive(Debug)]
enum Kind {
    Belt,
    Desk,
}

fn belt() -> Step {
    Step::Belt(Delay::new(Time::secs(1)))
}

fn desk(servers: usize) -> Step {
    Step::Desk(Station::new(Queue::fifo(), Servers::new(servers, Exponential::rate(1.0))))
}

fn works(steps: Vec<Step>) -> Works {
    Works { source: Source::poisson(1.0), steps, sink: Sink::default() }
}

fn family(entity: &mut Entity) -> Works {
    let steps = entity.multiplicity("steps", 1..=2, |step| {
        match step.specialisation("kind", [Kind::Belt, Kind::Desk]) {
            Kind::Belt => belt(),
            Kind::Desk => {
                step.aspect("desk", |desk_of| desk(desk_of.specialisation("servers", [1, 3])))
            }
        }
    });
    entity.require(!matches!(steps[..], [Step::Belt(_), Step::Belt(_)]), "two belts are one");
    works(steps)
}

fn run(works: Works) -> Vec<String> {
    trace(Simulation::new(works), Time::secs(10))
}

fn pruned(text: &str) -> Result<Works, String> {
    text.parse::<Pruning>()
        .and_then(|pruning| pruning.prune(family))
        .map_err(|error| error.to_string())
}

#[test]
fn each_pruning_equals_the_model_built_by_hand() {
    let by_hand = [
        vec![belt()],
        vec![desk(1)],
        vec![desk(3)],
        vec![belt(), desk(1)],
        vec![belt(), desk(3)],
        vec![desk(1), belt()],
        vec![desk(1), desk(1)],
        vec![desk(1), desk(3)],
        vec![desk(3), belt()],
        vec![desk(3), desk(1)],
        vec![desk(3), desk(3)],
    ];
    let prunings: Vec<_> = Pruning::all(family).map(|pruning| pruning.to_string()).collect();
    assert_eq!(prunings.len(), by_hand.len());
    assert_eq!(prunings[2], "steps=1 steps[0].kind=Desk steps[0].desk.servers=3");
    for (pruning, steps) in prunings.iter().zip(by_hand) {
        assert_eq!(run(pruned(pruning).unwrap()), run(works(steps)), "{pruning}");
    }
}

#[test]
fn a_wildcard_covers_every_part_and_a_later_choice_wins() {
    let chosen =
        pruned("steps = 2, steps[*].kind=desk; steps[*].desk.servers=3 steps[1].desk.servers=1");
    assert_eq!(run(chosen.unwrap()), run(works(vec![desk(3), desk(1)])));
    assert_eq!(run(pruned("").unwrap()), run(works(vec![belt()])));
}

#[test]
fn a_bad_pruning_says_what_is_wrong() {
    let refusal = |text| pruned(text).err().unwrap();
    assert_eq!(refusal("steps=3"), "`steps` is from 1 to 2, not `3`");
    assert_eq!(refusal("steps[0].kind=dusk"), "`steps[0].kind` is one of Belt, Desk, not `dusk`");
    assert_eq!(
        refusal("step=1"),
        "this structure has no choice `step`; it has steps, steps[0].kind"
    );
    assert_eq!(refusal("steps=2"), "`steps=2` breaks the rule: two belts are one");
    assert_eq!(refusal("steps"), "write a choice as `name=option`, not `steps`");
}

#[test]
fn a_plan_sweeps_over_structures() {
    #[derive(Default, serde::Serialize, serde::Deserialize)]
    struct Parameters {
        structure: Pruning,
    }
    let folder = tempfile::tempdir().unwrap();
    let plan = Plan::default().factor("structure", Pruning::all(family)).until(Time::secs(200));
    let plan = plan.metric("done", "last(sink.received)").replicas(2);
    let program = devs::lab::program!(|parameters: Parameters| parameters.structure.prune(family));
    let results = program.sweep(&plan, &StudyOptions::new(folder.path().join("out"))).unwrap();
    let done: Vec<_> =
        results.scenarios.iter().map(|each| each.estimate("done").unwrap().mean).collect();
    assert_eq!(done.len(), 11);
    // Two saturated desks in a row pass fewer jobs than a belt does.
    assert!(done[6] < done[0], "{done:?}");
}

#[test]
fn a_view_reads_the_members_whose_kind_has_the_observation() {
    let mut paths = Vec::new();
    let view = devs::view::View::new("steps[*].waiting").unwrap();
    let mut views = devs::view::Views::new([view], |sample| {
        paths.push(sample.path.to_owned());
        Ok(())
    });
    let mut sim = Simulation::new(works(vec![belt(), desk(1)]));
    sim.watched(&mut views).run_until(Time::secs(20)).unwrap();
    assert!(paths.len() > 1 && paths.iter().all(|path| path == "steps[1].waiting"), "{paths:?}");
}
