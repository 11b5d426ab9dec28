//! A channel that delays and loses.

use std::ops::RangeInclusive;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload, Time};

use super::Constant;
use super::in_flight::InFlight;

/// Passes each message on after a delay within bounds, in the order given, unless it loses it.
///
/// ```
/// use devs::models::environment::{Channel, ChannelInput};
/// use devs::prelude::*;
/// use devs::verify::Verifier;
///
/// let channel = Channel::new(Time::secs(1)..=Time::secs(3)).loss(0.1);
/// let report = Verifier::new(channel)
///     .input(Time::ZERO..=Time::ZERO, ChannelInput::Put('a'))
///     .input(Time::secs(2)..=Time::secs(2), ChannelInput::Put('b'))
///     .possibly("both under way", |channel| channel.in_flight() == 2)
///     .run()?;
/// assert_eq!(report.holds("both under way"), Some(true));
/// # Ok::<(), devs::verify::VerifyError>(())
/// ```
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Channel<T: Payload + PartialEq + Sync> {
    /// A message to carry.
    #[input]
    put: T,
    /// One that has arrived.
    #[output]
    got: T,
    /// One that is lost, or that found the channel full.
    #[output]
    lost: T,
    /// The time of the message with this number is up.
    #[timer]
    due: usize,
    flying: InFlight<T>,
    loss: Constant,
    capacity: Option<usize>,
    keeps_order: bool,
}

impl<T: Payload + PartialEq + Sync> Channel<T> {
    /// Each message takes one of `delays`. None is lost, and any number can be on their way.
    ///
    /// # Panics
    /// If the range is empty, or ends at `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn new(delays: RangeInclusive<Time>) -> Self {
        Self {
            flying: InFlight::new(delays),
            loss: Constant::new(0.0),
            capacity: None,
            keeps_order: true,
        }
    }

    /// Loses each message with this probability.
    ///
    /// # Panics
    /// If it is not from 0 to 1.
    #[must_use]
    #[track_caller]
    pub fn loss(self, probability: f64) -> Self {
        assert!((0.0..=1.0).contains(&probability), "the loss {probability} is not from 0 to 1");
        Self { loss: Constant::new(probability), ..self }
    }

    /// Loses a message that comes while this many are on their way.
    #[must_use]
    pub fn capacity(self, messages: usize) -> Self {
        Self { capacity: Some(messages), ..self }
    }

    /// Lets a message overtake others.
    #[must_use]
    pub fn unordered(self) -> Self {
        Self { keeps_order: false, ..self }
    }
}

#[atomic(forkable)]
impl<T: Payload + PartialEq + Sync> Atomic for Channel<T> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for ChannelInput::Put(message) in bag {
            if self.capacity == Some(self.flying.len()) || cx.chance(self.loss.get()) {
                cx.send(ChannelOutput::Lost(message));
            } else {
                let due = ChannelTimer::Due(self.flying.push(message));
                cx.set_timer_within(self.flying.delays.clone(), due);
            }
        }
        Next::Keep
    }

    fn timer(&mut self, ChannelTimer::Due(number): ChannelTimer, cx: &mut Cx<Self>) -> Next {
        self.flying
            .arrive(number, self.keeps_order, |message| cx.send(ChannelOutput::Got(message)));
        Next::Keep
    }

    /// How many messages are on their way.
    #[observe]
    pub fn in_flight(&self) -> usize {
        self.flying.len()
    }
}
