//! Charts in one style, drawn by plotters.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::page::shorten;

/// Okabe and Ito's colours, which stay apart for the colour-blind.
const COLOURS: [RGBColor; MOST_SERIES] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
    RGBColor(150, 150, 150),
];
pub(super) const MOST_SERIES: usize = 8;
const INK: RGBColor = RGBColor(31, 36, 41);
const GRID: RGBColor = RGBColor(230, 233, 236);
/// Plotters draws on whole pixels, so it is given this many for each one of the page.
const FINE: i32 = 4;

pub(super) struct Chart {
    pub(super) size: (i32, i32),
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Curve>,
}

#[derive(Default)]
pub(super) struct Curve {
    pub(super) name: String,
    /// The line breaks at a point that is not finite.
    pub(super) line: Vec<(f64, f64)>,
    /// Each is `x`, then the low end, the middle and the high end of an interval.
    pub(super) marks: Vec<[f64; 4]>,
}

#[derive(Clone)]
pub(super) struct Axis {
    title: String,
    range: Range<f64>,
    /// If there are any, they stand at 0, 1, 2 and so on.
    categories: Vec<String>,
    whole: bool,
}

impl Axis {
    /// Covers the finite `values`, with `margin` of their spread to spare at each end.
    pub(super) fn over(title: &str, values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let (mut low, mut high, mut whole) = (f64::INFINITY, f64::NEG_INFINITY, true);
        for value in values.filter(|&value| is_drawable(value)) {
            (low, high, whole) = (low.min(value), high.max(value), whole && value.fract() == 0.0);
        }
        if low > high {
            (low, high) = (0.0, 1.0);
        }
        // No ticks can be found on a range that is lost in the rounding of its ends.
        let is_flat = high - low <= (1e-9 * high.abs()).max(1e-100);
        let spare = if is_flat { (0.05 * high.abs()).max(1.0) } else { (high - low) * margin };
        Self {
            title: shorten(title, 48),
            range: low - spare..high + spare,
            categories: vec![],
            whole,
        }
    }

    /// Allows ticks between whole numbers, even if the values are all whole.
    pub(super) fn continuous(self) -> Self {
        Self { whole: false, ..self }
    }

    pub(super) fn of_categories(title: &str, categories: &[String]) -> Self {
        let range = -0.5..categories.len() as f64 - 0.5;
        let categories = categories.iter().map(|name| shorten(name, 16)).collect();
        Self { title: shorten(title, 48), range, categories, whole: true }
    }

    fn ticks(&self) -> Vec<f64> {
        let most = if self.categories.is_empty() { 8 } else { 12 };
        let mut ticks = RangedCoordf64::from(self.range.clone()).key_points(most);
        ticks.retain(|tick| !self.whole || (tick - tick.round()).abs() < 1e-9);
        ticks
    }

    fn label(&self, tick: f64) -> String {
        if let Some(category) = self.categories.get(tick.round() as usize) {
            return category.clone();
        }
        let ticks = self.ticks();
        let step = if let [a, b, ..] = ticks[..] { b - a } else { 1.0 };
        let size = self.range.start.abs().max(self.range.end.abs());
        let decimals = |step: f64| (-(step * 1.001).log10().floor()).max(0.0) as usize;
        match tick {
            _ if tick.abs() < step * 1e-6 => "0".into(),
            _ if (1e-4..1e8).contains(&size) => format!("{tick:.*}", decimals(step)),
            _ => format!("{tick:.*e}", decimals(step / 10_f64.powf(size.log10().floor()))),
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range.clone()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, tick: &f64) -> String {
        self.label(*tick)
    }
}

fn is_drawable(value: f64) -> bool {
    value.abs() < 1e100
}

fn font(size: i32) -> TextStyle<'static> {
    // Plotters' sizes are those of a line, which it takes to be 1.24 times the font's.
    ("sans-serif", 1.24 * f64::from(size * FINE)).into_font().color(&INK)
}

