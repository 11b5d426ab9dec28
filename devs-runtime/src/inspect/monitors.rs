//! Several monitors as one.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::hooks::Lull;
use super::{Event, Monitor, Part};
use crate::{BoxError, Time};

/// Implements `Monitor` for a container, from its monitors by reference and by mutable reference.
macro_rules! monitor_of_monitors {
    ($([$($generics:tt)*] $container:ty: |$this:ident| $shared:expr, $unique:expr;)*) => {$(
        #[allow(for_loops_over_fallibles, clippy::explicit_into_iter_loop)]
        impl<$($generics)*> Monitor for $container {
            fn follows(&self) -> bool {
                let $this = self;
                $shared.into_iter().any(|each| each.follows())
            }
            fn follows_messages(&self) -> bool {
                let $this = self;
                $shared.into_iter().any(|each| each.follows_messages())
            }
            #[cfg(feature = "serde")]
            fn message(&mut self, now: Time, sender: &crate::Path, message: crate::DynMessage<'_>) -> Result<(), BoxError> {
                let $this = self;
                $unique.into_iter().try_for_each(|each| each.message(now, sender, message))
            }
            fn begin(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
                let $this = self;
                $unique.into_iter().try_for_each(|each| each.begin(now, top))
            }
            fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
                let $this = self;
                $unique.into_iter().try_for_each(|each| each.event(event))
            }
            fn asked(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
                let $this = self;
                $unique.into_iter().try_for_each(|each| each.asked(event))
            }
            #[inline(always)]
            fn wake(&self) -> Time {
                let $this = self;
                $shared.into_iter().map(|each| each.wake()).min().unwrap_or(Time::NEVER)
            }
            #[inline(always)]
            fn settled(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
                let $this = self;
                for each in $unique {
                    each.settled(now, top)?;
                }
                Ok(())
            }
            #[inline(always)]
            fn settle_lull(&mut self, lull: Lull<'_>, top: Part<'_>) -> Result<Time, BoxError> {
                {
                    let $this = &mut *self;
                    let mut all = $unique.into_iter();
                    if let (Some(only), None) = (all.next(), all.next()) {
                        return only.settle_lull(lull, top);
                    }
                }
                Ok(self.wake())
            }
            fn finish(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
                let $this = self;
                $unique.into_iter().try_for_each(|each| each.finish(now, top))
            }
        }
    )*};
}

monitor_of_monitors! {
    [M: Monitor + ?Sized] &mut M: |this| [&**this], [&mut **this];
    [M: Monitor + ?Sized] Box<M>: |this| [&**this], [&mut **this];
    [M: Monitor] Option<M>: |this| this, this;
    [M: Monitor] Vec<M>: |this| this, this;
}

impl<A: Monitor, B: Monitor> Monitor for (A, B) {
    fn follows(&self) -> bool {
        self.0.follows() || self.1.follows()
    }

    fn follows_messages(&self) -> bool {
        self.0.follows_messages() || self.1.follows_messages()
    }

    #[cfg(feature = "serde")]
    fn message(
        &mut self,
        now: Time,
        sender: &crate::Path,
        message: crate::DynMessage<'_>,
    ) -> Result<(), BoxError> {
        self.0.message(now, sender, message).and_then(|()| self.1.message(now, sender, message))
    }

    fn begin(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.0.begin(now, top).and_then(|()| self.1.begin(now, top))
    }

    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        self.0.event(event).and_then(|()| self.1.event(event))
    }

    fn asked(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        self.0.asked(event).and_then(|()| self.1.asked(event))
    }

    #[inline(always)]
    fn wake(&self) -> Time {
        self.0.wake().min(self.1.wake())
    }

    #[inline(always)]
    fn settled(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.0.settled(now, top)?;
        self.1.settled(now, top)
    }

    #[inline(always)]
    fn settle_lull(&mut self, lull: Lull<'_>, top: Part<'_>) -> Result<Time, BoxError> {
        let other = self.1.wake();
        Ok(self.0.settle_lull(Lull { end: lull.end.min(other), ..lull }, top)?.min(other))
    }

    fn finish(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        self.0.finish(now, top).and_then(|()| self.1.finish(now, top))
    }
}
