//! A string of 64 bytes, made each second and sent down through three levels. A run's length is
//! its end.

use std::hint::black_box;

use devs::prelude::*;

use crate::harness::{BY_HAND, OURS, Ready, Tally, Workload, ours};
use crate::peers::{self, Logic, NEXOSIM, XDEVS, XDEVS_NO_STD, dynamic};

fn letter() -> String {
    black_box(String::from(black_box(
        "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef",
    )))
}

#[atomic]
#[derive(Debug, Default)]
struct Writer {
    #[output]
    out: String,
    tally: Tally,
}

#[atomic]
impl Atomic for Writer {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(WriterOutput::Out(letter()));
    }

    fn internal(&mut self) -> Time {
        self.tally.count(0);
        Time::secs(1)
    }
}

ports! { struct Slot { #[input] put: String } }

#[atomic(ports = Slot)]
#[derive(Debug, Default)]
struct Reader(Tally);

#[atomic]
impl Atomic for Reader {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|SlotInput::Put(letter)| self.0.count(letter.len() as u64));
        Next::Keep
    }
}

coupled! {
    #[ports(Slot)]
    #[derive(Default)]
    struct Level<M: Model<Ports = Slot>> { inner: M }
    couplings { self.put -> inner.put; }
}
coupled! {
    #[derive(Default)]
    struct Post { writer: Writer, level: Level<Level<Level<Reader>>> }
    couplings { writer.out -> level.put; }
}

fn by_hand(end: u64) -> Ready {
    Box::new(move || {
        let (mut writer, mut reader) = (Tally::default(), Tally::default());
        for _ in 1..end {
            writer.count(0);
            reader.count(letter().len() as u64);
        }
    })
}

/// The writer if `WRITES`, and else the reader.
#[derive(Default)]
pub struct Clerk<const WRITES: bool>(Tally);

impl<const WRITES: bool> Logic for Clerk<WRITES> {
    type Value = String;

    fn sigma(&self) -> f64 {
        if WRITES { 1.0 } else { f64::INFINITY }
    }

    fn output(&self) -> Option<String> {
        Some(letter())
    }

    fn internal(&mut self) {
        self.0.count(0);
    }

    fn external(&mut self, _: f64, bag: &[String]) {
        bag.iter().for_each(|letter| self.0.count(letter.len() as u64));
    }
}

fn on_xdevs(end: u64) -> Ready {
    let level = |fill: &mut dyn FnMut(&mut dynamic::Coupled)| {
        let mut level = dynamic::Coupled::new("inner");
        level.add_in_port::<String>("in");
        fill(&mut level);
        level.add_eic("in", "inner", "in");
        Box::new(level)
    };
    let first = || level(&mut |level| dynamic::add(level, "inner", Clerk::<false>::default()));
    let second = || level(&mut |level| level.add_component(first()));
    let mut post = dynamic::Coupled::new("post");
    post.add_component(level(&mut |level| level.add_component(second())));
    dynamic::add(&mut post, "writer", Clerk::<true>::default());
    dynamic::link(&mut post, "writer", "inner");
    dynamic::ready(post, end as f64)
}

mod fixed {
    use super::{Clerk, Ready, peers};

    peers::fixed::fixed_atomic!(Writer, Clerk<true>, String, 1);
    peers::fixed::fixed_atomic!(Reader, Clerk<false>, String, 1);
    xdevs::component!(ident = L1, input = { put<String, 1> }, components = { inner: Reader }, couplings = { put -> inner.put });
    xdevs::component!(ident = L2, input = { put<String, 1> }, components = { inner: L1 }, couplings = { put -> inner.put });
    xdevs::component!(ident = L3, input = { put<String, 1> }, components = { inner: L2 }, couplings = { put -> inner.put });
    xdevs::component!(ident = Post, components = { writer: Writer, level: L3 }, couplings = { writer.out -> level.put });

    pub fn build(end: u64) -> Ready {
        let level = L3::new(L2::new(L1::new(Reader::new(Clerk::default()))));
        peers::fixed::ready(Post::new(Writer::new(Clerk::default()), level), end as f64)
    }
}

/// NeXosim connects atomics directly, so there are no levels to cross.
mod nexo {
    use nexosim::model::Model;
    use nexosim::simulation::Mailbox;

    use super::super::source::nexo::source;
    use super::{Ready, Tally, letter, peers};

    #[derive(Default, serde::Serialize, serde::Deserialize)]
    struct Reader(Tally);

    #[Model]
    impl Reader {
        fn put(&mut self, letter: String) {
            self.0.count(letter.len() as u64);
        }
    }

    pub fn build(end: u64) -> Ready {
        let (mut writer, reading) = (source(1), Mailbox::new());
        writer.out.map_connect(|_| letter(), Reader::put, &reading);
        let bench = peers::nexo::bench().add_model(writer, Mailbox::new(), "writer");
        peers::nexo::ready(
            bench.add_model(Reader::default(), reading, "reader"),
            std::time::Duration::from_secs(end),
        )
    }
}

pub fn workload(end: u64) -> Workload {
    Workload::new("string through 3 levels", end)
        .with(OURS, 1, |end| ours(Post::default(), Settings::default(), Time::secs(end)))
        .with(BY_HAND, 1, by_hand)
        .with(XDEVS_NO_STD, 2, fixed::build)
        .with(XDEVS, 4, on_xdevs)
        .with(NEXOSIM, 4, nexo::build)
}
