//! A simulation's threads, and when they are worth waking.

use std::time::Instant;

use crate::simulation::settings::Spreading;

/// The threads of one simulation.
#[derive(Clone)]
pub(crate) struct ThreadPool {
    #[cfg(feature = "rayon")]
    pool: std::sync::Arc<rayon::ThreadPool>,
    /// Several for each thread, so that one that is held up leaves its work to the others.
    pub(crate) shards: usize,
    spreading: Spreading,
}

impl ThreadPool {
    /// `None` for one thread, and if the system gives no more: the result is the same.
    #[cfg(feature = "rayon")]
    pub(crate) fn new(size: usize, spreading: Spreading) -> Option<Self> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(size).stack_size(8 << 20);
        Some(Self {
            pool: std::sync::Arc::new((size > 1).then(|| builder.build().ok())??),
            shards: 4 * size,
            spreading,
        })
    }

    #[cfg(not(feature = "rayon"))]
    pub(crate) fn new(_size: usize, _: Spreading) -> Option<Self> {
        None
    }

    /// Runs all of `jobs`, and returns when they are done.
    pub(crate) fn run(&self, jobs: &mut [&mut (dyn FnMut() + Send)]) {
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
        members < 16 && (self.spreading == Spreading::Timed || members == 0)
    }
}

/// Below this, waking the threads costs more than it saves.
const SMALL_NANOS: f64 = 100_000.0;
/// Above this, it is not worth a slow pass to find out.
const LARGE_NANOS: f64 = 5_000_000.0;
/// One pass in this many is timed if small, and otherwise tries the way that seemed slower.
const TRIAL: u32 = 64;

/// What each pass of a collection has cost.
#[derive(Clone, Default)]
pub(crate) struct Paces {
    pub(crate) prepare: Pace,
    pub(crate) outputs: Pace,
    pub(crate) transitions: Pace,
}

/// What one pass has cost for each member, on one thread and on all.
///
/// The choice rests on the wall clock, and may differ from run to run. The result never does.
#[derive(Clone, Default)]
pub(crate) struct Pace {
    nanos: [Option<f64>; 2],
    passes: u32,
}

/// A pass that is under way.
pub struct Pass {
    pub(crate) parallel: bool,
    /// Its start and its number of members, if it is timed.
    timing: Option<(Instant, usize)>,
}

impl Pass {
    pub(crate) const PARALLEL: Self = Self { parallel: true, timing: None };
}

impl Pace {
    /// Begins a pass over `members`.
    #[inline(never)]
    pub(crate) fn begin(&mut self, pool: &ThreadPool, members: usize) -> Pass {
        self.passes = self.passes.wrapping_add(1);
        let trial = self.passes.is_multiple_of(TRIAL);
        let parallel = match self.nanos.map(|each| each.map(|nanos| nanos * members as f64)) {
            _ if pool.spreading != Spreading::Timed => {
                let coin = (self.passes ^ members as u32).wrapping_mul(0x9e37_79b9) >> 31 == 0;
                return Pass {
                    parallel: coin || pool.spreading == Spreading::Always,
                    timing: None,
                };
            }
            [Some(alone), _] if alone < SMALL_NANOS && !trial => {
                return Pass { parallel: false, timing: None };
            }
            [None, _] => false,
            [Some(alone), _] if alone < SMALL_NANOS => false,
            [Some(alone), Some(together)] if alone < LARGE_NANOS => (together < alone) != trial,
            _ => true,
        };
        Pass { parallel, timing: Some((Instant::now(), members)) }
    }

    pub(crate) fn end(&mut self, pass: Pass) {
        if let Some((start, members)) = pass.timing {
            let nanos = start.elapsed().as_secs_f64() * 1e9 / members as f64;
            let known = &mut self.nanos[usize::from(pass.parallel)];
            // A pass can be slow by accident, but not fast.
            *known = Some(known.map_or(nanos, |known| nanos.min(known.midpoint(nanos))));
        }
    }
}

#[cfg(all(test, feature = "rayon"))]
mod tests {
    use super::*;

    /// How many of 128 passes over 1,000 members are parallel, given the cost of each member.
    fn parallel(alone: Option<f64>, together: Option<f64>) -> usize {
        let pool = ThreadPool::new(2, Spreading::Timed).unwrap();
        let mut pace = Pace { nanos: [alone, together], ..Pace::default() };
        (0..2 * TRIAL).filter(|_| pace.begin(&pool, 1000).parallel).count()
    }

    #[test]
    fn a_pass_takes_the_way_that_was_faster_and_now_and_then_tries_the_other() {
        assert_eq!(parallel(None, None), 0);
        assert_eq!(parallel(Some(99.0), Some(1.0)), 0);
        assert_eq!(parallel(Some(200.0), None), 128);
        assert_eq!(parallel(Some(200.0), Some(150.0)), 126);
        assert_eq!(parallel(Some(200.0), Some(250.0)), 2);
        assert_eq!(parallel(Some(6000.0), Some(7000.0)), 128);
    }
}
