//! A driver whose dates are terms.
//!
//! The kernel knows only plain dates. So a branch runs each date as if it were date zero, with a
//! tag in place of every other date. Afterwards a date is either a tag, which was kept, or a delay.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use devs_runtime::driver::{DateRole, Driver, Oracle, Steering};
use devs_runtime::{Error, Input, Model, Output, Time};

use super::split::ZoneSplit;
use crate::zone::{Term, Zone};

/// The tag of the first due date. As a delay this is 584 years, and no number that a model would
/// use for "forever".
const FIRST_DUE_TAG: u64 = u64::MAX - 0x9e37_79b9_7f4a;

/// The types of atomic whose last transition has a date, because one has compared its elapsed time.
///
/// Such a date keeps an input in the zone and keeps branches apart, so no type has one until it is
/// seen to need it. The search then begins again.
#[derive(Default)]
pub(super) struct Clocks {
    kept: Vec<&'static str>,
    /// The other types. The tag of their last transitions is `FIRST_DUE_TAG` less 1, 2, and so on.
    dropped: RefCell<Vec<&'static str>>,
    missing: Cell<Option<&'static str>>,
}

impl Clocks {
    /// The tag for an atomic of this type, if its date is dropped.
    fn dropped_tag(&self, name: &'static str) -> Option<Time> {
        if self.kept.contains(&name) {
            return None;
        }
        let mut dropped = self.dropped.borrow_mut();
        let position = dropped.iter().position(|known| *known == name).unwrap_or_else(|| {
            dropped.push(name);
            dropped.len() - 1
        });
        Some(Time::from_ticks(FIRST_DUE_TAG - 1 - position as u64))
    }

    pub(super) fn is_missing_one(&self) -> bool {
        self.missing.get().is_some()
    }

    /// Keeps the dates of the type that has been seen to need them.
    pub(super) fn learn(&mut self) {
        self.kept.extend(self.missing.take());
    }
}

/// With the model's state, all that a branch's future depends on.
pub(super) struct Dates {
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

impl Dates {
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
    pub(super) fn last(&self, tag: Time, now: Term, clocks: &Clocks) -> Term {
        let Some(position) = tag.ticks().checked_sub(1) else { return now };
        let kept = usize::try_from(position).ok().and_then(|position| self.lasts.get(position));
        kept.copied().unwrap_or_else(|| {
            let dropped = (FIRST_DUE_TAG - 1 - tag.ticks()) as usize;
            clocks.missing.set(Some(clocks.dropped.borrow()[dropped]));
            now
        })
    }

    /// Tags the dates of `driver`, which has run the date `now` from this dates, and gives
    /// their terms. Tags go by position, so that equal states are equal whatever their dates.
    pub(super) fn retag<M: Model>(
        &self,
        driver: &mut Driver<M>,
        now: Term,
        clocks: &Clocks,
    ) -> (Vec<Term>, Vec<Term>) {
        let (mut dues, mut lasts) = (Vec::new(), Vec::new());
        driver.retime(Time::ZERO, &mut |role, date| match role {
            DateRole::Last(name) => clocks.dropped_tag(name).unwrap_or_else(|| {
                lasts.push(self.last(date, now, clocks));
                Time::from_ticks(lasts.len() as u64)
            }),
            _ if role == DateRole::Sent || date.is_never() => date,
            _ => {
                dues.push(self.due(date).unwrap_or(now.plus(date.ticks())));
                Time::from_ticks(FIRST_DUE_TAG + dues.len() as u64 - 1)
            }
        });
        (dues, lasts)
    }

    /// Runs the date of `split`, at which the terms in `due` fall and `inputs` arrive.
    ///
    /// A comparison of the elapsed time that could go either way narrows `split`, and the rest goes
    /// to `others`. A forkable model is deterministic, so running those again finds the other ways.
    pub(super) fn run_date<M: Model>(
        &self,
        driver: &mut Driver<M>,
        (due, inputs): (&[Term], impl Iterator<Item = Input<M>>),
        (split, others): (&mut ZoneSplit, &mut Vec<ZoneSplit>),
        outputs: &mut Vec<Output<M>>,
        clocks: &Clocks,
    ) -> Result<(), Error> {
        driver.retime(Time::ZERO, &mut |role, tag| match (role, self.due(tag)) {
            (DateRole::Internal | DateRole::Timer, Some(term)) if due.contains(&term) => Time::ZERO,
            _ => tag,
        });
        for input in inputs {
            driver.inject(Time::ZERO, input)?;
        }
        let oracle = Forking { dates: self, clocks, splits: RefCell::new((split, others)) };
        let mut sink = |_, output| {
            outputs.push(output);
            Ok(())
        };
        driver.run_until(Time::ZERO, Steering::new(Some(&oracle), &mut sink))
    }
}

struct Forking<'a> {
    dates: &'a Dates,
    clocks: &'a Clocks,
    splits: RefCell<(&'a mut ZoneSplit, &'a mut Vec<ZoneSplit>)>,
}

impl Oracle for Forking<'_> {
    fn is_within(&self, last: Time, _: Time, bound: Time) -> bool {
        let (split, others) = &mut *self.splits.borrow_mut();
        let limit = self.dates.last(last, split.now, self.clocks).plus(bound.ticks());
        split.decide(split.now.before(limit), others)
    }
}
