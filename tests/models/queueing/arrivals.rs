use devs::models::queueing::*;
use devs::prelude::*;

use super::mean;
use crate::{assert_near, modes};

fn jobs(arrivals: Arrivals, end: Time) -> Vec<Job> {
    let outputs = Simulation::new(arrivals).run_until(end).unwrap();
    outputs.into_iter().map(|(_, ArrivalsOutput::Job(job))| job).collect()
}

fn rows<T>(rows: impl IntoIterator<Item = (u64, T)>) -> impl Iterator<Item = (Time, T)> {
    rows.into_iter().map(|(start, value)| (Time::secs(start), value))
}

#[test]
fn each_row_has_poisson_counts_and_its_own_shares() {
    let period = Time::secs(10);
    let rates = Timetable::repeating(period, rows([(6, 0.5), (1, 2.0), (4, 0.0)])).unwrap();
    let shares = rows([(0, vec![1.0, 0.0, 3.0]), (5, vec![0.0, 1.0])]);
    let shares = Timetable::repeating(period, shares).unwrap();
    let jobs = jobs(Arrivals::poisson(rates).unwrap().shares(shares).unwrap(), period * 2000);
    let mut counts = vec![[0.0; 10]; 2000];
    for job in &jobs {
        let second = job.created.as_secs_f64() as usize;
        counts[second / 10][second % 10] += 1.0;
        assert_eq!(job.class == 1, second % 10 >= 5);
    }
    for (second, rate) in [0.5, 2.0, 2.0, 2.0, 0.0, 0.0, 0.5, 0.5, 0.5, 0.5].into_iter().enumerate()
    {
        let counts = || counts.iter().map(|day| day[second]);
        assert_near(mean(counts()), rate, 0.08 * f64::sqrt(rate));
        assert_near(mean(counts().map(|count| (count - rate).powi(2))), rate, 0.15 * rate);
    }
    let early = jobs.iter().filter(|job| job.class != 1);
    assert_near(mean(early.map(|job| f64::from(job.class == 0))), 0.25, 0.012);
}

#[test]
fn a_gap_may_span_a_billion_periods() {
    let rates = Timetable::repeating(Time::micros(2), [(Time::ZERO, 0.0), (Time::micros(1), 1e-3)]);
    let jobs = jobs(Arrivals::poisson(rates.unwrap()).unwrap().limit(2000), Time::NEVER);
    assert!(jobs.iter().all(|job| job.created % Time::micros(2) >= Time::micros(1)));
    assert_near(jobs[1999].created.as_secs_f64() / 2000.0, 2000.0, 140.0);
}

#[test]
fn a_table_that_does_not_repeat_starts_from_zero_and_keeps_its_last_rate() {
    let rates = Timetable::new(rows([(5, 100.0), (7, 0.0)])).unwrap();
    let jobs = jobs(Arrivals::poisson(rates).unwrap(), Time::NEVER);
    assert!(jobs.iter().all(|job| (Time::secs(5)..Time::secs(7)).contains(&job.created)));
    assert_near(jobs.len() as f64, 200.0, 45.0);
}

#[test]
fn a_trace_keeps_its_dates_and_the_order_within_each() {
    for mode in modes() {
        let trace = ArrivalTrace::new(rows([(5, 'c'), (0, 'a'), (5, 'b')]));
        let jobs = Simulation::with(trace, mode).run_until(Time::NEVER).unwrap();
        let jobs = jobs.iter().map(|(date, ArrivalTraceOutput::Job(job))| format!("{job}{date}"));
        assert_eq!(Vec::from_iter(jobs), ["a0", "c5", "b5"]);
    }
}

#[test]
fn tables_that_make_no_sense_are_refused() {
    let ten = Time::secs(10);
    let shift = |start, end| Timetable::shifts(ten, [(Time::secs(start), Time::secs(end), 1)]);
    let steady = || Arrivals::poisson(1.0).unwrap();
    assert_eq!(*shift(0, 10).unwrap().at(Time::secs(19)), 1);
    for (error, cause) in [
        (Timetable::<f64>::new([]).err(), "at least one row"),
        (Timetable::new(rows([(1, 2), (1, 3)])).err(), "two rows start at 1"),
        (Timetable::repeating(ten, rows([(10, 2)])).err(), "not within the period of 10"),
        (Timetable::repeating(Time::ZERO, rows([(0, 2)])).err(), "not within the period of 0"),
        (shift(3, 3).err(), "has no length"),
        (shift(3, 11).err(), "from 3 to 11 is not within"),
        (Arrivals::poisson(f64::NAN).err(), "from 0 on is NaN"),
        (Arrivals::poisson(Timetable::new(rows([(4, -1.0)])).unwrap()).err(), "from 4 on is -1"),
        (steady().shares(vec![0.0]).err(), "one above zero"),
        (steady().shares(vec![1.5, -0.5]).err(), "[1.5, -0.5]"),
    ] {
        assert!(error.as_ref().unwrap().to_string().contains(cause), "{error:?}");
    }
    assert!(serde_json::from_str::<Timetable<f64>>(r#"{"rows": [], "period": 5}"#).is_err());
}
