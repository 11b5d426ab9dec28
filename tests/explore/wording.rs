//! How histories, conditions and ambiguities read, against cases worked out by hand.

use devs::explore::{EventKind, Exploration, Explorer, Property, QueryError};
use devs::prelude::*;

use crate::example::{Light, LightInput, LightOutput};

fn explorer(until: u64, presses: &[(u64, u64)]) -> Explorer<LightInput> {
    let press = |&(first, last)| (Time::secs(first)..=Time::secs(last), LightInput::Press);
    Explorer::until(Time::secs(until)).inputs(presses.iter().map(press)).view("colour")
}

fn explore(until: u64, presses: &[(u64, u64)]) -> Exploration<LightOutput> {
    explorer(until, presses).explore(Light::default()).unwrap()
}

/// Each history's condition, with its inputs and changes of colour.
fn histories(exploration: &Exploration<LightOutput>) -> Vec<String> {
    let histories = exploration.histories().map(|history| {
        let events = history.events.iter().filter_map(|event| match event.kind {
            EventKind::Input(_) => Some(event.date.to_string()),
            EventKind::View(_, colour) => Some(format!("{colour} {}", event.date)),
            _ => None,
        });
        format!("{}: {}", history.condition, events.collect::<Vec<_>>().join("; "))
    });
    let mut histories: Vec<_> = histories.collect();
    histories.sort();
    histories
}

#[test]
fn a_press_about_the_change_of_colour_comes_before_it_with_it_or_after_it() {
    let exploration = explore(55, &[(44, 46)]);
    assert_eq!(
        histories(&exploration),
        [
            "press#1 < 45: red 0; press#1 in [44, 45); white press#1 + 5 in [49, 50)",
            "press#1 = 45: red 0; 45; white 45",
            "press#1 > 45: red 0; white 45; press#1 in (45, 46]",
        ]
    );
    assert!(!exploration.count().is_upper_bound());
    let sequences = exploration.sequences(10).unwrap();
    assert_eq!(sequences.iter().map(|sequence| sequence.histories).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn a_view_that_is_asked_for_twice_is_listed_once() {
    let twice = explorer(55, &[(44, 46)]).view("colour").explore(Light::default()).unwrap();
    assert_eq!(histories(&twice), histories(&explore(55, &[(44, 46)])));
}

#[test]
fn the_margin_that_settles_an_ambiguity_stops_short_of_it_on_either_side() {
    for press in [(40, 46), (44, 50)] {
        let exploration = explore(60, &[press]);
        let ambiguity = exploration.ambiguities()[0];
        assert_eq!(ambiguity.to_string(), "press#1 against 45");
        assert_eq!(ambiguity.needed, Some(Time::secs(2) - Time::TICK));
    }
}

#[test]
fn an_interval_that_only_touches_a_boundary_is_compared_with_the_round_date() {
    for press in [(44, 45), (45, 46)] {
        assert_eq!(explore(60, &[press]).ambiguities()[0].to_string(), "press#1 against 45");
    }
}

#[test]
fn samples_begin_with_the_midpoints_and_reach_both_ends() {
    let sampled = explorer(3, &[(0, 2), (3, 3)]).sample(40, Light::default).unwrap();
    let first = sampled.histories().next().unwrap();
    assert_eq!(first.condition.to_string(), "press#1 = 1");
    let inputs = first.events.iter().filter(|event| matches!(event.kind, EventKind::Input(_)));
    assert_eq!(inputs.map(|event| event.date.earliest).collect::<Vec<_>>(), [1, 3].map(Time::secs));
    for end in [0, 2].map(Time::secs) {
        assert!(sampled.histories().any(|history| history.witness[0] == end));
    }
}

#[test]
fn a_witness_keeps_to_the_midpoints_where_it_can_and_is_round_where_it_cannot() {
    let exploration = explore(60, &[(2, 4), (40, 90)]);
    let witnesses: Vec<_> = exploration.histories().map(|history| history.witness).collect();
    assert!(witnesses.contains(&vec![Time::secs(3), Time::secs(65)]));
    assert!(witnesses.contains(&vec![Time::secs(3), Time::secs(50)]), "{witnesses:?}");
}

#[test]
fn a_property_is_about_the_whole_of_a_path() {
    let error = explore(9, &[]).check(&Property::ever("colour.red", |_| true)).unwrap_err();
    assert_eq!(error, QueryError::UnknownView("colour.red".into()));
    assert_eq!(error.to_string(), "no view at `colour.red` had a value in the run");
}

#[test]
fn the_peak_counts_the_branches_that_were_live_together() {
    let peak = |presses| explore(55, presses).peak_branches();
    assert!(peak(&[(5, 5)]) == 1 && peak(&[(44, 46)]) > 1);
}

/// Warm for 2 after an input, then tepid until 5. Its own event, at 8 after the input, stops the run.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Kettle {
    #[input]
    heat: (),
}

#[atomic(forkable)]
impl Atomic for Kettle {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::secs(8))
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.stop();
        Time::NEVER
    }

    #[observe]
    fn warmth(&self, cx: &Cx<Self>) -> u8 {
        u8::from(cx.elapsed() < Time::secs(5)) + u8::from(cx.elapsed() < Time::secs(2))
    }
}

#[test]
fn a_view_that_compares_the_elapsed_time_twice_changes_at_both_bounds() {
    let heat =
        Explorer::until(Time::secs(30)).input(Time::secs(10)..=Time::secs(11), KettleInput::Heat);
    let exploration = heat.view("warmth").explore(Kettle {}).unwrap();
    let bands = exploration.bands("warmth").unwrap();
    let at = |millis| {
        let band =
            bands.iter().find(|band| (band.first..=band.last).contains(&Time::millis(millis)));
        let band = band.unwrap();
        (band.values.iter().map(ToString::to_string).collect::<String>(), band.is_certain())
    };
    for (millis, value) in
        [(1000, "2"), (3000, "1"), (6000, "0"), (11_500, "2"), (14_000, "1"), (17_000, "0")]
    {
        assert_eq!(at(millis), (value.to_owned(), true), "{millis}");
    }
    // Some runs have stopped by then, and one stops just then, with no time elapsed. Later all have.
    assert_eq!([at(18_500), at(25_000)], [("20".to_owned(), false), (String::new(), true)]);
}

#[test]
fn no_margin_settles_an_ambiguity_whose_midpoint_is_a_tick_short_of_it() {
    let dates = Time::secs(44) - Time::TICK..=Time::secs(46) - Time::TICK;
    let explorer = Explorer::until(Time::secs(60)).input(dates, LightInput::Press);
    assert_eq!(explorer.explore(Light::default()).unwrap().ambiguities()[0].needed, None);
}
