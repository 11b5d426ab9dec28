//! The limits that a whole search would take too long to reach.

use devs::prelude::*;

use super::{Clocks, Dates, Halt, Limit, Limits, Search, Zone};
use crate::Explorer;

#[atomic]
#[derive(Clone, Debug)]
struct Idle {
    #[input]
    poke: (),
}

#[atomic]
impl Atomic for Idle {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

/// The limit that `work` meets in a search with so many overlapping `inputs`.
fn limit(
    inputs: usize,
    work: impl FnOnce(&mut Search<'_, Idle>) -> Result<(), Halt>,
) -> Option<Limit> {
    let pokes = (0..inputs).map(|_| (Time::secs(1)..=Time::secs(2), IdleInput::Poke));
    let (explorer, clocks) = (Explorer::until(Time::NEVER).inputs(pokes), Clocks::default());
    let recorder = explorer.recorder(Time::NEVER, Simulation::new(Idle {}).part()).unwrap();
    match work(&mut Search::new(&explorer.inputs, recorder, None, Limits::default(), &clocks)) {
        Ok(()) => None,
        Err(Halt::Limit(limit, _)) => Some(limit),
        Err(_) => panic!("the model does nothing"),
    }
}

#[test]
fn as_many_as_256_inputs_may_matter_at_once() {
    assert_eq!(limit(256, |search| search.deadlines(&mut Dates::new(), None).map(drop)), None);
}

#[test]
fn the_zones_may_take_512_mib_and_no_more() {
    let mut zone = Zone::new();
    (1..=31).for_each(|variable| zone.admit(variable, (1, 2)));
    let fit = (512 << 20) / (32 * 32 * size_of::<i128>());
    let limits = [fit, fit + 1].map(|zones| limit(0, |search| search.check_limits(zones, &zone)));
    assert_eq!(limits, [None, Some(Limit::Inputs(31))]);
}

#[test]
fn the_search_for_a_partial_result_has_more_room_than_any_that_was_given() {
    let Limits { branches, steps } = Limits { branches: 1 << 20, steps: usize::MAX }.relaxed();
    assert!(branches > 1 << 20 && steps == usize::MAX);
}
