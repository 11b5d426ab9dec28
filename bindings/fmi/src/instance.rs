//! One instance of the FMU, and the standard's state machine.

use std::collections::VecDeque;

use devs_lab::BuildContext;
use devs_runtime::{DynSimulation, Settings, Time, Value};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::export::Export;
use crate::scalar::{Scalar, ScalarKind};
use crate::variables::{self, VariableRole};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum FmiMode {
    Instantiated,
    Initialization,
    Event,
    Step,
    Terminated,
}

/// An output that the variables have yet to show.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct UnshownOutput {
    pub(crate) date: Time,
    pub(crate) port: usize,
    pub(crate) fields: Vec<Scalar>,
}

/// All of an instance that changes, but for its simulation.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct InstanceState {
    pub(crate) mode: FmiMode,
    /// By value reference. Those of the time and of observations are not kept here.
    pub(crate) values: Vec<Scalar>,
    /// The same, with each input as it was when its port last took them.
    pub(crate) taken: Vec<Scalar>,
    pub(crate) unshown: VecDeque<UnshownOutput>,
    /// The importer's time at date 0, at the end of the experiment, and now.
    pub(crate) start: f64,
    pub(crate) stop: f64,
    pub(crate) time: f64,
    /// The date for which the importer has set the countdown clock.
    pub(crate) announced: Option<Time>,
}

impl InstanceState {
    fn new(export: &Export) -> Self {
        let values: Vec<_> = export.variables.all.iter().map(|it| it.start.clone()).collect();
        Self {
            mode: FmiMode::Instantiated,
            taken: values.clone(),
            values,
            unshown: VecDeque::new(),
            start: 0.0,
            stop: f64::INFINITY,
            time: 0.0,
            announced: None,
        }
    }
}

pub(crate) struct Instance {
    pub(crate) export: &'static Export,
    pub(crate) uses_event_mode: bool,
    pub(crate) may_return_early: bool,
    pub(crate) state: InstanceState,
    /// Built when it is first needed, and again if a parameter is set after that.
    pub(crate) simulation: Option<DynSimulation<'static>>,
    /// Those of the call under way.
    pub(crate) warnings: Vec<String>,
}

impl Instance {
    pub(crate) fn new(export: &'static Export, event_mode: bool, early_return: bool) -> Self {
        Self {
            export,
            uses_event_mode: event_mode,
            may_return_early: early_return,
            state: InstanceState::new(export),
            simulation: None,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.state, self.simulation) = (InstanceState::new(self.export), None);
    }

    pub(crate) fn expect(&self, modes: &[FmiMode]) -> Result<()> {
        let mode = self.state.mode;
        let refusal = || format!("this is not allowed in the mode {mode:?}").into();
        modes.contains(&mode).then_some(()).ok_or_else(refusal)
    }

    pub(crate) fn enter_initialization(&mut self, start: f64, stop: f64) -> Result<()> {
        self.expect(&[FmiMode::Instantiated])?;
        if !(start.is_finite() && stop >= start) {
            return Err(format!("no experiment can go from {start} to {stop}").into());
        }
        let state = &mut self.state;
        (state.start, state.stop, state.time) = (start, stop, start);
        (state.mode, self.simulation) = (FmiMode::Initialization, None);
        Ok(())
    }

    pub(crate) fn exit_initialization(&mut self) -> Result<()> {
        self.expect(&[FmiMode::Initialization])?;
        let observed = &self.export.variables.observed;
        let all = variables::observations(self.simulation()?.part(), &mut Vec::new());
        if let Some((path, _)) = all.iter().find(|(path, _)| !observed.contains(path)) {
            self.warnings.push(format!(
                "observations that the default parameters do not give have no variable, as `{path}`"
            ));
        }
        if self.uses_event_mode {
            self.state.mode = FmiMode::Event;
            return Ok(());
        }
        self.state.mode = FmiMode::Step;
        self.take_inputs()?;
        self.finish_date()
    }

    pub(crate) fn enter_event_mode(&mut self) -> Result<()> {
        self.expect(&[FmiMode::Step])?;
        if !self.uses_event_mode {
            return Err("this instance was made without `eventModeUsed`".into());
        }
        self.state.mode = FmiMode::Event;
        self.show_next();
        Ok(())
    }

    pub(crate) fn enter_step_mode(&mut self) -> Result<()> {
        self.expect(&[FmiMode::Event])?;
        self.take_inputs()?;
        self.show_all();
        self.state.mode = FmiMode::Step;
        Ok(())
    }

    pub(crate) fn terminate(&mut self) -> Result<()> {
        // Importers also call this after an error, which has already terminated the instance.
        self.expect(&[FmiMode::Event, FmiMode::Step, FmiMode::Terminated])?;
        self.state.mode = FmiMode::Terminated;
        Ok(())
    }

    pub(crate) fn simulation(&mut self) -> Result<&mut DynSimulation<'static>> {
        let simulation = match self.simulation.take() {
            Some(simulation) => simulation,
            None => self.state.build(self.export)?,
        };
        Ok(self.simulation.insert(simulation))
    }
}

impl InstanceState {
    /// The model at date 0, with the parameters that have been set.
    pub(crate) fn build(&self, export: &'static Export) -> Result<DynSimulation<'static>> {
        let (variables, mut set) = (&export.variables, Vec::new());
        // A default that is left alone keeps the digits that a float would lose.
        for (variable, scalar) in variables.all.iter().zip(&self.values) {
            if let VariableRole::Parameter(name) = &variable.role
                && *scalar != variable.start
            {
                let value = match scalar {
                    Scalar::Text(text) => Value::Text(text.clone()),
                    number => ScalarKind::Float.value(number)?,
                };
                set.push((name.clone(), value));
            }
        }
        let seed = u64::try_from(self.values[variables.seed].integer())?;
        let until = Time::try_from_secs_f64(self.stop - self.start).unwrap_or(Time::NEVER);
        let context = BuildContext::default().with_seed(seed).with_until(until);
        let settings = Settings::default().seed(seed);
        let is_classic = self.values[variables.classic].is_true();
        let settings = if is_classic { settings.classic() } else { settings };
        let mut simulation = export.program.start(&set, &context, settings)?;
        // A failure in a model's `start` shows at the first call that runs.
        simulation.run_before(Time::ZERO)?;
        Ok(simulation)
    }
}
