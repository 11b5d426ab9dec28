//! A job shop, in hours: groups of machines that may break down, and a route for each class of job.
//!
//! `cargo run --release --example job_shop -- sweep examples/job_shop/plan.toml`

use std::{path::PathBuf, process::ExitCode};

use devs::models::queueing::*;
use devs::{BoxError, prelude::*};
use serde::{Deserialize, Serialize};

coupled! {
    struct JobShop {
        #[output] done: VisitRecord,
        #[output] step: StepRecord,
        #[devs(allow(unconnected))] orders: Arrivals,
        shop: Network,
    }
    couplings {
        orders.job(job) -> shop.arrive((job.class as usize, job));
        shop.visit -> self.done;
        shop.step -> self.step;
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// A table of `class,group,service`, with each class's steps in order. Both count from 0.
    routes: PathBuf,
    /// Jobs an hour, and each class's share of them.
    rate: f64,
    shares: Vec<f64>,
    machines: Vec<usize>,
    uptime: RandomTime,
    repair: RandomTime,
}

impl Default for Parameters {
    fn default() -> Self {
        let (routes, rate) = ("examples/job_shop/routes.csv".into(), 4.0);
        let (shares, machines) = (vec![0.3, 0.5, 0.2], vec![4, 3, 4, 4, 1]);
        let repair = RandomTime::exponential(Time::millis(500));
        Self { routes, rate, shares, machines, uptime: RandomTime::NEVER, repair }
    }
}

#[derive(Deserialize)]
struct Step {
    class: usize,
    group: usize,
    service: RandomTime,
}

fn build(p: Parameters) -> Result<JobShop, BoxError> {
    let mut routes = vec![Vec::new(); p.shares.len()];
    for Step { class, group, service } in devs::lab::read_table(p.routes)? {
        routes.get_mut(class).ok_or(format!("class {class} has no share"))?.push((group, service));
    }
    let groups = p.machines.into_iter().map(|count| {
        Facility::on_routes(count).failures(p.uptime.clone(), p.repair.clone(), OnInterrupt::Resume)
    });
    let orders = Arrivals::poisson(p.rate)?.shares(p.shares)?;
    Ok(JobShop { orders, shop: Network::new(groups, routes)? })
}

pub(crate) fn main() -> ExitCode {
    devs::lab::program!(build).about("A job shop whose machines break down").main()
}
