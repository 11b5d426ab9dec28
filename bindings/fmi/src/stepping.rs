//! Time, and messages both ways.
//!
//! Between calls the simulation is always between two steps, so it can be saved, and its date is
//! never over, so inputs can still come.

use devs_runtime::{DynOutput, Time};

use crate::Result;
use crate::instance::{FmiMode, Instance, UnshownOutput};
use crate::scalar::Scalar;
use crate::variables::VariableRole;

/// How far a counter may rise at once.
const MOST_MESSAGES: i128 = 1_000_000;

pub(crate) struct StepEnd {
    pub(crate) needs_event_mode: bool,
    pub(crate) is_over: bool,
    pub(crate) is_early: bool,
    pub(crate) time: f64,
}

pub(crate) struct InstantEnd {
    pub(crate) needs_another: bool,
    pub(crate) is_over: bool,
    pub(crate) next_event: Option<f64>,
}

/// `fmi3IntervalQualifier`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) enum IntervalQualifier {
    NotYetKnown,
    Unchanged,
    Changed,
}

impl Instance {
    pub(crate) fn do_step(&mut self, from: f64, size: f64) -> Result<StepEnd> {
        self.expect(&[FmiMode::Step])?;
        let (own, stop, to) = (self.state.time, self.state.stop, from + size);
        let slack = Time::TICK.as_secs_f64().max(1e-12 * to.abs());
        if !(size > 0.0 && to.is_finite()) {
            return Err(format!("a step cannot go from {from} by {size}").into());
        } else if (from - own).abs() > slack && !self.is_over()? {
            return Err(format!("the step starts at {from}, and the FMU is at {own}").into());
        } else if to > stop + slack {
            return Err(format!("the step ends at {to}, after the stop time {stop}").into());
        }
        // The importer has passed over an event, if any is left.
        self.show_all();
        self.take_inputs()?;

        let (end, may_return_early) = (self.date_of(to)?, self.may_return_early);
        let simulation = self.simulation()?;
        let mut outputs = Vec::new();
        if may_return_early && end > simulation.now() {
            outputs = simulation.run_to_output(None, end - Time::TICK)?;
        }
        // The events at the end wait, so that the inputs of the next Event Mode can join them.
        if outputs.is_empty() {
            outputs = simulation.run_before(end)?;
        }
        self.keep(outputs)?;
        if !self.uses_event_mode {
            self.finish_date()?;
        }

        let simulation = self.simulation()?;
        let (now, is_due) = (simulation.now(), simulation.next_event() == simulation.now());
        self.state.time = if now < end { self.time_of(now).max(from.min(own)) } else { to };
        Ok(StepEnd {
            needs_event_mode: is_due || !self.state.unshown.is_empty(),
            is_over: self.is_over()?,
            is_early: may_return_early && now < end,
            time: self.state.time,
        })
    }

    /// Ends an instant of Event Mode. No step is taken while inputs keep coming or outputs are left
    /// to show, so a bag goes in and out whole.
    pub(crate) fn update(&mut self) -> Result<InstantEnd> {
        self.expect(&[FmiMode::Event])?;
        let has_taken = self.take_inputs()?;
        if !has_taken && self.state.unshown.is_empty() {
            self.step_to_output()?;
        }
        let needs_another = self.show_next() || has_taken;
        let next_event = self.later_event()?.map(|date| self.time_of(date));
        Ok(InstantEnd { needs_another, is_over: !needs_another && self.is_over()?, next_event })
    }

    /// The time until the countdown clock ticks.
    pub(crate) fn interval(&mut self, reference: u32) -> Result<(Time, IntervalQualifier)> {
        self.expect(&[FmiMode::Initialization, FmiMode::Event])?;
        let variable = self.variable(reference, "Clock")?;
        if variable.role != VariableRole::Countdown {
            return Err(format!("`{}` is triggered, and has no interval", variable.name).into());
        }
        let (next, now) = (self.later_event()?, self.simulation()?.now());
        let is_known = std::mem::replace(&mut self.state.announced, next) == next;
        Ok(match next {
            None => (Time::ZERO, IntervalQualifier::NotYetKnown),
            Some(next) if is_known => (next - now, IntervalQualifier::Unchanged),
            Some(next) => (next - now, IntervalQualifier::Changed),
        })
    }

    fn later_event(&mut self) -> Result<Option<Time>> {
        let simulation = self.simulation()?;
        Ok(Some(simulation.next_event())
            .filter(|next| *next > simulation.now() && !next.is_never()))
    }

    fn is_over(&mut self) -> Result<bool> {
        let simulation = self.simulation()?;
        let has_stopped = simulation.stopped() && simulation.next_event().is_never();
        Ok(has_stopped && self.state.unshown.is_empty())
    }

