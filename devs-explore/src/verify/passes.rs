//! The searches of one verification: one for the properties, and two for each time between outputs.

use std::ops::ControlFlow::{Break, Continue};

use devs_runtime::{Model, StateEq, Time};

use super::Verifier;
use super::budget::Budget;
use super::decisions::Obstacle;
use super::extremes::ExtremeSearch;
use super::machine::Machine;
use super::matrix::{LONGEST, UNBOUNDED};
use super::properties::PropertySearch;
use super::reach::Reached;
use super::report::{Conclusion, Mode, TimeBetween, Verification, VerifyError};
use super::stopwatch::{Extreme, Stopwatch};
use super::trace::Trace;
use super::waiting::WalkOrder;
use super::witness::{Script, Witness};

impl<M: Model<State: Clone + StateEq>> Verifier<'_, M> {
    pub(super) fn machine(&self) -> Machine<'_, M> {
        let mode = match (self.any_order, self.settings.is_classic()) {
            (true, _) => Mode::AnyOrder,
            (false, true) => Mode::Classic,
            (false, false) => Mode::Parallel,
        };
        let settings = Witness { mode, ..Witness::default() }.settings();
        let mut atomics = Vec::new();
        let started = self.model.start(settings.clone(), &Script::new(Witness::default()));
        started
            .part()
            .walk(|path, part| atomics.extend(part.state().map(|_| (path.clone(), part.name()))));
        let mut ranked: Vec<_> = (0..self.inputs.len() as u32).collect();
        ranked.sort_by_key(|input| *self.inputs[*input as usize].0.start());
        let (limits, any_input_order) = (vec![0; atomics.len()], self.any_input_order);
        Machine {
            model: &self.model,
            settings,
            mode,
            any_input_order,
            inputs: &self.inputs,
            ranked,
            atomics,
            limits,
            stopwatch: None,
        }
    }

    pub(super) fn verify(&self) -> Result<Verification, VerifyError> {
        let mut budget = Budget::new(self.max_time, self.max_memory, self.on_progress.as_deref());
        budget.stop = self.stop;
        let mut machine = self.machine();
        let mut search = PropertySearch::new(&self.properties, !self.timings.is_empty());
        let (is_complete, states, zones, nodes) = loop {
            let mut reached = Reached::new(&machine, WalkOrder::Widest);
            match reached.walk(&mut search, &mut budget) {
                Break(Some(obstacle)) => machine.overcome(obstacle)?,
                flow => {
                    break (
                        flow.is_continue(),
                        reached.counted,
                        reached.store.zones,
                        reached.store.nodes.len(),
                    );
                }
            }
        };
        if search.may_be_long && budget.reached.is_none() {
            search.shorten(&mut Reached::new(&machine, WalkOrder::Nearest(2 * nodes)), &mut budget);
            budget.reached = None;
        }

        // Runs that fail are cut short, so nothing is proved of a model that has some.
        let is_proof = is_complete && search.failure.is_none();
        let conclusions = self.properties.iter().zip(search.found).map(|(property, trace)| {
            let holds =
                (is_proof || trace.is_some()).then_some(trace.is_some() == property.holds_if_found);
            Conclusion { name: property.name.clone(), holds, trace }
        });
        let conclusions = conclusions.collect();
        let mut timings = Vec::new();
        for (name, from, to) in &self.timings {
            let mut timing = TimeBetween {
                name: name.clone(),
                is_decided: false,
                times: None,
                shortest: None,
                longest: None,
            };
            let mut measure = |extreme| {
                machine.stopwatch = Some(Stopwatch { from: &**from, to: &**to, extreme });
                if is_proof && budget.reached.is_none() {
                    machine.measure(extreme, &mut budget)
                } else {
                    Ok(None)
                }
            };
            let (least, greatest) = (measure(Extreme::Least)?, measure(Extreme::Greatest)?);
            timing.is_decided = is_proof && budget.reached.is_none();
            if let (Some(least), Some(greatest)) = (least, greatest) {
                (timing.times, timing.shortest, timing.longest) =
                    (Some(least.0..=greatest.0), least.1, greatest.1);
            }
            timings.push(timing);
        }
        let (limit, failure) = (budget.reached.map(|limit| (limit, budget.growth)), search.failure);
        Ok(Verification {
            mode: machine.mode,
            conclusions,
            times_between: timings,
            failure,
            limit,
            is_complete,
            states,
            zones,
        })
    }
}

impl<M: Model<State: Clone + StateEq>> Machine<'_, M> {
    /// Keeps the elapsed times of a type for longer. They are dropped until they are seen to matter.
    fn overcome(&mut self, obstacle: Obstacle) -> Result<(), VerifyError> {
        match obstacle {
            Obstacle::TooLong(atomic, time) => {
                let (path, name) = &self.atomics[atomic as usize];
                Err(VerifyError::TooLong { path: path.to_string_or(name), time })
            }
            Obstacle::GreaterLimit(atomic, limit) => {
                // By half at least, so that limits which creep up cost few searches.
                let (name, old) = (self.atomics[atomic as usize].1, self.limits[atomic as usize]);
                let alike =
                    self.limits.iter_mut().zip(&self.atomics).filter(|(_, each)| each.1 == name);
                alike.for_each(|(kept, _)| *kept = limit.max(old + old / 2).min(LONGEST as i64));
                Ok(())
            }
        }
    }

    /// The time and its run; `None` if the first output never comes, or a limit is reached.
    fn measure(
        &mut self,
        extreme: Extreme,
        budget: &mut Budget<'_>,
    ) -> Result<Option<(Time, Option<Trace>)>, VerifyError> {
        loop {
            let (mut reached, mut search) =
                (Reached::new(self, WalkOrder::Widest), ExtremeSearch::new(extreme));
            match reached.walk(&mut search, budget) {
                Break(Some(obstacle)) => self.overcome(obstacle)?,
                _ if budget.reached.is_some() || !search.has_started => return Ok(None),
                Break(None) | Continue(()) => {
                    return Ok(Some(search.best.map_or((Time::NEVER, None), |(time, at, end)| {
                        let time = if time == UNBOUNDED {
                            Time::NEVER
                        } else {
                            Time::from_ticks(time as u64)
                        };
                        (time, Some(reached.trace(at, end).0))
                    })));
                }
            }
        }
    }
}
