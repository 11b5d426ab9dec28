//! The commonest statistics of messages need one number of each, and no row of its fields.

use devs_runtime::{DynMessage, Time};

use super::Setting;
use super::accumulator::RunningStatistic;
use super::groups::{GroupBy, Grouped, Intervals, Label};
use super::plan::{Measure, PortPlan};
use crate::studies::expression::{Doubts, Formula, Operator, Statistic};

/// For a field, or its comparison with a bound; alone, or by intervals of time.
pub(super) struct Shortcut<'a> {
    field: &'a str,
    /// The whole of `wait<=2`, until a message has shown that no field is called so.
    rival: Option<&'a str>,
    /// The bound, and whether the comparison holds above it.
    bound: Option<(f64, bool)>,
    intervals: Option<Intervals>,
    /// The group of the present interval, taken out of the others, with the date at which it ends.
    open: Option<(Time, Label, RunningStatistic)>,
    statistic: Statistic,
}

impl<'a> Shortcut<'a> {
    pub(super) fn new(measure: &Measure, port: &'a PortPlan, setting: &Setting) -> Option<Self> {
        use Operator::{AtLeast, AtMost, Greater, Less};
        let (rival, value) = match &measure.term.value {
            _ if measure.term.filter.is_some() || measure.statistic == Statistic::Count => {
                return None;
            }
            Formula::InputOr(rival, value) => (Some(port.fields[*rival].as_str()), &**value),
            value => (None, value),
        };
        let (input, bound) = match value {
            Formula::Input(input) => (input, None),
            Formula::Binary(sign @ (Less | AtMost | Greater | AtLeast), sides) => {
                let (input, bound) = match &**sides {
                    [Formula::Input(input), Formula::Literal(bound)] => (input, bound),
                    [Formula::Input(input), Formula::Parameter(at)] => {
                        (input, &setting.parameters[*at])
                    }
                    _ => return None,
                };
                (
                    input,
                    Some((
                        bound.as_f64().filter(|it| it.is_finite())?,
                        matches!(sign, Greater | AtLeast),
                    )),
                )
            }
            _ => return None,
        };
        let intervals = match measure.groups[..] {
            [] => None,
            [GroupBy::Value(Formula::Input(key), Some(intervals))]
                if port.fields[key].is_empty() =>
            {
                Some(intervals)
            }
            _ => return None,
        };
        Some(Self {
            field: &port.fields[*input],
            rival,
            bound,
            intervals,
            open: None,
            statistic: measure.statistic,
        })
    }

    /// Tells whether it has taken the message.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        date: Time,
        message: DynMessage<'_>,
        totals: &mut Grouped<RunningStatistic>,
        warmup: Time,
    ) -> bool {
        let Some(mut number) = message.number(self.field) else { return false };
        if let Some((bound, holds_above)) = self.bound.filter(|_| !number.is_nan()) {
            self.rival = self.rival.filter(|name| message.number(name).is_some());
            // So near the bound, only the exact time or integer can tell.
            if (number - bound).abs() <= 1e-8 * bound.abs().max(1.0)
                || number.is_infinite()
                || self.rival.is_some()
            {
                return false;
            }
            number = u8::from((number > bound) == holds_above).into();
        }
        if date < warmup {
            return true;
        }
        if let Some(intervals) = self.intervals {
            if self.open.as_ref().is_none_or(|(end, ..)| date >= *end) {
                self.enter(date, intervals, totals);
            }
            let Some((_, _, group)) = &mut self.open else { return false };
            group.add(number);
        }
        totals.all.add(number);
        true
    }

    /// Leaves no group open if there is no room for another.
    #[cold]
    fn enter(&mut self, date: Time, intervals: Intervals, totals: &mut Grouped<RunningStatistic>) {
        self.close(totals);
        let (label, left) = intervals.locate(date.ticks().into());
        let end = date.saturating_add(Time::from_ticks(left));
        let make = || RunningStatistic::new(self.statistic, false);
        totals.update(&[label], make, &Doubts::default(), |group| {
            self.open = Some((end, label, std::mem::replace(group, make())));
        });
    }

    /// Call this before `totals` is used in any other way.
    #[inline]
    pub(super) fn close(&mut self, totals: &mut Grouped<RunningStatistic>) {
        if let Some((_, label, group)) = self.open.take() {
            totals.groups.insert([label].into(), group);
        }
    }
}
