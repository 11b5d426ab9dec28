//! Runs in other processes, which can crash or be ended and leave the study going.
//!
//! A worker is this program, started again with the same arguments and with [`VARIABLE`] set. It
//! takes requests on its standard input, and answers on its standard output.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::batch;
use crate::error::{Error, Result};
use crate::runs::digest::Digest;
use crate::runs::launch;
use crate::studies::job::{Outcome, Runner, StudyJob};
use crate::studies::timeout::timed_out;

const VARIABLE: &str = "DEVS_STUDY_WORKER";
/// Sets an answer apart from what the model itself prints.
const MARK: &[u8] = b"\x1edevs-dsl answer ";
/// How long after its timeout a run may still end itself, which spares starting another worker.
const GRACE: Duration = Duration::from_millis(500);

pub(super) fn is_worker() -> bool {
    std::env::var_os(VARIABLE).is_some()
}

/// Whether this program, started again, would come to the same `plan`. One that makes up its own
/// command line may not.
pub(super) fn can_start_workers(plan: &Path) -> bool {
    std::env::args_os().skip(1).any(|argument| argument == plan) && !launch::is_pipe(plan)
}

/// Answers the requests of the process that started this one, and ends when that one does.
pub(super) fn serve(mut answer: impl FnMut(&[u8]) -> String) -> ! {
    let (sender, requests) = channel();
    std::thread::spawn(move || {
        let _ = io::stdin().lock().split(b'\n').try_for_each(|line| sender.send(line.ok()?).ok());
        // This also ends a run that would not end itself.
        std::process::exit(0)
    });
    let say = |answer: &str| io::stdout().write_all(&[MARK, answer.as_bytes(), b"\n"].concat());
    let _ = say("").and_then(|()| requests.iter().try_for_each(|request| say(&answer(&request))));
    std::process::exit(0)
}

pub(super) struct WorkerProcesses {
    idle: Mutex<Vec<WorkerProcess>>,
    timeout: Option<Duration>,
}

impl WorkerProcesses {
    pub(super) fn new(timeout: Option<Duration>) -> Self {
        Self { idle: Mutex::default(), timeout }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<WorkerProcess>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn run(&self, runner: &dyn Runner, job: &StudyJob) -> Result<Outcome> {
        const NAME: &str = "a worker process";
        let failed = |cause| Error::input(format_args!("cannot start {NAME}: {cause}"));
        let idle = self.idle().pop();
        let mut worker = idle.map_or_else(WorkerProcess::start, Ok).map_err(failed)?;
        let request =
            batch::request(std::slice::from_ref(job), runner, Some(Digest::of_program()?));
        // If it is gone, no answer comes, and that is handled below.
        let _ =
            worker.child.stdin.as_ref().map(|mut pipe| pipe.write_all((request + "\n").as_bytes()));
        let timeout = self.timeout.unwrap_or(Duration::MAX);
        match worker.answers.recv_timeout(timeout.saturating_add(GRACE)) {
            Ok(answer) => {
                self.idle().push(worker);
                Ok(batch::outcomes(&answer, runner).map_err(|error| error.at(NAME))?.remove(0))
            }
            Err(RecvTimeoutError::Timeout) => Ok(Err(timed_out(timeout).to_string())),
            Err(RecvTimeoutError::Disconnected) => {
                Ok(Err(crash(worker.child.wait().map_err(failed)?)))
            }
        }
    }
}

fn crash(status: ExitStatus) -> String {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        use signal_hook::consts::{SIGABRT, SIGSEGV};
        if [SIGABRT, SIGSEGV].contains(&signal) {
            return "the run aborted its process, as a stack overflow does".into();
        }
    }
    // What ended the worker, such as Ctrl-C, may be about to end the study, and is then no result.
    std::thread::sleep(GRACE);
    format!("the run ended its process, with {status}")
}

struct WorkerProcess {
    child: Child,
    answers: Receiver<Vec<u8>>,
}

impl WorkerProcess {
    /// Returns when it has read the plan and its inputs, which is no part of any run's time.
    fn start() -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(std::env::args_os().skip(1)).env(VARIABLE, "1");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (output, (sender, answers)) = (child.stdout.take().map(BufReader::new), channel());
        std::thread::spawn(move || {
            for line in output.into_iter().flat_map(|pipe| pipe.split(b'\n')).map_while(Result::ok)
            {
                let _ = match line.windows(MARK.len()).position(|start| start == MARK) {
                    Some(at) => {
                        let printed = io::stdout().write_all(&line[..at]);
                        let _ = sender.send(line[at + MARK.len()..].to_vec());
                        printed
                    }
                    None => io::stdout().write_all(&[&line[..], b"\n"].concat()),
                };
            }
        });
        let worker = Self { child, answers };
        worker
            .answers
            .recv()
            .map_err(|_| io::Error::other("it ended before it came to the study"))?;
        Ok(worker)
    }
}

impl Drop for WorkerProcess {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
