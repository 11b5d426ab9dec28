//! The class `Simulation`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use devs_lab::BuildContext;
use devs_lab::embed::{self, RunGoal};
use devs_runtime::{DynMessage, DynSimulation, Settings, Time, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyTuple};

use crate::errors::{self, refusal};
use crate::timer::{WITH_GIL, WITHOUT_GIL, pause_after};
use crate::{module, values};

/// Of what a pickle holds besides the simulation, which has a version of its own.
const PICKLE_VERSION: u32 = 1;

type Object<'py> = Bound<'py, PyAny>;
type Outputs<'py> = PyResult<Bound<'py, PyList>>;
type Pickled<'py> = (u32, Bound<'py, PyBytes>, Vec<Py<PyAny>>);

/// The model at date 0, to be stepped, given inputs and observed.
///
/// `set` changes parameters. `until` and `warmup` are only what the model's builder is told. With
/// `exact`, every time comes as a `Decimal`. It can be copied if its atomics derive `Clone` or serde's
/// traits, and pickled if they derive those.
#[pyclass(generic, weakref)]
pub(crate) struct Simulation {
    /// Never locked: a class must be `Sync`, and PyO3 already lets one call in at a time.
    simulation: Mutex<DynSimulation<'static>>,
    exact: bool,
    /// The keywords that it was made with.
    keywords: Py<PyDict>,
    /// The outputs of a call that raised, which the next call that runs gives first.
    unread: Vec<Py<PyAny>>,
}

