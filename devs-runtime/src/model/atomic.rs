//! The behaviour of an atomic model.

#[cfg(feature = "std")]
use alloc::vec::Vec;
use core::fmt::Debug;

use super::bag::Bag;
use super::cx::Cx;
use super::declared::Declared;
use super::outputs::Outputs;
use super::switch::Switch;
use crate::Time;

/// When the next internal event comes, after an external transition.
///
/// ```
/// use devs::prelude::*;
///
/// /// Barks after 10, unless it is fed. A pat does not help.
/// #[atomic]
/// #[derive(Debug)]
/// struct Watchdog { #[input] feed: (), #[input] pat: () }
///
/// #[atomic]
/// impl Atomic for Watchdog {
///     fn external(&mut self, mut bag: Bag<Self>) -> Next {
///         let is_fed = bag.any(|input| matches!(input, WatchdogInput::Feed));
///         if is_fed { Next::After(Time::secs(10)) } else { Next::Keep }
///     }
/// }
///
/// let mut sim = Simulation::new(Watchdog {});
/// sim.inject(Time::secs(1), WatchdogInput::Feed)?;
/// sim.inject(Time::secs(5), WatchdogInput::Pat)?;
/// sim.run_until(Time::secs(5))?;
/// assert_eq!(sim.next_event(), Time::secs(11));
/// # Ok::<(), devs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Next {
    /// After this delay from now.
    After(Time),
    /// When it was going to come anyway.
    Keep,
}

impl Next {
    /// The delay, or `kept` for [`Keep`](Self::Keep). Useful in a `confluent` of your own.
    #[must_use]
    #[inline]
    pub fn or(self, kept: Time) -> Time {
        match self {
            Self::After(delay) => delay,
            Self::Keep => kept,
        }
    }
}

impl From<Time> for Next {
    #[inline]
    fn from(delay: Time) -> Self {
        Self::After(delay)
    }
}

/// The functions of an atomic DEVS model.
///
/// Implement it under `#[atomic]`. There, each method may leave out its last parameter `cx`, and
/// the same block may hold `#[request]` and `#[observe]` functions. Each transition returns the
/// next time advance.
///
/// ```
/// use devs::prelude::*;
///
/// /// Ticks each second, until it is halted.
/// #[atomic]
/// #[derive(Debug, Default)]
/// struct Metronome { #[input] halt: (), #[output] tick: u32, beats: u32 }
///
/// #[atomic]
/// impl Atomic for Metronome {
///     fn start(&mut self) -> Time { Time::secs(1) }
///
///     fn output(&self, out: &mut Outputs<Self>) { out.send(MetronomeOutput::Tick(self.beats)) }
///
///     fn internal(&mut self) -> Time {
///         self.beats += 1;
///         Time::secs(1)
///     }
///
///     fn external(&mut self, _: Bag<Self>) -> Next { Next::After(Time::NEVER) }
/// }
///
/// let mut sim = Simulation::new(Metronome::default());
/// sim.inject(Time::millis(3500), MetronomeInput::Halt)?;
/// assert_eq!(sim.run_until(Time::NEVER)?.len(), 3);
/// # Ok::<(), devs::Error>(())
/// ```
pub trait Atomic: Declared + Debug + Send + Sized {
    /// The first time advance. By default the model starts passive.
    #[inline]
    fn start(&mut self, _cx: &mut Cx<'_, Self>) -> Time {
        Time::NEVER
    }

    /// How long the model has been in its first state when it starts. The first internal event comes
    /// that much sooner than `start` says, and `cx.elapsed()` counts it until the first transition.
    #[inline]
    fn initial_elapsed(&self) -> Time {
        Time::ZERO
    }

    /// λ: the outputs just before an internal or confluent transition.
    #[inline]
    fn output(&self, _out: &mut Outputs<'_, Self>, _cx: &Cx<'_, Self>) {}

    /// δint: the time advance has run out. By default the model becomes passive.
    #[inline]
    fn internal(&mut self, _cx: &mut Cx<'_, Self>) -> Time {
        Time::NEVER
    }

    /// δext: inputs have arrived.
    #[inline]
    fn external(&mut self, _bag: Bag<'_, Self>, _cx: &mut Cx<'_, Self>) -> Next {
        Next::Keep
    }

    /// δcon: inputs have arrived just as the time advance runs out. By default `internal`, then
    /// `external` with no time elapsed. Classic DEVS never calls it.
    #[inline(always)]
    fn confluent(&mut self, bag: Bag<'_, Self>, cx: &mut Cx<'_, Self>) -> Time {
        let advance = self.internal(cx);
        // A model that may ask what remains needs the delay now.
        let advance = if Self::FORKABLE { advance } else { cx.resolve(advance) };
        cx.after_internal(advance);
        self.external(bag, cx).or(advance)
    }

    /// A timer set with [`Cx::set_timer`] is due. This is an external transition.
    #[inline]
    fn timer(&mut self, _timer: Self::Timer, _cx: &mut Cx<'_, Self>) -> Next {
        Next::Keep
    }

    /// Named for the error that an `impl` without the attribute gets.
    #[doc(hidden)]
    type PutTheAtomicAttributeOnThisImpl: Uses;

    #[doc(hidden)]
    const FORKABLE: bool = false;

    /// Whether some method returns an `Advance`.
    #[doc(hidden)]
    const DEFERS: bool = false;

    /// Whether version 1 of the stored format holds `last`, `random` and `agenda` of this atomic.
    #[doc(hidden)]
    const IN_VERSION_1: [bool; 3] = [false; 3];

    /// The names of the observations.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    const OBSERVATIONS: &'static [&'static str] = &[];

    /// The requests and observations, as names with the names of their types.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn signatures() -> Vec<crate::inspect::description::FunctionType> {
        Vec::new()
    }

    /// Calls an observation by its position.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn observation(&self, _position: usize, _cx: &Cx<'_, Self>, _: [&mut crate::Value; 2]) -> bool {
        false
    }
}

/// Which optional storage an atomic's methods can reach. `#[atomic]` works it out from their text, or
/// is told.
pub trait Uses {
    /// The elapsed time.
    type Last: Switch;
    /// The random stream.
    type Random: Switch;
    /// `cx.send` or timers.
    type Agenda: Switch;
    /// Observations.
    type Watch: Switch;
    /// An initial elapsed time that can be read.
    type Initial: Switch;
}

impl<E: Switch, R: Switch, A: Switch, O: Switch, I: Switch> Uses for (E, R, A, O, I) {
    type Last = E;
    type Random = R;
    type Agenda = A;
    type Watch = O;
    type Initial = I;
}
