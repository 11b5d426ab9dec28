//! All the parts in one model: in both modes, cloned, stored, watched and on threads.

use std::collections::BTreeSet;

use devs::models::queueing::*;
use devs::prelude::*;

use super::{exponential, secs};
use crate::{explorable, modes};

const _: [fn(); 3] =
    [explorable::<ArrivalTrace>, explorable::<Unbatcher>, explorable::<ShortestLine>];

coupled! {
    #[derive(Clone)]
    struct Plant {
        #[output] left: VisitRecord,
        orders: Arrivals,
        pallets: ResourcePool,
        choice: ShortestLine,
        lathes: Vec<Facility>,
        washer: Facility,
        parts: Stock,
        supplier: Delay<u64>,
        tray: Batcher,
        table: Unbatcher,
        shop: Network,
    }
    couplings {
        orders.job(job) -> pallets.acquire((job, 1));
        pallets.depart -> choice.arrive;
        choice.route((way, job)) -> lathes[way].arrive(job);
        lathes[way].visit -> choice.left(way);
        lathes[*].visit -> self.left;
        lathes[*].reject -> pallets.release(1);
        lathes[*].depart -> washer.offer;
        washer.accept -> lathes[*].release;
        washer.depart(job) -> parts.draw((job, 2));
        parts.order -> supplier.arrive;
        supplier.depart -> parts.fill;
        parts.depart -> tray.arrive;
        tray.batch -> table.arrive;
        table.depart(job) -> shop.arrive((job.id as usize % 2, job));
        shop.visit -> pallets.release(1);
        shop.visit -> self.left;
    }
}

fn plant() -> Plant {
    let day = Time::secs(20);
    let rates = Timetable::repeating(day, [(Time::ZERO, 3.0), (secs(8.0), 0.3)]).unwrap();
    let roster = Timetable::shifts(day, [(Time::ZERO, secs(15.0), 1), (secs(18.0), secs(5.0), 2)]);
    let lathe = |rule| {
        Facility::new(roster.clone().unwrap(), exponential(1.0))
            .discipline(Discipline::Preemptive(rule))
            .capacity(2)
            .displacing()
            .baulking([0.0, 0.1])
            .patience(exponential(4.0))
            .at_shift_end(rule)
            .failures(exponential(9.0), exponential(1.0), rule)
            .blocking()
    };
    let step = |facility| (facility, RandomTime::erlang(2, secs(0.4)));
    let routes = [vec![step(0), step(1)], vec![step(1)]];
    Plant {
        orders: Arrivals::poisson(rates).unwrap().shares(vec![1.0; 3]).unwrap().limit(400),
        pallets: ResourcePool::new(20).by_priority(),
        choice: ShortestLine::new(3),
        lathes: [OnInterrupt::Resume, OnInterrupt::Restart, OnInterrupt::Leave].map(lathe).into(),
        washer: Facility::new(1, exponential(0.6)).capacity(1),
        parts: Stock::new(6).reorder(4, 10),
        supplier: Delay::new(secs(3.0)),
        tray: Batcher::new(3).timeout(secs(2.0)),
        table: Unbatcher::default(),
        shop: Network::new([1, 2].map(Facility::on_routes), routes).unwrap(),
    }
}

fn left(sim: &mut Simulation<Plant>, end: u64) -> Vec<(Time, VisitRecord)> {
    let outputs = sim.run_until(Time::secs(end)).unwrap();
    outputs.into_iter().map(|(date, PlantOutput::Left(visit))| (date, visit)).collect()
}

#[test]
fn every_job_is_accounted_for_and_its_times_add_up() {
    for mode in modes() {
        let mut sim = Simulation::with(plant(), mode);
        let left = left(&mut sim, 1000);
        for (date, it) in &left {
            assert_eq!(it.arrived + it.wait + it.service + it.down + it.blocked, *date);
        }
        let outcomes: BTreeSet<_> = left.iter().map(|it| format!("{:?}", it.1.outcome)).collect();
        assert_eq!(outcomes.len(), 6, "{outcomes:?}");
        // A job that is served leaves a lathe and then the shop.
        let served = left.iter().filter(|it| it.1.outcome == VisitOutcome::Served).count();
        assert_eq!(2 * (left.len() - served) + served, 2 * 400);
        assert_eq!(sim.model().pallets.held(), 0);
    }
}

#[test]
fn a_run_is_the_same_when_cloned_or_stored_on_the_way() {
    for mode in modes() {
        let whole = left(&mut Simulation::with(plant(), mode.clone()), 150);
        let (mut sim, mut pieces) = (Simulation::with(plant(), mode), Vec::new());
        for end in (5..=150).step_by(5) {
            pieces.extend(left(&mut sim, end));
            sim = match end % 3 {
                0 => sim.clone(),
                1 => serde_json::from_str(&serde_json::to_string(&sim).unwrap()).unwrap(),
                _ => postcard::from_bytes(&postcard::to_stdvec(&sim).unwrap()).unwrap(),
            };
        }
        assert_eq!(pieces, whole);
    }
}

#[test]
fn threads_change_nothing() {
    let mut spread = Simulation::with(plant(), Settings::default().threads(2));
    assert_eq!(left(&mut spread, 100), left(&mut Simulation::new(plant()), 100));
}

#[test]
fn the_observations_integrate_to_the_times_in_the_records() {
    let (mut summaries, end) = (devs::view::Summaries::new(), Time::secs(1000));
    let names = ["waiting", "busy", "blocked", "inside"];
    let views = names.map(|name| View::new(&format!("lathes[*].{name}")).unwrap());
    let mut views = Views::new(views, |sample| {
        summaries.record(sample);
        Ok(())
    });
    let mut sim = Simulation::new(plant());
    let outputs = sim.watched(&mut views).run_until(end).unwrap();
    drop(views);
    let (mut seen, mut sums) = (BTreeSet::new(), [Time::ZERO; 4]);
    for (date, PlantOutput::Left(it)) in outputs {
        if seen.insert(it.job.id) {
            let times = [it.wait, it.service, it.blocked, date - it.arrived];
            sums.iter_mut().zip(times).for_each(|(sum, time)| *sum += time);
        }
    }
    for (name, sum) in names.into_iter().zip(sums) {
        let all = summaries.at(end);
        let means = all.iter().filter(|it| it.path.ends_with(name)).map(|it| it.mean.unwrap());
        assert!(sum > Time::ZERO);
        crate::assert_near(means.sum(), sum.ratio(end), 1e-9);
    }
}
