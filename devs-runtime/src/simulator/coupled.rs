//! The abstract simulator of a coupled model.

#[cfg(feature = "std")]
use alloc::vec::Vec;

use super::component::{Component, MemberOutput};
use super::fault::PanicGuard;
use super::protocol::Simulator;
use super::signals::{QUESTIONS, Signals};
use super::step::Step;
use crate::driver::Retime;
#[cfg(feature = "std")]
use crate::inspect::description::FunctionType;
use crate::inspect::hooks::{Held, Identity, Inspect};
#[cfg(feature = "std")]
use crate::inspect::{Coupling, Description, Outline, description::ComponentOutline};
use crate::model::ports::Ports;
use crate::model::random::Seed;
use crate::routing::pending::Round;
use crate::routing::queue::ShortQueue;
use crate::{Segment, Time};

/// What a coupled model keeps besides its components.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Coordinator<O> {
    pub(crate) next: Time,
    pub(crate) asking: bool,
    /// Whether anything has been delivered in this step.
    #[cfg_attr(feature = "serde", serde(skip))]
    woken: bool,
    /// In Classic DEVS, the rank of the component that fires.
    #[cfg_attr(feature = "serde", serde(skip))]
    selected: u32,
    /// The outputs of this step, which wait here for the parent's turn.
    #[cfg_attr(feature = "serde", serde(skip))]
    outputs: ShortQueue<O>,
    /// For a model with many components.
    #[cfg(feature = "std")]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) roster: Option<alloc::boxed::Box<super::wide::Roster>>,
    /// Whether it goes without a roster: on ranks every component takes part in every step, and an
    /// answer may reach any.
    #[cfg(feature = "std")]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) visits_all: bool,
    /// Set while a view watches the structure.
    #[cfg(feature = "std")]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) slot: crate::inspect::changes::Slot,
}

impl<O> Default for Coordinator<O> {
    fn default() -> Self {
        Self {
            next: Time::NEVER,
            asking: false,
            woken: false,
            selected: 0,
            outputs: ShortQueue::default(),
            #[cfg(feature = "std")]
            slot: Default::default(),
            #[cfg(feature = "std")]
            roster: None,
            #[cfg(feature = "std")]
            visits_all: false,
        }
    }
}

impl<O> Coordinator<O> {
    /// Sends `output` from the coupled model.
    #[inline(always)]
    pub fn send(&mut self, output: O) {
        self.outputs.push(output);
    }

    /// Notes that the component at `position` of a wide model has an input.
    #[inline(always)]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub fn wake(&mut self, position: usize) {
        #[cfg(feature = "std")]
        self.roster.iter_mut().for_each(|roster| roster.wake(position));
    }

    /// Tells the views that `member` has come or gone, or else that links have changed.
    #[inline]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub(crate) fn note_structure(&self, signals: &mut Signals, member: Option<Segment>) {
        #[cfg(feature = "std")]
        self.slot.note_structure(signals, member);
    }

    #[inline(always)]
    pub(crate) fn identity(&self) -> Identity {
        Identity::of(&self.next)
    }

    #[inline(always)]
    pub(crate) fn guard(&self) -> PanicGuard {
        PanicGuard::new(self.identity())
    }
}

/// Something to do with each component.
pub trait Visitor {
    /// `rank` is the component's place in `select`.
    fn visit<C: Component>(&mut self, rank: u32, name: &'static str, component: &mut C);
}

/// What `coupled!` generates: all that differs from one coupled model to the next.
pub trait Coupled: Send + Sized {
    /// The model's ports.
    type Ports: Ports;
    /// The model's name.
    const NAME: &'static str;
    /// The couplings.
    #[cfg(feature = "std")]
    const COUPLINGS: &'static [Coupling];
    /// The components that are meant to have no input wired, or never to be woken.
    #[cfg(feature = "std")]
    const UNCONNECTED: &'static [&'static str] = &[];
    /// Whether one of them carries questions.
    const ASKS: bool = false;
    /// Whether members or links can come and go.
    const RESTRUCTURES: bool = false;
    /// Whether it has a `select` function.
    const SELECTS: bool = false;

    /// Whether it has so many components that a plain step visits only the active ones.
    #[cfg(feature = "std")]
    const IS_WIDE: bool = false;

