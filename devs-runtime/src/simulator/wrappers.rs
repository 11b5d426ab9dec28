//! `Box<M>` and `Option<M>` as models. An absent model is passive, and drops its inputs.

use alloc::boxed::Box;
use core::fmt;
use core::ops::Deref;

use super::protocol::{InputTo, Model, OutputFrom, Simulator};
use super::step::Step;
use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::Inspect;
use crate::model::forkable::Forkable;
use crate::model::random::Seed;
use crate::routing::pending::Round;

/// The running form of a `Box<M>`. It dereferences to that of `M`.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BoxState<S>(pub(crate) Box<S>);

impl<S> Deref for BoxState<S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.0
    }
}

impl<S: fmt::Debug> fmt::Debug for BoxState<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<M: Model> Model for Box<M> {
    type Ports = M::Ports;
    type State = BoxState<M::State>;

    fn into_state(self) -> Self::State {
        BoxState(Box::new((*self).into_state()))
    }
}

impl<M: Model> Model for Option<M> {
    type Ports = M::Ports;
    type State = Option<M::State>;

    fn into_state(self) -> Self::State {
        self.map(M::into_state)
    }
}

impl<M: Forkable> Forkable for Box<M> {
    const CHECKED_BY_THE_MACROS: () = ();
}

impl<M: Forkable> Forkable for Option<M> {
    const CHECKED_BY_THE_MACROS: () = ();
}

/// Implements `Simulator` for a holder of at most one, from its content as an `Option`.
macro_rules! node_holder {
    ($holder:ty: |$this:ident| $shared:expr, $unique:expr) => {
        impl<S: Simulator> Simulator for $holder {
            type Ports = S::Ports;
            type Core = S::Core;
            const IS_ATOMIC: bool = S::IS_ATOMIC;

            fn start(&mut self, step: &mut Step<'_, false>, seed: Seed) {
                let $this = self;
                if let Some(inner) = $unique {
                    inner.start(step, seed);
                }
            }

            #[inline(always)]
            fn next(&self) -> Time {
                let $this = self;
                $shared.map_or(Time::NEVER, S::next)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
                let $this = self;
                if let Some(inner) = $unique {
                    inner.prepare(step);
                }
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn emit<const PLAIN: bool>(
                &mut self,
                step: &mut Step<'_, PLAIN>,
            ) -> (Option<OutputFrom<S>>, bool) {
                let $this = self;
                $unique.map_or((None, false), |inner| inner.emit(step))
            }

            #[inline]
            fn emit_more(&mut self) -> Option<OutputFrom<S>> {
                let $this = self;
                $unique?.emit_more()
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn deliver<const PLAIN: bool>(
                &mut self,
                step: &mut Step<'_, PLAIN>,
                input: InputTo<S>,
            ) -> bool {
                let $this = self;
                $unique.is_some_and(|inner| inner.deliver(step, input))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn transition<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool) {
                let $this = self;
                if let Some(inner) = $unique {
                    inner.transition(step, fires);
                }
            }

            #[inline(always)]
            fn asking(&self) -> bool {
                let $this = self;
                $shared.is_some_and(S::asking)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn answer<const PLAIN: bool>(
                &mut self,
                step: &mut Step<'_, PLAIN>,
                round: Round,
            ) -> bool {
                let $this = self;
                $unique.is_some_and(|inner| inner.answer(step, round))
            }

            #[cfg(feature = "std")]
            fn recover(&mut self, step: &mut Step<'_, true>) {
                let $this = self;
                if let Some(inner) = $unique {
                    inner.recover(step);
                }
            }

            fn retime(&mut self, replace: &mut Retime<'_>) {
                let $this = self;
                if let Some(inner) = $unique {
                    inner.retime(replace);
                }
            }

            #[inline(always)]
            fn core(&mut self) -> Option<&mut S::Core> {
                let $this = self;
                $unique?.core()
            }

            fn inspect(&self) -> Option<&dyn Inspect> {
                let $this = self;
                $shared?.inspect()
            }

            #[cfg(feature = "std")]
            fn outline() -> Option<crate::inspect::Outline> {
                S::outline()
            }
        }
    };
}

node_holder!(BoxState<S>: |this| Some(&*this.0), Some(&mut *this.0));
node_holder!(Option<S>: |this| this.as_ref(), this.as_mut());
