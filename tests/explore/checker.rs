//! `pieces`, on transitions that are written in many ways.

use devs::explore::{Pieces, pieces};
use devs::prelude::*;

type Rule = fn(&mut u64, &mut Cx<Subject>) -> Next;

/// Its internal event is at 10, and its external transition is `rule`.
#[atomic]
#[derive(Clone, Debug)]
struct Subject {
    #[input]
    poke: (),
    #[output]
    say: bool,
    #[timer]
    alarm: bool,
    rule: Rule,
    state: u64,
}

#[atomic(uses(elapsed, rng, send, timers))]
impl Atomic for Subject {
    fn start(&mut self) -> Time {
        Time::secs(10)
    }

    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        (self.rule)(&mut self.state, cx)
    }

    fn timer(&mut self, _: SubjectTimer) -> Next {
        Next::Keep
    }
}

fn check(rule: Rule) -> Result<Pieces<<Subject as Model>::State>, devs::Error> {
    pieces(Subject { rule, state: 0 }, &[SubjectInput::Poke], Time::ZERO..=Time::secs(60))
}

/// Where the pieces start, and whether that is exact.
fn starts(rule: Rule) -> (Vec<String>, bool) {
    let Pieces::Constant { pieces, exact } = check(rule).unwrap() else { panic!("it varies") };
    assert_eq!(*pieces.last().unwrap().elapsed.end() + Time::TICK, Time::secs(10));
    (pieces.iter().map(|piece| piece.elapsed.start().to_string()).collect(), exact)
}

#[test]
fn comparisons_give_exact_boundaries_even_around_one_tick() {
    let (starts, exact) = starts(|state, cx| {
        *state =
            u64::from(cx.elapsed() == Time::secs(3)) + 2 * u64::from(cx.elapsed() >= Time::secs(7));
        Next::Keep
    });
    assert_eq!(starts, ["0", "3", "3.000000001", "7"]);
    assert!(exact);
}

#[test]
fn a_comparison_that_changes_nothing_is_no_boundary() {
    let found = starts(|state, cx| {
        *state = u64::from(cx.elapsed() < Time::secs(3) || cx.elapsed() < Time::secs(5));
        Next::After(Time::secs(1))
    });
    assert_eq!(found.0, ["0", "5"]);
}

#[test]
fn a_kept_event_differs_from_a_new_one_that_happens_to_fall_with_it() {
    let found =
        starts(
            |_, cx| if cx.elapsed() < Time::secs(4) { Next::Keep } else { Time::secs(6).into() },
        );
    assert_eq!(found.0, ["0", "4"]);
}

#[test]
fn what_is_sent_and_which_timer_is_set_are_part_of_the_result() {
    let found = starts(|_, cx| {
        cx.send(SubjectOutput::Say(cx.elapsed() < Time::secs(2)));
        cx.set_timer(Time::secs(1), SubjectTimer::Alarm(cx.elapsed() < Time::secs(8)));
        Next::Keep
    });
    assert_eq!(found.0, ["0", "2", "8"]);
}

#[test]
fn a_transition_that_reads_the_clock_is_probed_and_the_result_says_so() {
    let rule: Rule = |state, cx| {
        *state = cx.elapsed().exact().ticks() / Time::millis(3300).ticks();
        Next::Keep
    };
    assert_eq!(starts(rule), (["0", "3.3", "6.6", "9.9"].map(String::from).to_vec(), false));
    assert!(check(rule).unwrap().to_string().starts_with("piecewise constant as far as probing"));
}

#[test]
fn a_transition_that_varies_only_late_or_in_small_steps_gets_a_witness() {
    let late: Rule = |state, cx| {
        *state = cx.now().saturating_sub(Time::secs(9)).ticks();
        Next::Keep
    };
    let coarse: Rule = |state, cx| {
        *state = cx.remaining().ticks() / 4;
        Next::Keep
    };
    for rule in [late, coarse] {
        let Pieces::Varies(pair) = check(rule).unwrap() else { panic!("it is constant") };
        assert_eq!(*pair[0].elapsed.end() + Time::TICK, *pair[1].elapsed.start());
        assert_ne!(pair[0].state.state, pair[1].state.state);
    }
}

#[test]
fn a_transition_that_fails_is_an_error_with_its_elapsed_time() {
    let error = check(|_, cx| {
        if cx.elapsed() >= Time::secs(2) {
            cx.fail("too late");
        }
        Next::Keep
    });
    assert_eq!(error.unwrap_err().to_string(), "`Subject` failed at date 2: too late");
}

