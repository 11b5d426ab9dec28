//! Requests and observations, from when they are asked until they are answered.

use alloc::boxed::Box;

use crate::driver::Oracle;
use crate::inspect::EventKind;
use crate::inspect::hooks::{Held, Inspect};
use crate::routing::pending::{Observer, Round};
use crate::routing::queue::ShortQueue;
use crate::simulator::component::Component;
use crate::simulator::listeners::EventListeners;
use crate::simulator::protocol::Simulator;
use crate::simulator::signals::Signals;
use crate::simulator::step::Step;
use crate::support::Passed;
use crate::{Segment, Time};

/// A question that waits for its round.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Question<O> {
    pub(crate) serial: u64,
    /// The number of the coupling.
    pub coupling: usize,
    /// The asker's index.
    pub index: usize,
    /// The output that asked.
    pub message: O,
}

impl<O> Question<O> {
    /// The part of `round` that was asked before this question.
    pub(crate) fn earlier(&self, round: Round) -> Round {
        Round { before: self.serial, last: false, ..round }
    }
}

/// The waiting questions of one component: its requests, and its observations.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Questions<O>([ShortQueue<Question<O>>; 2]);

impl<O> Default for Questions<O> {
    fn default() -> Self {
        Self([ShortQueue::default(), ShortQueue::default()])
    }
}

impl<O> Questions<O> {
    /// Notes that member `index` asked through `coupling`.
    #[inline]
    pub fn ask<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        observation: bool,
        coupling: usize,
        index: usize,
        message: O,
    ) {
        let serial = step.signals.ask(observation);
        let question = Question { serial, coupling, index, message };
        self.0[usize::from(observation)].push(question);
    }

    #[cfg(feature = "std")]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Question<O>> {
        self.0.iter().flat_map(|line| line.first().into_iter().chain(&line.rest))
    }

    /// The next question of `round`.
    #[inline]
    pub fn pop(&mut self, round: Round) -> Option<Question<O>> {
        let line = &mut self.0[usize::from(round.observations)];
        if line.first()?.serial < round.before { line.pop() } else { None }
    }
}

/// A question on its way down to the atomic that answers it.
pub struct Inquiry<'a> {
    pub(crate) now: Time,
    pub(crate) oracle: Option<&'a dyn Oracle>,
    pub(crate) signals: &'a mut Signals,
    observer: Observer,
    listeners: Option<EventListeners<'a>>,
}

impl<'a> Inquiry<'a> {
    /// A question from `asker`.
    #[inline]
    pub fn new<const PLAIN: bool>(step: &'a mut Step<'_, PLAIN>, asker: Segment) -> Self {
        let observer = Observer { levels_up: 0, asker };
        let (now, oracle) = (step.now, step.oracle());
        let listeners = step.listeners.as_mut().filter(|_| !PLAIN).map(EventListeners::reborrow);
        Self { now, oracle, signals: step.signals, observer, listeners }
    }

    /// Whether anybody is to be told.
    #[inline(always)]
    #[must_use]
    pub fn is_followed(&self) -> bool {
        self.listeners.is_some()
    }

    /// Tells the listeners of the question or the answer of `atomic`.
    #[inline(always)]
    pub fn tell(&mut self, atomic: &dyn Inspect, kind: EventKind<'_>) {
        if let Some(listeners) = &mut self.listeners {
            listeners.tell((self.now, self.signals, self.oracle), atomic, kind);
        }
    }

    /// Records the observation, and gives the stamp that the observed atomic is to carry.
    pub(crate) fn stamp(&mut self) -> u64 {
        self.signals.stamp(self.observer)
    }
}

/// A request or an observation of the model whose running form is `S`, with question `Q` and
/// answer `A`. `BARE` says that it takes no question.
pub struct Function<S, Q, A, const BARE: bool, const OBSERVATION: bool>(
    pub fn(&mut S, Q, &mut Inquiry<'_>) -> Option<A>,
);

impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> Clone
    for Function<S, Q, A, BARE, OBSERVATION>
{
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> Copy
    for Function<S, Q, A, BARE, OBSERVATION>
{
}

impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> Function<S, Q, A, BARE, OBSERVATION> {
    /// Whether it waits for the end of the date.
    #[must_use]
    pub fn is_observation(self) -> bool {
        OBSERVATION
    }

    /// Checks the type of a question that a coupling computes.
    #[inline(always)]
    pub fn question(self, question: Q) -> Q {
        question
    }

    /// Asks the member at `place` of the component `name`. An absent model gives no answer.
    #[inline(always)]
    pub fn ask<C: Component<Member: Simulator<Core = S>>>(
        self,
        (component, name): (&mut C, &'static str),
        place: Option<usize>,
        question: Q,
        inquiry: &mut Inquiry<'_>,
    ) -> Option<A> {
        let place = place?;
        if let Some(listeners) = &mut inquiry.listeners {
            core::hint::cold_path();
            let index = match component.held() {
                Held::One(_) => None,
                Held::Many(members) => Some(members.at_place(place)?.0),
            };
            listeners.path.0.push(Segment::new(name, index));
        }
        inquiry.observer.levels_up += 1;
        let answer = match component.member(place).and_then(Simulator::core) {
            Some(asked) => (self.0)(asked, question, inquiry),
            None => None,
        };
        if let Some(listeners) = &mut inquiry.listeners {
            listeners.path.0.pop();
        }
        answer
    }
}

/// The functions of a model that has none.
pub struct NoRequestsOrObservations;

/// Implemented by every model that the macros generate.
#[diagnostic::on_unimplemented(
    message = "the requests and observations of `{Self}` are not known here",
    label = "only a model of a named type can be asked",
    note = "shared ports carry messages alone, so ask a generic part through a pair of ports"
)]
pub trait Offers {
    /// A struct with one [`Function`] field for each request and observation.
    type Functions;
    /// The result of the macros' checks of this model, and of the models that it holds.
    type Checked: Passed;
    /// The value of `Functions`. A model that has none is never asked.
    fn functions() -> Self::Functions {
        unreachable!("a coupling names a function")
    }
}

impl<M: Offers> Offers for Box<M> {
    type Functions = M::Functions;
    type Checked = M::Checked;

    #[inline(always)]
    fn functions() -> M::Functions {
        M::functions()
    }
}

impl<M: Offers> Offers for Option<M> {
    type Functions = M::Functions;
    type Checked = M::Checked;

    #[inline(always)]
    fn functions() -> M::Functions {
        M::functions()
    }
}
