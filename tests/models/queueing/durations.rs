use devs::models::queueing::*;
use devs::prelude::*;

use super::mean;
use crate::assert_near;

/// Rings after each draw.
#[atomic]
#[derive(Debug)]
struct Bell {
    #[output]
    rang: Time,
    #[timer]
    due: (),
    gaps: RandomTime,
}

#[atomic]
impl Atomic for Bell {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer(self.gaps.sample(cx.rng()), BellTimer::Due);
        Time::NEVER
    }

    fn timer(&mut self, _: BellTimer, cx: &mut Cx<Self>) -> Next {
        cx.send(BellOutput::Rang(cx.elapsed().exact()));
        cx.set_timer(self.gaps.sample(cx.rng()), BellTimer::Due);
        Next::Keep
    }
}

#[test]
fn each_distribution_has_its_mean_its_deviation_and_its_shape() {
    // With the chance of at most 2.
    for (text, expected, deviation, up_to_2) in [
        ("2.5", 2.5, 0.0, 0.0),
        ("exponential(4)", 4.0, 4.0, 1.0 - (-0.5_f64).exp()),
        ("erlang(2, 4)", 4.0, 8_f64.sqrt(), 1.0 - 2.0 / 1_f64.exp()),
        ("erlang(9, 3)", 3.0, 1.0, 0.152_76),
        ("uniform(1, 5)", 3.0, (16.0_f64 / 12.0).sqrt(), 0.25),
        ("triangular(1, 3, 8)", 4.0, (39.0_f64 / 18.0).sqrt(), 1.0 / 14.0),
        ("triangular(3, 3, 3)", 3.0, 0.0, 0.0),
        ("lognormal(4, 2)", 4.0, 2.0, 0.109_1),
        ("empirical(1, 1, 4, 6)", 3.0, 4.5_f64.sqrt(), 0.5),
    ] {
        let gaps: RandomTime = text.parse().unwrap();
        assert_eq!((gaps.to_string().as_str(), gaps.mean().as_secs_f64()), (text, expected));
        let end = gaps.mean() * 12_000;
        let rings = Simulation::new(Bell { gaps }).run_until(end).unwrap();
        let draws = || rings.iter().map(|(_, BellOutput::Rang(gap))| gap.as_secs_f64());
        assert_near(mean(draws()), expected, 0.03 * deviation);
        let found = mean(draws().map(|gap| (gap - expected).powi(2))).sqrt();
        assert_near(found, deviation, 0.04 * deviation);
        assert_near(mean(draws().map(|gap| f64::from(gap <= 2.0))), up_to_2, 0.014);
    }
}

#[test]
fn a_duration_is_read_from_text_or_a_number_and_stored_exactly() {
    let read = |json| serde_json::from_str::<RandomTime>(json).unwrap();
    assert_eq!(read("3"), Time::secs(3).into());
    assert_eq!(read("0.1"), Time::millis(100).into());
    assert_eq!(read("\" Erlang ( 2,1e2 ) \""), RandomTime::erlang(2, Time::secs(100)));
    assert_eq!([read("\"never\""), read("\"exponential(inf)\"")], [RandomTime::NEVER; 2]);
    let wide = RandomTime::uniform(Time::TICK, Time::MAX);
    assert_eq!(postcard::from_bytes(&postcard::to_stdvec(&wide).unwrap()), Ok(wide));
}

#[test]
fn a_duration_that_makes_no_sense_is_refused_with_its_form() {
    for (text, cause) in [
        ("", "write a time, or one of constant(time), exponential(mean)"),
        ("normal(1, 2)", "lognormal(mean, deviation)"),
        ("exponential(1,5)", "write exponential(mean)"),
        ("exponential(1", "write exponential(mean)"),
        ("exponential(-1)", "-1"),
        ("empirical()", "write empirical(time, ..)"),
        ("erlang(2.5, 1)", "a whole number"),
        ("erlang(0, 1)", "at least one phase"),
        ("uniform(2, 1)", "the least first"),
        ("uniform(2, never)", "finite times"),
        ("triangular(1, 5, 3)", "least, mode, most"),
        ("lognormal(0, 1)", "a mean above zero"),
    ] {
        let error = text.parse::<RandomTime>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_time_scales_by_a_fraction_and_divides_into_another() {
    assert_eq!(Time::from_ticks(10).mul_f64(0.26), Time::from_ticks(3));
    assert_eq!([Time::MAX.mul_f64(1.0), Time::MAX.mul_f64(1.5)], [Time::MAX, Time::NEVER]);
    assert_eq!(Time::NEVER.mul_f64(1e-30), Time::NEVER);
    for (time, factor) in [(Time::TICK, -1.0), (Time::TICK, f64::NAN), (Time::NEVER, 0.0)] {
        assert!(std::panic::catch_unwind(|| time.mul_f64(factor)).is_err());
    }
    assert_eq!([Time::TICK.ratio(Time::from_ticks(4)), Time::MAX.ratio(Time::NEVER)], [0.25, 0.0]);
}
