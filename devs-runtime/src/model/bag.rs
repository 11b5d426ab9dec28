//! The inputs of one transition.

use alloc::collections::VecDeque;
use core::fmt;
use core::iter::FusedIterator;

use super::declared::{Declared, InputOf};

/// The inputs that reach an atomic in one step: an iterator that yields them by value.
///
/// The order is fixed, nearest first: messages coupled within the receiver's own coupled model,
/// then those from each enclosing one, then injected inputs. Within a level they come by the
/// senders' order of declaration and index, then as sent, then by the order of the couplings.
/// What a transition does not take is dropped.
///
/// ```
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Debug, Default)]
/// struct Auction { #[input] bid: u32, rounds: Vec<Vec<u32>> }
///
/// #[atomic]
/// impl Atomic for Auction {
///     fn external(&mut self, bag: Bag<Self>) -> Next {
///         self.rounds.push(bag.map(|AuctionInput::Bid(amount)| amount).collect());
///         Next::Keep
///     }
/// }
///
/// let mut sim = Simulation::new(Auction::default());
/// for (date, amount) in [(1, 30), (1, 20), (2, 40)] {
///     sim.inject(Time::secs(date), AuctionInput::Bid(amount))?;
/// }
/// sim.run_until(Time::NEVER)?;
/// assert_eq!(sim.model().rounds, [vec![30, 20], vec![40]]);
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Bag<'a, M: Declared> {
    // Most bags hold one message, which stays in registers this way.
    first: Option<InputOf<M>>,
    rest: Option<&'a mut VecDeque<InputOf<M>>>,
}

impl<'a, M: Declared> Bag<'a, M> {
    #[inline(always)]
    pub(crate) fn new(first: InputOf<M>, rest: Option<&'a mut VecDeque<InputOf<M>>>) -> Self {
        Self { first: Some(first), rest }
    }

    /// The inputs not yet taken, by reference.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &InputOf<M>> + Clone {
        self.first.iter().chain(self.rest.as_deref().into_iter().flatten())
    }

    /// Whether every input has been taken. A bag is never empty when it arrives.
    #[must_use]
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<M: Declared> Iterator for Bag<'_, M> {
    type Item = InputOf<M>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self.first.take() {
            None => self.rest.as_mut()?.pop_front(),
            first => first,
        }
    }

    #[inline(always)]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(self, mut folded: B, mut step: F) -> B {
        for input in self {
            folded = step(folded, input);
        }
        folded
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len =
            usize::from(self.first.is_some()) + self.rest.as_ref().map_or(0, |rest| rest.len());
        (len, Some(len))
    }
}

impl<M: Declared> ExactSizeIterator for Bag<'_, M> {}
impl<M: Declared> FusedIterator for Bag<'_, M> {}

impl<M: Declared> fmt::Debug for Bag<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