    /// The coordinator.
    fn coordinator(&self) -> &Coordinator<<Self::Ports as Ports>::Output>;
    /// The coordinator.
    fn coordinator_mut(&mut self) -> &mut Coordinator<<Self::Ports as Ports>::Output>;
    /// Visits the components in their order of declaration.
    fn components<V: Visitor>(&mut self, visitor: &mut V);
    /// Calls [`route_from`] for each component, in that order.
    fn route_outputs<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>);
    /// Visits one component of a wide model.
    #[cfg(feature = "std")]
    fn component_at<V: Visitor>(&mut self, _position: usize, _visitor: &mut V) {}

    /// Calls [`route_from`] for one component of a wide model.
    #[cfg(feature = "std")]
    fn route_outputs_at<const PLAIN: bool>(
        &mut self,
        _position: usize,
        _step: &mut Step<'_, PLAIN>,
    ) {
    }

    /// What a `select` function picks at `now`, where the list of priorities picks the rank `first`.
    #[inline(always)]
    fn selected(&self, _now: Time, _first: u32) -> Option<Segment> {
        None
    }

    /// Routes one of the model's own inputs.
    fn route_input<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: <Self::Ports as Ports>::Input,
    );
    /// Answers the questions asked through this model's couplings.
    #[inline(always)]
    fn route_answers<const PLAIN: bool>(&mut self, _step: &mut Step<'_, PLAIN>, _round: Round) {}
    /// Applies the changes of structure that were asked for in this step.
    #[inline(always)]
    fn restructure<const PLAIN: bool>(&mut self, _step: &mut Step<'_, PLAIN>) {}
    /// A component by its position, to be inspected.
    fn held(&self, position: usize) -> Option<(&'static str, Held<'_>)>;
    /// What the components' types declare.
    #[cfg(feature = "std")]
    fn outlines() -> Vec<ComponentOutline>;
    /// The child to which an observation is forwarded, and its name there.
    fn forwarded(&self, _name: &str) -> Option<(Segment, &'static str)> {
        None
    }
    /// The requests and observations that the model offers.
    #[cfg(feature = "std")]
    fn signatures() -> Vec<FunctionType> {
        Vec::new()
    }
}

#[inline(always)]
fn fires<const PLAIN: bool>(step: &Step<'_, PLAIN>, next: Time, rank: u32, selected: u32) -> bool {
    next == step.now && (!step.classic() || rank == selected)
}

/// Whether the component with this `next` date and `rank` fires in this step.
#[inline(always)]
pub(crate) fn fires_now<N: Coupled, const PLAIN: bool>(
    coupled: &N,
    step: &Step<'_, PLAIN>,
    next: Time,
    rank: u32,
) -> bool {
    fires(step, next, rank, coupled.coordinator().selected)
}

/// Passes each output of the component at `field` to `route`, with its sender's index.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn route_from<N: Coupled, C: Component, const PLAIN: bool>(
    coupled: &mut N,
    step: &mut Step<'_, PLAIN>,
    (rank, name): (u32, &'static str),
    field: impl Fn(&mut N) -> &mut C,
    route: impl Fn(&mut N, &mut Step<'_, PLAIN>, usize, MemberOutput<C>),
) {
    let next = field(coupled).next();
    if !fires_now(coupled, step, next, rank) {
        return;
    }
    for nth in 0..field(coupled).firing() {
        let (index, member) = field(coupled).nth_firing(nth);
        step.enter(name, index);
        let (first, more) = member.emit(step);
        step.leave();
        let (Some(first), index) = (first, index.unwrap_or(0)) else { continue };
        route(coupled, step, index, first);
        while more && let Some(output) = field(coupled).nth_firing(nth).1.emit_more() {
            route(coupled, step, index, output);
        }
    }
}

/// Declares a [`Visitor`] that holds some variables.
macro_rules! visitor {
    (
        struct $Visitor:ident<$($life:lifetime),* $(; const $plain:ident)?> { $($field:ident: $type:ty),* }
        |$this:ident, $rank:pat_param, $name:pat_param, $component:ident| $body:expr
    ) => {
        struct $Visitor<$($life,)* $(const $plain: bool)?> { $($field: $type),* }

        impl<$($life,)* $(const $plain: bool)?> Visitor for $Visitor<$($life,)* $($plain)?> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn visit<C: Component>(&mut self, $rank: u32, $name: &'static str, $component: &mut C) {
                let $this = self;
                $body;
            }
        }
    };
}

visitor! {
    struct Start<'a, 'b> { step: &'a mut Step<'b, false>, seed: Seed }
    |this, _, name, component| component.start(this.step, name, this.seed.component(name))
}
visitor! {
    struct Earliest<> { next: Time }
    |this, _, _, component| this.next = this.next.min(component.next())
}
visitor! {
    struct Select<> { now: Time, forced: Option<&'static str>, best: u32 }
    |this, rank, name, component| if component.next() == this.now
        && this.forced.is_none_or(|forced| forced == name)
    {
        this.best = this.best.min(rank);
    }
}
visitor! {
    struct Prepare<'a, 'b; const PLAIN> { step: &'a mut Step<'b, PLAIN>, selected: u32, may_ask: bool }
    |this, rank, name, component| if fires(this.step, component.next(), rank, this.selected) {
        component.prepare(this.step, name);
        this.may_ask |= !C::Member::IS_ATOMIC;
    }
}
visitor! {
    struct RunTransitions<'a, 'b; const PLAIN> { step: &'a mut Step<'b, PLAIN>, selected: u32 }
    |this, rank, name, component| {
        let fires = fires(this.step, component.next(), rank, this.selected);
        component.transition(this.step, name, fires)
    }
}
visitor! {
    struct AnswerQuestions<'a, 'b; const PLAIN> { step: &'a mut Step<'b, PLAIN>, round: Round }
    |this, _, name, component| component.answer(this.step, name, None, this.round)
}
visitor! {
    struct ReplaceDates<'a, 'b> { replace: &'a mut Retime<'b> }
    |this, _, _, component| component.retime(this.replace)
}

#[cfg(feature = "std")]
visitor! {
    struct Recover<'a, 'b> { step: &'a mut Step<'b, true> }
    |this, _, _, component| component.recover(this.step)
}

/// The rank of no component.
const NOBODY: u32 = u32::MAX;

#[inline(always)]
fn reschedule<N: Coupled>(coupled: &mut N) {
    let mut earliest = Earliest { next: Time::NEVER };
    coupled.components(&mut earliest);
    coupled.coordinator_mut().next = earliest.next;
    #[cfg(feature = "std")]
    if N::IS_WIDE {
        coupled.coordinator_mut().roster.iter_mut().for_each(|roster| roster.forget());
    }
}

#[inline]
fn run_transitions<N: Coupled, const PLAIN: bool>(
    coupled: &mut N,
    step: &mut Step<'_, PLAIN>,
    fires: bool,
) {
    #[cfg(feature = "std")]
    if N::IS_WIDE && PLAIN && !coupled.coordinator().visits_all {
        coupled.coordinator_mut().woken = false;
        return super::wide::transition(coupled, step);
    }
    coupled.transition_inline(step, fires);
}

impl<N: Coupled> Simulator for N {
    type Ports = N::Ports;
    type Core = Self;

    fn start(&mut self, step: &mut Step<'_, false>, seed: Seed) {
        self.components(&mut Start { step, seed });
        reschedule(self);
    }

    #[inline(always)]
    fn next(&self) -> Time {
        self.coordinator().next
    }

    #[inline]
    fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        #[cfg(feature = "std")]
        if N::IS_WIDE && PLAIN && !self.coordinator().visits_all {
            let asked = step.signals.pending.asked;
            super::wide::prepare(self, step);
            self.coordinator_mut().asking |= step.signals.pending.asked != asked;
            return;
        }
        self.prepare_inline(step);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare_inline<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        let mut select = Select { now: step.now, forced: None, best: NOBODY };
        if step.classic() {
            select.forced = step.forced.first().map(|segment| segment.name);
            self.components(&mut select);
            self.coordinator_mut().selected = select.best;
            if N::SELECTS && select.forced.is_none() {
                let guard = self.coordinator().guard();
                let selected = self.selected(step.now, select.best);
                guard.disarm();
                if let forced @ [_] = selected.as_slice() {
                    return Simulator::prepare(self, &mut Step { forced, ..step.copy::<PLAIN>() });
                }
            }
        }
        let mut prepare = Prepare { step, selected: select.best, may_ask: N::ASKS };
        self.components(&mut prepare);
        let may_ask = prepare.may_ask;
        let guard = self.coordinator().guard();
        self.route_outputs(step);
        guard.disarm();
        // The question may be from elsewhere, which costs only a visit when it is answered.
        if may_ask && step.signals.any(QUESTIONS) {
            self.coordinator_mut().asking = true;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn emit<const PLAIN: bool>(
        &mut self,
        _: &mut Step<'_, PLAIN>,
    ) -> (Option<<N::Ports as Ports>::Output>, bool) {
        let outputs = &mut self.coordinator_mut().outputs;
        (outputs.pop(), outputs.first().is_some())
    }

    #[inline]
    fn emit_more(&mut self) -> Option<<N::Ports as Ports>::Output> {
        self.coordinator_mut().outputs.pop()
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: <N::Ports as Ports>::Input,
    ) -> bool {
        let guard = self.coordinator().guard();
        self.route_input(step, input);
        guard.disarm();
        !core::mem::replace(&mut self.coordinator_mut().woken, true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool) {
        if fires || self.coordinator().woken {
            run_transitions(self, step, fires);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition_inline<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, fires: bool) {
        let coordinator = self.coordinator_mut();
        coordinator.woken = false;
        let selected = if fires { coordinator.selected } else { NOBODY };
        self.components(&mut RunTransitions { step, selected });
        self.restructure(step);
        reschedule(self);
    }

    #[inline(always)]
    fn asking(&self) -> bool {
        self.coordinator().asking
    }

    #[inline]
    fn answer<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, round: Round) -> bool {
        if !self.coordinator().asking {
            return false;
        }
        let guard = self.coordinator().guard();
        self.route_answers(step, round);
        guard.disarm();
        self.components(&mut AnswerQuestions { step, round });
        #[cfg(feature = "std")]
        if N::IS_WIDE {
            self.coordinator_mut().visits_all = true;
        }
        let coordinator = self.coordinator_mut();
        coordinator.asking = !round.last;
        !core::mem::replace(&mut coordinator.woken, true)
    }

    #[cfg(feature = "std")]
    fn recover(&mut self, step: &mut Step<'_, true>) {
        self.components(&mut Recover { step });
    }

    fn retime(&mut self, replace: &mut Retime<'_>) {
        self.components(&mut ReplaceDates { replace });
        reschedule(self);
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
        let description = Description::new::<N::Ports>(&N::signatures(), N::COUPLINGS);
        Some(Outline { name: N::NAME, description, components: N::outlines() })
    }
}
