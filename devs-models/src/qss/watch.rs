//! The state of a watched threshold, and the search for the zero of an indicator.

use devs_runtime::Time;

use super::Variable;
use super::crowding::Crowding;
use super::probes::{HORIZON, ProbeDates, TICK};
use super::variable::lesser;

/// What is rounding alone in an indicator, in quanta.
const NOISE: f64 = 1e-9;
/// Below this many quanta, the next rebound from a threshold may be lost in that rounding.
const SHALLOW: f64 = 1e-4;

/// A threshold's function along the variables' own polynomials. It is crossed from below zero.
pub(super) trait Side {
    /// The value `time` from now, with each variable moved by about `quanta` of its quanta.
    fn nudged(&self, time: f64, quanta: f64) -> f64;

    fn at(&self, time: f64) -> f64 {
        let side = self.nudged(time, 0.0);
        assert!(!side.is_nan() || time != 0.0, "an indicator is not a number");
        side
    }

    /// About how much the variables' quanta change it.
    fn quantum(&self) -> f64 {
        let change = (self.nudged(0.0, 1.0) - self.at(0.0)).abs();
        if change.is_finite() { change } else { 0.0 }
    }
}

/// Moves the `value` of the variable at a position by about so many quanta. Each position has its
/// own factor, so that a difference of two variables moves too.
#[inline]
pub(super) fn nudged(value: f64, position: usize, quanta: f64, variable: &Variable) -> f64 {
    if quanta == 0.0 {
        return value;
    }
    value + quanta * variable.quantum() * (1.0 + (position as f64 * 0.618_033_988_749_895).fract())
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct CrossingWatch {
    /// Whether the side has been below `level` since it was last crossed.
    pub(super) armed: bool,
    /// A crossing's date is rounded up to a tick, so an indicator is then a little beyond zero.
    /// That value counts as its zero until it is back.
    pub(super) level: f64,
    /// The level at which the last search expects a crossing.
    expected: Option<f64>,
    crowding: Crowding,
}

impl CrossingWatch {
    /// The date that the last search gave has come.
    pub(super) fn come_due(&mut self) {
        if let Some(level) = self.expected.take() {
            (self.armed, self.level) = (true, level);
        }
    }

    /// Whether it has been crossed. For an indicator this decides, and the date only predicts it.
    pub(super) fn is_over(&self, side: f64) -> bool {
        self.armed && side >= self.level
    }

    pub(super) fn cross_level(
        &mut self,
        position: usize,
        now: Time,
        variable: &Variable,
    ) -> Result<(), String> {
        (self.armed, self.expected) = (false, None);
        let speed = variable.derivative.value.abs() / variable.quantum();
        self.crowding.note(position, now, speed * self.crowding.gap(now))
    }

    pub(super) fn cross_indicator(
        &mut self,
        position: usize,
        now: Time,
        side: &impl Side,
    ) -> Result<(), String> {
        let (value, quantum) = (side.at(0.0), side.quantum());
        let depth = (value - side.at(-self.crowding.gap(now) / 64.0)).abs() * 64.0 / quantum;
        self.crowding.note(position, now, depth)?;
        self.expected = None;
        // Going on beyond is then another crossing, not a fall through the threshold.
        self.armed = depth < SHALLOW && self.crowding.is_shrinking();
        let level = if value.abs() <= quantum { value } else { 0.0 };
        self.level = if self.armed { level + NOISE * quantum } else { level };
        Ok(())
    }

    /// Takes note that the state or the mode may have jumped, which crosses nothing.
    pub(super) fn jump(&mut self, side: f64) {
        self.armed &= side < self.level;
    }

    /// The first time within `limit` at which an indicator is crossed, or infinity. `probes` is
    /// called once the side has been evaluated, and gives none if it cannot change.
    pub(super) fn search(
        &mut self,
        side: &impl Side,
        limit: f64,
        probes: impl FnOnce() -> Option<ProbeDates>,
    ) -> f64 {
        let noise = if self.armed { 0.0 } else { NOISE * side.quantum() };
        let sample = |(armed, level): (bool, f64), value: f64| {
            let back = value < level.min(0.0) - noise;
            (armed || value < level - noise, if back { 0.0 } else { level })
        };
        let first = side.at(0.0);
        self.expected = None;
        (self.armed, self.level) = sample((self.armed, self.level), first);
        let Some(probes) = probes() else { return f64::INFINITY };
        let limit = lesser(lesser(limit, probes.reach), HORIZON - probes.now);
        // A rebound may be far shorter than the probes' spacing.
        let on_it = (first - self.level).abs() <= noise;
        let (mut state, mut from) = ((self.armed, self.level), 0.0);
        while from < limit {
            let mut to = lesser(probes.after(from), limit);
            if on_it && !state.0 {
                to = lesser(to, 2.0 * from + TICK);
            }
            let (value, (armed, level)) = (side.at(to), state);
            let short = |value: f64| value < level;
            if armed && !short(value) {
                self.expected = Some(level);
                return bisect(from, to, |time| short(side.at(time)));
            }
            (state, from) = (sample(state, value), to);
        }
        f64::INFINITY
    }
}

/// A time in the tick at whose end `short` has stopped holding.
fn bisect(from: f64, to: f64, short: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = ((from / TICK) as u64, (to / TICK).ceil() as u64);
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if short(middle as f64 * TICK) { &mut low } else { &mut high }) = middle;
    }
    (high as f64 - 0.5) * TICK
}
