//! The outputs of one event.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::fmt;

use super::declared::{Declared, OutputOf};
use super::ports::Ports;

/// Room for a second input or output in a step. An atomic allocates it on first need, and keeps it.
#[cfg_attr(not(feature = "std"), allow(unreachable_pub, reason = "a hidden method names it"))]
pub struct Spill<P: Ports> {
    pub(crate) inputs: VecDeque<P::Input>,
    pub(crate) outputs: VecDeque<P::Output>,
}

impl<P: Ports> Spill<P> {
    #[inline(always)]
    pub(crate) fn of(spill: &mut Option<Box<Self>>) -> &mut Self {
        spill.get_or_insert_with(Self::boxed)
    }

    #[cold]
    fn boxed() -> Box<Self> {
        Box::new(Self { inputs: VecDeque::new(), outputs: VecDeque::new() })
    }
}

/// Takes the messages that [`Atomic::output`](crate::Atomic::output) sends.
///
/// ```
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Debug)]
/// struct Dealer { #[output] card: u8, #[output] done: () }
///
/// #[atomic]
/// impl Atomic for Dealer {
///     fn start(&mut self) -> Time { Time::secs(1) }
///
///     fn output(&self, out: &mut Outputs<Self>) {
///         out.extend([7, 9].map(DealerOutput::Card));
///         out.send(DealerOutput::Done);
///     }
/// }
///
/// let sent = Simulation::new(Dealer {}).run_until(Time::NEVER)?;
/// assert!(matches!(sent[..], [(_, DealerOutput::Card(7)), _, (_, DealerOutput::Done)]));
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Outputs<'a, M: Declared> {
    pub(crate) first: Option<OutputOf<M>>,
    pub(crate) spilled: bool,
    spill: &'a mut Option<Box<Spill<M::Ports>>>,
}

impl<'a, M: Declared> Outputs<'a, M> {
    #[inline(always)]
    pub(crate) fn new(spill: &'a mut Option<Box<Spill<M::Ports>>>) -> Self {
        Self { first: None, spilled: false, spill }
    }

    /// Sends one message.
    #[inline(always)]
    pub fn send(&mut self, output: OutputOf<M>) {
        if self.first.is_none() {
            self.first = Some(output);
        } else {
            self.spilled = true;
            Spill::of(self.spill).outputs.push_back(output);
        }
    }
}

impl<M: Declared> Extend<OutputOf<M>> for Outputs<'_, M> {
    #[inline]
    fn extend<I: IntoIterator<Item = OutputOf<M>>>(&mut self, outputs: I) {
        outputs.into_iter().for_each(|output| self.send(output));
    }
}

impl<M: Declared> fmt::Debug for Outputs<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = self.spill.iter().flat_map(|spill| &spill.outputs);
        f.debug_list().entries(&self.first).entries(rest).finish()
    }
}
