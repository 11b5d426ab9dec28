//! The ways to run and to watch the random world. A new one belongs here.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use devs::inspect::{Monitor, TransitionKind};
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};
use devs::real_time::{Crossing, RealTime, WallClock};
use devs::view::{Sample, Summaries, Summary, Tracer};
use devs::{BoxError, DynMessage, DynOptions, DynSimulation, Error, Path, Value};

use super::brain::Logs;
use super::world::{self, World, WorldInput, WorldOutput, world};

const END: Time = Time::secs(16);

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Watching {
    Nothing,
    /// Views by the clock, on change and at the finish.
    Dates,
    /// Also the messages of inner models, as metrics take them.
    Messages,
    /// Also views of kinds of transition, and a trace with its requests.
    Events,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Driving {
    Whole,
    /// In random slices and steps, cloned and saved between them.
    Broken,
    /// The same, as a `DynSimulation`.
    Erased,
}

#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub classic: bool,
    pub threads: usize,
    pub watching: Watching,
    pub driving: Driving,
}

impl Way {
    pub fn settings(self, seed: u64) -> Settings {
        let settings =
            if self.classic { Settings::default().classic() } else { Settings::default() };
        let settings = settings.seed(seed).threads(self.threads);
        if seed.is_multiple_of(5) { settings.eager() } else { settings.erratic() }
    }

    pub fn views(self) -> Vec<View> {
        let view = |path| View::new(path).unwrap();
        let all = [
            view("towns[*].mood").every(Time::millis(700)),
            view("crowd[*].is_tired").on_change(),
            view("towns[*].atoms[*].mood").on_change().at_finish(),
            view("clans[*].nets[*].mood").on_change().every(Time::secs(5)),
            view("mood").on_change(),
            view("clans[*].atoms[*].is_tired").at_finish(),
            view("yards[*].desk.waiting").on_change(),
            view("annexes[*].tank.value").every(Time::millis(1300)),
            view("annexes[*].drifters[*].mood").on_change(),
            view("crowd[*].mood").on(TransitionKind::Timer).on(TransitionKind::Confluent),
            view("towns[*].atoms[*].is_tired").on(TransitionKind::External),
        ];
        all.into_iter()
            .take([0, DATED_VIEWS, DATED_VIEWS, usize::MAX][self.watching as usize])
            .collect()
    }
}

const DATED_VIEWS: usize = 9;
pub const WATCHINGS: [Watching; 4] =
    [Watching::Nothing, Watching::Dates, Watching::Messages, Watching::Events];

/// All that a run gives.
#[derive(Debug, Default)]
pub struct Record {
    pub outputs: Vec<(Time, u64)>,
    pub samples: Vec<(Time, usize, String, Value, bool)>,
    pub messages: Vec<String>,
    pub trace: Vec<String>,
    pub error: Option<String>,
    pub now: Time,
    pub logs: Option<Logs>,
}

impl Record {
    pub fn summaries(&self) -> Vec<Summary> {
        let mut summaries = Summaries::new().warmup(Time::secs(2));
        for (date, view, path, value, _) in self.samples.iter().filter(|sample| sample.1 == 2) {
            summaries.record(&Sample::new(*date, *view, path, value));
        }
        summaries.at(self.now)
    }
}

/// Wakes a millisecond late.
#[derive(Default)]
struct LateClock(Cell<Duration>);

impl WallClock for LateClock {
    fn now(&self) -> Duration {
        self.0.get()
    }

    fn wait(&mut self, deadline: Option<Duration>) {
        self.0.set(deadline.unwrap() + Duration::from_millis(1));
    }
}

struct Messages<'a>(&'a RefCell<Record>);

impl Monitor for Messages<'_> {
    fn follows(&self) -> bool {
        false
    }

    fn follows_messages(&self) -> bool {
        true
    }

    fn message(&mut self, now: Time, sender: &Path, sent: DynMessage<'_>) -> Result<(), BoxError> {
        let line = format!("{now} {sender} {} {:?}", sent.port(), sent.value().ok());
        self.0.borrow_mut().messages.push(line);
        Ok(())
    }
}

/// A run under way.
pub struct Run {
    way: Way,
    rng: SmallRng,
    record: RefCell<Record>,
}

type Sink<'a> = Box<dyn FnMut(&Sample<'_>) -> Result<(), BoxError> + 'a>;

impl Run {
    pub fn new(way: Way, seed: u64) -> Self {
        Self { way, rng: SmallRng::seed_from_u64(seed), record: RefCell::default() }
    }

