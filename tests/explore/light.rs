//! The case study of the paper, and its three figures.

use devs::Value;
use devs::explore::{Exploration, ExploreError, Explorer, Limit, Method, Property, Verdict};
use devs::prelude::*;

use crate::example::{Light, LightInput, LightOutput};

fn explorer(until: u64, presses: impl IntoIterator<Item = (u64, u64)>) -> Explorer<LightInput> {
    let press = |(first, last)| (Time::secs(first)..=Time::secs(last), LightInput::Press);
    Explorer::until(Time::secs(until)).inputs(presses.into_iter().map(press)).view("colour")
}

fn explore(until: u64, presses: &[(u64, u64)]) -> Exploration<LightOutput> {
    explorer(until, presses.iter().copied()).explore(Light::default()).unwrap()
}

fn sequences(exploration: &Exploration<LightOutput>) -> Vec<String> {
    let sequences = exploration.sequences(10).unwrap().into_iter().map(|sequence| {
        let outputs = sequence.outputs.iter().map(|(date, LightOutput::Turn(colour))| {
            format!("{colour:?} {}", date.formula().unwrap_or(date.to_string()))
        });
        let conditions: Vec<_> = sequence.conditions.iter().map(ToString::to_string).collect();
        format!("{}: {}", conditions.join(" or "), outputs.collect::<Vec<_>>().join(", "))
    });
    sequences.collect()
}

fn is(colour: &str, date: u64) -> Property<'_, LightOutput> {
    Property::throughout("colour", move |value| *value == Value::Text(colour.into()))
        .at(Time::secs(date))
}

#[test]
fn with_no_press_it_is_red_for_45_and_white_for_15() {
    assert_eq!(sequences(&explore(130, &[])), ["always: White 45, Red 60, White 105, Red 120"]);
}

#[test]
fn exact_presses_give_one_history() {
    let exploration = explore(100, &[(5, 5), (71, 71)]);
    assert_eq!(sequences(&exploration), ["always: White 10, Red 25, White 70, Red 86"]);
    assert_eq!(exploration.count().exact(), Some(1));
}

#[test]
fn presses_known_to_a_second_give_two_sequences_of_outputs() {
    assert_eq!(
        sequences(&explore(100, &[(5, 6), (70, 71)])),
        [
            "press#2 − press#1 < 65: White press#1 + 5, Red press#1 + 20, White press#2 + 5, Red press#2 + 20",
            "press#2 − press#1 ≥ 65: White press#1 + 5, Red press#1 + 20, White press#1 + 65, Red press#2 + 15",
        ]
    );
}

#[test]
fn the_colour_is_certain_at_80_and_95_and_not_at_73_and_88() {
    let exploration = explore(100, &[(5, 6), (70, 71)]);
    let bands: Vec<_> =
        exploration.bands("colour").unwrap().iter().map(ToString::to_string).collect();
    assert_eq!(
        bands,
        [
            "[0, 10): red",
            "[10, 11): red or white",
            "[11, 25): white",
            "[25, 26): red or white",
            "[26, 70): red",
            // The second press must come before 71 to find the light red.
            "[70, 75.999999999): red or white",
            "[75.999999999, 85): white",
            "[85, 90.999999999): red or white",
            "[90.999999999, 100]: red",
        ]
    );
    assert_eq!(exploration.check(&is("white", 80)), Ok(Verdict::Always));
    assert_eq!(exploration.check(&is("white", 95)), Ok(Verdict::Never));
    for date in [73, 88] {
        assert!(matches!(exploration.check(&is("white", date)), Ok(Verdict::Sometimes { .. })));
    }
}

#[test]
fn no_accuracy_settles_presses_whose_midpoints_are_65_apart() {
    let exploration = explore(100, &[(5, 6), (70, 71)]);
    let [ambiguity] = exploration.ambiguities()[..] else { panic!() };
    assert_eq!(ambiguity.to_string(), "press#2 − press#1 against 65");
    assert_eq!((ambiguity.date, ambiguity.needed), (Time::secs(70), None));
    assert_eq!(exploration.blame(&is("white", 73)).unwrap().unwrap().together.needed, None);
}

