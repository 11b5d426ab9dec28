//! Jobs for another process and their outcomes, each as one line of JSON.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::formats::names::quoted;
use crate::runs::digest::Digest;
use crate::runs::tables::TableDigests;
use crate::studies::job::{Outcome, Purpose, Runner, StudyJob};

/// How long a batch should take: long beside a message, and short enough to lose little to a kill.
pub(super) const BATCH: Duration = Duration::from_millis(50);

#[derive(Serialize, Deserialize)]
struct Batch {
    fingerprint: Digest,
    /// `None` if any build of the program is trusted.
    program: Option<Digest>,
    jobs: Vec<(u64, u32, u64, Vec<String>, Purpose)>,
}

#[derive(Serialize, Deserialize)]
enum BatchAnswer {
    /// The outcomes of the first jobs, in postcard since JSON has no NaN, and the tables read so far.
    Done(Vec<u8>, TableDigests),
    /// What ends the study.
    Refused(String),
    Unwritten(String),
}

pub(super) fn request(jobs: &[StudyJob], runner: &dyn Runner, program: Option<Digest>) -> String {
    let jobs = jobs
        .iter()
        .map(|job| (job.scenario, job.replica, job.seed, job.levels.to_vec(), job.purpose));
    encode(&Batch { fingerprint: runner.fingerprint(), program, jobs: jobs.collect() })
}

/// Makes the runs of a request through `run`. A runner that could not be made is told of.
pub(super) fn answer(
    request: &[u8],
    runner: Result<&dyn Runner, &Error>,
    run: impl FnMut(&dyn Runner, &StudyJob) -> Result<Outcome>,
) -> String {
    let answer = runner.map_err(Error::clone).and_then(|runner| work(request, runner, run));
    encode(&answer.unwrap_or_else(|error| match error.kind() {
        ErrorKind::Output => BatchAnswer::Unwritten(error.to_string()),
        _ => BatchAnswer::Refused(error.to_string()),
    }))
}

fn work(
    request: &[u8],
    runner: &dyn Runner,
    mut run: impl FnMut(&dyn Runner, &StudyJob) -> Result<Outcome>,
) -> Result<BatchAnswer> {
    let batch: Batch = serde_json::from_slice(request).map_err(|_| mismatch("program"))?;
    if batch.program.is_some() && batch.program != Some(Digest::of_program()?) {
        return Err(mismatch("program"));
    }
    if batch.fingerprint != runner.fingerprint() {
        return Err(mismatch("plan or input file"));
    }
    let (start, mut outcomes) = (Instant::now(), Vec::new());
    for (scenario, replica, seed, levels, purpose) in batch.jobs {
        outcomes.push(run(
            runner,
            &StudyJob { scenario, replica, seed, levels: levels.into(), purpose },
        )?);
        // These runs are slower than the last. The rest go back, for whoever is free.
        if start.elapsed() > 2 * BATCH {
            break;
        }
    }
    let outcomes = postcard::to_stdvec(&outcomes).map_err(Error::output)?;
    Ok(BatchAnswer::Done(outcomes, runner.tables().digests()))
}

/// Reads an answer, and records its tables with `runner`.
pub(super) fn outcomes(answer: &[u8], runner: &dyn Runner) -> Result<Vec<Outcome>> {
    match serde_json::from_slice(answer).map_err(|_| mismatch("program"))? {
        BatchAnswer::Refused(message) => Err(Error::input(message)),
        BatchAnswer::Unwritten(message) => Err(Error::output(message)),
        BatchAnswer::Done(outcomes, tables) => {
            let differs = |name: String| mismatch(&format!("table {}", quoted(&name)));
            runner.tables().merge(tables).map_err(differs)?;
            postcard::from_bytes(&outcomes).map_err(|_| mismatch("program"))
        }
    }
}

fn mismatch(what: &str) -> Error {
    Error::input(format_args!(
        "its {what} is not the same as that of the process that leads the study"
    ))
}

fn encode(message: &impl Serialize) -> String {
    serde_json::to_string(message).expect("numbers and strings always have a JSON form")
}
