//! Members that come and go, as views, monitors and an oracle meet them.

use devs::BoxError;
use devs::inspect::{Event, EventKind, Monitor, TransitionKind};
use devs::prelude::*;

use crate::parts::*;

#[atomic]
#[derive(Debug)]
struct Lot {
    number: usize,
}

#[atomic]
impl Atomic for Lot {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.number = cx.choose(1000);
        Time::NEVER
    }

    #[observe]
    fn number(&self) -> usize {
        self.number
    }
}

coupled! {
    struct Team { #[observe] ticks: u64, ticker: Ticker, lot: Lot }
    couplings { self.ticks -> ticker.ticks; }
}

coupled! {
    struct Firm { #[input] hire: (), #[input] fire: usize, #[observe] newest: u64, teams: Dynamic<Team> }
    couplings {
        self.hire -> teams.add(Team { ticker: ticker(0, secs(1)), lot: Lot { number: 0 } });
        self.fire -> teams.remove;
        self.newest -> teams[teams.len().saturating_sub(1)].ticks;
    }
}

/// The dates are in milliseconds.
fn firm(hires: &[u64], fires: &[(u64, usize)]) -> Simulation<Firm> {
    let mut sim = Simulation::new(Firm { teams: Dynamic::new() });
    let hires = hires.iter().map(|date| (*date, FirmInput::Hire));
    let inputs = hires.chain(fires.iter().map(|&(date, team)| (date, FirmInput::Fire(team))));
    inputs.for_each(|(date, input)| sim.inject(Time::millis(date), input).unwrap());
    sim
}

/// The rows of `view` under `watch`, each with the number of its series.
fn rows(view: View, watch: impl FnOnce(&mut dyn Monitor)) -> (Vec<String>, Vec<Option<usize>>) {
    let (mut rows, mut series) = (Vec::new(), Vec::new());
    watch(&mut Views::new([view], |sample| {
        let value = if sample.removed { "gone".into() } else { sample.value.to_string() };
        rows.push(format!("{} {} {value}", sample.date, sample.path));
        series.push(sample.series);
        Ok(())
    }));
    (rows, series)
}

fn ticks() -> View {
    View::new("teams[*].ticks").unwrap()
}

#[test]
fn a_series_is_ended_under_its_number_and_only_if_it_has_begun() {
    let (rows, series) = rows(ticks().on(TransitionKind::Internal), |views| {
        firm(&[1000, 1200], &[(1700, 1), (2500, 0)]).watched(views).run_until(secs(4)).unwrap();
    });
    assert_eq!(rows, ["2 teams[0].ticks 1", "2.5 teams[0].ticks gone"]);
    assert!(series[0].is_some() && series[0] == series[1], "{series:?}");
}

#[test]
fn a_view_that_comes_back_finds_who_has_joined_under_another_view() {
    let (found, _) = rows(ticks().on_change(), |views| {
        let mut sim = firm(&[1000, 2500], &[]);
        sim.watched(views).run_until(secs(2)).unwrap();
        rows(ticks().on_change(), |other| drop(sim.watched(other).run_until(secs(3)).unwrap()));
        sim.watched(views).run_until(secs(4)).unwrap();
    });
    assert!(found.contains(&"3.5 teams[1].ticks 1".into()), "{found:?}");
}

#[test]
fn a_forwarded_observation_changes_when_it_moves_to_a_newcomer() {
    let (rows, _) = rows(View::new("newest").unwrap().on_change(), |views| {
        firm(&[1000, 2500], &[]).watched(views).run_until(secs(4)).unwrap();
    });
    assert_eq!(rows, ["1 newest 0", "2 newest 1", "2.5 newest 0", "3.5 newest 1"]);
}

/// Always follows messages, and perhaps events.
struct Leavers(bool, Vec<String>);

impl Monitor for Leavers {
    fn follows(&self) -> bool {
        self.0
    }

    fn follows_messages(&self) -> bool {
        true
    }

    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        self.1.extend(matches!(event.kind, EventKind::Removed).then(|| event.path.to_string()));
        Ok(())
    }
}

#[test]
fn only_atomics_are_said_to_leave_and_only_to_a_monitor_that_follows_events() {
    for (follows, expected) in [(true, &["teams[0].ticker", "teams[0].lot"][..]), (false, &[])] {
        let mut leavers = Leavers(follows, Vec::new());
        firm(&[1000], &[(1500, 0)]).watched(&mut leavers).run_until(secs(2)).unwrap();
        assert_eq!(leavers.1, expected);
    }
}

#[test]
#[cfg(feature = "serde")]
fn an_oracle_makes_the_choices_of_a_newcomer() {
    struct Last;

    impl devs_runtime::driver::Oracle for Last {
        fn choose(&self, options: usize) -> Result<usize, BoxError> {
            Ok(options - 1)
        }
    }

    let mut sim = devs::DynSimulation::new(firm(&[1000], &[]));
    sim.steer(Last);
    sim.run_until(secs(1)).unwrap();
    assert_eq!(sim.observe("teams[0].lot.number").unwrap()[0].1, devs::Value::Int(999));
}
