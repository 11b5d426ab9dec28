use devs::Time;
use devs::rand::{RngExt, SeedableRng, rngs::SmallRng};

fn parse(text: &str) -> Result<u64, String> {
    text.parse().map(Time::ticks).map_err(|error| error.to_string())
}

#[test]
fn units_are_exact() {
    assert_eq!(Time::hours(1), Time::mins(60));
    assert_eq!(Time::mins(1), Time::secs(60));
    assert_eq!(Time::secs(1), Time::millis(1000));
    assert_eq!(Time::millis(1), Time::micros(1000));
    assert_eq!(Time::micros(1), Time::from_ticks(1000));
    assert_eq!([Time::from_secs_f64(0.1); 10].iter().sum::<Time>(), Time::secs(1));
    assert_eq!(Time::default(), Time::ZERO);
}

#[test]
fn display_is_the_exact_decimal() {
    let shown =
        [Time::millis(1500), Time::secs(30), Time::ZERO, Time::TICK, Time::MAX, Time::NEVER]
            .map(|time| time.to_string());
    assert_eq!(shown, ["1.5", "30", "0", "0.000000001", "18446744073.709551614", "never"]);
    let time = Time::millis(9995);
    assert_eq!(
        format!("{time:.2}|{time:.0}|{time:>7}|{time:<7}|{time:.10}"),
        "10.00|10|  9.995|9.995  |9.9950000000"
    );
}

#[test]
fn text_comes_back_as_the_same_time() {
    let mut rng = SmallRng::seed_from_u64(1);
    for _ in 0..10_000 {
        let ticks = rng.random::<u64>() >> rng.random_range(0..64);
        assert_eq!(parse(&Time::from_ticks(ticks).to_string()), Ok(ticks));
    }
}

#[test]
fn parsing_takes_the_nearest_tick() {
    for (text, ticks) in [
        ("1e3", 1_000_000_000_000),
        (" +.5 ", 500_000_000),
        ("2.", 2_000_000_000),
        ("15E-10", 2),
        ("0.30000000000000004", 300_000_000),
        ("0.0000000004", 0),
        ("1e-99999999999", 0),
        ("0e99999999999", 0),
        ("-0", 0),
        ("Inf", u64::MAX),
    ] {
        assert_eq!(parse(text), Ok(ticks), "{text}");
    }
}

#[test]
fn bad_text_is_refused_with_its_cause() {
    assert_eq!(parse("-1.5").unwrap_err(), "the time -1.5 is negative");
    for text in ["18446744073.709551615", "1e11", "1e99999999999"] {
        assert!(parse(text).unwrap_err().contains("beyond the last date"), "{text}");
    }
    for text in ["", ".", "1,5", "1e", "e3", "NaN", "1.2.3", "--1", "1e+-2"] {
        assert!(parse(text).unwrap_err().contains("is not a time"), "{text}");
    }
}

#[test]
fn floats_round_to_the_nearest_tick_or_up() {
    assert_eq!(Time::from_secs_f64(1.4e-9).ticks(), 1);
    assert_eq!(Time::from_secs_f64(1.6e-9).ticks(), 2);
    assert_eq!(Time::from_secs_f64(1e10 + 0.25), Time::secs(10_000_000_000) + Time::millis(250));
    assert_eq!(Time::from_secs_f64(f64::INFINITY), Time::NEVER);
    assert_eq!(Time::at_least_secs_f64(1.4e-9).ticks(), 2);
    assert_eq!(Time::at_least_secs_f64(1e-300).ticks(), 1);
    assert_eq!(Time::at_least_secs_f64(1.1), Time::millis(1100));
    assert_eq!(Time::at_least_secs_f64(1e30), Time::NEVER);
    assert_eq!((Time::secs(10_000_000_000) + Time::millis(250)).as_secs_f64(), 1e10 + 0.25);
    assert_eq!(Time::NEVER.as_secs_f64(), f64::INFINITY);
}

#[test]
fn never_absorbs_finite_times() {
    let one = Time::secs(1);
    assert_eq!(
        [Time::NEVER + one, one + Time::NEVER, Time::NEVER - one, Time::NEVER * 2, Time::NEVER / 2],
        [Time::NEVER; 5]
    );
    assert_eq!(
        (one * 7 / 2 % one, 3 * one, one.saturating_sub(Time::NEVER)),
        (Time::millis(500), Time::secs(3), Time::ZERO)
    );
}

#[test]
fn nothing_wraps_or_clamps() {
    let one = Time::secs(1);
    let refusals = [
        (Time::try_from_secs_f64(-0.5), "-0.5 is negative"),
        (Time::try_from_secs_f64(f64::NAN), "NaN is not a number"),
        (Time::try_from_secs_f64(1e11), "100000000000.0 is beyond"),
        (Time::try_at_least_secs_f64(f64::NAN), "NaN is not a number"),
        (Time::ZERO.checked_sub(one), "0 - 1 is negative"),
        (Time::NEVER.checked_sub(Time::NEVER), "never - never is not a number"),
        (Time::MAX.checked_add(Time::TICK), "+ 0.000000001 is beyond"),
        (one.checked_mul(u64::MAX), "is beyond"),
        (Time::NEVER.checked_mul(0), "never * 0 is not a number"),
        (one.checked_div(0), "1 / 0 is not a number"),
        (Time::NEVER.checked_rem(one), "never % 1 is not a number"),
    ];
    for (result, cause) in refusals {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[should_panic(expected = "the time 99999999 hours is beyond the last date")]
fn a_const_constructor_panics_with_the_value() {
    let _ = Time::hours(99_999_999);
}

#[test]
fn less_than_a_tick_rounds_to_the_nearest() {
    let ticks = |text: &str| text.parse::<Time>().unwrap().ticks();
    assert_eq!(["4e-10", "5e-10", "9e-11", "9e-30"].map(ticks), [0, 1, 0, 0]);
}

#[test]
fn a_product_that_is_refused_says_why() {
    let refusal = |factor: f64| {
        let panic = std::panic::catch_unwind(|| Time::secs(1).mul_f64(factor)).unwrap_err();
        panic.downcast::<String>().unwrap().contains("negative")
    };
    assert_eq!([refusal(-1.0), refusal(f64::NAN)], [true, false]);
}
