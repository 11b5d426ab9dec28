//! The pieces of elapsed time on which an external transition is constant.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt;
use core::ops::RangeInclusive;

use super::notation::Interval;
use crate::driver::{DateRole, Driver, Oracle, Steering};
use crate::simulator::protocol::Simulator;
use crate::{Error, ErrorKind, Input, Model, Next, Settings, Time};

/// More pieces than this count as endless.
const MOST_PIECES: usize = 4096;
/// How many evenly spaced elapsed times are tried where the transition reads the clock.
const PROBES: u64 = 256;

/// How an external transition depends on the elapsed time. `S` is the model's running form.
#[derive(Debug)]
pub enum Pieces<S> {
    /// It is constant on each of these pieces, and differs from one to the next.
    Constant {
        /// The pieces, in order.
        pieces: Vec<Piece<S>>,
        /// Whether this is certain, as it is for a forkable model. If the transition read the
        /// clock, it was only probed, and a narrow piece may have been missed.
        exact: bool,
    },
    /// It is not piecewise constant. Here are two elapsed times, a tick apart, with their results.
    Varies(Box<[Piece<S>; 2]>),
}

/// Elapsed times, and what the transition makes of them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Piece<S> {
    /// The elapsed times.
    pub elapsed: RangeInclusive<Time>,
    /// The model afterwards.
    pub state: S,
    /// Its next event.
    pub next: Next,
}

/// Splits a range of elapsed times into the pieces on which the external transition of `model` is
/// constant, when `bag` arrives.
///
/// The model is the state: it is started, and does all that it does at date zero. The times count from
/// there, so they leave out an [initial elapsed time](crate::Atomic::initial_elapsed). Its next event ends
/// the range, since from then on the transition is not external. It may be coupled. Two results are the same if the
/// `Debug` texts of the states are, with what is sent and the timers, and each event is either kept
/// or as far ahead. A transition counts as not piecewise constant if it reads the clock and changes
/// at three ticks in a row, or has more than 4,096 pieces.
///
/// ```
/// use devs::explore::{Pieces, pieces};
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Clone, Debug, Default)]
/// struct Quiz { #[input] answer: (), in_time: bool }
///
/// #[atomic(forkable)]
/// impl Atomic for Quiz {
///     fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
///         self.in_time = cx.elapsed() <= Time::secs(3);
///         Next::Keep
///     }
/// }
///
/// let found = pieces(Quiz::default(), &[QuizInput::Answer], Time::ZERO..=Time::secs(10))?;
/// let Pieces::Constant { pieces, .. } = found else { panic!("{found}") };
/// assert_eq!((pieces.len(), &pieces[0].elapsed), (2, &(Time::ZERO..=Time::secs(3))));
/// # Ok::<(), devs::Error>(())
/// ```
///
/// # Errors
/// If the model fails at an elapsed time that is tried, or draws a delay or a choice. If no elapsed
/// time of the range comes before its next event, since then nothing can be tried.
///
/// # Panics
/// If `bag` is empty.
pub fn pieces<M: Model<State: Clone>>(
    model: M,
    bag: &[Input<M>],
    elapsed: RangeInclusive<Time>,
) -> Result<Pieces<M::State>, Error> {
    assert!(!bag.is_empty(), "an external transition needs an input");
    let mut start = Driver::start(model, Settings::default(), Some(&Onlooker::default()));
    start.failure().cloned().map_or(Ok(()), Err)?;
    while start.next_event() == Time::ZERO {
        start.step(Steering::new(Some(&Onlooker::default()), &mut |_, _| Ok(())))?;
    }
    let due = start.next_event();
    let (mut first, end) = (elapsed.start().ticks(), elapsed.end().ticks().saturating_add(1));
    let end = end.min(due.ticks());
    if first >= end || start.stopped() {
        let cause = match start.stopped() {
            true => "the run has stopped".into(),
            false => format!("its next event is at {due}"),
        };
        let (least, most) = elapsed.into_inner();
        let refusal = format!("no elapsed time from {least} to {most} can be tried: {cause}");
        return Err(start.error(ErrorKind::Refused(refusal)));
    }
    let bench = Probes { start, bag };
    let (mut runs, mut exact, mut narrow): (Vec<PieceSoFar<M::State>>, _, _) =
        (Vec::new(), true, 0);
    while first < end {
        let trial = bench.try_at(first)?;
        let mut before = trial.boundary.min(end);
        let probed = trial.reads_clock;
        if probed {
            (before, exact) = (bench.probe(&trial, before)?, false);
        }
        narrow = if probed && before - first == 1 { narrow + 1 } else { 0 };
        let mut trials = vec![trial];
        if before - first > 1 {
            trials.push(bench.try_at(first + 1)?);
        }
        match runs.last_mut() {
            Some(run) if run.trials.iter().all(|old| trials.iter().all(|new| old.is_like(new))) => {
                run.before = before;
                run.trials.extend(trials);
                run.trials.truncate(2);
            }
            _ => runs.push(PieceSoFar { trials, before }),
        }
        if runs.len() > MOST_PIECES || (narrow >= 3 && runs.len() >= 3) {
            let change = runs[runs.len() - 2].trials[0].elapsed;
            let pair = [bench.try_at(change - 1)?, bench.try_at(change)?];
            let single = |trial: ProbeResult<_>| PieceSoFar {
                before: trial.elapsed + 1,
                trials: vec![trial],
            };
            return Ok(Pieces::Varies(Box::new(pair.map(|trial| single(trial).piece(due)))));
        }
        first = before;
    }
    Ok(Pieces::Constant { pieces: runs.into_iter().map(|run| run.piece(due)).collect(), exact })
}