/// About how wide `text` is in the font of the labels.
fn width(text: &str) -> i32 {
    text.chars().count() as i32 * 13 / 2
}

impl Chart {
    pub(super) fn svg(&self) -> String {
        let (mut svg, (width, height)) = (String::new(), self.size);
        let fine = ((width * FINE) as u32, (height * FINE) as u32);
        // Only a backend's I/O can fail, and a string has none.
        let _ = self.draw(&SVGBackend::with_string(&mut svg, fine).into_drawing_area());
        let sized = |width, height| format!("<svg width=\"{width}\" height=\"{height}\"");
        svg.replacen(&sized(width * FINE, height * FINE), &sized(width, height), 1)
    }

    fn draw(&self, area: &Area<'_>) -> Drawn {
        let labels = self.y.ticks().into_iter().map(|tick| width(&self.y.label(tick)));
        let left = (labels.max().unwrap_or(0) + 34).max(56);
        let top = self.draw_legend(area, left + 6)?;
        let mut chart = ChartBuilder::on(area)
            .margin_top(top * FINE)
            .margin_left(6 * FINE)
            .margin_right(24 * FINE)
            .x_label_area_size(42 * FINE)
            .y_label_area_size(left * FINE)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .bold_line_style(GRID.stroke_width(FINE as u32))
            .axis_style(INK.stroke_width(FINE as u32))
            .set_all_tick_mark_size(4 * FINE)
            .label_style(font(12))
            .axis_desc_style(font(13))
            .x_desc(&self.x.title)
            .y_desc(shorten(&self.y.title, (self.size.1 - top - 42) as usize / 7))
            .draw()?;
        for (series, colour) in self.series.iter().zip(COLOURS) {
            let pen = colour.stroke_width(if series.line.len() > 1000 { 3 } else { 6 });
            let pieces = series.line.split(|&(x, y)| !is_drawable(x) || !is_drawable(y));
            chart.draw_series(pieces.map(|piece| PathElement::new(piece, pen)))?;
            let marks =
                series.marks.iter().filter(|mark| is_drawable(mark[0]) && is_drawable(mark[2]));
            let bars = marks.clone().filter(|mark| is_drawable(mark[1]) && is_drawable(mark[3]));
            let is_crowded = series.marks.len() > 60;
            let pen = colour.mix(if is_crowded { 0.4 } else { 1.0 }).stroke_width(5);
            let bar = |&[x, low, _, high]: &[f64; 4]| PathElement::new([(x, low), (x, high)], pen);
            chart.draw_series(bars.clone().map(bar))?;
            let ends = bars.filter(|_| !is_crowded).flat_map(|m| [(m[0], m[1]), (m[0], m[3])]);
            let cap = |end| EmptyElement::at(end) + PathElement::new([(-12, 0), (12, 0)], pen);
            chart.draw_series(ends.map(cap))?;
            let radius = if is_crowded { 7 } else { 11 };
            chart.draw_series(marks.map(|m| Circle::new((m[0], m[2]), radius, colour.filled())))?;
        }
        area.present()
    }

    /// Above the plot, where it hides nothing. Returns the height that it takes.
    fn draw_legend(&self, area: &Area<'_>, left: i32) -> Drawn<i32> {
        if self.series.len() < 2 {
            return Ok(10);
        }
        let (mut x, mut y) = (left, 10);
        for (series, colour) in self.series.iter().zip(COLOURS) {
            let name = shorten(&series.name, 48);
            if x > left && x + 20 + width(&name) > self.size.0 {
                (x, y) = (left, y + 16);
            }
            let at = |dx: i32, dy: i32| ((x + dx) * FINE, (y + dy) * FINE);
            area.draw(&PathElement::new([at(0, 0), at(15, 0)], colour.stroke_width(10)))?;
            area.draw_text(&name, &font(12), at(20, -5))?;
            x += 30 + width(&name);
        }
        Ok(y + 16)
    }
}

type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
