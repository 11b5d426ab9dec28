//! Each tolerance is some three standard errors of the estimate, at these lengths of run.

use devs::models::queueing::*;
use devs::prelude::*;
use devs::rand_distr::Uniform;

use crate::{assert_near, child, explorable, modes, numbers, storable};

coupled! {
    struct Study<M: Model<Ports = Stage<Job>>> { frame: Frame, system: M }
    couplings {
        frame.job -> system.arrive;
        system.depart -> frame.done;
        system.reject -> frame.rejected;
    }
}

const _: [fn(); 7] = [
    storable::<Study<Station>>,
    storable::<RandomRouter>,
    explorable::<Queue<Priority>>,
    explorable::<Delay>,
    explorable::<RoundRobin>,
    explorable::<Sink>,
    explorable::<Acceptor>,
];

fn study<M: Model<Ports = Stage<Job>>>(rate: f64, system: M, jobs: u64) -> Simulation<Study<M>> {
    let frame =
        Frame { acceptor: Acceptor::default().after(jobs), ..Frame::new(Source::poisson(rate)) };
    let mut sim = Simulation::new(Study { frame, system });
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(sim.model().frame.transducer.departed(), jobs);
    sim
}

fn measured<M: Model>(sim: &Simulation<M>, name: &str) -> f64 {
    numbers(child(child(sim.part(), "frame", None), "transducer", None), name)[0]
}

#[test]
fn an_m_m_1_k_queue_has_its_closed_form_loss_and_population() {
    let (load, room) = (0.9_f64, 4);
    let station = Station::new(
        Queue::fifo().capacity(room as usize - 1),
        Servers::new(1, Exponential::rate(1.0)),
    );
    let sim = study(load, station, 50_000);
    let chance = |n: i32| (1.0 - load) * load.powi(n) / (1.0 - load.powi(room + 1));
    assert_near(measured(&sim, "loss_ratio"), chance(room), 0.008);
    assert_near(
        measured(&sim, "mean_inside"),
        (0..=room).map(|n| f64::from(n) * chance(n)).sum(),
        0.04,
    );
}

#[test]
fn an_m_d_1_queue_follows_pollaczek_and_khinchine_in_either_order() {
    let servers = || Servers::new(1, Time::secs(1));
    let fifo =
        measured(&study(0.6, Station::new(Queue::fifo(), servers()), 50_000), "mean_sojourn");
    assert_near(fifo, 1.0 + 0.6 / (2.0 * 0.4), 0.05);
    // With equal service times, the order moves waits between jobs and keeps their sum.
    let lifo =
        measured(&study(0.6, Station::new(Queue::lifo(), servers()), 50_000), "mean_sojourn");
    assert_near(lifo, fifo, 1e-3);
}

#[test]
fn servers_with_no_queue_lose_what_erlang_says_whatever_the_distribution() {
    let servers = Servers::new(3, Random(Uniform::new(0.0, 2.0).unwrap()));
    assert_near(measured(&study(2.0, servers, 40_000), "loss_ratio"), 4.0 / 19.0, 0.008);
}

coupled! {
    #[ports(Stage<Job>)]
    #[devs(allow(unconnected))]
    struct Jackson { stations: Vec<Station>, routers: Vec<RandomRouter> }
    couplings {
        self.arrive -> stations[0].arrive;
        stations[i].depart -> routers[i].arrive;
        routers[*].route((way, job)) -> stations[way].arrive(job) if way < stations.len();
        routers[*].route((way, job)) -> self.depart(job) if way == stations.len();
    }
}

#[test]
fn a_jackson_network_has_its_product_form_and_obeys_littles_law() {
    let station = |rate| Station::new(Queue::fifo(), Servers::new(1, Exponential::rate(rate)));
    let ways = [[0.0, 0.5, 0.5, 0.0], [0.4, 0.0, 0.0, 0.6], [0.0, 0.0, 0.0, 1.0]];
    let network = Jackson {
        stations: [2.5, 1.25, 2.5].map(station).into(),
        routers: ways.map(RandomRouter::new).into(),
    };
    let sim = study(1.0, network, 30_000);
    // The traffic equations give 1.25, 0.625 and 0.625, so loads of 1/2, 1/2 and 1/4.
    let inside = measured(&sim, "mean_inside");
    assert_near(inside, 1.0 + 1.0 + 1.0 / 3.0, 0.1);
    assert_near(measured(&sim, "throughput") * measured(&sim, "mean_sojourn"), inside, 2e-3);
}

