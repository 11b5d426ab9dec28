//! Views as step plots, in constant memory.

use std::collections::HashMap;

use devs_runtime::{Time, Value};

use super::axis::Axis;
use super::chart::{Chart, Curve, MOST_SERIES};
use super::page::Page;
use crate::formats::output::for_each_leaf;

pub(super) const MOST_PLOTS: usize = 24;
const MOST_CATEGORIES: usize = 12;
/// About one for each pixel across a plot.
const MOST_SLICES: usize = 1024;

/// One plot for each path, with the members of a collection together.
#[derive(Default)]
pub(crate) struct StepPlots {
    plots: Vec<Plot>,
    /// The plot and the curve of each path that is drawn.
    places: HashMap<String, (usize, usize)>,
    has_more_plots: bool,
}

#[derive(Default)]
struct Plot {
    pattern: String,
    curves: Vec<StepCurve>,
    has_more_curves: bool,
    /// The texts seen, if its values are not numbers.
    categories: Vec<String>,
}

impl StepPlots {
    pub(crate) fn add(&mut self, at: Time, path: &str, value: &Value) {
        let Ok(()) = for_each_leaf::<std::convert::Infallible>(path, value, |path, leaf| {
            if let Some((plot, curve)) = self.places.get(path).copied().or_else(|| self.place(path))
            {
                let height = self.plots[plot].height(leaf);
                self.plots[plot].curves[curve].add((at.ticks(), height));
            }
            Ok(())
        });
    }

    fn place(&mut self, path: &str) -> Option<(usize, usize)> {
        let pattern = pattern(path);
        let known = self.plots.iter().position(|plot| plot.pattern == pattern);
        if known.is_none() && self.plots.len() == MOST_PLOTS {
            self.has_more_plots = true;
            return None;
        }
        let index = known.unwrap_or(self.plots.len());
        self.plots.extend(known.is_none().then(|| Plot { pattern, ..Plot::default() }));
        let plot = &mut self.plots[index];
        if plot.curves.len() == MOST_SERIES {
            plot.has_more_curves = true;
            return None;
        }
        plot.curves.push(StepCurve { path: path.to_owned(), ..StepCurve::default() });
        self.places.insert(path.to_owned(), (index, plot.curves.len() - 1));
        self.places.get(path).copied()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.plots.is_empty()
    }

    /// Each value holds until the next, and the last until `end`.
    pub(crate) fn draw(&self, page: &mut Page, end: Time) {
        for plot in &self.plots {
            let series: Vec<_> = plot.curves.iter().map(|curve| curve.series(end)).collect();
            let name = if let [only] = &plot.curves[..] { &only.path } else { &plot.pattern };
            let title = name.rsplit_once("].").map_or(name.as_str(), |(_, last)| last);
            let points = || series.iter().flat_map(|series| &series.line);
            let y = match plot.categories[..] {
                [] => Axis::over(title, points().map(|point| point.1), 0.05),
                _ => Axis::of_categories(title, &plot.categories),
            };
            let x = Axis::over("time", points().map(|point| point.0), 0.0).continuous();
            let mut caption = format!("{name} over time.");
            if plot.has_more_curves {
                caption += &format!(" Only the first {MOST_SERIES} are drawn.");
            }
            if plot.curves.iter().any(|curve| curve.shift > 0) {
                caption += " Changes too close to tell apart are drawn by their extremes.";
            }
            page.figure(
                &Chart { size: (1040, 240), x, y, series, guides: Vec::new() }.svg(),
                &caption,
            );
        }
        if self.has_more_plots {
            page.paragraph(&format!("Only the first {MOST_PLOTS} are drawn; choose with --view."));
        }
    }
}

/// The path with `*` for each index.
fn pattern(path: &str) -> String {
    let parts = path.split('[').map(|part| part.split_once(']').map_or(part, |(_, after)| after));
    parts.collect::<Vec<_>>().join("[*]")
}

impl Plot {
    fn height(&mut self, leaf: &Value) -> f64 {
        if matches!(leaf, Value::Bool(_)) && self.categories.is_empty() {
            self.categories = vec!["false".into(), "true".into()];
        }
        let Value::Text(text) = leaf else { return leaf.as_f64().unwrap_or(f64::NAN) };
        let known = self.categories.iter().position(|category| category == text);
        let index = known.unwrap_or(self.categories.len().min(MOST_CATEGORIES - 1));
        if index == self.categories.len() {
            self.categories
                .push(if index == MOST_CATEGORIES - 1 { "(other)" } else { text }.into());
        }
        index as f64
    }
}

/// A date in ticks, and a height.
type StepPoint = (u64, f64);

/// The first, lowest, highest and last points of a slice of time: all that a pixel can show.
type Slice = [StepPoint; 4];

#[derive(Default)]
struct StepCurve {
    path: String,
    slices: Vec<Slice>,
    /// A slice is 2 to this power of ticks wide.
    shift: u32,
}

impl StepCurve {
    fn add(&mut self, point: StepPoint) {
        match self.slices.last_mut() {
            Some(last) if last[3].1 == point.1 => {}
            Some(last) if last[0].0 >> self.shift == point.0 >> self.shift => {
                merge(last, &[point; 4])
            }
            _ => self.slices.push([point; 4]),
        }
        while self.slices.len() > MOST_SLICES {
            self.shift += 1;
            self.slices.dedup_by(|later, earlier| {
                let is_one = later[0].0 >> self.shift == earlier[0].0 >> self.shift;
                if is_one {
                    merge(earlier, later);
                }
                is_one
            });
        }
    }

    fn series(&self, end: Time) -> Curve {
        let mut points: Vec<StepPoint> = self.slices.concat();
        points.sort_by_key(|point| point.0);
        points.dedup_by(|later, earlier| later.1 == earlier.1);
        let ends = points.iter().skip(1).map(|point| point.0).chain([end.ticks()]);
        let secs = |ticks| Time::from_ticks(ticks).as_secs_f64();
        let steps =
            points.iter().zip(ends).flat_map(|(&(at, y), to)| [(secs(at), y), (secs(to), y)]);
        Curve { name: self.path.clone(), line: steps.collect(), ..Curve::default() }
    }
}

fn merge(slice: &mut Slice, later: &Slice) {
    if later[1].1 < slice[1].1 || slice[1].1.is_nan() {
        slice[1] = later[1];
    }
    if later[2].1 > slice[2].1 || slice[2].1.is_nan() {
        slice[2] = later[2];
    }
    slice[3] = later[3];
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_spike() {
        let mut curve = StepCurve::default();
        for step in 0..100_000_u64 {
            curve.add((step * 1000, if step == 61_234 { 99.0 } else { (step % 3) as f64 }));
        }
        let line = curve.series(Time::secs(1)).line;
        assert!(line.len() <= 8 * MOST_SLICES);
        assert!(line.contains(&(0.061_234, 99.0)));
    }
}
