//! The part of an experimental frame that ends the run.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Time};

/// Why an [`Acceptor`] ended the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Verdict {
    /// It had counted enough.
    Counted,
    /// The time was up.
    TimeUp,
    /// A condition of the experiment no longer held.
    Violated,
}

/// Ends the run after a count or a time, or when a check fails, whichever comes first.
///
/// The default waits for a failed check alone.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Acceptor {
    /// One more to count.
    #[input]
    count: (),
    /// Whether a condition holds: `tank.level(x) -> acceptor.check(x < 9.0)`.
    #[input]
    check: bool,
    /// The run ends when this date is over.
    #[output]
    ended: Verdict,
    left: Option<u64>,
    duration: Option<Time>,
    verdict: Option<Verdict>,
}

impl Acceptor {
    /// Also ends the run when it has counted `count`.
    #[must_use]
    pub fn after(self, count: u64) -> Self {
        Self { left: Some(count), ..self }
    }

    /// Also ends the run `duration` after its start.
    #[must_use]
    pub fn until(self, duration: Time) -> Self {
        Self { duration: Some(duration), ..self }
    }

    fn end(&mut self, verdict: Verdict, cx: &mut Cx<Self>) {
        if self.verdict.is_none() {
            self.verdict = Some(verdict);
            cx.send(AcceptorOutput::Ended(verdict));
            cx.stop();
        }
    }
}

#[atomic(forkable, uses(send))]
impl Atomic for Acceptor {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        if self.left == Some(0) {
            self.end(Verdict::Counted, cx);
        }
        self.duration.unwrap_or(Time::NEVER)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.end(Verdict::TimeUp, cx);
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match (input, &mut self.left) {
                (AcceptorInput::Check(false), _) => self.end(Verdict::Violated, cx),
                (AcceptorInput::Count, Some(left @ 2..)) => *left -= 1,
                (AcceptorInput::Count, Some(_)) => self.end(Verdict::Counted, cx),
                _ => {}
            }
        }
        Next::Keep
    }

    /// Why it ended the run, if it has.
    #[observe]
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }
}
