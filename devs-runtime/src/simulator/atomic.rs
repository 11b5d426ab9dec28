//! The abstract simulator of an atomic model.

use alloc::boxed::Box;
#[cfg(feature = "std")]
use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::ops::Deref;

use super::fault::{Cause, Fault, PanicGuard};
use super::protocol::Simulator;
use super::signals::{OBSERVED, STOP, Signals};
use super::step::Step;
use crate::driver::DateRole;
use crate::driver::Oracle;
use crate::driver::Retime;
use crate::inspect::hooks::{Identity, Inspect};
#[cfg(feature = "std")]
use crate::inspect::{Description, Outline};
use crate::inspect::{EventKind, TransitionKind};
use crate::model::agenda::Agenda;
use crate::model::atomic::{Atomic, Next, Uses};
use crate::model::bag::Bag;
use crate::model::cx::{Cx, OwnDates};
use crate::model::declared::{Declared, InputOf, OutputOf};
use crate::model::draws::Deferred;
use crate::model::outputs::{Outputs, Spill};
use crate::model::ports::Message;
use crate::model::random::{RandomStream, Seed};
use crate::model::switch::{Optional, Switch};
use crate::routing::questions::Inquiry;
use crate::{ErrorKind, Time};

/// The running form of an atomic model. It dereferences to the model.
pub struct AtomicState<M: Atomic> {
    pub(crate) model: M,
    /// The date of the next step: the internal event, unless the agenda has something sooner.
    pub(crate) next: Time,
    /// The first input of this step. Bags are empty between steps.
    pub(crate) input: Option<InputOf<M>>,
    pub(crate) spill: Option<Box<Spill<M::Ports>>>,
    pub(crate) extras: ExtrasOf<M>,
}

/// The storage that has no size unless the atomic uses it.
#[derive(Clone)]
pub(crate) struct Extras<L, R, A, W, I> {
    pub(crate) last: L,
    pub(crate) random: R,
    pub(crate) agenda: A,
    pub(crate) watch: W,
    /// The initial elapsed time, until the first transition.
    pub(crate) initial: I,
}

/// Who looks at an atomic that has observations.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    /// The stamp of the last observation by another model.
    pub(crate) stamp: u64,
    #[cfg(feature = "std")]
    pub(crate) slot: crate::inspect::changes::Slot,
}

pub(crate) type UsesOf<M> = <M as Atomic>::PutTheAtomicAttributeOnThisImpl;
pub(crate) type AgendaOf<M> = Agenda<OutputOf<M>, <M as Declared>::Timer>;

type ExtrasOf<M> = Extras<
    <<UsesOf<M> as Uses>::Last as Switch>::Of<Time>,
    <<UsesOf<M> as Uses>::Random as Switch>::Of<RandomStream>,
    <<UsesOf<M> as Uses>::Agenda as Switch>::Of<AgendaOf<M>>,
    <<UsesOf<M> as Uses>::Watch as Switch>::Of<Watch>,
    <<UsesOf<M> as Uses>::Initial as Switch>::Of<Time>,
>;

/// The running form of `model`, not yet started.
#[inline]
pub fn atomic_state<M: Atomic>(model: M) -> AtomicState<M> {
    let extras = Extras {
        last: Optional::new(Time::ZERO),
        random: Optional::with(|| Seed::default().stream()),
        agenda: Optional::new(Agenda::new()),
        watch: Optional::new(Watch::default()),
        initial: Optional::new(Time::ZERO),
    };
    from_parts(model, Time::NEVER, extras)
}

#[inline]
fn from_parts<M: Atomic>(model: M, next: Time, extras: ExtrasOf<M>) -> AtomicState<M> {
    AtomicState { model, next, input: None, spill: None, extras }
}

// The simulator's own functions are free ones: a method would hide the model's of the same name.

