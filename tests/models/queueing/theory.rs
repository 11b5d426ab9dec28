//! Closed forms. Each tolerance is some three standard errors of the estimate.

use devs::models::queueing::*;
use devs::prelude::*;

use super::{exponential, mean, secs};
use crate::assert_near;

coupled! {
    struct Open<T: Timing<Job>> { #[output] left: VisitRecord, arrivals: Arrivals, desk: Facility<Job, T> }
    couplings { arrivals.job -> desk.arrive; desk.visit -> self.left; }
}

fn visits<T: Timing<Job>>(arrivals: Arrivals, desk: Facility<Job, T>) -> Vec<VisitRecord> {
    let (mut sim, mut visits) = (Simulation::new(Open { arrivals, desk }), Vec::new());
    while visits.len() < 40_000 {
        let end = sim.now() + Time::secs(500);
        sim.run_until_with(end, |_, OpenOutput::Left(visit)| visits.push(visit)).unwrap();
    }
    visits
}

fn poisson(rate: f64) -> Arrivals {
    Arrivals::poisson(rate).unwrap()
}

fn share(visits: &[VisitRecord], holds: impl Fn(&VisitRecord) -> bool) -> f64 {
    mean(visits.iter().map(|visit| f64::from(holds(visit))))
}

fn stay(visit: &VisitRecord) -> f64 {
    (visit.wait + visit.service + visit.down).as_secs_f64()
}

/// The steady state of a birth-death process, from the ratio of each state's chance to the last's.
fn chances(ratio: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut weights = vec![1.0];
    (1..200).for_each(|n| weights.push(weights[n - 1] * ratio(n as f64)));
    let sum: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / sum).collect()
}

fn expectation(chances: &[f64], of: impl Fn(f64) -> f64) -> f64 {
    (0..).zip(chances).map(|(n, chance)| chance * of(f64::from(n))).sum()
}

#[test]
fn with_no_line_the_loss_is_erlang_b_whatever_the_distribution() {
    let service = RandomTime::lognormal(secs(1.0), secs(1.5));
    let visits = visits(poisson(2.0), Facility::new(3, service).capacity(0));
    assert_near(share(&visits, |visit| visit.outcome == VisitOutcome::Rejected), 4.0 / 19.0, 0.009);
}

#[test]
fn the_waits_are_erlang_c() {
    let visits = visits(poisson(2.0), Facility::new(3, exponential(1.0)));
    assert_near(share(&visits, |visit| visit.wait > Time::ZERO), 4.0 / 9.0, 0.02);
    assert_near(share(&visits, |visit| visit.wait > secs(1.0)), 4.0 / 9.0 / 1_f64.exp(), 0.02);
}

#[test]
fn with_impatient_jobs_they_are_erlang_a() {
    let visits =
        visits(poisson(4.0), Facility::new(3, exponential(1.0)).patience(exponential(2.0)));
    let chances = chances(|n| 4.0 / (n.min(3.0) + (n - 3.0).max(0.0) / 2.0));
    let wait = expectation(&chances, |n| (n - 3.0).max(0.0)) / 4.0;
    assert_near(mean(visits.iter().map(|visit| visit.wait.as_secs_f64())), wait, 0.03);
    assert_near(share(&visits, |visit| visit.outcome == VisitOutcome::Reneged), wait / 2.0, 0.012);
}

#[test]
fn baulking_thins_the_arrivals_of_each_state() {
    let visits = visits(poisson(1.5), Facility::new(1, exponential(1.0)).baulking([0.2, 0.6]));
    let baulks = |inside: f64| [0.0, 0.2, 0.6][(inside as usize).min(2)];
    let expected = expectation(&chances(|n| 1.5 * (1.0 - baulks(n - 1.0))), baulks);
    assert_near(share(&visits, |visit| visit.outcome == VisitOutcome::Baulked), expected, 0.01);
}

