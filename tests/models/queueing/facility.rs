//! Each rule of a facility, on a case that is worked out by hand.

use devs::models::queueing::Discipline::{Lifo, Preemptive, Priority};
use devs::models::queueing::OnInterrupt::{Leave, Restart, Resume};
use devs::models::queueing::*;
use devs::prelude::*;

use super::{Desk, Task, desk, failure};
use crate::modes;

const PATIENT: u64 = 999;

coupled! {
    /// The trace is selected first, so in Classic DEVS an arrival comes before its date's events.
    struct Office {
        #[input] staff: usize,
        #[output] left: VisitRecord<Task>,
        #[output] done: bool,
        trace: ArrivalTrace<Task>,
        desk: Desk,
    }
    couplings {
        self.staff -> desk.set_servers;
        trace.job -> desk.arrive;
        desk.visit -> self.left;
        desk.depart -> self.done(true);
        desk.reject -> self.done(false);
    }
}

/// Each task is `[date, rank, work, patience]`.
fn office(desk: Desk, tasks: &[[u64; 4]]) -> Office {
    let task = |(id, &[date, rank, work, patience]): (u64, &[u64; 4])| {
        let (work, patience) = ([Time::secs(work); 2], Time::secs(patience));
        (Time::secs(date), Task { id, rank, work, patience })
    };
    Office { trace: ArrivalTrace::new((0..).zip(tasks).map(task)), desk }
}

/// How each task's stay ends, in both modes: `outcome date: wait service down`.
#[track_caller]
fn stays(desk: Desk, tasks: &[[u64; 4]]) -> Vec<String> {
    let [parallel, classic] = modes().map(|mode| {
        let mut sim = Simulation::with(office(desk.clone(), tasks), mode);
        let (mut stays, mut done) = (vec![String::new(); tasks.len()], None);
        for (date, output) in sim.run_until(Time::secs(100)).unwrap() {
            match output {
                OfficeOutput::Done(is_done) => assert_eq!(done.take(), Some(is_done)),
                OfficeOutput::Left(VisitRecord { job, outcome, wait, service, down, .. }) => {
                    assert_eq!(done.replace(outcome == VisitOutcome::Served), None);
                    stays[job.id as usize] +=
                        &format!("{outcome:?} {date}: {wait} {service} {down}");
                }
            }
        }
        stays
    });
    assert_eq!(parallel, classic);
    parallel
}

#[test]
fn each_discipline_has_its_order() {
    let tasks = [[0, 9, 5, PATIENT], [1, 2, 1, PATIENT], [2, 1, 1, PATIENT], [3, 2, 1, PATIENT]];
    let ends = |desk| Vec::from_iter(stays(desk, &tasks).iter().map(|stay| stay[7..8].to_owned()));
    assert_eq!(ends(desk(1)), ["5", "6", "7", "8"]);
    assert_eq!(ends(desk(1).discipline(Lifo)), ["5", "8", "7", "6"]);
    assert_eq!(ends(desk(1).discipline(Priority)), ["5", "7", "6", "8"]);
}

#[test]
fn a_job_finds_the_place_that_is_freed_as_it_arrives() {
    let tasks = [[0, 0, 2, 0], [2, 0, 0, 0], [4, 0, 2, 0], [5, 0, 2, 0]];
    assert_eq!(
        stays(desk(1).capacity(0), &tasks),
        ["Served 2: 0 2 0", "Served 2: 0 0 0", "Served 6: 0 2 0", "Rejected 5: 0 0 0"]
    );
}

#[test]
fn of_one_bag_the_most_urgent_gets_the_server() {
    assert_eq!(
        stays(desk(1).capacity(0).discipline(Priority), &[[1, 5, 2, 0], [1, 0, 2, 0]]),
        ["Rejected 1: 0 0 0", "Served 3: 0 2 0"]
    );
}

#[test]
fn patience_runs_out_before_a_server_of_that_date_is_taken() {
    assert_eq!(
        stays(desk(1), &[[0, 0, 5, 0], [1, 0, 1, 4], [2, 0, 9, 4], [3, 0, 1, 0]]),
        ["Served 5: 0 5 0", "Reneged 5: 4 0 0", "Served 14: 3 9 0", "Reneged 3: 0 0 0"]
    );
}

#[test]
fn a_job_baulks_only_if_it_would_wait() {
    assert_eq!(
        stays(desk(1).baulking([0.0, 1.0]), &[[0, 0, 5, 9], [1, 0, 1, 9], [2, 0, 1, 9]]),
        ["Served 5: 0 5 0", "Served 6: 4 1 0", "Baulked 2: 0 0 0"]
    );
    assert_eq!(stays(desk(1).baulking([1.0]), &[[0, 0, 5, 9]]), ["Served 5: 0 5 0"]);
}