#[pymethods]
impl Simulation {
    #[new]
    #[pyo3(signature = (*, seed=0, set=None, classic=false, exact=false, threads=1, until=None, warmup=None, max_steps_per_date=None))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        py: Python<'_>,
        seed: u64,
        set: Option<Object<'_>>,
        classic: bool,
        exact: bool,
        threads: u16,
        until: Option<Object<'_>>,
        warmup: Option<Object<'_>>,
        max_steps_per_date: Option<u64>,
    ) -> PyResult<Self> {
        let set = match set.as_ref().map(values::read).transpose()? {
            Some(Value::Record(set)) => set,
            None => Vec::new(),
            Some(_) => return Err(refusal(py, "`set` must map the names of parameters to values")),
        };
        let until = until.as_ref().map_or(Ok(Time::NEVER), values::read_time)?;
        let warmup = warmup.as_ref().map_or(Ok(Time::ZERO), values::read_time)?;
        let context = BuildContext::default().with_seed(seed).with_until(until).with_warmup(warmup);
        let settings = Settings::default().seed(seed).threads(threads.into());
        let settings = max_steps_per_date.into_iter().fold(settings, Settings::max_steps_per_date);
        let settings = if classic { settings.classic() } else { settings };
        let program = module::program()?;
        let started = py.detach(|| embed::catch_panic(|| program.start(&set, &context, settings)));
        let simulation = started.flatten().map_err(|error| errors::of_lab(py, &error))?;

        // A pickle builds the model again before it restores it, so it needs what building does.
        let keywords = PyDict::new(py);
        keywords.set_item("set", values::dict(py, &set, true)?)?;
        keywords.set_item("until", until.to_string())?;
        keywords.set_item("warmup", warmup.to_string())?;
        keywords.set_item("seed", seed)?;
        keywords.set_item("threads", threads)?;
        keywords.set_item("exact", exact)?;
        let (simulation, keywords) = (Mutex::new(simulation), keywords.unbind());
        let mut this = Self { simulation, exact, keywords, unread: Vec::new() };
        // A failure in a model's `start` shows at the first call that runs.
        this.call(py, |simulation| simulation.run_before(Time::ZERO))?;
        Ok(this)
    }

    /// The clock's date.
    #[getter]
    fn now<'py>(&mut self, py: Python<'py>) -> PyResult<Object<'py>> {
        values::time(py, self.inner().now(), self.exact)
    }

    /// The date of the next step, or infinity.
    #[getter]
    fn next_event<'py>(&mut self, py: Python<'py>) -> PyResult<Object<'py>> {
        values::time(py, self.inner().next_event(), self.exact)
    }

    /// Whether the model has stopped the run.
    #[getter]
    fn stopped(&mut self) -> bool {
        self.inner().stopped()
    }

    /// Has `value` reach the input `port` at `time`. A port that carries nothing needs no value.
    #[pyo3(signature = (time, port, value=None))]
    fn inject(&mut self, time: &Object<'_>, port: &str, value: Option<Object<'_>>) -> PyResult<()> {
        let payload = value.as_ref().map_or(Ok(Value::Empty), values::read)?;
        let date = self.date(time)?;
        self.call(time.py(), |simulation| simulation.inject(date, port, payload))
    }

    /// Runs every event up to and including `time`, and gives the outputs as (time, port, value).
    ///
    /// That date is then over, and takes no more inputs.
    fn run_until<'py>(&mut self, time: &Object<'py>) -> Outputs<'py> {
        let end = self.date(time)?;
        self.run(time.py(), RunGoal::Until(end))
    }

    /// Runs every event before `time`, and gives the outputs. Inputs can then join that date's events.
    fn run_before<'py>(&mut self, time: &Object<'py>) -> Outputs<'py> {
        let end = self.date(time)?;
        self.run(time.py(), RunGoal::Before(end))
    }

    /// Runs until `port` sends, or any output if it is None, and at the latest to `until`.
    ///
    /// Gives all the outputs on the way. The date is not over, so `inject(now, ...)` answers at once.
    #[pyo3(signature = (port=None, until=None))]
    fn run_to_output<'py>(
        &mut self,
        py: Python<'py>,
        port: Option<&str>,
        until: Option<Object<'py>>,
    ) -> Outputs<'py> {
        let end = until.map_or(Ok(Time::NEVER), |until| self.date(&until))?;
        self.run(py, RunGoal::Output(port.map(Into::into), end))
    }

    /// Takes one step, and gives its outputs; or None if nothing is scheduled.
    fn step<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        let is_due = !self.inner().next_event().is_never();
        Ok(Some(self.run(py, RunGoal::Step)?).filter(|outputs| is_due || !outputs.is_empty()))
    }

    /// The value of the observation at `path`, or None if its model is absent.
    ///
    /// A path with `*`, such as `clerks[*].waiting`, gives a dict by each member's own path.
    fn observe<'py>(&mut self, py: Python<'py>, path: &str) -> PyResult<Object<'py>> {
        let mut found = self.call(py, |simulation| simulation.observe(path))?;
        let value = match path.contains('*') {
            true => Value::Record(found),
            false => found.pop().map_or(Value::Empty, |(_, value)| value),
        };
        values::object(py, &value, self.exact)
    }

    fn __copy__<'py>(&mut self, py: Python<'py>) -> PyResult<Object<'py>> {
        let Ok(copy) = errors::guarded(py, || self.inner().try_clone())? else {
            let state = self.__getstate__(py).map_err(|cause| {
                let message = "to be copied, every atomic must derive `Clone`, or serde's traits";
                let error = PyTypeError::new_err(message);
                error.set_cause(py, Some(cause));
                error
            })?;
            let copy = py.get_type::<Self>().call((), Some(self.keywords.bind(py)))?;
            copy.call_method1("__setstate__", (state,))?;
            return Ok(copy);
        };
        let (keywords, unread) = (self.keywords.clone_ref(py), self.copy_unread(py)?);
        let copy = Self { simulation: Mutex::new(copy), exact: self.exact, keywords, unread };
        Ok(Bound::new(py, copy)?.into_any())
    }

    fn __deepcopy__<'py>(&mut self, memo: &Object<'py>) -> PyResult<Object<'py>> {
        self.__copy__(memo.py())
    }

    fn __getnewargs_ex__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyTuple>, Py<PyDict>) {
        (PyTuple::empty(py), self.keywords.clone_ref(py))
    }

    fn __getstate__<'py>(&mut self, py: Python<'py>) -> PyResult<Pickled<'py>> {
        let saved = errors::guarded(py, || self.inner().save())?;
        let saved = saved.map_err(|error| PyTypeError::new_err(error.to_string()))?;
        Ok((PICKLE_VERSION, PyBytes::new(py, &saved), self.copy_unread(py)?))
    }

    fn __setstate__(&mut self, py: Python<'_>, state: Bound<'_, PyTuple>) -> PyResult<()> {
        if state.get_item(0)?.ne(PICKLE_VERSION)? {
            return Err(refusal(py, "the pickle is of a later version of devs-dsl"));
        }
        let (_, saved, unread): Pickled<'_> = state.extract()?;
        self.call(py, |simulation| simulation.restore(saved.as_bytes()))?;
        self.unread = unread;
        Ok(())
    }

    fn __repr__(&mut self) -> String {
        let simulation = self.inner();
        format!("<Simulation of {} at date {}>", simulation.part().name(), simulation.now())
    }
}

