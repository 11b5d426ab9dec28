//! Summaries of samples that are given by hand, against means worked out by hand.

use devs::Value;
use devs::view::{Sample, Summaries};

use crate::parts::secs;

/// The means at date 10. Every sample claims to be of one series.
fn means(samples: &[(u64, &str, Value)]) -> Vec<String> {
    let mut summaries = Summaries::new();
    for (date, path, value) in samples {
        let mut sample = Sample::new(secs(*date), 0, path, value);
        sample.series = Some(0);
        summaries.record(&sample);
    }
    summaries.at(secs(10)).iter().map(|it| format!("{} {:?}", it.path, it.mean)).collect()
}

#[test]
fn a_series_whose_number_is_used_again_stays_apart() {
    let samples = [(0, "a", 2), (0, "b", 4), (5, "b", 8), (5, "a", 4)];
    let samples = samples.map(|(date, path, number)| (date, path, Value::Int(number)));
    assert_eq!(means(&samples), ["a Some(3.0)", "b Some(6.0)"]);
}

#[test]
fn a_field_counts_only_while_its_struct_is_there() {
    let job = |size| Value::Record(vec![("size".into(), Value::Int(size))]);
    let samples = [(0, "job", job(2)), (1, "job", Value::Empty), (9, "job", job(4))];
    assert_eq!(means(&samples), ["job.size Some(3.0)"]);
    assert_eq!(means(&[(0, "job", Value::Empty)]), ["job None"]);
}

#[test]
fn an_infinite_value_makes_the_mean_infinite() {
    for (first, then) in
        [(f64::INFINITY, -1.0), (f64::INFINITY, f64::INFINITY), (1.0, f64::INFINITY)]
    {
        let samples = [(0, "a", Value::Float(first)), (5, "a", Value::Float(then))];
        assert_eq!(means(&samples), ["a Some(inf)"], "{first} {then}");
    }
}
