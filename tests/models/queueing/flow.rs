//! The parts between facilities, on cases that are worked out by hand.

use devs::models::queueing::*;
use devs::prelude::*;

use super::failure;
use crate::modes;

fn job(id: u64) -> Job {
    Job { id, class: 9 - id as u32, created: Time::ZERO }
}

/// What `shown` makes of the outputs, each after its date. Both modes must agree.
#[track_caller]
fn shown<M: Model + Clone>(
    model: M,
    inputs: &[(u64, devs::Input<M>)],
    shown: impl Fn(devs::Output<M>) -> Option<String>,
) -> Vec<String> {
    let [parallel, classic] = modes().map(|mode| {
        let mut sim = Simulation::with(model.clone(), mode);
        for (date, input) in inputs {
            sim.inject(Time::secs(*date), input.clone()).unwrap();
        }
        let outputs = sim.run_until(Time::NEVER).unwrap().into_iter();
        Vec::from_iter(outputs.filter_map(|(date, it)| Some(format!("{date}: {}", shown(it)?))))
    });
    assert_eq!(parallel, classic);
    parallel
}

#[test]
fn a_pool_lets_no_job_pass_one_that_waits_unless_it_is_more_urgent() {
    use ResourcePoolInput::{Acquire, Release};
    let inputs = [
        (0, Acquire((job(0), 2))),
        (1, Acquire((job(1), 3))),
        (2, Acquire((job(2), 1))),
        (5, Release(2)),
        (7, Release(1)),
    ];
    let waits = |pool| {
        shown::<ResourcePool>(pool, &inputs, |output| match output {
            ResourcePoolOutput::Visit(it) => Some(format!("{} after {}", it.job.id, it.wait)),
            ResourcePoolOutput::Depart(_) => None,
        })
    };
    assert_eq!(waits(ResourcePool::new(3)), ["0: 0 after 0", "5: 1 after 4", "7: 2 after 5"]);
    assert_eq!(
        waits(ResourcePool::new(3).by_priority()),
        ["0: 0 after 0", "2: 2 after 0", "7: 1 after 6"]
    );
    assert!(failure(ResourcePool::new(3), [Acquire((job(0), 4))]).contains("of a pool of 3"));
    assert!(failure(ResourcePool::<Job>::new(3), [Release(1)]).contains("but 0 are held"));
}

#[test]
fn a_stock_orders_by_its_position_and_loses_or_backlogs_what_it_lacks() {
    use StockInput::{Draw, Fill};
    let inputs = [(1, Draw((job(0), 3))), (2, Draw((job(1), 8))), (4, Fill(14))];
    let events = |stock| {
        shown::<Stock>(stock, &inputs, |output| match output {
            StockOutput::Visit(it) => Some(format!("{:?} after {}", it.outcome, it.wait)),
            StockOutput::Depart(_) | StockOutput::Reject(_) => None,
            other => Some(format!("{other:?}")),
        })
    };
    assert_eq!(
        events(Stock::new(5).reorder(2, 8)),
        ["1: Served after 0", "1: Order(6)", "2: Order(8)", "4: Served after 2"]
    );
    assert_eq!(
        events(Stock::new(5).capacity(7).lost_sales()),
        ["1: Served after 0", "2: Rejected after 0", "4: Overflow(9)"]
    );
    assert_eq!(events(Stock::new(0).reorder(0, 20))[0], "0: Order(20)");
    assert!(failure(Stock::new(0).capacity(2), [Draw((job(0), 3))]).contains("that holds 2"));
}

coupled! {
    /// The trace is selected first, so in Classic DEVS an arrival comes before its date's timeout.
    #[derive(Clone)]
    struct Oven {
        #[input] close: (),
        #[output] baked: Job,
        trace: ArrivalTrace,
        tray: Batcher,
        oven: Facility<Vec<Job>, Time>,
        table: Unbatcher,
    }
    couplings {
        self.close -> tray.flush;
        trace.job -> tray.arrive;
        tray.batch -> oven.arrive;
        oven.depart -> table.arrive;
        table.depart -> self.baked;
    }
}

#[test]
fn a_batch_goes_when_it_is_full_or_late_or_flushed() {
    let jobs =
        [1, 2, 2, 2, 7, 20].into_iter().zip(0..).map(|(date, id)| (Time::secs(date), job(id)));
    let oven = Oven {
        trace: ArrivalTrace::new(jobs),
        tray: Batcher::new(3).timeout(Time::secs(5)),
        oven: Facility::unlimited(Time::secs(100)),
        table: Unbatcher::default(),
    };
    let close = [(15, OvenInput::Close), (21, OvenInput::Close)];
    assert_eq!(
        shown(oven, &close, |OvenOutput::Baked(job)| Some(job.id.to_string())),
        ["102: 0", "102: 1", "102: 2", "107: 3", "112: 4", "121: 5"]
    );
}

#[test]
fn a_job_joins_the_first_of_the_shortest_lines() {
    use ShortestLineInput::{Arrive, Left};
    let inputs = [Arrive(()), Arrive(()), Arrive(()), Left(1), Arrive(()), Arrive(()), Arrive(())];
    let inputs = Vec::from_iter((0..).zip(inputs));
    let way = |ShortestLineOutput::Route((way, ())): ShortestLineOutput<()>| Some(way.to_string());
    assert_eq!(
        shown(ShortestLine::new(2), &inputs, way),
        ["0: 0", "1: 1", "2: 0", "4: 1", "5: 1", "6: 0"]
    );
    assert!(failure(ShortestLine::new(2), [Left::<()>(1)]).contains("none was sent there"));
}

#[test]
fn a_network_sums_a_jobs_steps_and_lets_it_go_where_it_is_turned_away() {
    let route = [(0, 2), (0, 1), (1, 5)].map(|(at, time)| (at, Time::secs(time).into())).to_vec();
    let facilities = [Facility::on_routes(1), Facility::on_routes(1).capacity(0)];
    let inputs = [0, 1].map(|id| (id + 1, NetworkInput::Arrive((0, job(id)))));
    let left = shown(Network::new(facilities, [route]).unwrap(), &inputs, |output| match output {
        NetworkOutput::Visit(VisitRecord { outcome, arrived, wait, service, .. }) => {
            Some(format!("{outcome:?} {arrived} {wait} {service}"))
        }
        NetworkOutput::Depart(job) => Some(format!("depart {}", job.id)),
        NetworkOutput::Reject(job) => Some(format!("reject {}", job.id)),
        NetworkOutput::Step(_) => None,
    });
    assert_eq!(left, ["7: Rejected 2 2 3", "7: reject 1", "11: Served 1 2 8", "11: depart 0"]);
}

#[test]
fn a_network_refuses_routes_that_lead_nowhere() {
    let network = |facility, route| Network::<Job>::new([facility], [route]);
    let (one, to) = (|| Facility::on_routes(1), |at| vec![(at, RandomTime::NEVER)]);
    for (made, cause) in [
        (network(one(), vec![]), "route 0 has no step"),
        (network(one(), to(1)), "goes to facility 1, but there are 1"),
        (network(one().blocking(), to(0)), "facility 0 is blocking"),
    ] {
        assert!(made.unwrap_err().to_string().contains(cause), "{cause}");
    }
    let lost = failure(network(one(), to(0)).unwrap(), [NetworkInput::Arrive((3, job(0)))]);
    assert!(lost.contains("route 3, but there are 1"), "{lost}");
}
