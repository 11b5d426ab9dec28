//! The flags that every command shares.

use std::path::Path;

use devs_runtime::{DynSimulation, Settings, Time};

use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::input::InputOptions;
use crate::runs::context::BuildContext;
use crate::runs::subject::{self, Subject};
use crate::runs::tables::TableLog;
use crate::studies::plan::parameter_name;

#[derive(Debug, clap::Args)]
pub(crate) struct Assignments {
    /// Give a parameter a value other than its default
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub(crate) assignments: Vec<(String, String)>,
}

impl Assignments {
    pub(crate) fn parameters(&self, subject: &dyn Subject) -> Result<Parameters> {
        self.parameters_with(subject, &InputOptions::default())
    }

    /// `options` may settle a number such as `1,200`.
    pub(crate) fn parameters_with(
        &self,
        subject: &dyn Subject,
        options: &InputOptions,
    ) -> Result<Parameters> {
        let mut parameters = subject.defaults()?;
        for (name, text) in &self.assignments {
            let name = &parameter_name(&parameters, name);
            let fits = |text: &str| {
                let mut changed = parameters.clone();
                changed.assign(name, text).and_then(|()| subject.normalize(&changed)).is_ok()
            };
            let settled = Parameters::other_reading(text, options.decimal)
                .filter(|other| !fits(text) && fits(other));
            parameters.assign(name, settled.as_ref().unwrap_or(text))?;
        }
        subject.normalize(&parameters)
    }
}

/// The flags that `explore` and `verify` build their model from.
pub(super) struct SearchFlags<'a> {
    pub(super) file: Option<&'a Path>,
    pub(super) input: &'a InputOptions,
    pub(super) set: &'a Assignments,
    pub(super) seed: u64,
    pub(super) classic: bool,
    pub(super) until: Time,
}

/// The model at date 0, against which the questions are checked, and what it was built from.
pub(super) struct SearchStart<'a> {
    pub(super) model: DynSimulation<'a>,
    pub(super) parameters: Parameters,
    pub(super) context: BuildContext,
    pub(super) settings: Settings,
}

impl SearchFlags<'_> {
    /// Also refuses `results` that would overwrite what is read.
    pub(super) fn start<'a>(
        self,
        subject: &'a dyn Subject,
        results: &[Option<&Path>],
    ) -> Result<SearchStart<'a>> {
        check_distinct(&[self.file], results)?;
        let parameters = self.set.parameters_with(subject, self.input)?;
        let settings = subject::settings(self.seed, self.classic);
        let tables = TableLog::new(Path::new(""), self.input);
        let context = BuildContext::new(self.seed, Time::ZERO, self.until, tables);
        let model = subject.start(&parameters, &context, settings.clone())?;
        check_tables_kept(&context, results)?;
        Ok(SearchStart { model, parameters, context, settings })
    }
}

pub(super) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("it has no `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// Refuses to write a result over an input, or two results to one file.
pub(crate) fn check_distinct(inputs: &[Option<&Path>], results: &[Option<&Path>]) -> Result<()> {
    let place = |path: &Path| {
        let is_stream = path == Path::new("-") || path.metadata().is_ok_and(|file| !file.is_file());
        path.canonicalize().or_else(|_| std::path::absolute(path)).ok().filter(|_| !is_stream)
    };
    let mut taken: Vec<_> = inputs.iter().flatten().filter_map(|path| place(path)).collect();
    for (result, place) in results.iter().flatten().filter_map(|&path| Some((path, place(path)?))) {
        if taken.contains(&place) {
            let cause = "it is named twice, and would be overwritten";
            return Err(Error::input(cause).at(result.display()));
        }
        taken.push(place);
    }
    Ok(())
}

/// Refuses to write a result over a table that the model was `built` from.
pub(crate) fn check_tables_kept(built: &BuildContext, results: &[Option<&Path>]) -> Result<()> {
    built.tables.files().iter().try_for_each(|table| check_distinct(&[Some(table)], results))
}
