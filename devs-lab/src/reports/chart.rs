//! Charts in one style, drawn by plotters.

use plotters::prelude::*;

use super::axis::{Axis, is_drawable};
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
/// How many histograms or jagged curves can still be told apart.
pub(crate) const MOST_OVERLAID: usize = 4;
const INK: RGBColor = RGBColor(31, 36, 41);
const GRID: RGBColor = RGBColor(230, 233, 236);
/// Plotters draws on whole pixels, so it is given this many for each one of the page.
const FINE: i32 = 4;

pub(super) struct Chart {
    pub(super) size: (i32, i32),
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Curve>,
    pub(super) guides: Vec<Guide>,
}

/// A dashed line across the plot, with a word beside it.
pub(super) enum Guide {
    Level(f64, &'static str),
    Date(f64, &'static str),
}

#[derive(Default)]
pub(super) struct Curve {
    pub(super) name: String,
    /// The line breaks at a point that is not finite.
    pub(super) line: Vec<(f64, f64)>,
    /// Each is `x`, then the low end, the middle and the high end of an interval.
    pub(super) marks: Vec<[f64; 4]>,
    /// Each is `x`, then the low and the high edge of a shaded band.
    pub(super) band: Vec<[f64; 3]>,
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
        let Self { x: Axis { range: xs, .. }, y: Axis { range: ys, .. }, .. } = self;
        for (series, colour) in self.series.iter().zip(COLOURS) {
            let outline = |piece: &[[f64; 3]]| {
                let edge = |side: usize| {
                    piece.iter().map(move |it| (it[0], it[side].clamp(ys.start, ys.end)))
                };
                Polygon::new(edge(1).chain(edge(2).rev()).collect::<Vec<_>>(), colour.mix(0.18))
            };
            let pieces = series.band.split(|edges| !edges.iter().all(|&it| is_drawable(it)));
            chart.draw_series(pieces.filter(|piece| piece.len() > 1).map(outline))?;
        }
        for guide in &self.guides {
            let (ends, word) = match *guide {
                Guide::Level(y, word) => ([(xs.start, y), (xs.end, y)], word),
                Guide::Date(x, word) => ([(x, ys.end), (x, ys.start)], word),
            };
            let dashes = |nth: i32| {
                let at = |share: f64| {
                    let ([(a, b), (c, d)], share) = (ends, (f64::from(nth) + share) / 40.0);
                    (a + (c - a) * share, b + (d - b) * share)
                };
                PathElement::new([at(0.0), at(0.6)], INK.mix(0.7).stroke_width(FINE as u32))
            };
            chart.draw_series((0..40).map(dashes))?;
            let offset =
                if let Guide::Level(..) = guide { (4 * FINE, -13 * FINE) } else { (4 * FINE, 0) };
            let label = EmptyElement::at(ends[0]) + Text::new(word, offset, font(11));
            chart.draw_series((!word.is_empty()).then_some(label))?;
        }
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