#[test]
fn margins_below_the_gap_of_the_midpoints_settle_an_ambiguity() {
    // The midpoints are 66 apart, and the margins are 1 each.
    let exploration = explore(100, &[(4, 6), (70, 72)]);
    let [ambiguity] = exploration.ambiguities()[..] else { panic!() };
    assert_eq!(ambiguity.margin(), Time::secs(2));
    assert_eq!(ambiguity.needed, Some(Time::secs(1) - Time::TICK));
    let narrowed = |margin: Time| {
        let press =
            |middle| (Time::secs(middle) - margin..=Time::secs(middle) + margin, LightInput::Press);
        let explorer = Explorer::until(Time::secs(100)).inputs([5, 71].map(press));
        explorer.explore(Light::default()).unwrap().ambiguities().len()
    };
    assert_eq!([narrowed(Time::millis(499)), narrowed(Time::millis(500))], [0, 1]);
}

/// Pairs of presses as in the paper. A third press, early in a white phase or late in a red one,
/// brings the two ways back in step.
fn rounds(count: u64) -> Explorer<LightInput> {
    let round = |n| [5, 70, 100].map(|start| (140 * n + start, 140 * n + start + 1));
    explorer(140 * count, (0..count).flat_map(round))
}

#[test]
fn the_graph_grows_with_the_presses_while_the_histories_multiply() {
    let [short, long] = [20, 200].map(|count| rounds(count).explore(Light::default()).unwrap());
    assert!(long.steps() < 11 * short.steps() && long.peak_branches() == short.peak_branches());
    assert!(long.count().exact().is_none() && long.count().log10() > 200.0 * 2_f64.log10());
    assert_eq!(long.histories().take(3).count(), 3);
}

/// Each strict bound takes a tick off the next press's zone, so no two of those zones are equal.
#[test]
fn a_chain_of_ambiguities_costs_no_more_for_each_press_as_it_grows() {
    let chain = |count: u64| {
        let presses = (0..count).map(|n| (20 * n + 5, 20 * n + 6));
        explorer(20 * count, presses).explore(Light::default()).unwrap()
    };
    let [short, long] = [40, 400].map(chain);
    assert!(long.steps() < 11 * short.steps(), "{short:?} {long:?}");
    let few = chain(8);
    assert_eq!(few.count().exact(), Some(few.histories().count() as u128));
    assert!(long.count().is_upper_bound() && long.count().to_string().starts_with("at most"));
}

#[test]
fn a_limit_on_branches_leaves_the_results_up_to_its_date() {
    let explorer = rounds(10).max_branches(50);
    let whole = explorer.explore(Light::default()).unwrap();
    let error = explorer.explore_unmerged(Light::default()).unwrap_err();
    assert!(error.to_string().contains("more than 50 branches are live"), "{error}");
    let ExploreError::Limit { limit: Limit::Branches(50), date, partial: Some(partial), .. } =
        error
    else {
        panic!()
    };
    assert!(date > Time::secs(140));
    assert_eq!((partial.until() + Time::TICK, partial.method()), (date, Method::Unmerged));
    let (mut expected, bands) = (whole.bands("colour").unwrap(), partial.bands("colour").unwrap());
    expected.retain(|band| band.first < date);
    expected.last_mut().unwrap().last = partial.until();
    assert_eq!(bands, expected);
}

#[test]
fn a_run_with_no_end_meets_the_limit_on_steps() {
    let explorer = Explorer::until(Time::NEVER).max_steps(100);
    let error = explorer.explore(Light::default()).unwrap_err();
    assert!(matches!(
        error,
        ExploreError::Limit { limit: Limit::Steps(100), partial: Some(_), .. }
    ));
    assert!(explorer.sample(1, Light::default).is_err());
}
