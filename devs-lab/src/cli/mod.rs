//! The command line: one file for each command.

pub mod built;
mod describe;
mod explore;
mod metrics;
mod model;
mod modes;
mod program;
mod run;
mod serve;
mod study;
mod trace;
mod verify;
mod views;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Args, CommandFactory, FromArgMatches};
pub use program::Program;

use crate::error::{Error, Result, tell};
use crate::runs::panics;
use crate::runs::record::RunCaller;
use crate::runs::subject::Subject;

#[derive(clap::Parser)]
#[command(about = "Runs and studies a DEVS model", long_about = None)]
enum Command {
    /// Run the model once, and write its outputs or its views
    Run(Box<run::RunCommand>),
    /// Find every history that uncertain input times allow
    Explore(Box<explore::Explore>),
    /// Prove checks of all runs, with every delay and choice that the model leaves open
    Verify(Box<verify::VerifyCommand>),
    /// Run every scenario of a plan, and summarise the replicas
    Sweep(Box<study::Study>),
    /// Search a plan's factors for the best value of a metric
    #[command(alias = "optimise")]
    Optimize(Box<study::Study>),
    /// List the model's parts, ports, observations and parameters
    Describe(describe::Describe),
    /// Draw the model's couplings, for Graphviz or Mermaid
    Graph(describe::GraphCommand),
    /// Let another program step the model, in JSON Lines on standard input and output
    Serve(serve::ServeCommand),
}

impl Command {
    fn execute(self, subject: &dyn Subject) -> Result<ExitCode> {
        let done = match self {
            Self::Explore(explore) => return explore.execute(subject),
            Self::Verify(verify) => return verify.execute(subject),
            Self::Run(run) => run.execute(subject),
            Self::Sweep(study) => study.sweep(subject),
            Self::Optimize(study) => study.optimize(subject),
            Self::Describe(describe) => describe.execute(subject),
            Self::Graph(graph) => graph.execute(subject),
            Self::Serve(serve) => serve.execute(subject),
        };
        done.map(|()| ExitCode::SUCCESS)
    }
}

/// `run`, with the arguments that follow that word.
pub(crate) fn run_for(
    caller: &RunCaller<'_>,
    subject: &dyn Subject,
    words: Vec<OsString>,
) -> Result<()> {
    let parser = run::RunCommand::augment_args(clap::Command::new("run").no_binary_name(true));
    let parsed =
        parser.try_get_matches_from(words).and_then(|m| run::RunCommand::from_arg_matches(&m));
    let command = parsed.map_err(|refusal| {
        let text = refusal.to_string();
        Error::input(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
    })?;
    command.execute_for(caller, subject)
}

pub(crate) fn main(subject: &dyn Subject, about: Option<&str>, words: Vec<OsString>) -> ExitCode {
    let mut parser = Command::command();
    if let Some(about) = about {
        parser = parser.about(about.to_owned());
    }
    if let Ok(defaults) = subject.defaults() {
        let parameters = describe::parameter_list(&defaults);
        parser = parser.after_help(&parameters).mut_subcommands(|c| c.after_help(&parameters));
    }
    let parsed = parser.try_get_matches_from(words).and_then(|m| Command::from_arg_matches(&m));
    let command = match parsed {
        Ok(command) => command,
        Err(refusal) => {
            let _ = refusal.print();
            return ExitCode::from(if refusal.use_stderr() { 2 } else { 0 });
        }
    };
    panics::quiet();
    match panics::catch("the program", || command.execute(subject)) {
        Ok(status) => status,
        Err(error) => {
            tell("error", &error);
            ExitCode::from(error.exit_status())
        }
    }
}
