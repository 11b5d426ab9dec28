//! Where a function is sampled along a step, so that no feature of it is passed over.

use super::variable::{greater, lesser};

/// A tick, in units of time.
pub(super) const TICK: f64 = 1e-9;
/// The last date.
pub(super) const HORIZON: f64 = u64::MAX as f64 * TICK;

/// By default the narrowest feature lasts this long, or this share of its date if that is longer.
/// The share makes the whole of time a finite number of probes.
const NARROWEST: f64 = 1e-3;
const NARROWEST_SHARE: f64 = 1e-4;

/// The least and the most spacings that a look ahead covers, where it is not for the whole step.
pub(super) const NEAREST: f64 = 16.0;
pub(super) const FARTHEST: f64 = 65_536.0;

/// The times from now at which to sample.
#[derive(Clone, Copy)]
pub(super) struct ProbeDates {
    pub(super) now: f64,
    /// The modeller's narrowest feature.
    pub(super) narrowest: Option<f64>,
    /// The length of the last step. Probes start no wider, so that a feature like one just met is
    /// seen again.
    pub(super) span: f64,
    /// A time in which nothing moves by a quantum.
    pub(super) still: f64,
    /// How far to look. If nothing is found by then, the search goes on in a new transition.
    pub(super) reach: f64,
}

impl ProbeDates {
    #[inline(always)]
    pub(super) fn new(now: f64, narrowest: Option<f64>, span: f64) -> Self {
        Self { now, narrowest, span, still: 0.0, reach: f64::INFINITY }
    }

    /// The widest spacing, `time` from now.
    #[inline(always)]
    pub(super) fn spacing(&self, time: f64) -> f64 {
        let default = greater((self.now + time) * NARROWEST_SHARE, NARROWEST);
        self.narrowest.unwrap_or(default) * 0.97
    }

    #[inline(always)]
    pub(super) fn after(&self, time: f64) -> f64 {
        let spacing = lesser(self.spacing(time), 2.0 * self.span + time / 16.0);
        time + greater(spacing, greater(self.still, TICK))
    }
}

#[track_caller]
pub(super) fn checked_width(width: devs_runtime::Time) -> f64 {
    let secs = width.as_secs_f64();
    assert!(secs > 0.0 && secs.is_finite(), "a feature's width must be finite and above zero");
    secs
}
