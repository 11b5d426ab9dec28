//! The simulation that `serve` holds, and its answers.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use devs_runtime::inspect::{Description, Monitor, Port};
use devs_runtime::view::Views;
use devs_runtime::{DynMessage, DynSimulation, Time, Value};

use super::request::{ServeRequest, StartRequest};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::input::InputOptions;
use crate::formats::structure::ModelTree;
use crate::reports::values::{record, text};
use crate::runs::context::BuildContext;
use crate::runs::goal::RunGoal;
use crate::runs::subject::{self, Subject};
use crate::runs::tables::TableLog;

/// A run that has given this many rows pauses, so that one without end cannot fill the memory.
const MOST_ROWS: usize = 1_000_000;

type Member = (&'static str, Value);

pub(super) struct ServeAnswer(Vec<Member>);

impl ServeAnswer {
    pub(super) fn of(members: Vec<Member>) -> Self {
        Self([("ok", Value::Bool(true))].into_iter().chain(members).collect())
    }

    fn error(kind: &str, message: impl ToString) -> Self {
        Self(vec![("ok", Value::Bool(false)), ("kind", text(kind)), ("error", text(message))])
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (*name, value))
    }
}

impl From<Error> for ServeAnswer {
    fn from(error: Error) -> Self {
        Self::error(if error.kind() == ErrorKind::Input { "input" } else { "model" }, error)
    }
}

impl From<devs_runtime::Error> for ServeAnswer {
    fn from(error: devs_runtime::Error) -> Self {
        if error.is_refusal() {
            return Self::error("input", error);
        }
        let place = [("path", text(error.path())), ("time", Value::Time(error.date()))];
        let mut answer = Self::from(Error::from(error));
        answer.0.extend(place);
        answer
    }
}

/// The rows of the answer under way.
#[derive(Default)]
struct PendingRows {
    outputs: RefCell<Vec<Value>>,
    samples: RefCell<Vec<Value>>,
    count: Cell<usize>,
    is_full: AtomicBool,
}

impl PendingRows {
    fn add(&self, rows: &RefCell<Vec<Value>>, date: Time, name: Member, value: Value) {
        rows.borrow_mut().push(record([("time", Value::Time(date)), name, ("value", value)]));
        self.count.set(self.count.get() + 1);
        self.is_full.store(self.count.get() >= MOST_ROWS, Relaxed);
    }
}

pub(super) struct ServeSession<'a> {
    subject: &'a dyn Subject,
    /// Those of the command line, from which each `start` begins.
    usual: Parameters,
    parameters: Parameters,
    simulation: DynSimulation<'a>,
    views: Option<Box<dyn Monitor>>,
    rows: Rc<PendingRows>,
}

impl<'a> ServeSession<'a> {
    pub(super) fn new(
        subject: &'a dyn Subject,
        usual: Parameters,
        start: &StartRequest,
    ) -> Result<Self> {
        let parameters = subject.normalize(&usual.clone().with(&start.set)?)?;
        let tables = TableLog::new(Path::new(""), &InputOptions::default());
        let context = BuildContext::new(start.seed, start.warmup, start.until, tables);
        let settings = subject::settings(start.seed, start.classic);
        let simulation = subject.start(&parameters, &context, settings)?;
        for view in &start.views {
            view.check(simulation.part()).map_err(Error::input)?;
        }
        let rows = Rc::<PendingRows>::default();
        let shared = Rc::clone(&rows);
        let views = Views::new(start.views.iter().cloned(), move |sample| {
            let path = ("path", text(sample.path));
            shared.add(&shared.samples, sample.date, path, sample.value.clone());
            Ok(())
        });
        let views = (!start.views.is_empty()).then(|| Box::new(views) as _);
        Ok(Self { subject, usual, parameters, simulation, views, rows })
    }

    pub(super) fn model(&self) -> Member {
        ("model", text(self.simulation.part().name()))
    }

    pub(super) fn answer(&mut self, request: ServeRequest) -> Result<ServeAnswer> {
        let done = match request {
            ServeRequest::Describe => Ok(self.describe()),
            ServeRequest::Start(start) => {
                *self = Self::new(self.subject, self.usual.clone(), &start)?;
                // A failure in a model's `start` shows at the first call that runs.
                self.simulation.run_before(Time::ZERO).map(|_| self.clock())
            }
            ServeRequest::Inject(date, port, payload) => {
                self.simulation.inject(date, &port, payload).map(|()| self.clock())
            }
            ServeRequest::Observe(path) => {
                let values = self.simulation.observe(&path);
                values.map(|values| vec![("values", Value::Record(values))])
            }
            ServeRequest::Run(goal) => return Ok(self.run(&goal)),
        };
        Ok(done.map_or_else(ServeAnswer::from, ServeAnswer::of))
    }

    fn clock(&self) -> Vec<Member> {
        vec![
            ("now", Value::Time(self.simulation.now())),
            ("next_event", Value::Time(self.simulation.next_event())),
            ("stopped", Value::Bool(self.simulation.stopped())),
        ]
    }

    fn describe(&self) -> Vec<Member> {
        let top = self.simulation.part();
        let Description { inputs, outputs, .. } = top.description();
        let typed = |(name, of): (String, String)| (name, Value::Text(of));
        let ports = |ports: Vec<Port>| {
            let ports = ports.into_iter().map(|port| (port.name.to_owned(), port.payload));
            Value::Record(ports.map(typed).collect())
        };
        let observations = ModelTree::of(top).observations().into_iter().map(typed);
        let parameters = self.parameters.list().into_iter();
        vec![
            self.model(),
            ("inputs", ports(inputs)),
            ("outputs", ports(outputs)),
            ("observations", Value::Record(observations.collect())),
            (
                "parameters",
                Value::Record(parameters.map(|(name, it)| (name, it.clone())).collect()),
            ),
        ]
    }

    fn run(&mut self, goal: &RunGoal<'_>) -> ServeAnswer {
        let (rows, mut nobody) = (&*self.rows, ());
        rows.count.set(0);
        rows.is_full.store(false, Relaxed);
        let sink = |date, message: DynMessage<'_>| {
            rows.add(&rows.outputs, date, ("port", text(message.port())), message.value()?);
            Ok(())
        };
        let monitor = self.views.as_deref_mut().unwrap_or(&mut nobody);
        let watched = self.simulation.watched(monitor).pause_on(&rows.is_full);
        let mut answer = match goal.run(watched, sink) {
            Err(refusal) if refusal.is_refusal() => return refusal.into(),
            Err(failure) => failure.into(),
            Ok(false) if rows.is_full.load(Relaxed) => ServeAnswer::error(
                "limit",
                format_args!("the run has paused after {MOST_ROWS} rows; ask again to go on"),
            ),
            Ok(_) => ServeAnswer::of(Vec::new()),
        };
        answer.0.extend(self.clock());
        answer.0.push(("outputs", Value::List(rows.outputs.take())));
        answer.0.extend(self.views.is_some().then(|| ("views", Value::List(rows.samples.take()))));
        answer
    }
}
