//! Runs one `System` by any method, as an `Ode` and as a `SparseOde`.

use std::array::from_fn;

use devs::models::qss::*;
use devs::prelude::*;

use crate::numbers;

pub type Dense<S, const N: usize> = fn(S, [f64; N], [f64; N]) -> Ode<S, N>;
pub type Sparse<S> = fn(S, Vec<f64>, Vec<f64>) -> SparseOde<S>;

pub fn methods<S: System<N>, const N: usize>() -> [Dense<S, N>; 6] {
    [Ode::qss1, Ode::qss2, Ode::qss3, Ode::liqss1, Ode::liqss2, Ode::liqss3]
}

pub fn sparse_methods<S: SparseSystem>() -> [Sparse<S>; 6] {
    use SparseOde as O;
    [O::qss1, O::qss2, O::qss3, O::liqss1, O::liqss2, O::liqss3]
}

/// A system whose `cross` changes no mode, with every variable as a dependency.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct AsSparse<S, const N: usize>(pub S);

impl<S: System<N> + Clone, const N: usize> SparseSystem for AsSparse<S, N> {
    fn derivative(&self, variable: usize, time: &Moment, state: &SparseState) -> f64 {
        let state = from_fn(|i| state.get(i));
        self.0.derivatives(state)[variable] + self.0.forcing(time, state)[variable]
    }

    fn dependencies(&self, _: usize) -> impl IntoIterator<Item = usize> {
        0..N
    }

    fn next_break(&self, now: Time) -> Time {
        self.0.next_break(now)
    }

    fn is_linear(&self) -> bool {
        self.0.is_linear()
    }

    fn thresholds(&self) -> Vec<Threshold> {
        self.0.thresholds()
    }

    fn indicator(&self, number: usize, time: &Moment, state: &SparseState) -> f64 {
        self.0.indicator(number, time, from_fn(|i| state.get(i)))
    }

    fn indicator_dependencies(&self, _: usize) -> impl IntoIterator<Item = usize> {
        0..N
    }

    fn cross(&self, threshold: usize, state: &mut SparseStateMut) {
        let before: [f64; N] = from_fn(|i| state.get(i));
        let mut after = before;
        self.0.clone().cross(threshold, &mut after);
        (0..N).filter(|&i| after[i] != before[i]).for_each(|i| state.set(i, after[i]));
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub order: usize,
    pub is_implicit: bool,
    relative: f64,
    narrowest: Option<Time>,
}

const fn choice(order: usize, is_implicit: bool) -> Choice {
    Choice { order, is_implicit, relative: 0.0, narrowest: None }
}

pub const METHODS: [Choice; 6] = [
    choice(1, false),
    choice(2, false),
    choice(3, false),
    choice(1, true),
    choice(2, true),
    choice(3, true),
];

impl Choice {
    pub fn relative_quantum(self, relative: f64) -> Self {
        Self { relative, ..self }
    }

    pub fn narrowest(self, width: Time) -> Self {
        Self { narrowest: Some(width), ..self }
    }

    fn position(self) -> usize {
        self.order - 1 + 3 * usize::from(self.is_implicit)
    }

    pub fn dense<S: System<N> + Clone, const N: usize>(
        self,
        system: S,
        initial: [f64; N],
        quanta: [f64; N],
    ) -> Run<S, N> {
        let ode =
            methods()[self.position()](system, initial, quanta).relative_quantum(self.relative);
        let ode = self.narrowest.into_iter().fold(ode, Ode::narrowest);
        Run { method: self, sim: Either::Dense(Simulation::new(ode)) }
    }

    pub fn sparse<S: System<N> + Clone, const N: usize>(
        self,
        system: S,
        initial: [f64; N],
        quanta: [f64; N],
    ) -> Run<S, N> {
        let ode =
            sparse_methods()[self.position()](AsSparse(system), initial.into(), quanta.into());
        let ode = self
            .narrowest
            .into_iter()
            .fold(ode.relative_quantum(self.relative), SparseOde::narrowest);
        Run { method: self, sim: Either::Sparse(Simulation::new(ode)) }
    }

    pub fn both<S: System<N> + Clone, const N: usize>(
        self,
        system: S,
        initial: [f64; N],
        quanta: [f64; N],
    ) -> [Run<S, N>; 2] {
        [self.dense(system.clone(), initial, quanta), self.sparse(system, initial, quanta)]
    }
}

/// Checks a run by each method, in each form. Few probes keep it quick.
pub fn everywhere<S: System<N> + Clone, const N: usize>(
    system: S,
    initial: [f64; N],
    quanta: [f64; N],
    check: impl Fn(Run<S, N>),
) {
    for method in METHODS.map(|each| each.narrowest(Time::millis(100))) {
        check(method.dense(system.clone(), initial, quanta));
        check(method.sparse(system.clone(), initial, quanta));
    }
}

enum Either<S: System<N> + Clone, const N: usize> {
    Dense(Simulation<Ode<S, N>>),
    Sparse(Simulation<SparseOde<AsSparse<S, N>>>),
}

pub struct Run<S: System<N> + Clone, const N: usize> {
    pub method: Choice,
    sim: Either<S, N>,
}

macro_rules! either {
    ($run:expr, $sim:ident => $then:expr) => {
        match $run {
            Either::Dense($sim) => $then,
            Either::Sparse($sim) => $then,
        }
    };
}

impl<S: System<N> + Clone, const N: usize> Run<S, N> {
    pub fn is_sparse(&self) -> bool {
        matches!(self.sim, Either::Sparse(_))
    }

    fn until(&mut self, end: f64) -> Result<Vec<(f64, usize)>, devs::Error> {
        let (end, mut found) = (Time::from_secs_f64(end), Vec::new());
        let mut note = |date: Time, threshold| found.push((date.as_secs_f64(), threshold));
        match &mut self.sim {
            Either::Dense(sim) => {
                sim.run_until_with(end, |date, OdeOutput::Crossed(each)| note(date, each.threshold))
            }
            Either::Sparse(sim) => {
                sim.run_until_with(end, |date, SparseOdeOutput::Crossed(each)| note(date, each))
            }
        }?;
        Ok(found)
    }

    /// The dates and the thresholds of the crossings until `end`.
    #[track_caller]
    pub fn crossings(&mut self, end: f64) -> Vec<(f64, usize)> {
        self.until(end).unwrap()
    }

    /// The error that ends the run before `end`.
    #[track_caller]
    pub fn failure(&mut self, end: f64) -> String {
        self.until(end).map(|crossings| crossings.len()).unwrap_err().to_string()
    }

    /// The state at a date.
    #[track_caller]
    pub fn at(&mut self, date: f64) -> Vec<f64> {
        self.crossings(date);
        either!(&self.sim, sim => numbers(sim.part(), "state"))
    }

    pub fn set(&mut self, date: f64, variable: usize, value: f64) {
        let date = Time::from_secs_f64(date);
        match &mut self.sim {
            Either::Dense(sim) => sim.inject(date, OdeInput::Set((variable, value))).unwrap(),
            Either::Sparse(sim) => {
                sim.inject(date, SparseOdeInput::Set((variable, value))).unwrap()
            }
        }
    }

    pub fn steps(&self) -> u64 {
        either!(&self.sim, sim => sim.model().steps())
    }
}

/// Says which run an assertion was about.
impl<S: System<N> + Clone, const N: usize> Drop for Run<S, N> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in the run by {:?}, sparse: {}", self.method, self.is_sparse());
        }
    }
}
