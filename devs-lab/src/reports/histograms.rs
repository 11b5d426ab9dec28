//! How the values behind a metric over messages are spread.

use super::axis::Axis;
use super::chart::{Chart, Curve, MOST_OVERLAID};
use super::numbers::{drawn, name, percent, varying};
use crate::formats::output::text::{counted, rounded};
use crate::studies::expression::{Expression, Operator, parse_grouped};
use crate::studies::metrics::Bin;
use crate::studies::{Experiment, Scenario, Tally};

const BARS: f64 = 40.0;
/// The share of the values at each end that may be left out, so that a long tail hides no shape.
const TAIL: f64 = 0.005;

fn total(bins: &[Bin]) -> f64 {
    bins.iter().map(|bin| bin.count).sum()
}

/// The least and the greatest value, but for the tails.
fn bulk(all: &[&[Bin]]) -> (f64, f64) {
    let mut bins = all.concat();
    bins.sort_by(|a, b| (a.low + a.high).total_cmp(&(b.low + b.high)));
    let tail = TAIL * total(&bins);
    let past = |sum: &mut f64, bin: &Bin| {
        *sum += bin.count;
        Some((*sum, *bin))
    };
    let low =
        bins.iter().scan(0.0, past).find(|(sum, _)| *sum > tail).map_or(0.0, |(_, bin)| bin.low);
    let high = bins
        .iter()
        .rev()
        .scan(0.0, past)
        .find(|(sum, _)| *sum > tail)
        .map_or(0.0, |(_, bin)| bin.high);
    (low, high)
}

/// 1, 2 or 5 times a power of ten, and at least `size`.
fn round_up(size: f64) -> f64 {
    let power = 10_f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0].map(|it| it * power).into_iter().find(|it| *it >= size).unwrap_or(10.0 * power)
}

/// The count in each of `bars` bars from `start` on. Within a bin the values count as evenly spread.
fn heights<'a>(
    bins: impl Iterator<Item = &'a Bin>,
    (start, width, bars): (f64, f64, usize),
) -> Vec<f64> {
    let mut counts = vec![0.0; bars];
    for bin in bins {
        // A value on an edge belongs to the bar that starts there, however the division rounds.
        let [low, high] = [bin.low, bin.high].map(|it| (it - start) / width + 1e-9);
        for (bar, count) in counts.iter_mut().enumerate().map(|(bar, count)| (bar as f64, count)) {
            *count += bin.count
                * match high > low {
                    true => (high.min(bar + 1.0) - low.max(bar)).max(0.0) / (high - low),
                    false => u8::from(low.floor() == bar).into(),
                };
        }
    }
    counts
}

/// `all` has the name and the values of each scenario.
fn chart(title: &str, all: &[(String, Vec<Bin>)]) -> Option<(Chart, String)> {
    let every = || all.iter().flat_map(|(_, bins)| bins);
    let (low, high) = bulk(&all.iter().map(|(_, bins)| &bins[..]).collect::<Vec<_>>());
    let is_whole = every().all(|bin| bin.low.fract() == 0.0 && bin.high.fract() == 0.0);
    // Of a constant or a share, the metric itself says all.
    if !(high - low > 1e-9 * high.abs() && high - low < 1e100)
        || (is_whole && (low, high) == (0.0, 1.0))
    {
        return None;
    }
    let width = round_up((high - low) / BARS).max(if is_whole { 1.0 } else { 0.0 });
    let start = (low / width).floor() * width - if is_whole && width == 1.0 { 0.5 } else { 0.0 };
    let bars = ((high - start) / width + 1e-9) as usize + 1;
    // Such as those who need not wait. Their bar would flatten all the others.
    let is_zero = |bin: &&Bin| bin.low == 0.0 && bin.high == 0.0;
    let zeros =
        |bins: &[Bin]| bins.iter().filter(is_zero).map(|bin| bin.count).sum::<f64>() / total(bins);
    let hides_zeros = (!is_whole || width > 1.0) && all.iter().any(|(_, bins)| zeros(bins) > 0.15);
    let curve = |(name, bins): &(String, Vec<Bin>)| {
        let counts =
            heights(bins.iter().filter(|bin| !(hides_zeros && is_zero(bin))), (start, width, bars));
        let mut curve = Curve { name: name.clone(), line: vec![(start, 0.0)], ..Curve::default() };
        let scale = 100.0 / total(bins);
        for (bar, count) in counts.into_iter().enumerate() {
            for x in [bar, bar + 1].map(|edge| start + width * edge as f64) {
                curve.line.push((x, count * scale));
                curve.band.push([x, 0.0, count * scale]);
            }
        }
        curve.line.push((start + width * bars as f64, 0.0));
        curve
    };
    let series: Vec<_> = all.iter().map(curve).collect();
    let end = start + width * bars as f64;
    let x = Axis::over(title, [start, end].into_iter(), 0.01);
    let tops = series.iter().flat_map(|curve| &curve.line).map(|point| point.1);
    let y = Axis::of_means("share of the values (%)", tops, 0.0);
    let mut remarks = String::new();
    if hides_zeros {
        let share = |(name, bins): &(String, Vec<Bin>)| {
            format!(
                "{:.0}%{}{name}",
                100.0 * zeros(bins),
                if all.len() > 1 { " with " } else { "" }
            )
        };
        remarks += &format!(
            " Exact zeros are not drawn: {}.",
            all.iter().map(share).collect::<Vec<_>>().join("; ")
        );
    }
    let outside: f64 =
        every().filter(|bin| bin.low >= end || bin.high < start).map(|bin| bin.count).sum();
    if outside > 0.0 {
        let share = percent(outside / every().map(|bin| bin.count).sum::<f64>()).max(0.01);
        let greatest = rounded(every().map(|bin| bin.high).fold(f64::MIN, f64::max));
        remarks +=
            &format!(" {share}% of the values lie beyond the axis; the greatest is {greatest}.");
    }
    Some((Chart { size: (510, 320), x, y, series, guides: Vec::new() }, remarks))
}