#[test]
fn a_full_line_gives_way_only_to_a_more_urgent_job() {
    let tasks = [[0, 9, 9, 50], [1, 5, 1, 50], [2, 5, 1, 50], [3, 5, 1, 50], [4, 1, 1, 50]];
    assert_eq!(
        stays(desk(1).capacity(2).discipline(Priority).displacing(), &tasks)[1..],
        ["Served 11: 9 1 0", "Displaced 4: 2 0 0", "Rejected 3: 0 0 0", "Served 10: 5 1 0"]
    );
    assert!(failure(desk(1).displacing(), []).contains("needs the discipline `Priority`"));
}

#[test]
fn a_preempted_job_resumes_restarts_or_leaves_and_no_longer_reneges() {
    let tasks = [[0, 5, 10, 1], [1, 5, 1, PATIENT], [4, 0, 3, 0]];
    for (rule, first, second) in [
        (Resume, "Served 13: 3 10 0", "Served 14: 12 1 0"),
        (Restart, "Served 17: 3 14 0", "Served 18: 16 1 0"),
        (Leave, "Interrupted 4: 0 4 0", "Served 8: 6 1 0"),
    ] {
        let desk = desk(1).discipline(Preemptive(rule));
        assert_eq!(stays(desk, &tasks), [first, second, "Served 7: 0 3 0"]);
    }
}

fn roster() -> Timetable<usize> {
    Timetable::new([(0, 2), (5, 1), (20, 2)].map(|(start, n)| (Time::secs(start), n))).unwrap()
}

#[test]
fn at_the_end_of_a_shift_a_job_is_finished_unless_a_rule_says_otherwise() {
    let tasks = [[0, 0, 8, PATIENT], [1, 0, 10, PATIENT], [2, 0, 1, PATIENT]];
    for (desk, second, third) in [
        (desk(roster()), "Served 11: 0 10 0", "Served 12: 9 1 0"),
        (desk(roster()).at_shift_end(Resume), "Served 14: 3 10 0", "Served 15: 12 1 0"),
        (desk(roster()).at_shift_end(Restart), "Served 18: 3 14 0", "Served 19: 16 1 0"),
        (desk(roster()).at_shift_end(Leave), "Interrupted 5: 0 4 0", "Served 9: 6 1 0"),
    ] {
        assert_eq!(stays(desk, &tasks), ["Served 8: 0 8 0", second, third]);
    }
}

#[test]
fn a_server_is_present_until_its_job_is_done_and_an_input_holds_until_the_roster_changes() {
    let mut sim = Simulation::new(office(desk(roster()), &[[0, 0, 8, 0], [1, 0, 10, 0]]));
    sim.inject(Time::secs(15), OfficeInput::Staff(7)).unwrap();
    let present = [4, 7, 8, 15, 19, 20].map(|date| {
        sim.run_until(Time::secs(date)).unwrap();
        sim.model().desk.present()
    });
    assert_eq!(present, [2, 2, 1, 7, 7, 2]);
}

#[test]
fn a_job_stays_on_a_failed_server_unless_it_leaves() {
    // The server is down from 10 to 13, and from 23 to 26.
    let tasks = [[6, 0, 7, PATIENT], [7, 0, 1, PATIENT], [24, 0, 1, PATIENT]];
    for (rule, first, second) in [
        (Resume, "Served 16: 0 7 3", "Served 17: 9 1 0"),
        (Restart, "Served 20: 0 11 3", "Served 21: 13 1 0"),
        (Leave, "Interrupted 10: 0 4 0", "Served 14: 6 1 0"),
    ] {
        let desk = desk(1).failures(Time::secs(10), Time::secs(3), rule);
        assert_eq!(stays(desk, &tasks), [first, second, "Served 27: 2 1 0"]);
    }
}

#[test]
fn a_job_under_repair_is_preempted_only_when_it_resumes() {
    let desk =
        desk(1).discipline(Preemptive(Resume)).failures(Time::secs(10), Time::secs(3), Resume);
    assert_eq!(
        stays(desk, &[[6, 5, 7, PATIENT], [11, 0, 2, PATIENT]]),
        ["Served 18: 2 7 3", "Served 15: 2 2 0"]
    );
}

#[test]
fn a_restart_loses_the_work_that_an_earlier_interruption_kept() {
    let desk =
        desk(1).discipline(Preemptive(Resume)).failures(Time::secs(10), Time::secs(3), Restart);
    assert_eq!(stays(desk, &[[4, 5, 7, 0], [6, 0, 1, 0]])[0], "Served 20: 1 12 3");
}

#[test]
fn servers_that_can_fail_must_be_counted() {
    let desk = desk(usize::MAX).failures(Time::secs(1), Time::secs(1), Resume);
    assert!(failure(desk, []).contains("at most 100000 servers"));
}
