//! `verify`: every state of all runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use devs_explore::Limit;
use devs_explore::verify::{Progress, Verification};
use devs_runtime::Time;

use super::model::{Assignments, SearchFlags, SearchStart, check_distinct};
use crate::error::{Error, Result, tell};
use crate::formats::input::{EventReader, InputFlags, Replay};
use crate::formats::output::{Destination, extension};
use crate::reports::verification as report;
use crate::runs::interrupt::on_interrupt;
use crate::runs::subject::{Subject, VerifyOptions};
use crate::runs::witness::WitnessFile;
use crate::studies::exploration::VerifyQuestions;
use crate::studies::parse_timeout;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum VerifyFormat {
    /// For people
    Text,
    /// For programs
    Json,
}

#[derive(Debug, clap::Args)]
pub(super) struct VerifyCommand {
    /// The input events, whose times may be intervals such as 5..6 or 5.5+-0.5; `-` for standard
    /// input
    file: Option<PathBuf>,
    #[command(flatten)]
    set: Assignments,
    /// Decide a statement, and exit with status 3 if it fails: 'always count(processes[*].inside)
    /// <= 1', 'never a.open and b.open', 'possibly a.level < b.level', 'never rests'
    #[arg(long, value_name = "STATEMENT")]
    check: Vec<String>,
    /// Give the least and the greatest time from one output to the next of another kind. Each is a
    /// port, or a condition on its message such as 'enter == 0'
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"])]
    time_between: Vec<String>,
    /// Cover Classic DEVS, not Parallel DEVS
    #[arg(long)]
    classic: bool,
    /// Cover Classic DEVS with every order of the atomics that are imminent together
    #[arg(long)]
    any_order: bool,
    /// As --any-order, and with every order of the inputs that meet at a date too
    #[arg(long)]
    any_input_order: bool,
    /// The seed for a builder that asks for one
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this many seconds, and exit with status 4 if nothing has failed by then
    #[arg(long, value_name = "SECONDS", value_parser = parse_timeout)]
    max_time: Option<Duration>,
    /// The same for the memory, in megabytes
    #[arg(long, value_name = "MB", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: u32,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format [default: by the file's name, or else text]
    #[arg(long)]
    format: Option<VerifyFormat>,
    /// Also write a page with the verdicts, and each trace as a sequence diagram
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write each trace to this folder, as a file for `run --witness`
    #[arg(long, value_name = "FOLDER")]
    witnesses: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

impl VerifyCommand {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<ExitCode> {
        let results = [&self.out, &self.report].map(Option::as_deref);
        let (file, until) = (self.file.as_deref(), Time::NEVER);
        let Self { ref input, ref set, seed, classic, .. } = self;
        let SearchStart { model, parameters, context, settings } =
            SearchFlags { file, input, set, seed, classic, until }.start(subject, &results)?;
        let top = model.part();
        let questions = VerifyQuestions::new(
            &self.check,
            &self.time_between,
            (top, subject.output_shape()),
            &parameters,
        )?;
        let reader = file.map(|file| EventReader::open(file, input)).transpose()?;

        // Every file is opened before the search, so that none is refused after it.
        let out = Destination::to(self.out.as_deref())?;
        let page = self.report.as_deref().map(Destination::create).transpose()?;
        if let Some(folder) = &self.witnesses {
            fs::create_dir_all(folder).map_err(|error| Error::writing(folder.display(), &error))?;
        }

        let (next, stop) = (AtomicU64::new(2), Arc::new(AtomicBool::new(false)));
        let flag = Arc::clone(&stop);
        on_interrupt(move || flag.store(true, Relaxed))?;
        let options = VerifyOptions {
            context: &context,
            settings,
            any_order: self.any_order,
            any_input_order: self.any_input_order,
            questions: questions.list(),
            max_time: self.max_time.unwrap_or(Duration::MAX),
            max_memory: (self.max_memory as usize).saturating_mul(1_000_000),
            stop: &stop,
            on_progress: &|progress| tell_progress(progress, &next),
        };
        let (found, replay) = subject.verify(&parameters, reader, &options)?;
        questions.refuse_mistakes(&found)?;

        self.write_witnesses(top.name(), &found, &replay)?;
        let witnesses = self.witnesses.as_deref();
        page.map(|page| page.put(&report::page(&found, top, &parameters))).transpose()?;
        let is_json = self.out.as_deref().is_some_and(|path| extension(path) == "json");
        out.put(&match self.format.map_or(is_json, |format| format == VerifyFormat::Json) {
            true => report::json(top.name(), &found),
            false => report::text(top.name(), &found, witnesses),
        })?;
        if let Some((Limit::Interrupted, _)) = found.limit {
            return Err(Error::interrupted(
                "the search was interrupted; what it had decided is written",
            ));
        }
        Ok(VerifyQuestions::exit_status(&found))
    }

    fn write_witnesses(&self, model: &str, found: &Verification, replay: &Replay) -> Result<()> {
        let Some(folder) = &self.witnesses else { return Ok(()) };
        let write = |name: &Path, text: &str| {
            let path = folder.join(name);
            [&self.file, &self.out]
                .iter()
                .try_for_each(|other| check_distinct(&[other.as_deref()], &[Some(&path)]))?;
            Destination::create(&path)?.put(text)
        };
        for shown in report::traces(found) {
            let (witness, name) = (&shown.trace.witness, Path::new(&shown.name));
            let mut file = WitnessFile::new(witness);
            (file.model, file.shows) = (model.into(), shown.title);
            (file.set, file.seed) = (self.set.assignments.clone(), self.seed);
            file.reading = self.input.of_cells();
            // The rows keep their text, which is that of a table even if they came from a sheet.
            file.inputs = (!witness.inputs.is_empty()).then(|| name.with_extension("csv"));
            file.inputs
                .iter()
                .try_for_each(|name| write(name, &replay.text_of(&witness.inputs)))?;
            write(&name.with_extension("json"), &file.text()?)?;
        }
        Ok(())
    }
}

/// Tells less often as time goes by. `next` is in seconds.
fn tell_progress(
    Progress { states, zones, waiting, bytes, elapsed, .. }: &Progress,
    next: &AtomicU64,
) {
    let seconds = elapsed.as_secs();
    if seconds >= next.load(Relaxed) {
        next.store(seconds + (seconds / 2).clamp(2, 60), Relaxed);
        let megabytes = bytes / 1_000_000;
        tell(
            "progress",
            format_args!(
                "{seconds} s, {states} states, {zones} zones, {waiting} waiting, {megabytes} MB"
            ),
        );
    }
}