impl Simulation {
    fn inner(&mut self) -> &mut DynSimulation<'static> {
        self.simulation.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn copy_unread(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        let copy = |output| Ok(py.import("copy")?.call_method1("deepcopy", (output,))?.unbind());
        self.unread.iter().map(copy).collect()
    }

    /// A float that `now` or `next_event` gave stands for that very date, whatever it has lost.
    fn date(&mut self, time: &Object<'_>) -> PyResult<Time> {
        if let Ok(number) = time.cast::<pyo3::types::PyFloat>() {
            let known = [self.inner().next_event(), self.inner().now()];
            if let Some(date) = known.into_iter().find(|date| date.as_secs_f64() == number.value())
            {
                return Ok(date);
            }
        }
        values::read_time(time)
    }

    fn call<T>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut DynSimulation<'static>) -> Result<T, devs_runtime::Error>,
    ) -> PyResult<T> {
        let done = embed::catch_panic(|| work(self.inner())).map_err(|panic| {
            // A payload's code has panicked. If that has ended the simulation, it knows the place.
            let now = self.inner().now();
            let failure = self.inner().run_before(now).err();
            errors::placed(py, &panic, failure.as_ref(), self.exact)
        })?;
        done.map_err(|error| errors::of_simulation(py, &error, self.exact))
    }

    /// Giving up the GIL costs more than a short run, so only what lasts past a first pause does.
    fn run<'py>(&mut self, py: Python<'py>, goal: RunGoal<'_>) -> Outputs<'py> {
        let mut rows = Vec::new();
        let mut ran = self.call(py, |it| advance(it, &goal, &pause_after(WITH_GIL), &mut rows));
        while let Ok(false) = ran {
            ran = py.check_signals().and_then(|()| {
                let pause = pause_after(WITHOUT_GIL);
                self.call(py, |it| py.detach(|| advance(it, &goal, &pause, &mut rows)))
            });
        }
        for (date, port, value) in rows {
            let (date, value) =
                (values::time(py, date, self.exact)?, values::object(py, &value, self.exact)?);
            let output = (date, values::string(py, port), value);
            self.unread.push(output.into_pyobject(py)?.into_any().unbind());
        }
        // A signal that came in the last part would be raised as this returns, and lose the outputs.
        ran.and_then(|_| py.check_signals())?;
        PyList::new(py, self.unread.drain(..))
    }
}

/// Tells whether it is sure to have reached `goal`. Asking again for one that is reached runs nothing.
fn advance(
    simulation: &mut DynSimulation<'_>,
    goal: &RunGoal<'_>,
    pause: &AtomicBool,
    rows: &mut Vec<(Time, &'static str, Value)>,
) -> Result<bool, devs_runtime::Error> {
    let sink = |date, message: DynMessage<'_>| {
        rows.push((date, message.port(), message.value()?));
        Ok(())
    };
    Ok(goal.run(simulation.watched(&mut ()).pause_on(pause), sink)? || !pause.load(Relaxed))
}
