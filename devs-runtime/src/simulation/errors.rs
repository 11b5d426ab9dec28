//! From a fault or a panic in a step to an error that names the model.

use alloc::string::ToString;

use super::Simulation;
use crate::simulator::fault::{Cause, Fault, Panic, catch};
use crate::{BoxError, Error, ErrorKind, Model, Path};

impl<M: Model> Simulation<M> {
    /// Gives the error that ended the simulation, if one has.
    pub(crate) fn healthy(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Turns a fault or a model's panic into an error, which ends the simulation for good.
    pub(crate) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        Panic::forget_earlier();
        let ran = catch(|| work(self));
        #[cfg(feature = "std")]
        let ran = ran.map_err(|panic| {
            let step = &mut crate::simulator::step::Step::alone(self.clock.now, &mut self.signals);
            panic.in_order(core::slice::from_mut(&mut self.top), step)
        });
        let fault = match ran {
            Ok(Ok(done)) => return Ok(done),
            Ok(Err(fault)) => fault,
            Err(panic) => panic.as_fault().unwrap_or_else(|| {
                let kind = ErrorKind::Monitor(BoxError::from("the caller's code panicked").into());
                self.failure = Some(self.error(kind, &Path::default()));
                panic.resume()
            }),
        };
        // A fault earlier in the step may be what led to the panic.
        let fault = self.signals.take_fault().unwrap_or(fault);
        let error = self.explain(fault);
        Err(self.failure.insert(error).clone())
    }

    fn explain(&self, Fault { culprit, cause }: Fault) -> Error {
        let path = culprit.and_then(|culprit| self.part().locate(culprit)).unwrap_or_default();
        let kind = match cause {
            Cause::Plain(kind) => kind,
            Cause::Perturbed(observer) => {
                let mut asker = path.clone();
                asker.0.truncate(path.0.len().saturating_sub(observer.levels_up));
                asker.0.push(observer.asker);
                ErrorKind::Perturbed { observer: asker.to_string() }
            }
        };
        self.error(kind, &path)
    }

    pub(crate) fn error(&self, kind: ErrorKind, path: &Path) -> Error {
        Error::new(kind, path.to_string_or(self.part().name()), self.clock.now)
    }
}
