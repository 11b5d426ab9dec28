//! Those who follow the events of a step.

use alloc::vec::Vec;

use super::signals::Signals;
use crate::driver::Oracle;
use crate::inspect::hooks::Inspect;
use crate::inspect::{Event, EventKind, Monitor, Part};
use crate::{Path, Time};

pub(crate) struct EventListeners<'a> {
    /// Where the step is.
    pub(crate) path: &'a mut Path,
    pub(crate) monitor: &'a mut dyn Monitor,
    /// Whether the monitor wants each event.
    pub(crate) events: bool,
    /// Whether it wants each message with its fields.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    pub(crate) messages: bool,
    /// Collects, in order, the models that make transitions when a date looks as if it will never end.
    pub(crate) suspects: Option<&'a mut Vec<Path>>,
}

/// The date, the signals and the oracle of a step.
type Moment<'a> = (Time, &'a mut Signals, Option<&'a dyn Oracle>);

impl EventListeners<'_> {
    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> EventListeners<'_> {
        EventListeners {
            path: self.path,
            monitor: self.monitor,
            suspects: self.suspects.as_deref_mut(),
            ..*self
        }
    }

    /// Tells of an event of the atomic at the current path. After a fault there is nothing to tell.
    #[inline(never)]
    pub(crate) fn tell(&mut self, moment: Moment<'_>, atomic: &dyn Inspect, kind: EventKind<'_>) {
        let ((date, signals, oracle), path) = (moment, &*self.path);
        if let (Some(suspects), EventKind::Transition(_)) = (&mut self.suspects, kind)
            && let Err(place) = suspects.binary_search(path)
        {
            suspects.insert(place, path.clone());
        }
        if self.events && !signals.has_fault() {
            let part = Part::new(atomic, date, signals, oracle);
            let told = match (kind, &Event { date, path, part, kind }) {
                (EventKind::Question(..) | EventKind::Answer(..), event) => {
                    self.monitor.asked(event)
                }
                (_, event) => self.monitor.event(event),
            };
            told.unwrap_or_else(|error| signals.monitor_failed(error));
        }
    }

    /// Tells of an event of every atomic within the model at the current path.
    pub(crate) fn tell_all(
        &mut self,
        moment: Moment<'_>,
        model: &dyn Inspect,
        kind: EventKind<'_>,
    ) {
        let ((date, signals, oracle), mut told) = (moment, Ok(()));
        if self.events && !signals.has_fault() {
            Part::new(model, date, signals, oracle).walk_from(self.path, &mut |path, part| {
                if told.is_ok() && part.state().is_some() {
                    told = self.monitor.event(&Event { date, path, part, kind });
                }
            });
        }
        told.unwrap_or_else(|error| signals.monitor_failed(error));
    }
}
