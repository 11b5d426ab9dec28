//! Each workload, written for every simulator that can run it.

mod broadcast;
mod devstone;
mod gpt;
mod life;
mod passive;
mod payload;
mod phold;
mod requests;
mod source;
mod wide;

use crate::harness::Workload;

pub fn all(tiny: bool) -> Vec<Workload> {
    let size = |full: u64, small: u64| std::hint::black_box(if tiny { small } else { full });
    let count = |full, small| size(full, small) as usize;
    vec![
        gpt::parallel(size(40_000_000, 400)),
        devstone::hi_20(size(4000, 2)),
        devstone::hi(count(200, 6), size(4, 2)),
        devstone::li(count(200, 6), size(200, 2)),
        devstone::ho(count(200, 6), size(4, 2)),
        devstone::homod(count(20, 4), size(8, 2)),
        phold::workload(count(1000, 10), size(3_000_000, 10_000)),
        phold::workload(count(100_000, 20), size(2_000_000, 20_000)),
        phold::workload(count(1_000_000, 30), size(2_000_000, 20_000)),
        passive::workload(count(1000, 100), size(20_000_000, 1000)),
        passive::workload(count(1_000_000, 200), size(20_000_000, 1000)),
        broadcast::workload(count(10_000, 10), size(2000, 20)),
        life::workload(count(1000, 50), true, size(10, 3)),
        life::workload(count(1000, 50), false, size(400, 3)),
        wide::workload(size(100_000_000, 100_000)),
        payload::workload(size(3_000_000, 50)),
        gpt::classic(size(20_000_000, 400)),
        requests::workload(size(3_000_000, 50)),
        gpt::viewed(size(4_000_000, 400)),
    ]
}
