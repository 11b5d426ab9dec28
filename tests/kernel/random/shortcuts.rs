//! The short ways to a summary and to timed samples give what the long ones do.

use devs::prelude::*;
use devs::view::{Summaries, Summary, Tracer};
use devs::{DynSimulation, Error, Value};

use super::world::{WorldInput, world};

const END: Time = Time::secs(16);
const WARMUP: Time = Time::millis(2500);

fn start(seed: u64) -> DynSimulation<'static> {
    let settings =
        if seed.is_multiple_of(3) { Settings::default().classic() } else { Settings::default() };
    let mut sim = Simulation::with(world(seed), settings.seed(seed));
    for nth in 0..8 {
        _ = sim.inject(Time::secs(nth * 3 / 2), WorldInput::Put((seed + nth) * 37 % 100));
    }
    DynSimulation::new(sim)
}

fn views(paths: &[&str]) -> Vec<View> {
    paths.iter().map(|path| View::new(path).unwrap().on_change().at_finish()).collect()
}

fn sampled(mut sim: DynSimulation<'_>, views: &[View]) -> Result<Vec<Vec<Summary>>, Error> {
    let mut all = vec![Summaries::new().warmup(WARMUP); views.len()];
    let mut monitor = Views::new(views.to_vec(), |sample| {
        all[sample.view].record(sample);
        Ok(())
    });
    sim.watched(&mut monitor).run_until_with(END, |_, _| Ok(()))?;
    sim.watched(&mut monitor).finish()?;
    Ok(all.iter().map(|summaries| summaries.at(sim.now())).collect())
}

/// With other views of the same atomics, which come and go.
fn kept(mut sim: DynSimulation<'_>, views: &[View]) -> Result<Vec<Vec<Summary>>, Error> {
    views.iter().for_each(|view| assert!(sim.keep_summaries(view, WARMUP), "{view}"));
    let mut others = Views::new(views.to_vec(), |_| Ok(()));
    let ran = (sim.run_before(Time::secs(5)).map(drop))
        .and_then(|()| sim.watched(&mut others).run_until_with(Time::secs(9), |_, _| Ok(())))
        .and_then(|()| {
            sim.set_threads(2);
            sim.run_until(END)
        });
    let summaries = sim.take_summaries()?;
    ran.map(|_| summaries)
}

#[test]
fn a_kept_summary_is_that_of_the_samples() {
    let paths = [
        "hub.mood",
        "clans[*].mood",
        "crowd[*].is_tired",
        "crowd[*].mood",
        "yards[*].desk.waiting",
    ];
    let views = [views(&paths), views(&["yards[1].tank.value"])].concat();
    let (mut varied, mut failed) = (0, 0);
    for seed in 0..32 {
        let [found, expected] =
            [kept, sampled].map(|way| way(start(seed), &views).map_err(|error| error.to_string()));
        assert_eq!(found, expected, "seed {seed}");
        failed += usize::from(found.is_err());
        varied += found.iter().flatten().flatten().filter(|it| it.min < it.max).count();
    }
    assert!(varied > 100 && failed > 2, "{varied} {failed}");
}

#[test]
fn no_summary_is_kept_where_it_would_be_wrong() {
    let [fixed, dynamic] = views(&["hub.mood", "towns[*].mood"]).try_into().unwrap();
    let timed = fixed.clone().every(Time::secs(1));
    let mut sim = start(1);
    assert!(!sim.keep_summaries(&dynamic, WARMUP) && !sim.keep_summaries(&timed, WARMUP));
    sim.set_threads(2);
    assert!(!sim.keep_summaries(&fixed, WARMUP));
}

/// Each 3 seconds it counts twice. Its share cannot be read at an odd count, nor at `zero`.
#[atomic]
#[derive(Debug)]
struct Divider {
    count: i64,
    zero: i64,
}

#[atomic]
impl Atomic for Divider {
    fn start(&mut self) -> Time {
        Time::secs(3)
    }

    fn internal(&mut self) -> Time {
        self.count += 1;
        assert!(self.count != 9, "worn out");
        Time::secs(if self.count % 2 == 1 { 0 } else { 3 })
    }

    #[observe]
    fn share(&self) -> i64 {
        assert!(self.count % 2 == 0, "read within a date");
        24 / (self.count - self.zero)
    }
}

#[test]
fn a_function_that_is_read_late_fails_at_its_own_date() {
    for (zero, date, cause) in [(0, 0, "zero"), (2, 3, "zero"), (8, 12, "zero"), (-1, 15, "worn")] {
        for way in [kept, sampled] {
            let sim = DynSimulation::new(Simulation::new(Divider { count: 0, zero }));
            let error = way(sim, &views(&["share"])).unwrap_err();
            assert_eq!(error.date(), Time::secs(date), "{error}");
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}

#[test]
fn a_timed_view_alone_gives_the_samples_that_it_does_among_others() {
    let paths = ["mood", "yards[0].tank.value", "towns[1].mood", "annexes[*].tank.value"];
    for (seed, path) in (0..24).zip(paths.into_iter().cycle()) {
        let view = View::new(path).unwrap().every(Time::millis(250));
        let view = if seed % 5 < 2 { view.on_change() } else { view };
        let [alone, among] = [1, 2].map(|copies| {
            let (mut sim, mut samples) = (start(seed), Vec::<(Time, String, Value)>::new());
            let views = Views::new(vec![view.clone(); copies], |it| {
                samples.extend((it.view == 0).then(|| (it.date, it.path.into(), it.value.clone())));
                if samples.len() > 40 + seed as usize * 2 { Err("enough".into()) } else { Ok(()) }
            });
            let mut monitor = (views, (seed % 7 == 6).then(|| Tracer::new(|_| Ok(()))));
            let ran = sim.watched(&mut monitor).run_until_with(END, |_, _| Ok(()));
            drop(monitor);
            (samples, ran.map_err(|error| error.to_string()), sim.now())
        });
        assert_eq!(alone, among, "seed {seed}");
    }
}