/// The date of the internal event.
#[inline(always)]
pub(crate) fn due<M: Atomic>(state: &AtomicState<M>) -> Time {
    state.extras.agenda.get().map_or(state.next, |agenda| agenda.due)
}

#[inline(always)]
fn const_cx<'a, M: Atomic>(
    state: &AtomicState<M>,
    now: Time,
    oracle: Option<&'a dyn Oracle>,
) -> Cx<'a, M> {
    let (last, initial) = (state.extras.last.get().copied(), state.extras.initial.get().copied());
    let dates = OwnDates { last, due: Some(due(state)), initial: Time::ZERO };
    Cx::new(now, initial.map_or(dates, |initial| dates.earlier_by(initial)), oracle)
}

/// Calls a function that cannot change the model.
#[inline(always)]
pub(crate) fn read<M: Atomic, A>(
    state: &AtomicState<M>,
    now: Time,
    oracle: Option<&dyn Oracle>,
    function: impl FnOnce(&M, &Cx<'_, M>) -> A,
) -> A {
    let guard = PanicGuard::new(Identity::of(&state.next));
    let answer = function(&state.model, &const_cx(state, now, oracle));
    guard.disarm();
    answer
}

/// Evaluates a request or an observation.
#[inline(always)]
pub fn evaluate<M: Atomic, A>(
    state: &mut AtomicState<M>,
    inquiry: &mut Inquiry<'_>,
    observation: bool,
    function: impl FnOnce(&M, &Cx<'_, M>) -> A,
) -> A {
    if observation && let Some(watch) = state.extras.watch.get_mut() {
        watch.stamp = inquiry.stamp();
    }
    read(state, inquiry.now, inquiry.oracle, function)
}

/// One call to a method that changes the model.
enum MethodCall<M: Atomic> {
    Start,
    Internal,
    External(InputOf<M>),
    Confluent(InputOf<M>),
    Timer(M::Timer),
}

/// Makes `call`, and schedules what it returns.
#[cfg_attr(not(any(debug_assertions, target_os = "none")), inline(always))]
fn change<M: Atomic, const PLAIN: bool>(
    state: &mut AtomicState<M>,
    step: &mut Step<'_, PLAIN>,
    call: MethodCall<M>,
) {
    let (now, identity) = (step.now, Identity::of(&state.next));
    let kind = step.followed().then(|| announce_call(state, &mut step.copy(), &call));
    if let Some(watch) = state.extras.watch.get() {
        if !PLAIN
            && step.signals.any(OBSERVED)
            && let Some(observer) = step.signals.pending.observer(watch.stamp)
        {
            step.signals
                .raise(Fault { culprit: Some(identity), cause: Cause::Perturbed(observer) });
        }
        #[cfg(feature = "std")]
        if watch.slot.is_marked() {
            core::hint::cold_path();
            watch.slot.note_transition(step.signals);
            let mut link = watch.slot.summary();
            while link != 0 {
                link = keep_summary(state, now, link, &mut step.signals.summaries);
            }
        }
    }

    let mut deferred = M::DEFERS.then(Deferred::new);
    let mut cx = const_cx(state, now, step.oracle());
    let AtomicState { model, spill, extras, .. } = state;
    cx.random = extras.random.get_mut();
    cx.agenda = extras.agenda.get_mut();
    cx.deferred = deferred.as_mut();
    let has_bag = matches!(call, MethodCall::External(_) | MethodCall::Confluent(_));
    let rest = spill.as_mut().map(|spill| &mut spill.inputs);
    let (guard, mut initial) = (PanicGuard::new(identity), Time::ZERO);
    let next = match call {
        MethodCall::Start => {
            initial = model.initial_elapsed();
            cx.dates.update(|dates| dates.earlier_by(initial));
            let advance = model.start(&mut cx);
            Next::After(if initial == Time::ZERO { advance } else { cx.left_of(advance, initial) })
        }
        MethodCall::Internal => Next::After(model.internal(&mut cx)),
        MethodCall::External(first) => model.external(Bag::new(first, rest), &mut cx),
        MethodCall::Confluent(first) => {
            Next::After(model.confluent(Bag::new(first, rest), &mut cx))
        }
        MethodCall::Timer(timer) => model.timer(timer, &mut cx),
    };
    let next = match next {
        Next::After(delay) if M::DEFERS => Next::After(cx.resolve(delay)),
        _ => next,
    };
    guard.disarm();
    if has_bag && let Some(spill) = spill {
        spill.inputs.clear();
    }
    if cx.stop {
        step.signals.flags |= STOP;
    }
    if let Some(error) = cx.failure {
        step.signals.fail(identity, ErrorKind::Failed(error.into()));
    }

    let mut agenda = state.extras.agenda.get_mut();
    if let Next::After(advance) = next {
        let due = agenda.as_mut().map_or(&mut state.next, |agenda| &mut agenda.due);
        *due = after(now, advance, step.signals, identity);
    }
    if let Some(agenda) = agenda {
        state.next = agenda.next(now);
    }
    if let Some(last) = state.extras.last.get_mut() {
        *last = now;
    }
    state.extras.initial = Optional::new(initial);
    if let Some(kind) = kind {
        step.announce(state, kind);
    }
}

#[cfg(feature = "std")]
#[inline(never)]
fn keep_summary<M: Atomic>(
    state: &AtomicState<M>,
    now: Time,
    link: usize,
    summaries: &mut crate::view::kept::KeptSummaries,
) -> usize {
    summaries.before_transition(link, now, |position, date, values| {
        read(state, date, None, |model, cx| model.observation(position, cx, values))
    })
}

#[inline(always)]
fn after(now: Time, advance: Time, signals: &mut Signals, identity: Identity) -> Time {
    #[cold]
    fn overflow(now: Time, advance: Time, signals: &mut Signals, identity: Identity) {
        if let Err(error) = now.checked_add(advance) {
            signals.fail(identity, ErrorKind::Time(error));
        }
    }
    now.finite_sum(advance).unwrap_or_else(|| {
        if !advance.is_never() {
            overflow(now, advance, signals, identity);
        }
        Time::NEVER
    })
}

/// Announces what `call` is about to take, and gives the event that is to follow it.
#[cold]
fn announce_call<M: Atomic>(
    state: &AtomicState<M>,
    step: &mut Step<'_, false>,
    call: &MethodCall<M>,
) -> EventKind<'static> {
    if let MethodCall::External(first) | MethodCall::Confluent(first) = call {
        let rest = state.spill.iter().flat_map(|spill| &spill.inputs);
        for input in core::iter::once(first).chain(rest) {
            step.announce(state, EventKind::Input(input.port(), input.payload()));
        }
    }
    EventKind::Transition(match call {
        MethodCall::Start => return EventKind::Added,
        MethodCall::Internal => TransitionKind::Internal,
        MethodCall::External(_) => TransitionKind::External,
        MethodCall::Confluent(_) => TransitionKind::Confluent,
        MethodCall::Timer(timer) => {
            step.announce(state, EventKind::Timer(timer));
            TransitionKind::Timer
        }
    })
}

impl<M: Atomic> Simulator for AtomicState<M> {
    type Ports = M::Ports;
    type Core = Self;
    const IS_ATOMIC: bool = true;
    #[cfg(feature = "std")]
    const HAS_BAG: bool = true;

    fn start(&mut self, step: &mut Step<'_, false>, seed: Seed) {
        self.extras.random = Optional::with(|| seed.stream());
        self.extras.last = Optional::new(step.now);
        change(self, step, MethodCall::Start);
    }

    #[inline(always)]
    fn next(&self) -> Time {
        self.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn emit<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
    ) -> (Option<OutputOf<M>>, bool) {
        let cx = const_cx(self, step.now, step.oracle());
        let mut out = Outputs::new(&mut self.spill);
        let mut imminent = true;
        if let Some(agenda) = self.extras.agenda.get_mut() {
            while let Some(output) = agenda.sent.pop_front() {
                out.send(output);
            }
            imminent = agenda.due == step.now;
        }
        if imminent {
            let guard = PanicGuard::new(Identity::of(&self.next));
            self.model.output(&mut out, &cx);
            guard.disarm();
        }
        let Outputs { first, spilled, .. } = out;
        if step.followed() {
            core::hint::cold_path();
            for output in first.iter().chain(self.spill.iter().flat_map(|spill| &spill.outputs)) {
                step.announce(self, EventKind::Output(output.port(), output.payload()));
            }
        }
        (first, spilled)
    }

    #[inline]
    fn emit_more(&mut self) -> Option<OutputOf<M>> {
        self.spill.as_mut()?.outputs.pop_front()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<const PLAIN: bool>(&mut self, _: &mut Step<'_, PLAIN>, input: InputOf<M>) -> bool {
        let first = self.input.is_none();
        if first {
            self.input = Some(input);
        } else {
            Spill::of(&mut self.spill).inputs.push_back(input);
        }
        first
    }

    #[cfg(feature = "std")]
    #[inline(always)]
    fn bag(&mut self) -> Option<super::protocol::BagParts<'_, M::Ports>> {
        Some((&mut self.input, &mut self.spill))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool) {
        let now = step.now;
        let agenda = self.extras.agenda.get();
        let imminent = fires && agenda.is_none_or(|agenda| agenda.due == now);
        // Timers set in this step wait for the next.
        let mark =
            agenda.and_then(|agenda| agenda.timers.as_ref()).map_or(0, |timers| timers.mark());

        if imminent && step.classic() {
            change(self, step, MethodCall::Internal);
        }
        let imminent = imminent && !step.classic();
        if self.input.is_some()
            && let Some(first) = self.input.take()
        {
            if imminent {
                change(self, step, MethodCall::Confluent(first));
            } else {
                change(self, step, MethodCall::External(first));
            }
        } else if imminent {
            change(self, step, MethodCall::Internal);
        }
        while fires && let Some(agenda) = self.extras.agenda.get_mut() {
            let Some(timer) = agenda.timers.as_mut().and_then(|timers| timers.pop(now, mark))
            else {
                self.next = agenda.next(now);
                break;
            };
            change(self, step, MethodCall::Timer(timer));
        }
    }

    fn retime(&mut self, replace: &mut Retime<'_>) {
        if let Some(agenda) = self.extras.agenda.get_mut() {
            agenda.due = replace(DateRole::Internal, agenda.due);
            let timers = agenda.timer_list().into_iter();
            agenda.replace_timers(
                timers.map(|(date, timer)| (replace(DateRole::Timer, date), timer)),
            );
            let now =
                if agenda.sent.is_empty() { self.next } else { replace(DateRole::Sent, self.next) };
            self.next = agenda.next(now);
        } else {
            self.next = replace(DateRole::Internal, self.next);
        }
        if let Some(last) = self.extras.last.get_mut() {
            *last = replace(DateRole::Last(M::NAME), *last);
        }
    }

    #[inline(always)]
    fn core(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    fn inspect(&self) -> Option<&dyn Inspect> {
        Some(self)
    }

    #[cfg(feature = "std")]
    fn outline() -> Option<Outline> {
        let description = Description::new::<M::Ports>(&M::signatures(), &[]);
        Some(Outline { name: M::NAME, description, components: Vec::new() })
    }
}

impl<M: Atomic> Deref for AtomicState<M> {
    type Target = M;

    #[inline]
    fn deref(&self) -> &M {
        &self.model
    }
}

impl<M: Atomic + Clone> Clone for AtomicState<M> {
    fn clone(&self) -> Self {
        from_parts(self.model.clone(), self.next, self.extras.clone())
    }
}

impl<M: Atomic> Debug for AtomicState<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}
