//! One equation's polynomial, and when to come back to it.

use devs_runtime::Time;

use super::SparseSystem;
use super::reader::EquationReader;
use crate::qss::Signal3;
use crate::qss::expiry::{TOLERANCE, expiry, forgetting};
use crate::qss::forecast::{LONGEST_SPAN, Rates, forecast, shortest_span};
use crate::qss::probes::TICK;
use crate::qss::variable::lesser;

/// An outlook from one probe is never for longer.
const FARTHEST_GLANCE: f64 = 1e3;
/// An error, as a share of what is allowed, that leaves room for a step twice as long.
const ROOMY: f64 = 1.0 / 8.0;

pub(super) struct Outlook {
    pub(super) derivative: Signal3,
    pub(super) delay: Time,
    /// Whether the variable takes a step then, and not just a new fit.
    pub(super) is_step: bool,
    /// The length of step to expect.
    pub(super) span: f64,
}

impl<S: SparseSystem, const ORDER: usize> EquationReader<'_, S, ORDER> {
    /// The outlook from a whole forecast, where the rate is `first` now.
    pub(super) fn outlook(&self, first: [f64; 1]) -> Outlook {
        let (probes, to_break) = (self.plain_probes(), self.until_break());
        // At its very date a break has already changed the rate.
        let found = forecast(self, first, probes.now, probes.span, to_break.as_secs_f64() - TICK);
        let ([derivative], [step]) = (found.derivatives, found.steps);
        let delay = Time::at_least_secs_f64(lesser(step, found.expiry));
        let is_step = if delay < to_break { step <= found.expiry } else { self.is_implicit() };
        Outlook { derivative, delay: delay.min(to_break), is_step, span: found.span }
    }

    /// For a stiff variable whose probes have run out, more of them along the same polynomial. A
    /// new fit would unsettle it, and it forgets the errors so far.
    pub(super) fn extension(&self, [first]: [f64; 1]) -> Option<Outlook> {
        if !self.is_implicit() || -self.jacobian(0, 0.0, first) * self.since < 1.0 {
            return None;
        }
        let (derivative, to_break) = (self.variable(0).derivative, self.until_break());
        let step = self.variable(0).step_under(ORDER, derivative);
        let limit = lesser(step, to_break.as_secs_f64() - TICK);
        let probes = self.probes(limit)?;
        let found = expiry(self, &probes, &[derivative], lesser(limit, probes.reach), TOLERANCE);
        let end = found.map_or(step, |(time, _)| time);
        let delay = Time::at_least_secs_f64(lesser(end, probes.reach));
        let is_step = end <= probes.reach || delay >= to_break;
        let span = lesser(self.since + lesser(end, probes.reach), LONGEST_SPAN);
        Some(Outlook { derivative, delay: delay.min(to_break), is_step, span })
    }

    /// The outlook from one fit and mostly one probe, for an equation whose variables step so often
    /// that a longer look would be wasted. It keeps to the same spacing and error as a forecast,
    /// and gives nothing where it cannot.
    #[inline(always)]
    pub(super) fn glance(&self, first: [f64; 1]) -> Option<Outlook> {
        let probes = self.plain_probes();
        let mut span = lesser(probes.span, probes.spacing(0.0));
        let fits = shortest_span(probes.now) <= span && span <= FARTHEST_GLANCE;
        if ORDER == 1 || self.is_linear() || self.is_timed() || !fits {
            return None;
        }
        let [derivative] = self.fit(first, span);
        if !derivative.is_finite() {
            return None;
        }
        let step = self.variable(0).step_under(ORDER, derivative);
        let mut delay = lesser(step, span);
        let mut error = self.error(derivative, delay);
        if error > 1.0 {
            delay /= 2.0;
            (span, error) = (delay, self.error(derivative, delay));
        }
        let mut is_step = step <= span;
        if !is_step && error < ROOMY {
            let still = if probes.narrowest.is_none() { self.still() } else { 0.0 };
            let further = lesser(still, step);
            if further > FARTHEST_GLANCE {
                return None;
            }
            if further > span && self.error(derivative, further) <= 1.0 {
                (span, delay, is_step) = (further, further, step <= still);
            }
            span *= 2.0;
        }
        if !is_step && self.since > delay {
            return None;
        }
        let delay = Time::from_ticks((delay * 1e9) as i64 as u64 + 1);
        (error <= 1.0 && !self.is_timed()).then_some(Outlook { derivative, delay, is_step, span })
    }

    /// How far `derivative` may have put the variable out by `time`, as a share of what is allowed.
    #[inline(always)]
    fn error(&self, derivative: Signal3, time: f64) -> f64 {
        let ([rate], allowed) = (self.rates(time), TOLERANCE * self.variable(0).quantum());
        let error = (rate - derivative.at(ORDER, time)).abs() * time * allowed.recip();
        if error > ROOMY && self.is_implicit() {
            return error / forgetting(self.jacobian(0, time, rate), time);
        }
        error
    }
}
