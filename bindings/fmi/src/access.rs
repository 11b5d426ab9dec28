//! Getting and setting variables.

use crate::Result;
use crate::instance::FmiMode::{Event, Initialization, Instantiated, Step, Terminated};
use crate::instance::Instance;
use crate::scalar::{Scalar, ScalarKind};
use crate::shape::field;
use crate::variables::{Variable, VariableRole};

impl Instance {
    /// `accessor` is how the name of the importer's function ends.
    pub(crate) fn variable(&self, reference: u32, accessor: &str) -> Result<&'static Variable> {
        let variable = self.export.variables.all.get(reference as usize);
        let variable =
            variable.ok_or_else(|| format!("no variable has the reference {reference}"))?;
        if variable.kind.accessor() != accessor {
            return Err(format!("`{}` is a {}", variable.name, variable.kind.element()).into());
        }
        Ok(variable)
    }

    pub(crate) fn get(&mut self, reference: u32, accessor: &str) -> Result<Scalar> {
        let variable = self.variable(reference, accessor)?;
        let VariableRole::Observation(path, key) = &variable.role else {
            return Ok(match variable.role {
                VariableRole::Time => Scalar::Float(self.state.time),
                _ => self.state.values[reference as usize].clone(),
            });
        };
        self.expect(&[Initialization, Event, Step, Terminated])?;
        let whole = match self.simulation()?.observe(path) {
            Err(absent) if absent.is_refusal() => None,
            found => found?.pop().map(|(_, value)| value),
        };
        let value =
            whole.as_ref().and_then(|it| key.as_ref().map_or(Some(it), |key| field(it, key)));
        Ok(match value.map(|value| (value, variable.kind.scalar(value))) {
            Some((_, Some(scalar))) => scalar,
            misfit => {
                let cause = misfit.map_or("is absent from the model".into(), |(value, _)| {
                    format!("cannot hold `{value}`")
                });
                self.warnings.push(format!("`{}` {cause}, and means nothing", variable.name));
                variable.kind.scalar(&devs_runtime::Value::Empty).unwrap_or(variable.kind.blank())
            }
        })
    }

    pub(crate) fn set(&mut self, reference: u32, accessor: &str, value: Scalar) -> Result<()> {
        let variable = self.variable(reference, accessor)?;
        let modes: &[_] = match variable.role {
            VariableRole::Parameter(_) | VariableRole::Setting => &[Instantiated, Initialization],
            VariableRole::Input | VariableRole::Countdown if variable.kind == ScalarKind::Clock => {
                &[Event]
            }
            VariableRole::Input => &[Instantiated, Initialization, Event, Step],
            _ => return Err(format!("`{}` is no input and no parameter", variable.name).into()),
        };
        self.expect(modes).map_err(|cause| format!("`{}`: {cause}", variable.name))?;
        match variable.role {
            // Events come by their dates, so this tick only has to be set again.
            VariableRole::Countdown => {
                self.state.announced.take_if(|_| value.is_true());
                return Ok(());
            }
            VariableRole::Parameter(_) | VariableRole::Setting => self.simulation = None,
            _ => {}
        }
        self.state.values[reference as usize] = value;
        Ok(())
    }
}
