//! Finding a state from which time can never pass.
//!
//! A run that is caught so comes, by drawing no delay of zero, to a cycle in which only what is due
//! for certain fires, and all else is later. So it is enough to look at the states on such cycles.

use std::ops::ControlFlow::{self, Break, Continue};

use devs_runtime::{Model, StateEq};

use super::budget::Budget;
use super::decisions::Obstacle;
use super::machine::Symbolic;
use super::matrix::{Matrix, NOW};
use super::moves::When;
use super::reach::{Expanding, Reached};
use super::store::{NONE, ZoneStore};

enum WayOut {
    /// And whether the elapsed times had no say.
    Found(bool),
    Impossible,
    /// It depends on whether the elapsed time of this atomic is below this limit.
    Depends(u32, i64),
}

/// The part of the zone of `from` in which time can never pass, if there is one.
pub(super) fn find<M: Model<State: Clone + StateEq>>(
    reached: &mut Reached<'_, M>,
    from: &Expanding<'_, M>,
    budget: &mut Budget<'_>,
) -> ControlFlow<Option<Obstacle>, Option<Matrix>> {
    let (places, number) =
        (&from.state.places, reached.store.nodes[from.node as usize].state as usize);
    let mut zone = from.zone.clone();
    let later = places.event_places().chain(places.gate()).map(|place| (place, -1));
    if reached.store.states[number].lets_time_pass || !zone.restrict_all(NOW, later) {
        return Continue(None);
    }
    // An input may be due, and wait for ever. If it need not be, it is left out of the matter.
    let is_plain =
        places.input_places().filter(|input| !zone.restrict(NOW, *input, -1)).count() == 0;
    let mut zones = vec![zone];
    while let Some(mut zone) = zones.pop() {
        match escape(reached, from.state, &zone, budget)? {
            WayOut::Found(is_certain) => {
                reached.store.states[number].lets_time_pass =
                    is_certain && is_plain && places.lasts.is_empty()
            }
            WayOut::Impossible => return Continue(Some(zone)),
            WayOut::Depends(atomic, limit) => {
                let rest =
                    places.last_of(atomic).and_then(|last| zone.decide(NOW, last, limit - 1).1);
                zones.extend(rest.map(|rest| [rest, zone]).into_iter().flatten());
            }
        }
    }
    Continue(None)
}

/// Looks, depth first, for steps at the date of `state` after which it can be over.
fn escape<M: Model<State: Clone + StateEq>>(
    reached: &mut Reached<'_, M>,
    state: &Symbolic<M>,
    zone: &Matrix,
    budget: &mut Budget<'_>,
) -> ControlFlow<Option<Obstacle>, WayOut> {
    let first = Symbolic { driver: state.driver.clone(), places: state.places.clone() };
    let (mut waiting, mut seen) = (vec![(first, zone.clone())], ZoneStore::new());
    let (mut answer, mut is_certain) = (None, true);
    while let Some((state, zone)) = waiting.pop() {
        let flow = reached.machine.successors_when(
            &[When::Now],
            (&state, &zone),
            None,
            &mut |step, next| {
                is_certain &= step.comparisons.is_empty();
                let open = step.comparisons.iter().find(|(.., is_open)| *is_open);
                // A failure is a finding of its own.
                let next = next.ok().filter(|(next, zone)| !next.can_end_date(zone));
                let (None, Some((next, zone))) = (open, next) else {
                    answer =
                        Some(open.map_or(WayOut::Found(is_certain), |open| {
                            WayOut::Depends(open.0, open.1)
                        }));
                    return Break(None);
                };
                reached.spend(
                    budget,
                    &next,
                    seen.bytes() + waiting.len() * reached.leaves.state_bytes(),
                )?;
                let number = reached.number(&next, None);
                let number = seen.state(&[number]);
                if seen.add(number, &zone, (NONE, 0), drop).is_some() {
                    waiting.push((next, zone));
                }
                Continue(())
            },
        );
        if let Some(answer) = answer {
            return Continue(answer);
        }
        flow?;
    }
    Continue(WayOut::Impossible)
}
