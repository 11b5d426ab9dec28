//! From events to more abstract events.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload, Time};

/// A series of events of type `E`, each in a window of time after the one before, that means a `P`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Signature<E, P> {
    meaning: P,
    first: E,
    rest: Vec<(E, RangeInclusive<Time>)>,
    vetoes: Vec<E>,
}

impl<E, P> Signature<E, P> {
    /// A signature of `meaning` that begins with the event `first`.
    pub fn new(meaning: P, first: E) -> Self {
        Self { meaning, first, rest: Vec::new(), vetoes: Vec::new() }
    }

    /// Next comes `event`, within `window` of the one before. Both ends count.
    ///
    /// # Panics
    /// If the window is empty.
    #[must_use]
    #[track_caller]
    pub fn then(mut self, event: E, window: RangeInclusive<Time>) -> Self {
        assert!(
            !window.is_empty(),
            "the window from {} to {} is empty",
            window.start(),
            window.end()
        );
        self.rest.push((event, window));
        self
    }

    /// `event` undoes whatever has been seen of this signature.
    #[must_use]
    pub fn unless(mut self, event: E) -> Self {
        self.vetoes.push(event);
        self
    }
}

/// A timer cannot tell whether inputs of its date are still to come. So it runs at the last tick
/// before the window opens or closes, and that takes effect as soon as any time has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Window {
    Early,
    Opening,
    Open,
    Closing,
}

/// A match under way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Attempt {
    number: u64,
    signature: usize,
    /// The position in `rest` of the event that it waits for.
    awaited: usize,
    window: Window,
}

/// Watches events for [`Signature`]s, and sends the meaning of each as its last event comes.
///
/// It follows every way in which a signature could be matched, whatever other events come between.
/// Once it has recognised a signature it starts that one afresh, so no event counts twice for it.
///
/// ```
/// # use devs::models::signatures::*;
/// # use devs::prelude::*;
/// let double = Signature::new("double click", "click").then("click", Time::ZERO..=Time::millis(400));
/// let mut sim = Simulation::new(Recogniser::new([double]));
/// for date in [1000, 2000, 2300] {
///     sim.inject(Time::millis(date), RecogniserInput::Event("click"))?;
/// }
/// assert_eq!(sim.run_until(Time::NEVER)?[0].0, Time::millis(2300));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Recogniser<E: PartialEq + Payload + Sync, P: Payload + Sync> {
    /// Something has happened.
    #[input]
    event: E,
    /// A signature is complete.
    #[output]
    recognised: P,
    /// The window of the attempt with this number is about to open.
    #[timer]
    open: u64,
    /// It is about to close.
    #[timer]
    close: u64,
    signatures: Vec<Signature<E, P>>,
    /// In the order of their numbers.
    attempts: Vec<Attempt>,
}

impl<E: PartialEq + Payload + Sync, P: Payload + Sync> Recogniser<E, P> {
    /// A recogniser of `signatures`. Those that one event completes are sent in this order.
    pub fn new(signatures: impl IntoIterator<Item = Signature<E, P>>) -> Self {
        Self { signatures: signatures.into_iter().collect(), attempts: Vec::new() }
    }

    fn settle(&mut self, cx: &Cx<Self>) {
        let turning = |each: &Attempt| matches!(each.window, Window::Opening | Window::Closing);
        // Asked only when it matters, since each comparison can fork an exploration.
        if self.attempts.iter().any(turning) && cx.elapsed() > Time::ZERO {
            self.attempts.retain(|attempt| attempt.window != Window::Closing);
            let opening = self.attempts.iter_mut().filter(|each| each.window == Window::Opening);
            opening.for_each(|attempt| attempt.window = Window::Open);
        }
    }

    fn forget(&mut self, signature: usize, cx: &mut Cx<Self>) {
        for attempt in self.attempts.extract_if(.., |attempt| attempt.signature == signature) {
            cx.cancel_timer(RecogniserTimer::Open(attempt.number));
            cx.cancel_timer(RecogniserTimer::Close(attempt.number));
        }
    }

    fn offer(&mut self, signature: usize, event: &E, cx: &mut Cx<Self>) {
        if self.signatures[signature].vetoes.contains(event) {
            self.forget(signature, cx);
        }
        let Signature { meaning, first, rest, .. } = &self.signatures[signature];
        let advanced = self.attempts.iter().filter(|attempt| {
            attempt.signature == signature
                && matches!(attempt.window, Window::Open | Window::Closing)
                && rest[attempt.awaited].0 == *event
        });
        let begun = (first == event).then_some(0);
        let reached: BTreeSet<_> = advanced.map(|each| each.awaited + 1).chain(begun).collect();
        if reached.contains(&rest.len()) {
            cx.send(RecogniserOutput::Recognised(meaning.clone()));
            return self.forget(signature, cx);
        }
        for awaited in reached {
            let number = self.attempts.last().map_or(0, |last| last.number + 1);
            let (&opens, &closes) = (rest[awaited].1.start(), rest[awaited].1.end());
            let window = if opens == Time::ZERO { Window::Open } else { Window::Early };
            if window == Window::Early {
                cx.set_timer(opens - Time::TICK, RecogniserTimer::Open(number));
            }
            cx.set_timer(closes, RecogniserTimer::Close(number));
            self.attempts.push(Attempt { number, signature, awaited, window });
        }
    }
}

#[atomic(forkable, uses(elapsed, send, timers))]
impl<E: PartialEq + Payload + Sync, P: Payload + Sync> Atomic for Recogniser<E, P> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.settle(cx);
        for RecogniserInput::Event(event) in bag {
            (0..self.signatures.len()).for_each(|signature| self.offer(signature, &event, cx));
        }
        Next::Keep
    }

    fn timer(&mut self, timer: RecogniserTimer, cx: &mut Cx<Self>) -> Next {
        self.settle(cx);
        let (number, window) = match timer {
            RecogniserTimer::Open(number) => (number, Window::Opening),
            RecogniserTimer::Close(number) => (number, Window::Closing),
        };
        let position = self.attempts.partition_point(|attempt| attempt.number < number);
        self.attempts[position].window = window;
        Next::Keep
    }

    /// How many matches are under way.
    #[observe]
    fn attempts(&self, cx: &Cx<Self>) -> usize {
        let closed = |each: &&Attempt| each.window == Window::Closing && cx.elapsed() > Time::ZERO;
        self.attempts.len() - self.attempts.iter().filter(closed).count()
    }
}
