//! `serve`: one line of JSON in, one line out.

mod request;
mod session;

use std::io::{self, BufRead, Read, Write};

use devs_runtime::Value;
use request::{ServeRequest, StartRequest};
use session::{ServeAnswer, ServeSession};

use super::model::Assignments;
use crate::error::{Error, Result};
use crate::formats::data::json::{self, NonFinite};
use crate::runs::panics;
use crate::runs::subject::Subject;

/// Changes when a client of the last version could misread an answer.
const VERSION: i128 = 1;
const LONGEST_LINE: u64 = 16 << 20;

#[derive(Debug, clap::Args)]
pub(super) struct ServeCommand {
    #[command(flatten)]
    set: Assignments,
    /// The seed of the random streams
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Run as Classic DEVS, not Parallel DEVS
    #[arg(long)]
    classic: bool,
}

impl ServeCommand {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<()> {
        let usual = StartRequest::plain(self.seed, self.classic);
        let mut session = ServeSession::new(subject, self.set.parameters(subject)?, &usual)?;
        say(&ServeAnswer::of(vec![("version", Value::Int(VERSION)), session.model()]))?;

        let (mut input, mut line) = (io::stdin().lock(), Vec::new());
        let unread = |error| Error::reading("standard input", &error);
        loop {
            line.clear();
            let mut limited = input.by_ref().take(LONGEST_LINE + 1);
            let length = limited.read_until(b'\n', &mut line).map_err(unread)?;
            let request = match length as u64 {
                0 => return Ok(()),
                length if length > LONGEST_LINE && !line.ends_with(b"\n") => {
                    input.skip_until(b'\n').map_err(unread)?;
                    Err(Error::input("a line may have 16 MiB"))
                }
                _ => ServeRequest::read(&line, &usual),
            };
            let answer =
                request.and_then(|request| panics::catch("the model", || session.answer(request)));
            say(&answer.unwrap_or_else(ServeAnswer::from))?;
        }
    }
}

fn say(answer: &ServeAnswer) -> Result<()> {
    let line = json::line(answer.fields(), NonFinite::FloatWords);
    let mut output = io::stdout().lock();
    let written = output.write_all(line.as_bytes()).and_then(|()| output.flush());
    written.map_err(|error| Error::writing("standard output", &error))
}
