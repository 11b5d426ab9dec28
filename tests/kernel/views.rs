use devs::Value;
use devs::inspect::TransitionKind;
use devs::prelude::*;
use devs::view::Summaries;

use crate::parts::*;

fn view(path: &str) -> View {
    View::new(path).unwrap()
}

/// The rows of `views`, with `end` reached in several calls.
fn rows<M: Model>(
    mut sim: Simulation<M>,
    views: impl IntoIterator<Item = View>,
    end: Time,
) -> Vec<String> {
    let mut rows = Vec::new();
    let mut views = Views::new(views, |sample| {
        rows.push(format!("{} {} {}", sample.date, sample.path, sample.value));
        Ok(())
    });
    let mut watched = sim.watched(&mut views);
    watched.run_before(secs(1)).unwrap();
    watched.run_until(secs(2)).unwrap();
    watched.run_until(end).unwrap();
    watched.finish().unwrap();
    drop(views);
    rows
}

fn fed<M: Model<Ports = Pipe>>(model: M, inputs: &[(u64, u32)]) -> Simulation<M> {
    let mut sim = Simulation::new(model);
    inputs
        .iter()
        .for_each(|&(date, value)| sim.inject(secs(date), PipeInput::Enter(value)).unwrap());
    sim
}

#[test]
fn a_timed_view_has_a_row_on_each_exact_date_after_its_events() {
    let rows = rows(
        Simulation::new(ticker(0, secs(1))),
        [view("ticks").every(Time::from_secs_f64(0.1))],
        secs(1000),
    );
    let expected: Vec<_> = (0..=10_000)
        .map(|tenth| format!("{} ticks {}", Time::millis(100 * tenth), tenth / 10))
        .collect();
    assert_eq!(rows, expected);
}

#[test]
fn a_timed_view_does_not_keep_a_run_going() {
    assert_eq!(
        rows(fed(relay(3), &[(1, 7)]), [view("held").every(secs(2))], Time::NEVER),
        ["0 held ", "2 held 7", "4 held "]
    );
}

#[test]
fn on_change_joined_with_finish_writes_the_last_date_once() {
    let run = |end| {
        rows(fed(relay(3), &[(1, 7), (2, 7), (3, 8)]), [view("held").on_change().at_finish()], end)
    };
    assert_eq!(run(secs(6)), ["0 held ", "1 held 7", "3 held 8", "6 held "]);
    assert_eq!(run(secs(5)), ["0 held ", "1 held 7", "3 held 8", "5 held 8"]);
}

#[test]
fn a_passing_state_is_never_sampled() {
    assert_eq!(rows(fed(relay(0), &[(1, 7)]), [view("held")], secs(3)), ["0 held "]);
}

