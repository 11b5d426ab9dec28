//! `explore`: every history that uncertain input times allow.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use devs_explore::Limit;
use devs_runtime::Time;
use devs_runtime::inspect::Part;
use devs_runtime::view::View;

use super::model::{Assignments, SearchFlags, SearchStart};
use crate::error::{Error, Result, tell};
use crate::formats::data::clock;
use crate::formats::data::parameters::Parameters;
use crate::formats::input::{EventReader, InputFlags};
use crate::formats::output::{Destination, extension};
use crate::reports;
use crate::reports::exploration as report;
use crate::runs::subject::{Ending, ExploreOptions, Explored, Subject};
use crate::studies::exploration::{Check, Findings, FittedCheck, Listing, WitnessFolder};

/// How many histories JSON lists, unless it is told; fewer, if they could have more steps than this.
const HISTORIES_IN_JSON: usize = 20;
const STEPS_IN_JSON: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum ExploreFormat {
    /// For people
    Text,
    /// For programs
    Json,
    /// A timeline with the uncertain bands marked
    Svg,
}

#[derive(Debug, clap::Args)]
pub(super) struct Explore {
    /// The input events, whose times may be intervals such as 5..6 or 5.5+-0.5; `-` for standard
    /// input
    file: Option<PathBuf>,
    /// End at this date, its events included [default: when nothing is scheduled]
    #[arg(long, value_name = "T", value_parser = clock::parse, allow_negative_numbers = true)]
    until: Option<Time>,
    #[command(flatten)]
    set: Assignments,
    /// Give the bands of the `#[observe]` functions at this path [default: of all]
    #[arg(long, value_name = "PATH")]
    view: Vec<String>,
    /// Decide a statement, and exit with status 3 unless it holds: 'always a.level < b.level',
    /// 'never count(doors[*].open) > 1', 'possibly waiting > 3',
    /// 'colour == white at 80', 'ever busy == true in 10..20', 'not emits reject.good == true'
    #[arg(long, value_name = "STATEMENT")]
    check: Vec<Check>,
    /// Run on this many choices of input dates, not on all; any model allows it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    /// List this many histories [default: none in text, up to 20 in JSON]
    #[arg(long, value_name = "N")]
    histories: Option<usize>,
    /// Give the model's whole state in the histories
    #[arg(long)]
    states: bool,
    /// The most rows in a table of the text or the report
    #[arg(long, value_name = "N", default_value_t = 40)]
    rows: usize,
    /// The seed of the samples and of the random streams
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Run as Classic DEVS, not Parallel DEVS
    #[arg(long)]
    classic: bool,
    /// Stop when more branches than this are live
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_branches: usize,
    /// Stop when the results hold more steps than this
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    max_steps: usize,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format [default: by the file's name, or else text]
    #[arg(long)]
    format: Option<ExploreFormat>,
    /// Also write the timeline
    #[arg(long, value_name = "FILE.svg")]
    svg: Option<PathBuf>,
    /// Also write a page with the timeline, the answers and the model's diagram
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write each witness to this folder, as a file for `run`
    #[arg(long, value_name = "FOLDER")]
    witnesses: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

impl Explore {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<ExitCode> {
        let results = [&self.out, &self.svg, &self.report].map(Option::as_deref);
        let (file, until) = (self.file.as_deref(), self.until.unwrap_or(Time::NEVER));
        let Self { ref input, ref set, seed, classic, .. } = self;
        let SearchStart { model, parameters, context, settings } =
            SearchFlags { file, input, set, seed, classic, until }.start(subject, &results)?;
        let top = model.part();
        let fit = |check| Check::fit(check, (top, subject.output_shape()), &parameters, until);
        let checks: Vec<_> = self.check.iter().map(fit).collect::<Result<_>>()?;
        let options = ExploreOptions {
            until,
            context,
            settings,
            views: self.views(top, &checks)?,
            states: self.states,
            samples: self.samples.map(|count| count as usize),
            max_branches: self.max_branches,
            max_steps: self.max_steps,
        };
        let reader = file.map(|file| EventReader::open(file, input)).transpose()?;

        // Every file is opened before the search, so that none is refused after it.
        let open = |file: &Option<PathBuf>| file.as_deref().map(Destination::create).transpose();
        let sinks = (Destination::to(self.out.as_deref())?, open(&self.svg)?, open(&self.report)?);
        let folder = |path| WitnessFolder::create(path, self.file.as_deref());
        let folder = self.witnesses.as_deref().map(folder).transpose()?;

        let Explored { measurements, replay, ending } =
            subject.explore(&parameters, reader, &options)?;
        let (exploration, stop) = match ending {
            Ending::Complete(exploration) => (exploration, None),
            Ending::Limit(limit, date, partial) => {
                let stop = self.stopped(limit, date);
                (partial.ok_or_else(|| Error::model(&stop))?, Some(stop))
            }
            Ending::Failed(error, witness) => {
                folder.map(|folder| folder.write("failure", &replay, &witness)).transpose()?;
                let dates = report::witness_text(&measurements, &witness);
                return Err(Error::model(format_args!("{error}; this happens with {dates}")));
            }
        };
        let format = self.format();
        let usual = match format {
            ExploreFormat::Json => {
                (STEPS_IN_JSON / exploration.steps()).clamp(1, HISTORIES_IN_JSON)
            }
            _ => usize::from(self.states),
        };
        let listing = Listing { rows: self.rows, histories: self.histories.unwrap_or(usual) };
        let findings =
            Findings::new(top.name(), &exploration, &replay, &checks, listing, stop.as_deref())?;
        findings.tie().filter(|_| format != ExploreFormat::Text).inspect(|tie| tell("note", tie));
        folder.map(|folder| folder.write_all(&findings)).transpose()?;
        write(&findings, format, sinks, (top, &parameters))?;
        let stop = stop.as_ref().filter(|_| findings.answers.iter().all(|answer| answer.passes));
        stop.map_or(Ok(findings.exit_status()), |stop| Err(Error::model(stop)))
    }

    fn views(&self, top: Part<'_>, checks: &[FittedCheck<'_>]) -> Result<Vec<String>> {
        let mut paths = self.view.clone();
        for path in &paths {
            View::new(path).and_then(|view| view.check(top)).map_err(Error::input)?;
        }
        if paths.is_empty() {
            paths.extend(
                reports::every_observation(top, &reports::Films::default())
                    .iter()
                    .map(View::to_string),
            );
        }
        for path in checks.iter().flat_map(FittedCheck::views) {
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
        Ok(paths)
    }

    fn format(&self) -> ExploreFormat {
        let by_name = |path: &Path| match extension(path).as_str() {
            "json" => ExploreFormat::Json,
            "svg" => ExploreFormat::Svg,
            _ => ExploreFormat::Text,
        };
        self.format.or(self.out.as_deref().map(by_name)).unwrap_or(ExploreFormat::Text)
    }

    fn stopped(&self, limit: Limit, date: Time) -> String {
        let remedy = match limit {
            Limit::Steps(_) if self.until.is_none() => "say when the run ends with `--until`",
            Limit::Steps(_) if self.samples.is_some() => {
                "take fewer samples, or raise `--max-steps`"
            }
            Limit::Steps(_) => "end the run sooner, or raise `--max-steps`",
            Limit::Branches(_) => {
                "narrow the intervals, raise `--max-branches`, or use `--samples N`"
            }
            _ => "narrow the intervals, or use `--samples N`",
        };
        format!("the exploration stopped at date {date}, where {limit}; {remedy}")
    }
}

fn write(
    findings: &Findings<'_>,
    format: ExploreFormat,
    (out, svg, page): (Destination, Option<Destination>, Option<Destination>),
    (top, parameters): (Part<'_>, &Parameters),
) -> Result<()> {
    svg.map(|svg| svg.put(&report::timeline(findings))).transpose()?;
    page.map(|page| page.put(&report::page(findings, top, parameters))).transpose()?;
    out.put(&match format {
        ExploreFormat::Text => report::text(findings),
        ExploreFormat::Json => report::json(findings),
        ExploreFormat::Svg => report::timeline(findings),
    })
}
