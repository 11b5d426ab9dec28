use devs::inspect::CouplingKind;
use devs::prelude::*;
use devs::view::Tracer;

use crate::parts::*;

coupled! {
    #[ports(Pipe)]
    struct Line { relays: Vec<Relay>, recorder: Recorder<u32> }
    couplings {
        self.enter -> relays[0].enter;
        relays[0].leave -> relays[1].enter;
        relays[1].leave -> self.leave;
    }
}

fn line() -> Line {
    Line { relays: vec![relay(1), relay(2)], recorder: recorder() }
}

#[test]
fn the_test_bench_gives_transitions_and_messages_as_text() {
    let bench = TestBench::new(relay(2))
        .input(secs(1), PipeInput::Enter(5))
        .input(secs(3), PipeInput::Enter(6));
    insta::assert_snapshot!(bench.run_until(Time::NEVER), @r"
    0        Relay            start     Relay { delay: 2, held: None }, next never
    1        Relay            input     enter: 5
    1        Relay            external  Relay { delay: 2, held: Some(5) }, next 3
    3        Relay            output    leave: 5
    3        Relay            input     enter: 6
    3        Relay            confluent Relay { delay: 2, held: Some(6) }, next 5
    5        Relay            output    leave: 6
    5        Relay            internal  Relay { delay: 2, held: None }, next never
    ");
}

#[test]
fn the_test_bench_ends_with_the_error() {
    let text = TestBench::new(Relay { delay: Time::MAX, held: None })
        .input(secs(1), PipeInput::Enter(5))
        .run_until(secs(1));
    assert!(text.lines().last().unwrap().starts_with("error: `Relay` cannot schedule"), "{text}");
}

#[test]
fn a_trace_is_filtered_by_path_and_by_date() {
    let mut lines = Vec::new();
    let tracer = Tracer::new(|event| {
        lines.push(event.to_string());
        Ok(())
    });
    let mut sim = Simulation::new(line());
    sim.inject(secs(1), PipeInput::Enter(5)).unwrap();
    sim.watched(&mut tracer.path("relays[1]".parse().unwrap()).dates(secs(1)..secs(4)))
        .run_until(Time::NEVER)
        .unwrap();
    insta::assert_snapshot!(lines.join("\n"), @r"
    2        relays[1]        input     enter: 5
    2        relays[1]        external  Relay { delay: 2, held: Some(5) }, next 4
    ");
}

#[test]
fn a_trace_of_no_part_is_refused() {
    let refusal = |path: &str| {
        let mut tracer = Tracer::new(|_| Ok(())).path(path.parse().unwrap());
        Simulation::new(line())
            .watched(&mut tracer)
            .run_until(secs(1))
            .err()
            .map(|error| error.to_string())
    };
    assert_eq!(refusal("relays"), None);
    assert!(
        refusal("relay")
            .unwrap()
            .ends_with("`relay` matches no part of `Line`; the nearest is `relays[*]`")
    );
}

#[test]
fn a_monitors_error_ends_the_run() {
    let mut tracer =
        Tracer::new(
            |event| if event.date < secs(3) { Ok(()) } else { Err("the disk is full".into()) },
        );
    let error = Simulation::new(ticker(0, secs(1)))
        .watched(&mut tracer)
        .run_until(Time::NEVER)
        .unwrap_err();
    assert_eq!(error.to_string(), "the run ended at date 3: the disk is full");
    let error = Simulation::new(ticker(0, secs(1)))
        .watched(&mut ())
        .run_until_with(Time::NEVER, |_, _| Err("closed".into()));
    assert_eq!(error.unwrap_err().date(), secs(1));
}

#[test]
fn a_part_describes_its_model() {
    let sim = Simulation::new(line());
    let description = sim.part().description();
    let kinds: Vec<_> = description.couplings.iter().map(|coupling| coupling.kind).collect();
    assert_eq!(
        kinds,
        [CouplingKind::ExternalInput, CouplingKind::Internal, CouplingKind::ExternalOutput]
    );
    assert_eq!(description.couplings[1].text, "relays[0].leave -> relays[1].enter");
    let mut tree = Vec::new();
    sim.part().walk(|path, part| {
        let answers: Vec<_> =
            part.description().functions.into_iter().map(|function| function.answer).collect();
        tree.push(format!("{path}: {} {answers:?}", part.name()));
    });
    assert_eq!(
        tree,
        [
            ": Line []",
            r#"relays[0]: Relay ["Option<u32>"]"#,
            r#"relays[1]: Relay ["Option<u32>"]"#,
            r#"recorder: Recorder ["usize"]"#
        ]
    );
}

coupled! {
    struct Ward { door: Relay, doctors: Vec<Relay> }
    couplings {
        door.leave(id) -> doctors[0].enter if id < u32::MAX && id != 1_000_000_001
            && id != 1_000_000_002 && id != 1_000_000_003 && id != 1_000_000_004;
    }
}

fn ward() -> Simulation<Ward> {
    Simulation::new(Ward { door: relay(1), doctors: vec![relay(1)] })
}

#[test]
fn the_nearest_path_is_found_by_its_names() {
    let mut tracer = Tracer::new(|_| Ok(())).path("doctor".parse().unwrap());
    let error = ward().watched(&mut tracer).run_until(secs(1)).unwrap_err().to_string();
    assert!(error.ends_with("the nearest is `doctors[*]`"), "{error}");
}

#[test]
fn a_guard_is_described_on_one_line_with_its_paths_whole() {
    let text = ward().part().description().couplings[0].text;
    assert!(text.contains(" if id < u32::MAX && ") && !text.contains('\n'), "{text}");
}

/// Acknowledges at once, and rests after 30.
#[atomic(ports = Pipe)]
#[derive(Debug)]
struct Prompt;

#[atomic]
impl Atomic for Prompt {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        cx.send(PipeOutput::Leave(0));
        Next::After(secs(30))
    }
}

#[test]
fn a_trace_shows_the_internal_event_behind_a_message_that_is_about_to_be_sent() {
    let text = TestBench::new(Prompt).input(secs(4), PipeInput::Enter(0)).run_until(secs(4));
    assert!(text.contains("external  Prompt, next 4, internal 34\n"), "{text}");
}

#[test]
fn the_test_bench_runs_under_its_settings() {
    let bench = TestBench::new(relay(0)).settings(Settings::default().max_steps_per_date(1));
    let trace = bench.input(secs(1), PipeInput::Enter(7)).run_until(secs(2));
    assert!(trace.contains("has not ended after 1 steps"), "{trace}");
}
