//! The search that judges the properties, and finds the failures.

use std::ops::ControlFlow::{self, Break, Continue};

use devs_runtime::inspect::Part;
use devs_runtime::{Error, Model, StateEq};

use super::budget::Budget;
use super::dating::TraceEnd;
use super::decisions::{Decisions, Obstacle, StepAttempt};
use super::machine::{Flow, StepTaken, Successor, Symbolic};
use super::matrix::{Matrix, NOW, Offset, UNBOUNDED};
use super::reach::{Expanding, Reached, WalkGoal, origin};
use super::report::Failure;
use super::timelock;
use super::trace::Trace;

/// What a property looks for: a state that breaks it, or one that bears it out.
pub(super) enum SoughtState<'a, S> {
    State(Box<dyn Fn(&S) -> bool + Send + Sync + 'a>),
    Observed(Box<dyn Fn(Part<'_>) -> bool + Send + Sync + 'a>),
    Rest,
}

pub(super) struct NamedProperty<'a, S> {
    pub(super) name: String,
    pub(super) target: SoughtState<'a, S>,
    pub(super) holds_if_found: bool,
}

pub(super) struct PropertySearch<'a, S> {
    properties: &'a [NamedProperty<'a, S>],
    /// For each property, the way to what it looks for.
    pub(super) found: Vec<Option<Trace>>,
    /// Which of them are looked for, if not all.
    sought: Option<Vec<bool>>,
    /// Whether a trace comes from beyond the nodes that were found breadth first.
    pub(super) may_be_long: bool,
    pub(super) failure: Option<Failure>,
    /// Whether to go on when the verdict is known.
    has_more_to_ask: bool,
    /// Whether the node being expanded may close a cycle that takes no time.
    is_suspect: bool,
}

impl<'a, S: Clone + StateEq> PropertySearch<'a, S> {
    pub(super) fn new(properties: &'a [NamedProperty<'a, S>], has_more_to_ask: bool) -> Self {
        let found = properties.iter().map(|_| None).collect();
        Self {
            properties,
            found,
            sought: None,
            may_be_long: false,
            failure: None,
            has_more_to_ask,
            is_suspect: false,
        }
    }

    /// Looks again, breadth first, for what was found, and keeps the shorter traces.
    pub(super) fn shorten<M: Model<State = S>>(
        &mut self,
        reached: &mut Reached<'_, M>,
        budget: &mut Budget<'_>,
    ) {
        let mut again = Self {
            sought: Some(self.found.iter().map(Option::is_some).collect()),
            ..Self::new(self.properties, false)
        };
        _ = reached.walk(&mut again, budget);
        for (found, again) in self.found.iter_mut().zip(again.found) {
            *found = found.take().into_iter().chain(again).min_by_key(|trace| trace.witness.steps);
        }
    }

    fn is_sought(&self, property: usize) -> bool {
        self.found[property].is_none() && self.sought.as_ref().is_none_or(|sought| sought[property])
    }

    /// Breaks off if all is decided, and something is wrong.
    fn go_on(&self) -> Flow {
        let is_broken = self.properties.iter().any(|property| !property.holds_if_found)
            && !self.has_more_to_ask;
        let is_enough = is_broken || self.failure.is_some() || self.sought.is_some();
        let is_over = is_enough && !(0..self.found.len()).any(|property| self.is_sought(property));
        if is_over { Break(None) } else { Continue(()) }
    }

    fn fail<M: Model<State = S>>(
        &mut self,
        reached: &Reached<'_, M>,
        at: (u32, u32),
        end: TraceEnd,
        error: &Error,
    ) -> Flow {
        if self.failure.is_none() {
            let (trace, replayed) = reached.trace(at, end);
            let error =
                replayed.unwrap_or_else(|| devs_runtime::driver::redated(error, trace.witness.end));
            self.failure = Some(Failure { error, trace });
        }
        self.go_on()
    }

    /// Judges `state` at each date that can be over in it. Tells whether the zone had no say.
    fn judge<M: Model<State = S>>(
        &mut self,
        reached: &Reached<'_, M>,
        at: (u32, u32),
        state: &Symbolic<M>,
        zone: &Matrix,
    ) -> ControlFlow<Option<Obstacle>, bool> {
        // The zone with one more date, at which the model is looked at.
        let stretch = || {
            let until = if state.driver.stopped() { 0 } else { UNBOUNDED };
            let dates: Vec<_> =
                (0..zone.size()).map(Offset::kept).chain([Offset::after(NOW, 0, until)]).collect();
            let mut stretch = zone.of(&dates);
            stretch.restrict_all(zone.size(), state.before_all());
            stretch
        };
        let (end, mut is_certain) = (|stretch| TraceEnd::Date(stretch, zone.size()), true);
        for (number, property) in self.properties.iter().enumerate() {
            let met = match &property.target {
                _ if !self.is_sought(number) => None,
                SoughtState::State(is_met) => is_met(state.driver.model()).then(stretch),
                SoughtState::Rest => state.is_last().then(stretch),
                SoughtState::Observed(is_met) => {
                    let (mut attempts, mut met) = (vec![StepAttempt::new(stretch())], None);
                    while let Some(attempt) = attempts.pop().filter(|_| met.is_none()) {
                        let mut decisions = Decisions::new(
                            attempt,
                            &state.places,
                            zone.size(),
                            &reached.machine.limits,
                        );
                        let answer = state.driver.clone().read(&decisions, is_met);
                        decisions
                            .obstacle
                            .get()
                            .map_or(Continue(()), |obstacle| Break(Some(obstacle)))?;
                        is_certain &= decisions.comparisons.get_mut().is_empty();
                        attempts.append(decisions.others.get_mut());
                        let part = decisions.attempt.into_inner().zone;
                        match answer {
                            Ok(is_met) => met = is_met.then_some(part),
                            Err(error) => self.fail(reached, at, end(part), &error)?,
                        }
                    }
                    met
                }
            };
            if let Some(met) = met {
                self.may_be_long |= !reached.waiting.is_early();
                self.found[number] = Some(reached.trace(at, end(met)).0);
                self.go_on()?;
            }
        }
        Continue(is_certain)
    }
}