    fn time_of(&self, date: Time) -> f64 {
        self.state.start + date.as_secs_f64()
    }

    /// The nearest tick; but the next event's, if a float cannot tell `time` from it.
    fn date_of(&mut self, time: f64) -> Result<Time> {
        let start = self.state.start;
        let rounding = 2.0 * f64::EPSILON * time.abs().max(start.abs());
        match self.later_event()? {
            Some(next) if (self.time_of(next) - time).abs() <= rounding => Ok(next),
            _ => {
                Ok(Time::try_from_secs_f64((time - start).max(0.0))?.max(self.simulation()?.now()))
            }
        }
    }

    /// Injects what the input variables say, and tells whether that is anything.
    pub(crate) fn take_inputs(&mut self) -> Result<bool> {
        let (variables, mut has_taken) = (&self.export.variables, false);
        for port in &variables.inputs {
            let (values, taken) = (&mut self.state.values, &mut self.state.taken);
            let ticks =
                std::mem::replace(&mut values[port.clock], Scalar::Boolean(false)).is_true();
            let changes = values[port.fields.clone()] != taken[port.fields.clone()];
            let (count, earlier) = (values[port.count].integer(), taken[port.count].integer());
            if !(0..=MOST_MESSAGES).contains(&(count - earlier)) {
                let name = &variables.all[port.count].name;
                let rule = format!("it may only rise, by up to {MOST_MESSAGES} at once");
                return Err(format!("`{name}` went from {earlier} to {count}; {rule}").into());
            }
            let is_one = ticks || (changes && values[port.extra].is_true());
            let messages = (count - earlier).max(is_one.into());
            if messages == 0 {
                continue;
            }
            taken[port.count..port.fields.end]
                .clone_from_slice(&values[port.count..port.fields.end]);
            let mut fields = port.fields.clone().map(|at| (&variables.all[at], &values[at]));
            let payload = port.shape.join(&mut || {
                let (variable, scalar) = fields.next().ok_or("a field has no variable")?;
                let placed = |cause| format!("`{}`: {cause}", variable.name).into();
                variable.kind.value(scalar).map_err(placed)
            })?;
            if self.is_over()? {
                self.warnings.push(format!("the model has stopped, so `{}` is ignored", port.name));
                continue;
            }
            let simulation = self.simulation()?;
            for _ in 0..messages {
                simulation.inject(simulation.now(), port.name, payload.clone())?;
            }
            has_taken = true;
        }
        Ok(has_taken)
    }

    /// Takes steps at this date until one has outputs, and tells whether one had.
    fn step_to_output(&mut self) -> Result<bool> {
        let simulation = self.simulation()?;
        let outputs = simulation.run_to_output(None, simulation.now())?;
        let has_any = !outputs.is_empty();
        self.keep(outputs).map(|()| has_any)
    }

    /// Takes every step that is left at this date, for an importer with no Event Mode.
    pub(crate) fn finish_date(&mut self) -> Result<()> {
        while self.step_to_output()? {}
        self.show_all();
        Ok(())
    }

    fn keep(&mut self, outputs: Vec<DynOutput>) -> Result<()> {
        let variables = &self.export.variables;
        for DynOutput { date, port, value, .. } in &outputs {
            let port = variables.outputs.iter().position(|known| known.name == *port);
            let (port, mut leaves) = (port.ok_or("an output has no variables")?, Vec::new());
            let own = &variables.outputs[port];
            own.shape.split(value, &mut leaves);
            let fields = variables.all[own.fields.clone()].iter().zip(leaves).map(|(it, leaf)| {
                let misfit = || format!("at date {date}, `{}` cannot hold `{leaf}`", it.name);
                it.kind.scalar(leaf).ok_or_else(misfit)
            });
            let fields = fields.collect::<Result<_, _>>()?;
            self.state.unshown.push_back(UnshownOutput { date: *date, port, fields });
        }
        Ok(())
    }

    /// Has the variables show the next output, with its clock active, and tells whether there is one.
    pub(crate) fn show_next(&mut self) -> bool {
        let ports = &self.export.variables.outputs;
        ports.iter().for_each(|port| self.state.values[port.clock] = Scalar::Boolean(false));
        let Some(output) = self.state.unshown.pop_front() else { return false };
        let (port, time) = (&ports[output.port], self.time_of(output.date));
        let values = &mut self.state.values;
        values[port.clock] = Scalar::Boolean(true);
        values[port.count] = Scalar::Integer(values[port.count].integer() + 1);
        values[port.extra] = Scalar::Float(time);
        values[port.fields.clone()].clone_from_slice(&output.fields);
        true
    }

    pub(crate) fn show_all(&mut self) {
        while self.show_next() {}
    }
}
