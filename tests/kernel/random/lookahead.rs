//! Lookahead and stops on ranks.

use devs::Error;
use devs::prelude::*;

use super::ranks::on_ranks;
use crate::parts::{Pipe, PipeInput, PipeOutput, Relay, relay, secs};

coupled! {
    #[ports(Pipe)]
    struct Circle { relays: Many<Relay> }
    couplings {
        self.enter(n) -> relays[n as usize].enter;
        relays[i].leave(n) -> relays[(i + 1) % relays.len()].enter(n + 1);
        relays[0].leave -> self.leave;
    }
}

type Laps = Vec<(Time, PipeOutput)>;

/// Eight tokens, five relays apart, that move each second at different dates.
fn circle(size: usize, lookahead: Time) -> (Vec<Result<Laps, Error>>, usize) {
    on_ranks(
        size,
        || Circle { relays: Many::from_fn(40, |_| relay(1)).lookahead(lookahead) },
        |sim| {
            (0..8).try_for_each(|token| {
                sim.inject(Time::millis(100 * token), PipeInput::Enter(5 * token as u32))
            })?;
            sim.run_until(secs(100))
        },
    )
}

#[test]
fn lookahead_saves_meetings_and_changes_nothing() {
    let expected = circle(1, Time::ZERO).0.remove(0).unwrap();
    let ((_, in_step), (results, ahead)) = (circle(3, Time::ZERO), circle(3, secs(1)));
    assert!(expected.len() > 15 && results.into_iter().all(|result| result.unwrap() == expected));
    assert!(ahead * 6 < in_step, "{ahead} meetings against {in_step}");
}

#[test]
fn a_broken_lookahead_is_an_error_on_every_rank() {
    let errors: Vec<_> =
        circle(3, secs(2)).0.into_iter().map(|result| result.unwrap_err().to_string()).collect();
    assert!(
        errors.iter().any(|error| error.contains("the lookahead of `relays` is broken")),
        "{errors:?}"
    );
}

#[choice]
enum Round {
    Circle(Circle),
}

coupled! {
    struct Wrapped { inner: Option<Box<Round>> }
    couplings {}
}

#[test]
fn a_collection_is_shared_out_through_an_option_a_box_and_a_choice() {
    let circle = || Round::Circle(Circle { relays: Many::from_fn(6, |_| relay(1)) });
    let atomics = |sim: &mut Simulation<Wrapped>| {
        let mut count = 0;
        sim.part().walk(|_, part| count += usize::from(part.state().is_some()));
        count
    };
    assert_eq!(on_ranks(2, || Wrapped { inner: Some(Box::new(circle())) }, atomics).0, [3, 3]);
}

/// Each second, sends how many inputs it has had, in `burst` steps. It stops the run at `last`.
#[atomic(ports = Pipe)]
#[derive(Clone, Debug)]
struct Crier {
    burst: u32,
    last: Time,
    steps: u32,
    heard: u32,
}

#[atomic]
impl Atomic for Crier {
    fn start(&mut self) -> Time {
        secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PipeOutput::Leave(self.heard));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        if cx.now() == self.last {
            cx.stop();
        }
        self.steps += 1;
        if self.steps.is_multiple_of(self.burst) { secs(1) } else { Time::ZERO }
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.heard += bag.len() as u32;
        Next::Keep
    }
}

coupled! {
    #[ports(Pipe)]
    struct Square { criers: Many<Crier> }
    couplings { self.enter -> criers[1].enter; criers[*].leave -> self.leave; }
}

/// Two criers, of which the second is the louder and may stop the run.
fn square(last: Time, lookahead: Time) -> Square {
    let crier = move |index| {
        let (burst, last) = [(2, Time::NEVER), (3, last)][index];
        Crier { burst, last, steps: 0, heard: 0 }
    };
    Square { criers: Many::from_fn(2, crier).lookahead(lookahead) }
}

#[test]
fn a_member_on_one_rank_stops_them_all() {
    let end = |sim: &mut Simulation<Square>| (sim.run_until(secs(9)).unwrap().len(), sim.now());
    assert_eq!(on_ranks(2, || square(secs(2), Time::ZERO), end).0, [(10, secs(2)); 2]);
}

#[test]
fn several_steps_at_one_date_are_foreseen() {
    let count = |sim: &mut Simulation<Square>| sim.run_until(secs(9)).unwrap().len();
    assert_eq!(on_ranks(2, || square(Time::NEVER, secs(4)), count).0, [45; 2]);
}

#[test]
fn an_input_that_changes_only_an_output_breaks_the_lookahead() {
    let run = |sim: &mut Simulation<Square>| {
        sim.inject(Time::millis(1500), PipeInput::Enter(0)).unwrap();
        sim.run_until(secs(3))
    };
    let error = on_ranks(2, || square(Time::NEVER, secs(4)), run).0.remove(1).unwrap_err();
    assert!(error.to_string().contains("the lookahead of `criers` is broken"), "{error}");
}

#[test]
fn a_stop_within_a_span_of_lookahead_is_not_passed_over() {
    let run = |sim: &mut Simulation<Square>| sim.run_until(secs(9));
    let error = on_ranks(2, || square(secs(2), secs(4)), run).0.remove(1).unwrap_err();
    assert!(error.to_string().contains("the lookahead of `criers` is broken"), "{error}");
}
