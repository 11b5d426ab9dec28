//! A run in real time, on inputs from standard input.

use std::io::{BufRead, Read};
use std::sync::mpsc::channel;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use devs_runtime::inspect::Monitor;
use devs_runtime::real_time::Pacer;
use devs_runtime::view::Views;
use devs_runtime::{DynSimulation, Time};

use super::interrupt::on_interrupt;
use super::subject::Subject;
use super::{RunSpec, rows};
use crate::error::{Error, Notes, Result, tell};
use crate::formats::input::{EventReader, InputOptions, Lines};
use crate::formats::output::Destination;

const LONGEST_LINE: u64 = 1 << 20;

pub(crate) struct Pacing {
    pub(crate) speed: f64,
    pub(crate) tolerance: Duration,
    pub(crate) input: InputOptions,
    /// Takes each input's line, after its date.
    pub(crate) record: Option<Destination>,
}

/// A line is a row of a headerless input file, without its time.
fn reader_of(line: &str, number: u64, options: &InputOptions) -> Result<EventReader> {
    let row = std::io::Cursor::new(format!("0 {line}\n"));
    EventReader::new(
        Lines::new("standard input".into(), row, Notes::default())?.starting_at(number),
        options,
    )
}

/// Gives `send` each line of standard input that is not blank or a comment, with its number.
fn each_line(mut send: impl FnMut(&str, u64) -> bool) -> Result<()> {
    let (mut input, mut bytes) = (std::io::stdin().lock(), Vec::new());
    for number in 1.. {
        bytes.clear();
        let length = input
            .by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut bytes)
            .map_err(|error| Error::reading("standard input", &error))?;
        if length as u64 == LONGEST_LINE {
            return Err(Error::input(format_args!(
                "standard input, line {number}: a line may have {LONGEST_LINE} bytes"
            )));
        }
        let text = String::from_utf8_lossy(&bytes);
        let line = text.trim_start_matches('\u{feff}').trim();
        if length == 0 || !(line.is_empty() || line.starts_with('#') || send(line, number)) {
            break;
        }
    }
    Ok(())
}

/// A line that cannot be read is reported and skipped, and the run goes on. Returns the first
/// such error, for when the results are safe.
pub(crate) fn run(
    mut run: RunSpec<'_>,
    (subject, pacing): (&dyn Subject, Pacing),
    others: &mut dyn Monitor,
    simulation: &mut DynSimulation<'_>,
) -> Result<Option<Error>> {
    let Pacing { speed, tolerance, input, mut record } = pacing;
    let mut pacer = Pacer::default().speed(speed).tolerance(tolerance);
    let ((texts, sent), refused) = (channel(), Arc::new(OnceLock::new()));
    let (handle, first_refusal, read) =
        (pacer.handle(), Arc::clone(&refused), subject.read_input());
    let stopper = handle.weak();
    on_interrupt(move || stopper.stop())?;
    std::thread::spawn(move || {
        let refuse = |error: Error| {
            tell("warning", &error);
            let _ = first_refusal.set(error);
        };
        let reading = each_line(|line, number| {
            let no_event =
                || Error::input(format_args!("standard input, line {number}: this is no event"));
            match reader_of(line, number, &input)
                .and_then(read)
                .and_then(|input| input.ok_or_else(no_event))
            {
                Ok(input) => texts.send(line.to_owned()).is_ok() && handle.send(input).is_ok(),
                Err(error) => {
                    refuse(error);
                    true
                }
            }
        });
        reading.unwrap_or_else(refuse);
    });
    run.feed.inject(simulation, usize::MAX, Time::NEVER)?;
    let (monitor, mut sink) =
        (&mut (Views::new(run.views, run.samples), others), rows(run.outputs));
    simulation.watched(monitor).run_paced(&mut pacer, run.until, |date, output| match output {
        Some(output) => sink(date, output),
        None => {
            let line = format!("{date} {}\n", sent.recv()?);
            Ok(record.as_mut().map_or(Ok(()), |record| record.write(&line))?)
        }
    })?;
    record.map(Destination::finish).transpose()?;
    simulation.watched(monitor).finish()?;
    Ok(refused.get().map(|first| first.clone().at("an input was skipped")))
}
