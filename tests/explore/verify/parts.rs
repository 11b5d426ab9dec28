//! The parts for environments, against the bounds and the means that their parameters give.

use devs::models::environment::*;
use devs::prelude::*;
use devs::verify::Mode;

use super::{MODES, secs, verifier};

#[test]
fn a_source_keeps_its_bounds_in_every_run() {
    for mode in MODES {
        let periodic = Periodic::new((), Time::secs(10), Time::secs(3));
        let report =
            verifier(periodic, mode).time_between("gap", |_| true, |_| true).run().unwrap();
        assert_eq!(report.time_between("gap"), Some(secs(7, 13)));
        let sporadic = Sporadic::new((), Time::secs(4), Time::secs(1));
        let report =
            verifier(sporadic, mode).time_between("gap", |_| true, |_| true).run().unwrap();
        assert_eq!(report.times_between[0].to_string(), "takes [4, ∞): gap");
    }
}

#[test]
fn jitter_does_not_add_up_and_a_sporadic_source_has_its_mean() {
    let periodic = Periodic::new((), Time::secs(10), Time::secs(10)).offset(Time::secs(5));
    let emitted = Simulation::new(periodic).run_until(Time::secs(10_005)).unwrap();
    assert_eq!(emitted.len(), 1000);
    assert!(
        (0..)
            .zip(emitted)
            .all(|(nth, (date, _))| secs(5 + 10 * nth, 15 + 10 * nth).contains(&date))
    );
    let sporadic = Sporadic::new((), Time::secs(4), Time::secs(1));
    let count = Simulation::new(sporadic).run_until(Time::secs(50_000)).unwrap().len();
    assert!(count.abs_diff(10_000) < 80, "{count}");
}

#[test]
fn a_channel_loses_its_share_and_keeps_its_delays_and_its_order() {
    for is_ordered in [true, false] {
        let channel = Channel::new(secs(1, 30)).loss(0.25);
        let mut sim = Simulation::new(if is_ordered { channel } else { channel.unordered() });
        (0..4000).for_each(|nth| sim.inject(Time::secs(nth), ChannelInput::Put(nth)).unwrap());
        let (outputs, mut got) = (sim.run_until(Time::NEVER).unwrap(), Vec::new());
        for (date, output) in &outputs {
            if let ChannelOutput::Got(nth) = output {
                assert!(secs(nth + 1, nth + 30).contains(date));
                got.push(nth);
            }
        }
        assert!(outputs.len() == 4000 && got.len().abs_diff(3000) < 110, "{}", got.len());
        assert_eq!(got.is_sorted(), is_ordered);
    }
}

coupled! {
    struct Flood {
        #[output] lost: (),
        source: Sporadic,
        channel: Channel<()>,
    }
    couplings {
        source.emit -> channel.put;
        channel.lost -> self.lost;
    }
}

#[test]
fn a_full_channel_loses_and_so_has_finitely_many_states() {
    let source = Sporadic::new((), Time::ZERO, Time::secs(1));
    let flood = Flood { source, channel: Channel::new(secs(1, 2)).capacity(2) };
    let report = verifier(flood, Mode::Parallel)
        .always("within", |flood| flood.channel.in_flight() <= 2)
        .possibly("full", |flood| flood.channel.in_flight() == 2)
        .run()
        .unwrap();
    assert_eq!([report.holds("within"), report.holds("full")], [Some(true); 2], "{report}");
}

#[test]
fn a_sensor_reports_each_new_multiple_within_its_latency() {
    let mut sim = Simulation::new(Sensor::new(0.5, secs(1, 3)));
    for (date, value) in [(0, 1.1), (1, 1.2), (2, 1.3), (3, -0.3)] {
        sim.inject(Time::secs(date), SensorInput::Value(value)).unwrap();
    }
    let readings = sim.run_until(Time::secs(9)).unwrap();
    assert_eq!(readings.len(), 3);
    for ((date, SensorOutput::Reading(found)), (sensed, reading)) in
        readings.into_iter().zip([(0, 1.0), (2, 1.5), (3, -0.5)])
    {
        assert!(found == reading && secs(sensed + 1, sensed + 3).contains(&date));
    }
    sim.inject(Time::secs(10), SensorInput::Value(f64::NAN)).unwrap();
    assert!(sim.run_until(Time::NEVER).unwrap_err().to_string().contains("NaN"));

    let report = verifier(Sensor::new(0.5, secs(1, 3)), Mode::Parallel)
        .inputs([(secs(0, 0), SensorInput::Value(1.0)), (secs(1, 4), SensorInput::Value(2.0))])
        .time_between(
            "next",
            |SensorOutput::Reading(it)| *it == 1.0,
            |SensorOutput::Reading(it)| *it == 2.0,
        )
        .run();
    assert_eq!(report.unwrap().time_between("next"), Some(secs(0, 6)));
}
