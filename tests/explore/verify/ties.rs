//! Events, timers and inputs that may fall on one date, against plain runs.

use std::collections::BTreeSet;
use std::sync::Mutex;

use devs::prelude::*;
use devs::verify::Mode;

use super::{MODES, verifier};

/// Has an event at once, and a timer at once or a tick later. It notes all that happens to it.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Twin {
    #[input]
    hear: (),
    #[output]
    say: (),
    #[timer]
    ring: (),
    notes: String,
}

#[atomic(forkable)]
impl Atomic for Twin {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer_within(Time::ZERO..=Time::TICK, TwinTimer::Ring);
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(TwinOutput::Say);
    }

    fn internal(&mut self) -> Time {
        self.notes.push('i');
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.notes += &bag.count().to_string();
        Next::Keep
    }

    fn timer(&mut self, _: TwinTimer) -> Next {
        self.notes.push('t');
        Next::Keep
    }
}

coupled! {
    struct Twins { #[input] call: (), twins: Vec<Twin>, #[data] first: usize }
    couplings {
        self.call -> twins[first].hear;
        twins[i].say -> twins[1 - i].hear;
    }
}

fn twins(first: usize) -> Twins {
    Twins { twins: vec![Twin::default(); 2], first }
}

/// The notes at the end of each date, with two calls up to the tick `last`. The twin that is called
/// comes first.
fn plain_notes(mode: Mode, first: usize, last: u64) -> BTreeSet<[String; 2]> {
    let mut notes = BTreeSet::new();
    for (seed, calls) in
        (0..24).flat_map(|seed| [[0, 0], [0, last], [last; 2]].map(|it| (seed, it)))
    {
        let settings = Settings::default().seed(seed);
        let settings = if mode == Mode::Parallel { settings } else { settings.classic() };
        let mut sim = Simulation::with(twins(first), settings);
        for tick in calls {
            sim.inject(Time::from_ticks(tick), TwinsInput::Call).unwrap();
        }
        for end in [Time::ZERO, Time::TICK] {
            sim.run_until(end).unwrap();
            notes.insert([first, 1 - first].map(|nth| sim.model().twins[nth].notes.clone()));
        }
    }
    notes
}

#[test]
fn the_states_are_those_of_plain_runs_and_in_any_order_of_their_mirror_images_too() {
    for (mode, last) in MODES.into_iter().flat_map(|mode| [(mode, 0), (mode, 1)]) {
        let found = Mutex::new(BTreeSet::new());
        let note = |model: &TwinsState| {
            found.lock().unwrap().insert([0, 1].map(|nth| model.twins[nth].notes.clone()));
            true
        };
        let calls = [(); 2].map(|()| (Time::ZERO..=Time::from_ticks(last), TwinsInput::Call));
        let report = verifier(twins(0), mode).inputs(calls).always("noted", note).run().unwrap();
        assert!(report.is_complete);
        let (found, mut expected) = (found.into_inner().unwrap(), plain_notes(mode, 0, last));
        if mode == Mode::AnyOrder {
            expected.extend(plain_notes(mode, 1, last));
        }
        assert_eq!(found, expected, "{mode}, {last}");
    }
}
