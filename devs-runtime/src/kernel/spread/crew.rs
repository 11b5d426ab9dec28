//! A simulation's threads, and when they are worth waking.

use std::time::Instant;

/// The threads of one simulation.
#[derive(Clone)]
pub(crate) struct Crew {
    #[cfg(feature = "rayon")]
    pool: std::sync::Arc<rayon::ThreadPool>,
    /// Several for each thread, so that one that is held up leaves its work to the others.
    pub(super) shards: usize,
    /// Spread every step, however small.
    eager: bool,
}

impl Crew {
    /// `None` for one thread, and if the system gives no more: the result is the same.
    #[cfg(feature = "rayon")]
    pub(crate) fn new(size: usize, eager: bool) -> Option<Self> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(size).stack_size(8 << 20);
        Some(Self {
            pool: std::sync::Arc::new((size > 1).then(|| builder.build().ok())??),
            shards: 4 * size,
            eager,
        })
    }

    #[cfg(not(feature = "rayon"))]
    pub(crate) fn new(_size: usize, _eager: bool) -> Option<Self> {
        None
    }

    /// Runs all of `jobs`, and returns when they are done.
    pub(super) fn run(&self, jobs: &mut [&mut (dyn FnMut() + Send)]) {
        #[cfg(feature = "rayon")]
        self.pool.install(|| {
            rayon::prelude::ParallelIterator::for_each(
                rayon::prelude::IntoParallelRefMutIterator::par_iter_mut(jobs),
                |job| job(),
            )
        });
        #[cfg(not(feature = "rayon"))]
        jobs.iter_mut().for_each(|job| job());
    }

    /// Whether a pass over `members` is too small even to consider.
    #[inline(always)]
    pub(crate) fn ignores(&self, members: usize) -> bool {
        members < 16 && (!self.eager || members == 0)
    }
}

/// Below this, waking the threads costs more than it saves.
const SMALL_NANOS: f64 = 100_000.0;
/// Above this, it is not worth a slow pass to find out.
const LARGE_NANOS: f64 = 5_000_000.0;
/// One pass in this many is timed if small, and otherwise tries the way that seemed slower.
const TRIAL: u32 = 64;

/// What one pass of a collection has cost for each member, on one thread and on all.
///
/// The choice rests on the wall clock, and may differ from run to run. The result never does.
#[derive(Clone, Default)]
pub(crate) struct Pace {
    nanos: [Option<f64>; 2],
    passes: u32,
    timing: Option<(Instant, usize, bool)>,
}

impl Pace {
    /// Begins a pass over `members`, and tells whether to spread it.
    pub(crate) fn begin(&mut self, crew: &Crew, members: usize) -> bool {
        self.passes = self.passes.wrapping_add(1);
        let trial = self.passes.is_multiple_of(TRIAL);
        let spread = match self.nanos.map(|each| each.map(|nanos| nanos * members as f64)) {
            _ if crew.eager => return true,
            [Some(alone), _] if alone < SMALL_NANOS && !trial => return false,
            [None, _] => false,
            [Some(alone), _] if alone < SMALL_NANOS => false,
            [Some(alone), Some(together)] if alone < LARGE_NANOS => (together < alone) != trial,
            _ => true,
        };
        self.timing = Some((Instant::now(), members, spread));
        spread
    }

    pub(crate) fn end(&mut self) {
        if let Some((start, members, spread)) = self.timing.take() {
            let (nanos, known) = (
                start.elapsed().as_secs_f64() * 1e9 / members as f64,
                &mut self.nanos[usize::from(spread)],
            );
            // A pass can be slow by accident, but not fast.
            *known = Some(known.map_or(nanos, |known| nanos.min(known.midpoint(nanos))));
        }
    }
}

#[cfg(all(test, feature = "rayon"))]
mod tests {
    use super::*;

    /// How many of 128 passes over 1,000 members are spread, given the cost of each member.
    fn spread(alone: Option<f64>, together: Option<f64>) -> usize {
        let crew = Crew::new(2, false).unwrap();
        let mut pace = Pace { nanos: [alone, together], ..Pace::default() };
        (0..2 * TRIAL).filter(|_| pace.begin(&crew, 1000)).count()
    }

    #[test]
    fn a_pass_takes_the_way_that_was_faster_and_now_and_then_tries_the_other() {
        assert_eq!(spread(None, None), 0);
        assert_eq!(spread(Some(99.0), Some(1.0)), 0);
        assert_eq!(spread(Some(200.0), None), 128);
        assert_eq!(spread(Some(200.0), Some(150.0)), 126);
        assert_eq!(spread(Some(200.0), Some(250.0)), 2);
        assert_eq!(spread(Some(6000.0), Some(7000.0)), 128);
    }
}
