//! A simulation whose dates are terms.
//!
//! The kernel knows only plain dates. So a branch runs each date as if it were date zero, with a
//! tag in place of every other date. Afterwards a date is either a tag, which was kept, or a delay.

use std::cell::RefCell;
use std::hash::Hash;

use super::choice::Choice;
use crate::explore::zone::{Term, Zone};
use crate::kernel::node::DateRole;
use crate::model::elapsed::Judge;
use crate::simulation::root::{Caller, Goal};
use crate::{Error, Input, Model, Output, Simulation, Time};

/// The tag of the first due date. As a delay this is 584 years, and no number that a model would
/// use for "forever".
const FIRST_DUE_TAG: u64 = u64::MAX - 0x9e37_79b9_7f4a;

/// With the model's state, all that a branch's future depends on.
pub(super) struct Timing {
    /// The date of each internal event and timer, by tag.
    pub(super) dues: Vec<Term>,
    /// The last transition of each atomic that reads its elapsed time, by tag.
    pub(super) lasts: Vec<Term>,
    /// The ranks of the inputs that are in play and have not arrived.
    pub(super) pending: Vec<usize>,
    /// How many inputs have come into play.
    pub(super) admitted: usize,
    pub(super) zone: Zone,
}

impl Timing {
    pub(super) fn new() -> Self {
        let (dues, lasts, pending) = Default::default();
        Self { dues, lasts, pending, admitted: 0, zone: Zone::new() }
    }

    /// All but the zone.
    pub(super) fn key(&self) -> impl Eq + Hash {
        (&self.dues, &self.lasts, &self.pending, self.admitted)
    }

    fn due(&self, tag: Time) -> Option<Term> {
        self.dues.get(usize::try_from(tag.ticks().checked_sub(FIRST_DUE_TAG)?).ok()?).copied()
    }

    /// The term behind a last transition's tag. Zero is no tag: it is `now`.
    pub(super) fn last(&self, tag: Time, now: Term) -> Term {
        tag.ticks().checked_sub(1).map_or(now, |position| self.lasts[position as usize])
    }

    /// Tags the dates of `simulation`, which has run the date `now` from this timing, and gives
    /// their terms. Tags go by position, so that equal states are equal whatever their dates.
    pub(super) fn retag<M: Model>(
        &self,
        simulation: &mut Simulation<M>,
        now: Term,
    ) -> (Vec<Term>, Vec<Term>) {
        let (mut dues, mut lasts) = (Vec::new(), Vec::new());
        simulation.retime(Time::ZERO, &mut |role, date| match role {
            DateRole::Last => {
                lasts.push(self.last(date, now));
                Time::from_ticks(lasts.len() as u64)
            }
            DateRole::Due => {
                dues.push(self.due(date).unwrap_or(now.plus(date.ticks())));
                Time::from_ticks(FIRST_DUE_TAG + dues.len() as u64 - 1)
            }
        });
        (dues, lasts)
    }

    /// Runs the date of `choice`, at which the terms in `due` fall and `inputs` arrive.
    ///
    /// A comparison of the elapsed time that could go either way narrows `choice`, and the rest goes
    /// to `others`. A forkable model is deterministic, so running those again finds the other ways.
    pub(super) fn run_date<M: Model>(
        &self,
        simulation: &mut Simulation<M>,
        (due, inputs): (&[Term], impl Iterator<Item = Input<M>>),
        (choice, others): (&mut Choice, &mut Vec<Choice>),
        outputs: &mut Vec<Output<M>>,
    ) -> Result<(), Error> {
        simulation.retime(Time::ZERO, &mut |role, tag| match (role, self.due(tag)) {
            (DateRole::Due, Some(term)) if due.contains(&term) => Time::ZERO,
            _ => tag,
        });
        for input in inputs {
            simulation.inject(Time::ZERO, input)?;
        }
        let judge = Forking { timing: self, choices: RefCell::new((choice, others)) };
        let mut sink = |_, output| {
            outputs.push(output);
            Ok(())
        };
        let caller = Caller {
            sink: &mut sink,
            monitor: &mut (),
            judge: Some(&judge),
            pause: &crate::simulation::root::UNPAUSED,
        };
        simulation.advance(Goal::Until(Time::ZERO), caller).map(drop)
    }
}

struct Forking<'a> {
    timing: &'a Timing,
    choices: RefCell<(&'a mut Choice, &'a mut Vec<Choice>)>,
}

impl Judge for Forking<'_> {
    fn within(&self, last: Time, bound: Time) -> bool {
        let (choice, others) = &mut *self.choices.borrow_mut();
        let limit = self.timing.last(last, choice.now).plus(bound.ticks());
        choice.decide(choice.now.before(limit), others)
    }
}
