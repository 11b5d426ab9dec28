//! A large system of equations as one atomic.

mod crossings;
mod dates;
mod outlook;
mod reader;
mod state;
mod steps;
#[cfg(feature = "serde")]
mod stored;
mod system;
mod tables;

use std::collections::BTreeMap;
use std::fmt;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Time};

use self::crossings::Lookout;
use self::dates::DueDates;
use self::state::Published;
pub use self::state::{SparseState, SparseStateMut};
pub use self::system::SparseSystem;
use self::tables::Dependencies;
use super::method::constructors;
use super::probes::{TICK, checked_width};
use super::{QssMethod, Variable};

/// Integrates a [`SparseSystem`], which has an example. It has as many variables as it is given
/// initial values, and a step evaluates only the equations that read the variable.
#[atomic]
#[derive(Clone)]
pub struct SparseOde<S: SparseSystem> {
    /// The variable at a position jumps to a value.
    #[input]
    set: (usize, f64),
    /// The threshold at this position has been reached.
    #[output]
    crossed: usize,
    system: S,
    method: QssMethod,
    narrowest: Option<f64>,
    steps: u64,
    unknowns: Vec<Unknown>,
    lookouts: Vec<Lookout>,
    tables: Dependencies,
    shown: Vec<Published>,
    dates: DueDates,
}

/// A variable, which is advanced only when its equation is evaluated.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Unknown {
    variable: Variable,
    last: Time,
    /// The length of step to expect.
    span: f64,
    /// Whether its date is a step's, and not just that of a new fit.
    is_step: bool,
    /// Whether a threshold reads it.
    is_watched: bool,
}

impl Unknown {
    #[inline(always)]
    fn since(&self, now: Time) -> f64 {
        secs(Time::from_ticks(now.ticks().wrapping_sub(self.last.ticks())))
    }

    #[inline]
    fn at(&self, now: Time) -> f64 {
        self.variable.value_after(self.since(now))
    }

    /// Moves on to `now`, and tells by how much.
    #[inline(always)]
    fn advance(&mut self, order: usize, now: Time) -> f64 {
        let since = self.since(now);
        self.variable.advance_by(order, since);
        self.last = now;
        since
    }
}

/// As `Time::as_secs_f64` to within rounding, with no division.
#[inline(always)]
fn secs(time: Time) -> f64 {
    // A signed number converts in one instruction.
    match i64::try_from(time.ticks()) {
        Ok(ticks) => ticks as f64 * TICK,
        Err(_) => distant(time),
    }
}

#[cold]
fn distant(time: Time) -> f64 {
    time.as_secs_f64()
}

/// Calls a method with the order as a constant.
macro_rules! by_order {
    ($ode:ident.$method:ident $arguments:tt) => {
        match $ode.method.order() {
            1 => $ode.$method::<1> $arguments,
            2 => $ode.$method::<2> $arguments,
            _ => $ode.$method::<3> $arguments,
        }
    };
}

impl<S: SparseSystem> SparseOde<S> {
    constructors! {
        "If there is not one quantum for each initial value, if a quantum is not finite and above \
         zero, or if a dependency or a threshold names a variable that is not there.",
        (system: S, initial: impl AsRef<[f64]>, quanta: impl AsRef<[f64]>):
        qss1 qss2 qss3 liqss1 liqss2 liqss3
    }

    /// Widens each quantum to this share of its variable's size, where that is more.
    ///
    /// # Panics
    /// If `share` is not in `0.0..1.0`.
    #[must_use]
    #[track_caller]
    pub fn relative_quantum(mut self, share: f64) -> Self {
        for unknown in &mut self.unknowns {
            unknown.variable.set_relative(share);
        }
        self
    }

    /// As [`Ode::narrowest`](super::Ode::narrowest).
    ///
    /// # Panics
    /// If `width` is zero or `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn narrowest(self, width: Time) -> Self {
        Self { narrowest: Some(checked_width(width)), ..self }
    }

    /// The system.
    pub fn system(&self) -> &S {
        &self.system
    }

    #[track_caller]
    fn new(
        method: QssMethod,
        system: S,
        initial: impl AsRef<[f64]>,
        quanta: impl AsRef<[f64]>,
    ) -> Self {
        let (initial, quanta) = (initial.as_ref(), quanta.as_ref());
        let (size, count) = (initial.len(), quanta.len());
        assert!(size == count, "there are {size} initial values, but {count} quanta");
        let mut unknowns = Vec::with_capacity(size);
        for (&value, &quantum) in initial.iter().zip(quanta) {
            let (variable, last) = (Variable::new(method, value, quantum), Time::ZERO);
            unknowns.push(Unknown { variable, last, span: 0.0, is_step: false, is_watched: false });
        }
        let tables = match Dependencies::new(&system, size) {
            Ok(tables) => tables,
            Err(error) => panic!("{error}"),
        };
        for (position, unknown) in unknowns.iter_mut().enumerate() {
            unknown.is_watched = !tables.watchers.places(position).is_empty();
        }
        let lookouts = vec![Lookout::default(); tables.thresholds.len()];
        let dates = DueDates::new(size + lookouts.len());
        let shown = vec![Published::HIDDEN; size];
        Self { system, method, narrowest: None, steps: 0, unknowns, lookouts, tables, shown, dates }
    }

    #[inline]
    fn delay(&self, now: Time) -> Time {
        self.dates.first().0 - now
    }
}

#[atomic]
impl<S: SparseSystem> Atomic for SparseOde<S> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        let now = cx.now();
        by_order!(self.begin(now));
        self.delay(now)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let now = cx.now();
        let send = |position| cx.send(SparseOdeOutput::Crossed(position));
        if let Err(error) = by_order!(self.take_events(now, send)) {
            cx.fail(error);
        }
        self.delay(now)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let (now, size, mut jumps) = (cx.now(), self.unknowns.len(), BTreeMap::new());
        for SparseOdeInput::Set((position, value)) in bag {
            if position < size {
                jumps.insert(position, value);
            } else {
                cx.fail(format!("there is no variable {position} in a system of {size}"));
            }
        }
        by_order!(self.jump(&jumps, now));
        Next::After(self.delay(now))
    }

    /// The variables now, between steps too.
    #[observe]
    fn state(&self, cx: &Cx<Self>) -> Vec<f64> {
        self.unknowns.iter().map(|unknown| unknown.at(cx.now())).collect()
    }

    /// The variable at a position now.
    #[request]
    fn value(&self, position: usize, cx: &Cx<Self>) -> f64 {
        self.unknowns[position].at(cx.now())
    }

    /// How many times a variable has strayed by its quantum.
    #[observe]
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

/// A trace shows this at every step, so it leaves out the variables.
impl<S: SparseSystem> fmt::Debug for SparseOde<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SparseOde")
            .field("system", &self.system)
            .field("method", &self.method)
            .field("size", &self.unknowns.len())
            .field("steps", &self.steps)
            .finish_non_exhaustive()
    }
}
