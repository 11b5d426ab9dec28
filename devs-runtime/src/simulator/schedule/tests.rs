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
            schedule.gather_first(&mut found, |_| Time::NEVER);
            assert_eq!(
                (schedule.first(), schedule.lowest_first(), &found),
                (first, expected[0], &expected)
            );
        }
    }
}

#[test]
#[cfg(feature = "std")]
fn a_window_agrees_with_a_scan_as_it_comes_and_goes() {
    let (mut rng, mut windowed) = (rand_xoshiro::SplitMix64::seed_from_u64(0), [0; 2]);
    for (spread, passive) in [(1 << 40, 0.0), (3000, 0.1), (200, 0.0), (5, 0.0), (1 << 20, 0.96)] {
        let size = rng.random_range(LARGE..2 * LARGE);
        let later =
            |rng: &mut rand_xoshiro::SplitMix64, now: Time, least| match rng.random_bool(passive) {
                true => Time::NEVER,
                false => now + Time::from_ticks(rng.random_range(least..spread)),
            };
        let mut dates: Vec<_> = (0..size).map(|_| later(&mut rng, Time::ZERO, 0)).collect();
        let mut schedule = Schedule::default();
        schedule.fill(dates.iter().copied());
        for _ in 0..4000 {
            let now = *dates.iter().min().unwrap();
            let due = |last| {
                (0..size as u32).filter(|&it| dates[it as usize] <= last).collect::<Vec<_>>()
            };
            if now.is_never() {
                break;
            }
            assert_eq!((schedule.first(), schedule.lowest_first()), (now, due(now)[0]));
            let (mut fired, mut soon) = (Vec::new(), Vec::new());
            schedule.gather_until(now + Time::TICK, &mut soon);
            schedule.gather_first(&mut fired, |_| Time::NEVER);
            assert_eq!((&fired, soon), (&due(now), due(now + Time::TICK)));
            windowed[usize::from(schedule.window.is_some())] += 1;

            let woken = if rng.random_bool(0.002) { size / 2 } else { rng.random_range(0..3) };
            schedule.expect(fired.len() + woken);
            for member in fired {
                dates[member as usize] = later(&mut rng, now, 1);
                schedule.set(member, dates[member as usize]);
            }
            for _ in 0..woken {
                let (member, date) = (rng.random_range(0..size), later(&mut rng, now, 0));
                // It may be put off, and brought back.
                schedule.set(member as u32, date);
                dates[member] = if rng.random() { date } else { dates[member] };
                schedule.set(member as u32, dates[member]);
            }
            schedule.settle();
        }
    }
    assert!(windowed.iter().all(|&steps| steps > 5000), "{windowed:?}");
}
