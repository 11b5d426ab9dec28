//! Of all that goes wrong in a parallel pass, finding what one thread would have met first.

use crate::inspect::hooks::Identity;
use crate::simulator::fault::{Fault, Panic, PanicGuard, catch};
use crate::simulator::step::Step;

/// What went wrong with the outputs of one member, set aside until all shards have been heard.
pub(crate) struct RankFailure {
    pub(crate) sender: usize,
    fault: Option<Fault>,
    panic: Option<Panic>,
}

impl RankFailure {
    /// Works on each of `items` until one fails. A panic in a coupling is that of `owner`.
    #[inline]
    pub(crate) fn first<T, const PLAIN: bool>(
        step: &mut Step<'_, PLAIN>,
        owner: Identity,
        items: impl Iterator<Item = T>,
        sender_of: impl Fn(&T) -> usize,
        mut work: impl FnMut(&mut Step<'_, PLAIN>, T),
    ) -> Option<Self> {
        let mut sender = 0;
        let panic = catch(|| {
            let guard = PanicGuard::new(owner);
            for item in items {
                sender = sender_of(&item);
                work(step, item);
                if step.signals.has_fault() {
                    break;
                }
            }
            guard.disarm();
        });
        let (panic, fault) = (panic.err(), step.signals.take_fault());
        (panic.is_some() || fault.is_some()).then_some(Self { sender, fault, panic })
    }

    /// That of the lowest sender; of two of the same, the one that comes first in `all`.
    pub(crate) fn earliest(all: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        all.into_iter().flatten().min_by_key(|failure| failure.sender)
    }

    pub(crate) fn raise<const PLAIN: bool>(self, step: &mut Step<'_, PLAIN>) {
        self.fault.into_iter().for_each(|fault| step.signals.raise(fault));
        if let Some(panic) = self.panic {
            panic.resume();
        }
    }
}