#[test]
fn probing_finds_a_piece_that_is_short_and_early_or_wide_and_late() {
    let found = starts(|state, cx| {
        let ticks = cx.elapsed().exact().ticks();
        *state =
            u64::from((6..9).contains(&ticks) || (7_000_000_000..7_050_000_000).contains(&ticks));
        Next::Keep
    });
    assert_eq!(found.0, ["0", "0.000000006", "0.000000009", "7", "7.05"]);
}

#[test]
fn each_piece_tells_its_elapsed_times_and_its_next_event() {
    let rule: Rule = |_, cx| match cx.elapsed() {
        elapsed if elapsed < Time::secs(2) => Next::Keep,
        elapsed if elapsed < Time::secs(5) => Next::After(Time::secs(1)),
        _ => Next::After(Time::NEVER),
    };
    let text = check(rule).unwrap().to_string();
    let ends = |line: &str| {
        Some(format!("{}:{}", line.split_once(':')?.0.trim(), line.rsplit_once(',')?.1))
    };
    assert_eq!(
        text.lines().filter_map(ends).collect::<Vec<_>>(),
        [
            "elapsed [0, 2): next event kept",
            "elapsed [2, 5): next event after 1",
            "elapsed [5, 10): passive"
        ]
    );
}

#[atomic]
#[derive(Clone, Debug)]
struct Unplugged {
    #[input]
    poke: (),
}

#[atomic]
impl Atomic for Unplugged {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.fail("no power");
        Time::ZERO
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

#[test]
fn a_model_that_cannot_start_has_an_error_and_no_pieces() {
    let found = pieces(Unplugged {}, &[UnpluggedInput::Poke], Time::ZERO..=Time::secs(1));
    assert!(found.unwrap_err().to_string().ends_with("no power"));
}

#[test]
fn a_transition_may_have_4096_pieces() {
    // A search by halves, for the number of whole milliseconds.
    let rule: Rule = |state, cx| {
        for bit in (0..12).rev().map(|power| 1 << power) {
            *state += if cx.elapsed() >= Time::millis(*state + bit) { bit } else { 0 };
        }
        Next::Keep
    };
    assert_eq!(starts(rule).0.len(), 4096);
}

#[test]
fn two_times_that_differ_are_shown_from_where_the_transition_varies() {
    let rule: Rule = |state, cx| {
        *state = (1..=9).filter(|second| cx.elapsed() >= Time::secs(*second)).count() as u64;
        if *state == 9 {
            *state = cx.now().ticks();
        }
        Next::Keep
    };
    let Pieces::Varies(pair) = check(rule).unwrap() else { panic!("it is constant") };
    assert!(*pair[0].elapsed.start() >= Time::secs(9), "{}", pair[0]);
}

#[test]
fn no_time_beyond_the_range_is_tried() {
    let rule: Rule = |state, cx| {
        assert!(cx.now() <= Time::secs(5));
        *state = u64::from(cx.now() >= Time::secs(2));
        Next::Keep
    };
    let found =
        pieces(Subject { rule, state: 0 }, &[SubjectInput::Poke], Time::ZERO..=Time::secs(5));
    let Pieces::Constant { pieces, .. } = found.unwrap() else { panic!("it varies") };
    assert_eq!(pieces[1].elapsed, Time::secs(2)..=Time::secs(5));
}

coupled! {
    struct Subjects { #[input] poke: (), each: Vec<Subject> }
    couplings { self.poke -> each[*].poke; }
}

#[test]
fn it_matters_which_atomic_has_the_next_event() {
    let rules: [Rule; 2] = [
        |_, cx| Next::After(if cx.elapsed() < Time::secs(3) { Time::secs(1) } else { Time::NEVER }),
        |_, cx| Next::After(if cx.elapsed() < Time::secs(3) { Time::NEVER } else { Time::secs(1) }),
    ];
    let each = rules.map(|rule| Subject { rule, state: 0 }).into();
    let found = pieces(Subjects { each }, &[SubjectsInput::Poke], Time::ZERO..=Time::secs(5));
    let Pieces::Constant { pieces, .. } = found.unwrap() else { panic!("it varies") };
    let starts: Vec<_> = pieces.iter().map(|piece| *piece.elapsed.start()).collect();
    assert_eq!(starts, [Time::ZERO, Time::secs(3)]);
}