    fn views(&self) -> Views<Sink<'_>> {
        let sink = |sample: &Sample<'_>| {
            let Sample { date, view, path, value, removed, .. } = *sample;
            self.record.borrow_mut().samples.push((
                date,
                view,
                path.into(),
                value.clone(),
                removed,
            ));
            Ok(())
        };
        Views::new(self.way.views(), Box::new(sink))
    }

    /// Views as another process would make them, from the samples so far.
    fn resumed_views(&self, date: Time) -> Views<Sink<'_>> {
        let mut views = self.views().resumed(date);
        for (date, view, path, value, removed) in &self.record.borrow().samples {
            let mut sample = Sample::new(*date, *view, path, value);
            sample.removed = *removed;
            views.remember(&sample);
        }
        views
    }

    /// The monitors besides the views.
    fn followers(&self) -> impl Monitor {
        let tracer = Tracer::new(|event| {
            let line = format!("{} {} {:?}", event.date, event.path, event.kind);
            self.record.borrow_mut().trace.push(line);
            Ok(())
        });
        (
            (self.way.watching >= Watching::Messages).then_some(Messages(&self.record)),
            (self.way.watching == Watching::Events).then_some(tracer.requests()),
        )
    }

    fn output(&self, date: Time, WorldOutput::Out(value): WorldOutput) -> Result<(), BoxError> {
        self.record.borrow_mut().outputs.push((date, value));
        Ok(())
    }

    fn typed(&self, sim: &mut Simulation<World>) -> Result<(), Error> {
        let (mut rng, mut monitors) = (self.rng.clone(), (self.views(), self.followers()));
        let output = |date, output| self.output(date, output);
        while self.way.driving == Driving::Broken && !sim.stopped() && sim.now() < END {
            let end = END.min(sim.now() + Time::millis(500 * rng.random_range(0..4)));
            match rng.random_range(0..11) {
                0 => *sim = sim.clone(),
                1 => *sim = serde_json::from_str(&serde_json::to_string(sim).unwrap()).unwrap(),
                2 => sim.watched(&mut monitors).run_before_with(end, output)?,
                3 | 4 => {
                    sim.watched(&mut monitors).run_until_with(end, output)?;
                    monitors.0 = self.resumed_views(sim.now());
                }
                5 => RealTime::new(sim).clock(LateClock::default()).run_until(
                    end,
                    &mut monitors,
                    |date, crossing| match crossing {
                        Crossing::Output(sent) => output(date, sent),
                        Crossing::Input(_) => unreachable!("nothing has a handle"),
                    },
                )?,
                9 => sim.set_threads(rng.random_range(1..=self.way.threads)),
                10 => {
                    let pause = AtomicBool::new(false);
                    let mut watched = sim.watched(&mut monitors).pause_on(&pause);
                    watched.run_until_with(END, |date, sent| {
                        pause.store(true, Relaxed);
                        output(date, sent)
                    })?;
                }
                // A step that fails returns none of its outputs.
                _ if sim.next_event() > END || sim.clone().step().is_err() => {}
                6 if !self.way.classic && self.way.watching == Watching::Nothing => {
                    let date = sim.next_event();
                    let mut half = sim.begin_step(date)?;
                    half.outputs().for_each(|sent| output(date, sent).unwrap());
                    half.finish()?;
                }
                _ => {
                    let sent = sim.watched(&mut monitors).step()?.unwrap();
                    sent.into_iter().for_each(|(date, sent)| output(date, sent).unwrap());
                }
            }
        }
        sim.watched(&mut monitors).run_until_with(END, output)?;
        sim.watched(&mut monitors).finish()
    }

    fn erased(&self, sim: &mut DynSimulation<'static>, seed: u64) -> Result<(), Error> {
        let (mut rng, mut monitors) = (self.rng.clone(), (self.views(), self.followers()));
        let mut output = |date, message: DynMessage<'_>| {
            self.output(date, WorldOutput::Out(message.value()?.read()?))
        };
        while !sim.stopped() && sim.now() < END {
            let end = END.min(sim.now() + Time::millis(500 * rng.random_range(0..4)));
            match rng.random_range(0..7) {
                0 if sim.check_storable().is_ok() => {
                    let saved = sim.save()?;
                    *sim = erase(Simulation::with(world(seed), self.way.settings(seed)));
                    sim.restore(&saved)?;
                }
                1 => *sim = sim.try_clone()?,
                2 => sim.watched(&mut monitors).run_before_with(end, &mut output)?,
                3 if sim.next_event() <= END => {
                    sim.watched(&mut monitors).step_with(&mut output)?;
                }
                4 => _ = sim.watched(&mut monitors).run_to_output_with(None, end, &mut output)?,
                5 => _ = sim.observe("annexes[*].tank.value")?,
                _ => sim.watched(&mut monitors).run_until_with(end, &mut output)?,
            }
        }
        sim.watched(&mut monitors).run_until_with(END, &mut output)?;
        sim.watched(&mut monitors).finish()
    }

    pub fn of(self, sim: &mut Simulation<World>, seed: u64) -> Record {
        let mut rng = SmallRng::seed_from_u64(seed);
        let injected = (0..8).try_for_each(|_| {
            let date = Time::secs(rng.random_range(0..12));
            sim.inject(date, WorldInput::Put(rng.random_range(0..100)))
        });
        let (result, now, logs) = if self.way.driving == Driving::Erased {
            let mut sim = erase(sim.clone());
            (injected.and_then(|()| self.erased(&mut sim, seed)), sim.now(), None)
        } else {
            let result = injected.and_then(|()| self.typed(sim));
            let logs = result.is_ok().then(|| world::logs(sim.model()));
            (result, sim.now(), logs)
        };
        let error = result.err().map(|error| error.to_string());
        Record { error, now, logs, ..self.record.into_inner() }
    }
}

fn erase(sim: Simulation<World>) -> DynSimulation<'static> {
    DynSimulation::with(sim, DynOptions::default().storable().cloneable())
}
