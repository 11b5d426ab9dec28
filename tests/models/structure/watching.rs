use devs::view::{View, Views};

use super::Order::{Add, Remove, Tell};
use super::*;
use crate::{modes, trace};

const SCRIPT: [(u64, &[Order]); 5] = [
    (1, &[Add(QUIET), Add(QUIET)]),
    (2, &[Tell(1, 0)]),
    (3, &[Remove(0)]),
    (4, &[Add(QUIET), Remove(1), Remove(2), Add(QUIET)]),
    (5, &[Tell(3, 0)]),
];

fn samples(view: View, mode: Settings) -> Vec<String> {
    let mut rows = Vec::new();
    let mut views = Views::new([view], |sample| {
        rows.push(
            format!("{} {}={}", sample.date, sample.path, sample.value)
                .replace("members", "")
                .replace(".heard", ""),
        );
        Ok(())
    });
    Simulation::with(club(&[], &SCRIPT), mode)
        .watched(&mut views)
        .run_until(Time::secs(6))
        .unwrap();
    rows
}

#[test]
fn a_view_follows_members_as_they_come_and_go() {
    for mode in modes() {
        let all = View::new("members[*].heard").unwrap();
        let changes = ["1 [0]=0", "1 [1]=0", "2 [1]=1", "3 [0]=", "4 [1]=", "4 [3]=0", "5 [3]=1"];
        assert_eq!(samples(all.clone(), mode.clone()), changes);
        let timed = ["2 [0]=0", "2 [1]=1", "4 [3]=0", "4 [0]=", "4 [1]=", "6 [3]=1"];
        assert_eq!(samples(all.every(Time::secs(2)), mode.clone()), timed);
        assert_eq!(samples(View::new("members[3].heard").unwrap(), mode), ["4 [3]=0", "5 [3]=1"]);
    }
}

#[test]
fn a_misspelt_view_of_members_not_yet_born_is_refused() {
    let sim = Simulation::new(club(&[], &[]));
    let error = View::new("members[*].herd").unwrap().check(sim.part()).unwrap_err();
    assert!(error.to_string().contains("members[*].heard"), "{error}");
}

#[test]
fn a_trace_shows_each_birth_and_death_under_the_members_own_index() {
    for mode in modes() {
        let lines = trace(Simulation::with(club(&[], &SCRIPT), mode), Time::NEVER);
        let starts =
            lines.iter().map(|line| line.split([' ', '(']).take(3).collect::<Vec<_>>().join(" "));
        let seen: Vec<_> = starts
            .filter(|line| line.contains("members"))
            .map(|line| line.replace("members", ""))
            .collect();
        let expected = "1 [0] Added, 1 [1] Added, 2 [1] Input, 2 [1] Transition, 3 [0] Removed, 4 [2] Added, \
                        4 [1] Removed, 4 [2] Removed, 4 [3] Added, 5 [3] Input, 5 [3] Transition";
        assert_eq!(seen.join(", "), expected);
    }
}

#[test]
fn a_member_that_fails_at_birth_is_named() {
    let script: [(u64, &[Order]); 1] = [(9, &[Remove(0), Add(Time::MAX), Add(QUIET)])];
    let error = Simulation::new(club(&[QUIET], &script)).run_until(Time::NEVER).unwrap_err();
    assert!(error.to_string().contains("members[1]"), "{error}");
}
