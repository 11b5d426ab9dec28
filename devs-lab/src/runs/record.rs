//! A run whose results stay in memory, for a caller in another language.

use std::cell::RefCell;
use std::sync::atomic::AtomicBool;

use devs_runtime::inspect::{Monitor, Port};
use devs_runtime::view::Sample;
use devs_runtime::{DynSimulation, Time, Value};

use super::{RunSpec, panics};
use crate::error::{Error, Result};
use crate::formats::data::OutputRow;
use crate::formats::output::{fields_of, for_each_leaf};

/// What [`DynProgram::run`](crate::embed::DynProgram::run) gives. A run that has failed keeps its
/// rows until then.
#[derive(Debug)]
#[non_exhaustive]
pub struct RunRecord {
    /// The columns that the command writes for outputs, each with its name. A cell of a field that
    /// the row's port lacks is empty.
    pub outputs: Vec<(String, Vec<Value>)>,
    /// Those that it writes for views.
    pub views: Vec<(String, Vec<Value>)>,
    /// The date that the run has reached.
    pub end: Time,
    /// The notes that the command prints.
    pub notes: Vec<String>,
    /// Why the run was refused, or has failed.
    pub error: Option<Error>,
    /// The same with its path and date, if it was the model that failed.
    pub failure: Option<devs_runtime::Error>,
}

pub(crate) struct RunCaller<'a> {
    record: RefCell<RunRecord>,
    /// For each column of the outputs, the first port that has it and its place there.
    order: RefCell<Vec<(usize, usize)>>,
    pause: &'a AtomicBool,
    go_on: &'a dyn Fn(Time) -> bool,
}

impl<'a> RunCaller<'a> {
    pub(crate) fn new(pause: &'a AtomicBool, go_on: &'a dyn Fn(Time) -> bool) -> Self {
        let column = |name: &str| (name.to_owned(), Vec::new());
        let record = RunRecord {
            outputs: ["time", "port"].map(column).into(),
            views: ["time", "path", "value"].map(column).into(),
            end: Time::ZERO,
            notes: Vec::new(),
            error: None,
            failure: None,
        };
        Self { record: record.into(), order: vec![(0, 0); 2].into(), pause, go_on }
    }

    /// As in the command's table, a port whose type tells its fields has them even if it never sends.
    pub(crate) fn add_plain_columns(&self, ports: &[Port]) {
        let columns = &mut self.record.borrow_mut().outputs;
        for (position, port) in ports.iter().enumerate() {
            for (index, name) in (1..).zip(fields_of(&port.payload).unwrap_or_default()) {
                if columns.iter().all(|(own, _)| *own != name) {
                    columns.push((name, Vec::new()));
                    self.order.borrow_mut().push((position, index));
                }
            }
        }
    }

    pub(crate) fn output(&self, date: Time, port: &str, row: OutputRow<'_>) {
        let (columns, order) =
            (&mut self.record.borrow_mut().outputs, &mut self.order.borrow_mut());
        let earlier = columns[0].1.len();
        columns[0].1.push(Value::Time(date));
        columns[1].1.push(Value::Text(port.into()));
        for (index, (name, value)) in row.names.iter().zip(row.values).enumerate() {
            let place = (row.position, index + 1);
            let column = columns.iter().position(|(own, _)| own == name).unwrap_or_else(|| {
                columns.push((name.clone(), vec![Value::Empty; earlier]));
                order.push(place);
                columns.len() - 1
            });
            order[column] = order[column].min(place);
            columns[column].1.push(value.clone());
        }
        columns.iter_mut().for_each(|(_, cells)| cells.resize(earlier + 1, Value::Empty));
    }

    pub(crate) fn sample(&self, sample: &Sample<'_>) {
        let [(_, dates), (_, paths), (_, values)] = &mut self.record.borrow_mut().views[..] else {
            unreachable!("views have three columns")
        };
        let Ok(()) = for_each_leaf(sample.path, sample.value, |path, leaf| {
            dates.push(Value::Time(sample.date));
            paths.push(Value::Text(path.into()));
            values.push(leaf.clone());
            Ok::<_, std::convert::Infallible>(())
        });
    }

    pub(crate) fn run(
        &self,
        run: RunSpec<'_>,
        others: &mut impl Monitor,
        simulation: &mut DynSimulation<'_>,
    ) -> Result<()> {
        // A payload's `Serialize` may panic.
        let run = || run.run_in_parts(others, simulation, self.pause, self.go_on);
        let ran = panics::catch("the model", run);
        let record = &mut *self.record.borrow_mut();
        record.end = simulation.now();
        // A simulation that has failed gives its error again.
        record.failure = simulation.run_before(record.end).err();
        ran
    }

    pub(crate) fn finish(self, ran: Result<()>, notes: Vec<String>) -> RunRecord {
        let mut record = self.record.into_inner();
        let mut columns: Vec<_> = self.order.into_inner().into_iter().zip(record.outputs).collect();
        columns.sort_by_key(|(place, _)| *place);
        record.outputs = columns.into_iter().map(|(_, column)| column).collect();
        RunRecord { notes, error: ran.err(), ..record }
    }
}
