
use alloc::vec;

use rand::{RngExt, SeedableRng};

use super::*;

#[test]
fn it_agrees_with_a_scan_at_every_size() {
    let mut rng = rand_xoshiro::SplitMix64::seed_from_u64(0);
    for size in 1..70 {
        let (mut dates, mut schedule) = (vec![Time::secs(9); size], Schedule::default());
        schedule.fill(dates.iter().copied());
        for _ in 0..200 {
            let changes = [1, 1, 2, size][rng.random_range(0..4)];
            schedule.expect(changes);
            for _ in 0..changes {
                let member = rng.random_range(0..size);
                dates[member] = Time::secs(rng.random_range(0..size as u64));
                schedule.set(member as u32, dates[member]);
            }
            schedule.settle();
            let (first, mut found) = (*dates.iter().min().unwrap(), Vec::new());
            let expected: Vec<_> =
                (0..size as u32).filter(|&member| dates[member as usize] == first).collect();
            schedule.gather_first(&mut found);
            assert_eq!(
                (schedule.first(), schedule.lowest_first(), &found),
                (first, expected[0], &expected)
            );
        }
    }
}

#[test]
fn a_large_one_names_the_earliest_of_a_members_sixteenth() {
    let mut schedule = Schedule::default();
    schedule.fill((0..1 << 14).map(|member: u32| Time::secs(member.into())));
    assert_eq!([5, 1024, 16_383].map(|member| schedule.soon(member)), [0, 1024, 15_360].map(Some));
}