#[test]
fn priorities_follow_cobham_with_and_without_preemption() {
    // Each class has the load 0.3, and their mean residual work is 0.15 and 0.45.
    let stays = |discipline| {
        let service = ByClass(vec![secs(1.0).into(), exponential(1.5)]);
        let arrivals = poisson(0.5).shares(vec![0.3, 0.2]).unwrap();
        let visits = visits(arrivals, Facility::new(1, service).discipline(discipline));
        [0, 1].map(|class| mean(visits.iter().filter(|it| it.job.class == class).map(stay)))
    };
    let [urgent, routine] = stays(Discipline::Priority);
    assert_near(urgent, 1.0 + 0.6 / 0.7, 0.06);
    assert_near(routine, 1.5 + 0.6 / (0.7 * 0.4), 0.25);
    let [urgent, routine] = stays(Discipline::Preemptive(OnInterrupt::Resume));
    assert_near(urgent, 1.0 + 0.15 / 0.7, 0.015);
    assert_near(routine, 1.5 / 0.7 + 0.6 / (0.7 * 0.4), 0.28);
}

#[test]
fn a_server_that_breaks_down_follows_avi_itzhak_and_naor() {
    let (rate, fails, repair) = (0.4, 0.25, 1.0);
    let desk = Facility::new(1, exponential(1.0));
    let desk = desk.failures(exponential(1.0 / fails), exponential(repair), OnInterrupt::Resume);
    let visits = visits(poisson(rate), desk);
    let up = 1.0 / (1.0 + fails * repair);
    assert_near(
        mean(visits.iter().map(stay)),
        (1.0 + up * (1.0 - up) * repair) / (up - rate),
        0.15,
    );
    assert_near(mean(visits.iter().map(|visit| visit.down.as_secs_f64())), fails * repair, 0.012);
}

#[test]
fn a_restarted_job_takes_as_long_as_waiting_for_a_gap_between_failures() {
    let desk = Facility::new(1, secs(1.0));
    let desk = desk.failures(exponential(2.0), Time::ZERO, OnInterrupt::Restart);
    let service = visits(poisson(0.5), desk).into_iter().map(|visit| visit.service.as_secs_f64());
    assert_near(mean(service), 2.0 * 0.5_f64.exp_m1(), 0.008);
}

coupled! {
    struct Workshop { #[output] repaired: Time, machines: Arrivals, running: Facility, repairers: Facility }
    couplings {
        machines.job -> running.arrive;
        running.depart -> repairers.arrive;
        repairers.depart -> running.arrive;
        repairers.visit(visit) -> self.repaired(visit.wait + visit.service);
    }
}

#[test]
fn six_machines_and_two_repairers_follow_the_finite_source_model() {
    let mut sim = Simulation::new(Workshop {
        machines: Arrivals::new(Time::ZERO).limit(6),
        running: Facility::unlimited(exponential(4.0)),
        repairers: Facility::new(2, exponential(1.0)),
    });
    let repairs = sim.run_until(Time::secs(20_000)).unwrap();
    let down = expectation(&chances(|n| (7.0 - n).max(0.0) / 4.0 / n.min(2.0)), |n| n);
    let rate = (6.0 - down) / 4.0;
    assert_near(repairs.len() as f64 / 20_000.0, rate, 0.02);
    let times = repairs.iter().map(|(_, WorkshopOutput::Repaired(time))| time.as_secs_f64());
    assert_near(mean(times), down / rate, 0.035);
}

coupled! {
    /// The first machine never lacks a job.
    struct FlowLine { #[output] done: (), first: Arrivals, machines: [Facility; 2] }
    couplings {
        first.job -> machines[0].arrive;
        machines[0].visit(visit) -> machines[0].arrive(visit.job);
        machines[0].depart -> machines[1].offer;
        machines[1].accept -> machines[0].release;
        machines[1].depart -> self.done(());
    }
}

#[test]
fn two_machines_with_a_buffer_have_hunts_throughput() {
    for (buffer, expected) in [(0, 2.0 / 3.0), (2, 4.0 / 5.0)] {
        let machine = || Facility::new(1, exponential(1.0));
        let machines = [machine().blocking(), machine().capacity(buffer)];
        let mut sim =
            Simulation::new(FlowLine { first: Arrivals::new(Time::ZERO).limit(1), machines });
        let done = sim.run_until(Time::secs(15_000)).unwrap().len();
        assert_near(done as f64 / 15_000.0, expected, 0.016);
    }
}