struct Probes<'a, M: Model> {
    start: Driver<M>,
    bag: &'a [Input<M>],
}

/// The transition at one elapsed time.
struct ProbeResult<S> {
    elapsed: u64,
    state: S,
    text: String,
    dues: Vec<u64>,
    /// The least elapsed time above this one at which a comparison would go the other way.
    boundary: u64,
    reads_clock: bool,
}

/// A piece so far. Its first two ticks tell a kept event from one that is as far ahead.
struct PieceSoFar<S> {
    trials: Vec<ProbeResult<S>>,
    before: u64,
}

#[derive(Default)]
struct Onlooker {
    boundary: Cell<Option<u64>>,
    reads_clock: Cell<bool>,
}

impl Oracle for Onlooker {
    fn is_within(&self, last: Time, now: Time, bound: Time) -> bool {
        let limit = last.ticks().saturating_add(bound.ticks());
        if now.ticks() < limit {
            self.boundary.update(|least| Some(least.unwrap_or(limit).min(limit)));
        }
        now.ticks() < limit
    }

    fn clock_read(&self) {
        self.reads_clock.set(true);
    }
}

impl<M: Model<State: Clone>> Probes<'_, M> {
    fn try_at(&self, elapsed: u64) -> Result<ProbeResult<M::State>, Error> {
        let mut simulation = self.start.clone();
        for input in self.bag {
            simulation.inject(Time::from_ticks(elapsed), input.clone())?;
        }
        let oracle = Onlooker::default();
        simulation.step(Steering::new(Some(&oracle), &mut |_, _| Ok(())))?;
        let mut text = simulation.stopped().to_string();
        simulation.part().walk(|_, part| {
            text += &format!("{:?}", part.state());
            part.inner.agenda(&mut |item| text += &format!(" {item:?}"));
        });
        let mut dues = Vec::new();
        simulation.retime(Time::from_ticks(elapsed), &mut |role, date| {
            let is_due = matches!(role, DateRole::Internal | DateRole::Timer);
            dues.extend(is_due.then_some(date.ticks()));
            date
        });
        let (boundary, reads_clock) =
            (oracle.boundary.get().unwrap_or(u64::MAX), oracle.reads_clock.get());
        Ok(ProbeResult {
            elapsed,
            state: simulation.into_simulation().top,
            text,
            dues,
            boundary,
            reads_clock,
        })
    }

    /// The first elapsed time after that of `from` that is seen to differ from it, or `end`.
    fn probe(&self, from: &ProbeResult<M::State>, end: u64) -> Result<u64, Error> {
        // In an endless range, this leaves room for the delays that the transition returns.
        let width = (end - 1 - from.elapsed).min(u64::MAX / 2);
        let even = (1..=PROBES)
            .map(|step| (u128::from(width) * u128::from(step) / u128::from(PROBES)) as u64);
        let near = (0..u64::BITS).map(|power| 1 << power).filter(|&offset| offset <= width);
        let mut offsets: Vec<_> = even.chain(near).collect();
        offsets.sort_unstable();
        let mut alike = from.elapsed;
        for mut unlike in offsets.into_iter().map(|offset| from.elapsed + offset) {
            if from.is_like(&self.try_at(unlike)?) {
                alike = unlike;
                continue;
            }
            while unlike - alike > 1 {
                let middle = alike + (unlike - alike) / 2;
                *if from.is_like(&self.try_at(middle)?) { &mut alike } else { &mut unlike } =
                    middle;
            }
            return Ok(unlike);
        }
        Ok(end)
    }
}

impl<S> ProbeResult<S> {
    fn is_like(&self, other: &Self) -> bool {
        let alike = |(ours, theirs): (&u64, &u64)| {
            ours == theirs || ours - self.elapsed == theirs - other.elapsed
        };
        self.text == other.text
            && self.dues.len() == other.dues.len()
            && self.dues.iter().zip(&other.dues).all(alike)
    }
}

impl<S: Simulator> PieceSoFar<S> {
    /// `due` was the model's next event before the transition.
    fn piece(mut self, due: Time) -> Piece<S> {
        let kept = !due.is_never() && self.trials.iter().all(|trial| trial.state.next() == due);
        let ProbeResult { elapsed, state, .. } = self.trials.swap_remove(0);
        let first = Time::from_ticks(elapsed);
        let next = if kept { Next::Keep } else { Next::After(state.next() - first) };
        Piece { elapsed: first..=Time::from_ticks(self.before - 1), state, next }
    }
}

impl<S: fmt::Debug> fmt::Display for Piece<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let elapsed = Interval(*self.elapsed.start(), *self.elapsed.end());
        write!(f, "elapsed {elapsed}: {:?}, ", self.state)?;
        match self.next {
            Next::Keep => f.write_str("next event kept"),
            Next::After(Time::NEVER) => f.write_str("passive"),
            Next::After(delay) => write!(f, "next event after {delay}"),
        }
    }
}

impl<S: fmt::Debug> fmt::Display for Pieces<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (heading, pieces) = match self {
            Self::Constant { pieces, exact: true } => ("piecewise constant", &pieces[..]),
            Self::Constant { pieces, .. } => {
                ("piecewise constant as far as probing shows", &pieces[..])
            }
            Self::Varies(pair) => ("not piecewise constant", &pair[..]),
        };
        f.write_str(heading)?;
        pieces.iter().try_for_each(|piece| write!(f, "\n  {piece}"))
    }
}
