//! Ten sources, each with a sink of its own, among many models that never move. A run's
//! length is its end.

use devs::prelude::*;

use super::source::{self, Sink, Source, source};
use crate::harness::{OURS, Ready, Workload, ours};
use crate::peers::{self, NEXOSIM, XDEVS, dynamic};

const PERIODS: [u64; 10] = [11, 13, 17, 19, 23, 29, 31, 37, 41, 43];

coupled! {
    /// The sources share their collection, and so their schedule, with as many that never fire.
    struct Crowd { sources: Vec<Source>, sinks: Vec<Sink> }
    couplings { sources[i].out -> sinks[i].put; }
}

fn model(passive: usize) -> Crowd {
    let (each, spacing) = (passive / 2, passive / 20);
    let source = |index: usize| {
        if index.is_multiple_of(spacing) {
            source(PERIODS[index / spacing])
        } else {
            source::silent()
        }
    };
    Crowd {
        sources: (0..each).map(source).collect(),
        sinks: (0..each).map(|_| Sink::default()).collect(),
    }
}

fn on_xdevs(sinks: usize, end: u64) -> Ready {
    let mut crowd = dynamic::Coupled::new("crowd");
    (0..sinks).for_each(|sink| {
        dynamic::add(&mut crowd, &sink.to_string(), source::logic::Sink::default())
    });
    for (index, period) in PERIODS.into_iter().enumerate() {
        dynamic::add(&mut crowd, &format!("source{index}"), source::logic::source(period));
        dynamic::link(&mut crowd, &format!("source{index}"), &(index * (sinks / 10)).to_string());
    }
    dynamic::ready(crowd, end as f64)
}

fn on_nexosim(sinks: usize, end: u64) -> Ready {
    use nexosim::simulation::Mailbox;
    let mut bench = peers::nexo::bench();
    for sink in 0..sinks {
        let mailbox = Mailbox::with_capacity(2);
        if sink % (sinks / 10) == 0 {
            let mut source = source::nexo::source(PERIODS[sink / (sinks / 10)]);
            source.out.connect(source::nexo::Sink::put, &mailbox);
            bench = bench.add_model(source, Mailbox::new(), "source");
        }
        bench = bench.add_model(source::nexo::Sink::default(), mailbox, "sink");
    }
    peers::nexo::ready(bench, std::time::Duration::from_secs(end))
}

pub fn workload(sinks: usize, end: u64) -> Workload {
    Workload::new(format!("{sinks} passive"), end)
        .with(OURS, 1, move |end| ours(model(sinks), Settings::default(), Time::secs(end)))
        .with(NEXOSIM, 20, move |end| on_nexosim(sinks, end))
        .with(XDEVS, (sinks as u64 / 4).min(end / 50), move |end| on_xdevs(sinks, end))
        .of_models(sinks)
}