/// Whether a metric has the unit of the values behind it, as `mean(wait) / 60` and `count(wait > 9)` do not.
fn keeps_unit(formula: &str) -> bool {
    use Operator::{Add, Divide, Multiply, Subtract};
    let Ok((Expression::Call(call), _)) = parse_grouped(formula) else { return false };
    matches!(
        call.argument,
        Expression::Word(_) | Expression::Binary(Add | Subtract | Multiply | Divide, _)
    ) || matches!(&call.argument, Expression::WordOr(word, _) if !word.contains(['<', '>']))
}

/// Each as a chart with its caption.
pub(super) fn charts(
    experiment: &Experiment<'_>,
    scenarios: &[Scenario],
    tally: &Tally,
) -> Vec<(Chart, String)> {
    let (names, factors) = (&experiment.names, varying(scenarios));
    let profiled: Vec<_> = scenarios
        .iter()
        .filter_map(|it| Some((it, tally.profiles.scenarios.get(&it.index)?)))
        .collect();
    let profiled = drawn(experiment, &profiled, MOST_OVERLAID, |(scenario, _)| scenario);
    let runs = counted(profiled.iter().map(|(_, it)| it.runs.len() as u64).sum(), "run");
    let formulas = experiment.formulas();
    let histogram = |(nth, (field, metrics)): (usize, (String, Vec<usize>))| {
        let all = profiled.iter().map(|(scenario, profile)| {
            (
                name(scenario, &factors),
                profile.runs.values().flat_map(|run| run.histograms[nth].clone()).collect(),
            )
        });
        let all: Vec<(_, Vec<_>)> =
            all.filter(|(_, bins): &(_, Vec<_>)| !bins.is_empty()).collect();
        let unit = metrics
            .iter()
            .filter(|&&it| keeps_unit(&formulas[it].1))
            .map(|&it| &names.styles[it].unit)
            .find(|unit| !matches!(unit.as_str(), "" | "%"));
        let field = if field.is_empty() { "value".into() } else { field };
        let (chart, remarks) =
            chart(&unit.map_or(field.clone(), |unit| format!("{field} ({unit})")), &all)?;
        let labels: Vec<_> = metrics.iter().map(|&metric| names.label(metric)).collect();
        Some((chart, format!("The values behind {}, in {runs}.{remarks}", labels.join(", "))))
    };
    experiment.histograms().into_iter().enumerate().filter_map(histogram).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_keep_every_value_once() {
        let bin = |low, high, count| Bin { low, high, count };
        let bins = [bin(0.0, 0.0, 5.0), bin(0.3, 0.3, 2.0), bin(0.05, 0.25, 8.0)];
        let counts = heights(bins.iter(), (0.0, 0.1, 4));
        assert_eq!(
            counts.iter().map(|count| count.round()).collect::<Vec<_>>(),
            [7.0, 4.0, 2.0, 2.0]
        );
    }
}