fn order_of_service<L: Line<Job = Job>>(queue: Queue<L>, mode: Settings) -> Vec<u64> {
    let mut sim = Simulation::with(Station::new(queue, Servers::new(1, Time::secs(10))), mode);
    for (id, class) in (0..).zip([5, 2, 1, 2, 1]) {
        sim.inject(Time::secs(id), StageInput::Arrive(Job { id, class, ..Job::default() }))
            .unwrap();
    }
    let outputs = sim.run_until(Time::NEVER).unwrap().into_iter();
    outputs
        .filter_map(
            |(_, output)| if let StageOutput::Depart(job) = output { Some(job.id) } else { None },
        )
        .collect()
}

#[test]
fn each_line_has_its_order_and_a_bound_turns_the_rest_away() {
    for mode in modes() {
        assert_eq!(order_of_service(Queue::fifo(), mode.clone()), [0, 1, 2, 3, 4]);
        assert_eq!(order_of_service(Queue::lifo(), mode.clone()), [0, 4, 3, 2, 1]);
        assert_eq!(order_of_service(Queue::priority(), mode.clone()), [0, 2, 4, 1, 3]);
        assert_eq!(order_of_service(Queue::fifo().capacity(2), mode.clone()), [0, 1, 2]);
        assert_eq!(order_of_service(Queue::fifo().capacity(0), mode), [0]);
    }
}

#[test]
fn a_job_finds_the_place_that_is_freed_as_it_arrives() {
    for mode in modes() {
        let station = Station::new(Queue::fifo().capacity(0), Servers::new(1, Time::secs(1)));
        let mut sim = Simulation::with(station, mode);
        (0..5).for_each(|id| sim.inject(Time::secs(id), StageInput::Arrive(id)).unwrap());
        let outputs = sim.run_until(Time::NEVER).unwrap();
        assert_eq!(
            outputs.iter().filter(|(_, output)| matches!(output, StageOutput::Depart(_))).count(),
            5
        );
    }
}

fn dates<T: Timing>(source: Source<T>) -> Vec<String> {
    let jobs = Simulation::new(source).run_until(Time::secs(10)).unwrap();
    jobs.iter().map(|(_, SourceOutput::Job(job))| job.created.to_string()).collect()
}

#[test]
fn sources_keep_their_dates() {
    assert_eq!(dates(Source::periodic(Time::secs(4))), ["4", "8"]);
    assert_eq!(
        dates(Source::periodic(Time::secs(3)).first_after(Time::ZERO).limit(3)),
        ["0", "3", "6"]
    );
    assert_eq!(dates(Source::at([5, 1, 5].map(Time::secs))), ["1", "5", "5"]);
    assert!(dates(Source::poisson(0.0)).is_empty());
}

coupled! {
    struct Belts { source: Source<Time>, router: RoundRobin, belts: Vec<Delay>, sink: Sink, meter: Transducer, acceptor: Acceptor }
    couplings {
        source.job -> router.arrive;
        source.job -> meter.arrive;
        router.route((way, job)) -> belts[way].arrive(job);
        belts[*].depart -> sink.arrive;
        belts[*].depart -> meter.depart;
        belts[*].depart(job) -> acceptor.check(job.id < 100);
    }
}

fn belts(acceptor: Acceptor) -> Simulation<Belts> {
    let mut sim = Simulation::new(Belts {
        source: Source::periodic(Time::secs(1)),
        router: RoundRobin::new(2),
        belts: [4, 8].map(|delay| Delay::new(Time::secs(delay))).into(),
        sink: Sink::default(),
        meter: Transducer::after(Time::millis(20_500)),
        acceptor,
    });
    sim.run_until(Time::NEVER).unwrap();
    sim
}

#[test]
fn a_transducer_leaves_out_the_warm_up() {
    let sim = belts(Acceptor::default().until(Time::millis(40_500)));
    assert_eq!(sim.model().acceptor.verdict(), Some(Verdict::TimeUp));
    assert_eq!(sim.model().sink.received(), 34);
    let meter = child(sim.part(), "meter", None);
    assert_eq!(
        ["throughput", "mean_sojourn", "mean_inside"].map(|name| numbers(meter, name)[0]),
        [1.0, 6.0, 6.0]
    );
}

#[test]
fn a_failed_check_ends_the_run() {
    let sim = belts(Acceptor::default());
    assert_eq!(
        (sim.now(), sim.model().acceptor.verdict()),
        (Time::secs(105), Some(Verdict::Violated))
    );
}

#[test]
fn a_job_that_never_arrived_cannot_leave() {
    let mut sim = Simulation::new(Transducer::default());
    sim.inject(Time::secs(1), TransducerInput::Depart(7)).unwrap();
    assert!(
        sim.run_until(Time::NEVER)
            .unwrap_err()
            .to_string()
            .contains("7 has left, but it never arrived")
    );
}
