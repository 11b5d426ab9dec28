//! Requests and observations, from when they are asked until they are answered.

use std::collections::VecDeque;

use super::node::Node;
use super::step::{Signals, Step};
use crate::model::elapsed::Judge;
use crate::{Segment, Time};

/// The run's account of questions.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Ledger {
    /// How many questions have been asked.
    pub(crate) asked: u64,
    requests_waiting: bool,
    observations_waiting: bool,
    /// How many observations have been answered.
    stamps: u64,
    /// Who made each observation that has been answered at this date.
    #[cfg_attr(feature = "serde", serde(skip))]
    observers: Vec<Observer>,
}

/// An asker, as seen from the atomic that it observed.
#[derive(Clone, Copy)]
pub(crate) struct Observer {
    /// How many levels above the observed atomic the two have their common parent.
    pub(crate) levels_up: usize,
    pub(crate) asker: Segment,
}

impl Ledger {
    #[inline]
    pub(crate) fn waiting(&self) -> bool {
        self.requests_waiting || self.observations_waiting
    }

    /// Whether an observation has been asked at this date. From then on its steps are not plain,
    /// since each transition must check that it perturbs none.
    #[inline]
    pub(crate) fn observing(&self) -> bool {
        self.observations_waiting || !self.observers.is_empty()
    }

    /// Takes what is to be answered next: all requests or, if there is none, all observations.
    #[inline]
    pub(crate) fn next_round(&mut self) -> Round {
        let observations = !std::mem::take(&mut self.requests_waiting);
        self.observations_waiting &= !observations;
        Round { observations, before: u64::MAX, last: !self.observations_waiting }
    }

    /// Takes in what a copy of this ledger has learnt on another thread. The questions of two
    /// threads may share numbers, since only those of one asker are ever compared.
    pub(crate) fn merge(&mut self, copy: &Self) {
        self.asked = self.asked.max(copy.asked);
        self.requests_waiting |= copy.requests_waiting;
        self.observations_waiting |= copy.observations_waiting;
    }

    pub(crate) fn close_date(&mut self) {
        self.observers.clear();
    }

    /// Who observed the atomic that carries `stamp`, if that was at this date.
    #[inline(always)]
    pub(crate) fn observer(&self, stamp: u64) -> Option<Observer> {
        let later = usize::try_from(self.stamps.checked_sub(stamp)?).ok()?;
        self.observers.iter().rev().nth(later).copied()
    }
}

/// The questions to answer now.
#[derive(Clone, Copy)]
pub struct Round {
    observations: bool,
    /// Only those asked before this one.
    before: u64,
    /// Whether no question is left afterwards.
    pub(crate) last: bool,
}

/// A question that waits for its round.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Question<O> {
    serial: u64,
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
pub struct Questions<O>([VecDeque<Question<O>>; 2]);

impl<O> Default for Questions<O> {
    fn default() -> Self {
        Self([VecDeque::new(), VecDeque::new()])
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
        let Signals { alert, ledger, .. } = &mut *step.signals;
        *alert = true;
        ledger.observations_waiting |= observation;
        ledger.requests_waiting |= !observation;
        let question = Question { serial: ledger.asked, coupling, index, message };
        ledger.asked += 1;
        self.0[usize::from(observation)].push_back(question);
    }

    /// The next question of `round`.
    #[inline]
    pub fn pop(&mut self, round: Round) -> Option<Question<O>> {
        self.0[usize::from(round.observations)].pop_front_if(|first| first.serial < round.before)
    }
}

/// A question on its way down to the atomic that answers it.
pub struct Inquiry<'a> {
    pub(crate) now: Time,
    pub(crate) judge: Option<&'a dyn Judge>,
    pub(crate) signals: &'a mut Signals,
    observer: Observer,
}

impl<'a> Inquiry<'a> {
    /// A question from `asker`.
    #[inline]
    pub fn new<const PLAIN: bool>(step: &'a mut Step<'_, PLAIN>, asker: Segment) -> Self {
        let observer = Observer { levels_up: 0, asker };
        Self { now: step.now, judge: step.judge(), signals: step.signals, observer }
    }

    /// Records the observation, and gives the stamp that the observed atomic is to carry.
    pub(crate) fn stamp(&mut self) -> u64 {
        let ledger = &mut self.signals.ledger;
        ledger.observers.push(self.observer);
        ledger.stamps += 1;
        ledger.stamps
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

    /// Asks `target`. An absent model gives no answer.
    #[inline(always)]
    pub fn ask<N: Node<Core = S>>(
        self,
        target: Option<&mut N>,
        question: Q,
        inquiry: &mut Inquiry<'_>,
    ) -> Option<A> {
        inquiry.observer.levels_up += 1;
        (self.0)(target?.core()?, question, inquiry)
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
    /// Its value.
    fn functions() -> Self::Functions;
}

impl<M: Offers> Offers for Box<M> {
    type Functions = M::Functions;

    #[inline(always)]
    fn functions() -> M::Functions {
        M::functions()
    }
}

impl<M: Offers> Offers for Option<M> {
    type Functions = M::Functions;

    #[inline(always)]
    fn functions() -> M::Functions {
        M::functions()
    }
}
