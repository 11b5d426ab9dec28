use devs::prelude::*;

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

type Counter = Arc<AtomicU32>;

#[atomic]
#[derive(Debug)]
struct Lamp {
    reads: Counter,
    log: Mutex<Vec<u32>>,
}

#[atomic]
impl Atomic for Lamp {
    #[observe]
    fn reads(&self) -> u32 {
        self.reads.fetch_add(1, Ordering::Relaxed)
    }
}

fn main() {}