impl<M: Model<State: Clone + StateEq>> WalkGoal<M> for PropertySearch<'_, M::State> {
    fn visit(
        &mut self,
        reached: &mut Reached<'_, M>,
        from: (Option<&Expanding<'_, M>>, u32),
        _: &StepTaken,
        next: Successor<M>,
    ) -> Flow {
        let at = origin(from);
        let (state, zone) = match next {
            Ok(next) => next,
            Err(error) => return self.fail(reached, at, TraceEnd::Step(None), &error),
        };
        let number = reached.number(&state, from.0);
        // Every cycle has a step to a state that is no newer.
        self.is_suspect |= state.is_urgent()
            && reached.store.nodes.get(at.0 as usize).is_some_and(|from| number <= from.state);
        let stored = state.stored(&zone);
        if reached.add(number, &stored, at).is_none() {
            return Continue(());
        }
        if !reached.store.states[number as usize].is_judged && state.can_end_date(&zone) {
            let was_counted =
                std::mem::replace(&mut reached.store.states[number as usize].is_counted, true);
            reached.counted += usize::from(!was_counted);
            reached.store.states[number as usize].is_judged =
                self.judge(reached, at, &state, &zone)?;
        }
        reached.keep(state, &stored, from.0);
        Continue(())
    }

    fn leave(
        &mut self,
        reached: &mut Reached<'_, M>,
        from: &Expanding<'_, M>,
        budget: &mut Budget<'_>,
    ) -> Flow {
        if std::mem::take(&mut self.is_suspect)
            && from.state.is_urgent()
            && self.failure.is_none()
            && let Some(zone) = timelock::find(reached, from, budget)?
        {
            let node = reached.store.nodes[from.node as usize];
            let (trace, error) = reached.trace((node.parent, node.nth), TraceEnd::Timelock(zone));
            self.failure = error.map(|error| Failure { error, trace });
            return self.go_on();
        }
        Continue(())
    }
}