#[test]
fn a_view_can_follow_one_kind_of_transition() {
    let views =
        [view("held").on(TransitionKind::External), view("held").on(TransitionKind::Confluent)];
    assert_eq!(
        rows(fed(relay(2), &[(1, 7), (2, 7), (4, 8)]), views, Time::NEVER),
        ["1 held 7", "2 held 7", "4 held 8"]
    );
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
enum Phase {
    Filling,
}

#[derive(Debug, serde::Serialize)]
struct Reading {
    phase: Phase,
    since: Time,
}

#[derive(Debug)]
struct Opaque;

/// Fills at one litre a second, and starts again at each input.
#[atomic(ports = Pipe)]
#[derive(Debug)]
struct Basin;

#[atomic]
impl Atomic for Basin {
    fn output(&self, _: &mut Outputs<Self>) {}

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    #[observe]
    fn level(&self, cx: &Cx<Self>) -> f64 {
        cx.elapsed().exact().as_secs_f64()
    }

    #[observe]
    fn reading(&self, cx: &Cx<Self>) -> Reading {
        Reading { phase: Phase::Filling, since: cx.elapsed().exact() }
    }

    #[observe]
    fn opaque(&self) -> Opaque {
        Opaque
    }

    #[observe]
    fn broken(&self, cx: &Cx<Self>) -> bool {
        assert!(cx.now() < secs(2), "no reading");
        true
    }
}

#[test]
fn a_function_can_read_the_elapsed_time() {
    assert_eq!(
        rows(fed(Basin, &[(2, 0)]), [view("level").every(Time::millis(1500))], secs(3)),
        ["0 level 0", "1.5 level 1.5", "3 level 1"]
    );
}

#[test]
#[cfg(feature = "serde")]
fn structs_are_records_and_other_types_their_debug_text() {
    let sim = Simulation::new(Basin);
    let fields = vec![
        ("phase".into(), Value::Text("Filling".into())),
        ("since".into(), Value::Time(Time::ZERO)),
    ];
    assert_eq!(sim.part().observe("reading"), Some(Value::Record(fields)));
    assert_eq!(sim.part().observe("opaque"), Some(Value::Text("Opaque".into())));
}

coupled! {
    #[ports(Pipe)]
    #[devs(allow(unconnected))]
    struct Garden { #[observe] water: f64, basins: Vec<Basin>, ticker: Ticker }
    couplings { self.enter(i) -> basins[i as usize].enter; self.water -> basins[1].level; }
}
coupled! {
    #[ports(Pipe)]
    #[devs(allow(unconnected))]
    struct Estate { #[observe] water: f64, garden: Garden, pond: Dynamic<Garden> }
    couplings { self.enter -> garden.enter; self.water -> garden.water; }
}

fn estate() -> Estate {
    Estate {
        garden: Garden { basins: vec![Basin, Basin], ticker: ticker(0, Time::millis(700)) },
        pond: Dynamic::new(),
    }
}

#[test]
fn a_forwarded_observation_gives_the_same_rows_nested_or_flat() {
    let both = |path: &str| {
        [view(path).every(secs(2)).on_change(), view(path).on(TransitionKind::External)]
    };
    let flat = rows(fed(Basin, &[(3, 1)]), both("level"), secs(5));
    for path in ["water", "garden.water", "garden.basins[1].level"] {
        let nested = rows(fed(estate(), &[(1, 0), (3, 1)]), both(path), secs(5));
        assert_eq!(nested.iter().map(|row| row.replace(path, "level")).collect::<Vec<_>>(), flat);
    }
    assert_eq!(flat.len(), 5);
}

#[test]
fn a_wildcard_samples_each_member_by_index() {
    let rows =
        rows(fed(estate(), &[(1, 0)]), [view("garden.basins[*].level").at_finish()], secs(3));
    assert_eq!(rows, ["3 garden.basins[0].level 2", "3 garden.basins[1].level 3"]);
}

#[test]
fn a_path_that_matches_nothing_is_an_error_before_the_run() {
    for (path, nearest) in [
        ("garden.basins[*].levle", "garden.basins[*].level"),
        ("garden.basins.level", "garden.basins[*].level"),
        ("garden.basins[2].level", "garden.basins[*].level"),
        ("garden[0].water", "garden.water"),
        ("pond[*].watr", "pond[*].water"),
    ] {
        let mut sim = Simulation::new(estate());
        let error =
            sim.watched(&mut Views::new([view(path)], |_| Ok(()))).run_until(secs(5)).unwrap_err();
        assert!(error.to_string().ends_with(&format!("the nearest is `{nearest}`")), "{error}");
        assert_eq!(sim.model().garden.ticker.ticks, 0);
    }
    assert_eq!(view("pond[3].basins[*].level").check(Simulation::new(estate()).part()), Ok(()));
    for path in ["", "a..b", "a[", "a[-1].b", "a[*]", "a b"] {
        assert!(View::new(path).is_err(), "{path}");
    }
}

#[test]
fn a_panic_in_an_observed_function_names_the_model() {
    let mut views = Views::new([view("garden.basins[1].broken").every(secs(1))], |_| Ok(()));
    let error = Simulation::new(estate()).watched(&mut views).run_until(secs(5)).unwrap_err();
    assert_eq!(error.to_string(), "`garden.basins[1]` panicked at date 2: no reading");
}

#[test]
fn summaries_weigh_each_value_by_its_time() {
    let summary = |warm_up| {
        let mut summaries = Summaries::new().warmup(secs(warm_up));
        let mut sim = fed(relay(100), &[(0, 50), (1, 2), (4, 6), (10, 1)]);
        let mut views = Views::new([view("held")], |sample| {
            summaries.record(sample);
            Ok(())
        });
        sim.watched(&mut views).run_until(secs(10)).unwrap();
        drop(views);
        let summary = summaries.at(secs(10)).remove(0);
        (
            summary.mean.map(|mean| (mean * 1e6).round() / 1e6),
            summary.min,
            summary.max,
            summary.last,
        )
    };
    assert_eq!(
        summary(0),
        (Some((50.0 + 6.0 + 36.0) / 10.0), Some(1.0), Some(50.0), Value::Int(1))
    );
    assert_eq!(summary(2), (Some((4.0 + 36.0) / 8.0), Some(1.0), Some(6.0), Value::Int(1)));
    assert_eq!(summary(11), (None, None, None, Value::Int(1)));
}

#[test]
fn a_summary_passes_over_the_time_in_which_a_value_is_nan() {
    let mut summaries = Summaries::new();
    for (date, value) in [(0, f64::NAN), (1, 2.0), (2, f64::NAN), (5, 5.0), (7, f64::NAN)] {
        summaries.record(&devs::view::Sample::new(secs(date), 0, "ratio", &Value::Float(value)));
    }
    let summary = summaries.at(secs(9)).remove(0);
    assert_eq!((summary.mean, summary.min, summary.max), (Some(4.0), Some(2.0), Some(5.0)));
}

coupled! { struct Shelf { relays: Vec<Relay> } }

#[test]
fn an_empty_collection_is_checked_by_the_type_of_its_members() {
    let sim = Simulation::new(Shelf { relays: Vec::new() });
    assert!(view("relays[*].held").check(sim.part()).is_ok());
    assert!(view("relays[0].held").check(sim.part()).is_err());
    let error = view("relays[*].hold").check(sim.part()).unwrap_err();
    assert!(error.to_string().ends_with("the nearest is `relays[*].held`"), "{error}");
}

#[atomic]
#[derive(Debug)]
struct Candle;

#[atomic]
impl Atomic for Candle {
    #[observe]
    fn burnt(&self, cx: &Cx<Self>) -> Time {
        cx.elapsed().exact()
    }

    #[observe]
    fn lit(&self) -> bool {
        true
    }
}

coupled! {
    struct Lantern { #[observe] burnt: Time, candle: Candle }
    couplings { self.burnt -> candle.burnt; }
}

#[test]
fn a_view_tells_if_its_function_may_change_unseen() {
    let sim = Simulation::new(Lantern { candle: Candle });
    let views = ["burnt", "candle.burnt", "candle.lit"].map(|path| View::new(path).unwrap());
    assert_eq!(views.each_ref().map(|view| view.may_miss_changes(sim.part())), [true, true, false]);
    assert!(!views[0].clone().every(Time::secs(1)).may_miss_changes(sim.part()));
}

#[test]
fn a_path_may_have_65536_bytes() {
    let is_taken = |bytes| View::new(&"a".repeat(bytes)).is_ok();
    assert_eq!([65_536, 65_537, 99_999].map(is_taken), [true, false, false]);
}
