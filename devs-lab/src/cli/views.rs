//! The flags of views.

use std::path::PathBuf;

use devs_runtime::inspect::{Part, TransitionKind};
use devs_runtime::view::View;
use devs_runtime::{DynSimulation, Time};

use crate::error::{Error, Result, tell};
use crate::formats::data::{clock, is_numeric};
use crate::formats::output::{Destination, Format, SampleWriter, check_period};
use crate::runs::context::BuildContext;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Views")]
pub(super) struct ViewFlags {
    /// Write an observation, such as `clerks[*].waiting`, in place of the outputs
    #[arg(long, value_name = "PATH")]
    pub(super) view: Vec<View>,
    /// Sample the views, and what the metrics read, with this period
    #[arg(long, value_name = "T", value_parser = period, requires = "sampled")]
    pub(super) every: Option<Time>,
    /// Sample on these occasions [default: change, unless there is a period]
    #[arg(long, value_name = "WHEN", value_delimiter = ',', requires = "view")]
    on: Vec<Occasion>,
    /// Write each path's time-weighted mean, min, max and last, in place of its samples
    #[arg(long, requires = "view")]
    summary: bool,
    /// Leave what comes before this date out of the summary and the metrics; the model may read it too
    #[arg(long, value_name = "T", value_parser = clock::parse)]
    pub(super) warmup: Option<Time>,
    /// Write the views to this file, and the outputs as usual
    #[arg(long, value_name = "FILE", requires = "view")]
    pub(super) view_out: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Occasion {
    Change,
    Internal,
    External,
    Confluent,
    Timer,
    Finish,
}

fn period(text: &str) -> Result<Time, String> {
    let is_period = |period: &Time| *period > Time::ZERO && !period.is_never();
    Some(clock::parse(text)?).filter(is_period).ok_or("a period must be finite and above 0".into())
}

fn gives_numbers(view: &View, top: Part<'_>) -> bool {
    let (mut checked, mut all) = ("", true);
    view.owners().visit(top, |_, owner| {
        if std::mem::replace(&mut checked, owner.name()) != owner.name() {
            let functions = owner.description().functions;
            all &=
                functions.iter().all(|it| it.name != view.observation() || is_numeric(&it.answer));
        }
    });
    all
}

impl ViewFlags {
    pub(super) fn views(&self, top: Part<'_>, until: Time) -> Result<Vec<View>> {
        check_period(self.every, until)?;
        let with = |view: View, occasion: &Occasion| match occasion {
            Occasion::Change => view.on_change(),
            Occasion::Internal => view.on(TransitionKind::Internal),
            Occasion::External => view.on(TransitionKind::External),
            Occasion::Confluent => view.on(TransitionKind::Confluent),
            Occasion::Timer => view.on(TransitionKind::Timer),
            Occasion::Finish => view.at_finish(),
        };
        let usual = (self.on.is_empty() && self.every.is_none()).then_some(&Occasion::Change);
        let last = self.summary.then_some(&Occasion::Finish);
        let timed = |view: &View| {
            view.check(top).map_err(Error::input)?;
            let view = self.on.iter().chain(usual).chain(last).fold(view.clone(), with);
            let view = self.every.into_iter().fold(view, View::every);
            if self.summary && view.may_miss_changes(top) {
                let cause = "takes `cx`, so it may change between events, and is read only at them";
                tell("note", format_args!("`{view}` {cause}; `--every` reads it in between too"));
            }
            Ok(view)
        };
        self.view.iter().map(timed).collect()
    }

    /// Leaves to `simulation` the first of `views`, as far as only their summaries are wanted and it
    /// can keep them. Their rows come first in any case.
    pub(super) fn delegate(&self, views: &mut Vec<View>, simulation: &mut DynSimulation<'_>) {
        let is_kept = |view: &&View| {
            self.summary
                && gives_numbers(view, simulation.part())
                && simulation.keep_summaries(view, self.warmup.unwrap_or_default())
        };
        views.drain(..views.iter().take_while(is_kept).count());
    }

    /// Tells of a warm-up that neither a summary nor the model has a use for.
    pub(super) fn check_warmup(&self, built: &BuildContext) {
        if built.is_warmup_unread() && !self.summary {
            tell("note", "the model does not read `--warmup`, so only a summary heeds it");
        }
    }

    /// Whether a flag says how the samples are to be written.
    pub(super) fn asks_for_a_file(&self) -> bool {
        self.summary || self.view_out.is_some()
    }

    /// The flags that decide which samples there are.
    pub(super) fn words(&self) -> String {
        let (paths, on) = (
            self.view.iter().map(View::to_string),
            self.on.iter().map(|&occasion| (occasion as u8).to_string()),
        );
        paths
            .chain(on)
            .chain(self.every.map(|period| format!("every {period}")))
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub(super) fn writer(&self, sink: Destination, format: Format) -> Result<SampleWriter> {
        match self.summary {
            true => SampleWriter::of_summaries(sink, format, self.warmup.unwrap_or_default()),
            false => SampleWriter::new(sink, format),
        }
    }
}
