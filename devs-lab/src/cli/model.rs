//! The flags that every command shares.

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::runs::context::BuildContext;
use crate::runs::subject::Subject;

#[derive(Debug, clap::Args)]
pub(crate) struct Assignments {
    /// Give a parameter a value other than its default
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub(crate) assignments: Vec<(String, String)>,
}

impl Assignments {
    pub(crate) fn parameters(&self, subject: &dyn Subject) -> Result<Parameters> {
        let mut parameters = subject.defaults()?;
        for (name, text) in &self.assignments {
            parameters.assign(name, text)?;
        }
        subject.normalize(&parameters)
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
