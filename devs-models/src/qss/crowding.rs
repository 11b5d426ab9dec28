//! Tells when the crossings of a threshold crowd together without end.
//!
//! Their gaps cannot shrink for ever in a simulation. They stall where the tick or the quantum no
//! longer resolves them, and that is what is recognised. A mode that ends them is always in time.

use devs_runtime::Time;

/// How many stalled crossings in a row are an error.
const STALLED: u32 = 100;

/// The history of one threshold's crossings. Gaps are in ticks.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Crowding {
    last: Option<Time>,
    /// The first and the least gap since they began to shrink.
    widest: u64,
    narrowest: u64,
    /// How often they have at least halved, and the gap at which they last did.
    halvings: u32,
    halved: u64,
    stalled: u32,
    /// The date at which they last shrank.
    limit: Time,
}

impl Crowding {
    /// The time since the last crossing.
    pub(super) fn gap(&self, now: Time) -> f64 {
        (now - self.last.unwrap_or(now)).as_secs_f64()
    }

    pub(super) fn is_shrinking(&self) -> bool {
        self.halvings >= 1
    }

    /// Notes a crossing of the threshold at `position`. `depth` is how far the watched value moves
    /// in the gap, at its present speed, in quanta.
    pub(super) fn note(&mut self, position: usize, now: Time, depth: f64) -> Result<(), String> {
        let Some(last) = self.last.replace(now) else { return Ok(()) };
        let gap = (now - last).ticks();
        let shrunk = self.halvings >= 2 && gap <= self.widest / 32;
        if self.widest == 0 || gap / 32 > self.narrowest.max(32) {
            let (last, limit) = (self.last, now);
            *self =
                Self { last, widest: gap, narrowest: gap, halved: gap, limit, ..Self::default() };
        } else if (gap as f64) < 0.999 * self.narrowest as f64 {
            (self.narrowest, self.stalled, self.limit) = (gap, 0, now);
            if gap <= self.halved / 2 {
                (self.halvings, self.halved) = (self.halvings + 1, gap);
            }
        } else if gap <= 2 || depth < 1.0 && (shrunk || gap <= 1000) {
            self.stalled += 1;
        } else {
            (self.stalled, self.limit) = (0, now);
        }
        if self.stalled < STALLED {
            return Ok(());
        }
        Err(format!(
            "the crossings of threshold {position} crowd together without end, and tend to date \
             {}; end them with a mode, such as one of rest, or part them with a dead band",
            self.limit
        ))
    }
}
