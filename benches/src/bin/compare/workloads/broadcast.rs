//! One source, heard by every sink. A run's length is its end.

use devs::prelude::*;

use super::source::{self, Sink, Source, source};
use crate::harness::{BY_HAND, OURS, Ready, Tally, Workload, ours};
use crate::peers::{self, NEXOSIM, XDEVS, dynamic};

coupled! {
    struct Radio { source: Source, sinks: Vec<Sink> }
    couplings { source.out -> sinks[*].put; }
}

fn by_hand(sinks: usize, end: u64) -> Ready {
    let mut tallies: Vec<_> = (0..=sinks).map(|_| Tally::default()).collect();
    Box::new(move || {
        for number in 0..end - 1 {
            tallies[0].count(0);
            std::hint::black_box(&mut tallies[1..]).iter_mut().for_each(|sink| sink.count(number));
        }
    })
}

fn on_xdevs(sinks: usize, end: u64) -> Ready {
    let mut radio = dynamic::Coupled::new("radio");
    dynamic::add(&mut radio, "source", source::logic::source(1));
    for sink in (0..sinks).map(|sink| sink.to_string()) {
        dynamic::add(&mut radio, &sink, source::logic::Sink::default());
        dynamic::link(&mut radio, "source", &sink);
    }
    dynamic::ready(radio, end as f64)
}

fn on_nexosim(sinks: usize, end: u64) -> Ready {
    use nexosim::simulation::Mailbox;
    let (mut bench, mut source) = (peers::nexo::bench(), source::nexo::source(1));
    for _ in 0..sinks {
        let mailbox = Mailbox::with_capacity(2);
        source.out.connect(source::nexo::Sink::put, &mailbox);
        bench = bench.add_model(source::nexo::Sink::default(), mailbox, "sink");
    }
    peers::nexo::ready(
        bench.add_model(source, Mailbox::new(), "source"),
        std::time::Duration::from_secs(end),
    )
}

pub fn workload(sinks: usize, end: u64) -> Workload {
    let model =
        move || Radio { source: source(1), sinks: (0..sinks).map(|_| Sink::default()).collect() };
    Workload::new(format!("broadcast to {sinks}"), end)
        .with(OURS, 1, move |end| ours(model(), Settings::default(), Time::secs(end)))
        .with(BY_HAND, 1, move |end| by_hand(sinks, end))
        .with(XDEVS, 4, move |end| on_xdevs(sinks, end))
        .with(NEXOSIM, 10, move |end| on_nexosim(sinks, end))
}
