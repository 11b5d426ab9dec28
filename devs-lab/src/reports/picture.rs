//! A cell space as a picture over time.

use std::collections::BTreeMap;
use std::fmt::Write;

use devs_runtime::Value;

use super::film::{Film, Films};
use super::page::{Page, escape, shorten};
use crate::formats::output::text::rounded;

const WIDTH: f64 = 1000.0;
/// The longer side of a frame.
const SIDE: f64 = 236.0;
const GAP: f64 = 18.0;
/// For states with names: a pale ground, and then Okabe and Ito's colours.
const NAMED: [&str; 8] =
    ["#ece9e2", "#009e73", "#d55e00", "#3c3c3c", "#0072b2", "#e69f00", "#cc79a7", "#56b4e9"];
const OTHER: &str = "#969696";
/// For numbers: from pale to dark, so that it reads in grey too.
const RAMP: [[f64; 3]; 4] =
    [[252.0, 246.0, 214.0], [240.0, 160.0, 60.0], [185.0, 50.0, 75.0], [45.0, 15.0, 80.0]];
const SHADES: usize = 24;

/// How states become colours. One scale serves all the frames of a film.
enum Scale<'a> {
    /// In the order of their first appearance.
    Named(Vec<&'a Value>),
    Numbers {
        low: f64,
        high: f64,
    },
}

impl<'a> Scale<'a> {
    fn of(film: &'a Film) -> Self {
        let states = || film.frames.iter().flat_map(|(_, frame)| frame);
        let mut distinct = Vec::new();
        for state in states() {
            if distinct.len() <= NAMED.len() && !distinct.contains(&state) {
                distinct.push(state);
            }
        }
        let numbers = states().filter_map(Value::as_f64).filter(|number| number.is_finite());
        let (low, high) = numbers
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        let is_float = distinct.iter().any(|state| matches!(state, Value::Float(_)));
        if low < high && (is_float || distinct.len() > NAMED.len()) {
            return Self::Numbers { low, high };
        }
        distinct.sort_by(|a, b| a.as_f64().unwrap_or(0.0).total_cmp(&b.as_f64().unwrap_or(0.0)));
        Self::Named(distinct)
    }

    /// The number of a state's colour. A state off the scale has none.
    fn shade(&self, state: &Value) -> Option<usize> {
        match self {
            Self::Named(known) => known.iter().take(NAMED.len()).position(|&each| each == state),
            Self::Numbers { low, high } => {
                let share =
                    (state.as_f64().filter(|number| number.is_finite())? - low) / (high - low);
                Some(((share * SHADES as f64) as usize).min(SHADES - 1))
            }
        }
    }

    fn colour(&self, shade: Option<usize>) -> String {
        match (self, shade) {
            (_, None) => OTHER.into(),
            (Self::Named(_), Some(shade)) => NAMED[shade].into(),
            (Self::Numbers { .. }, Some(shade)) => {
                let along = (shade as f64 + 0.5) / SHADES as f64 * (RAMP.len() - 1) as f64;
                let (from, to) = (RAMP[along as usize], RAMP[along as usize + 1]);
                let [r, g, b] =
                    [0, 1, 2].map(|i| (from[i] + (to[i] - from[i]) * along.fract()) as u8);
                format!("#{r:02x}{g:02x}{b:02x}")
            }
        }
    }

    fn legend(&self, svg: &mut String, y: f64) {
        let mut x = 0.0;
        let mut entry = |shade: Option<Option<usize>>, text: &str| {
            if let Some(shade) = shade {
                let fill = self.colour(shade);
                let _ = write!(
                    svg,
                    r#"<rect x="{x}" y="{y}" width="12.5" height="12" fill="{fill}"/>"#
                );
                x += 12.0;
            }
            if !text.is_empty() {
                let text = shorten(text, 12);
                label(svg, (x + 5.0, y + 11.0), &text);
                x += 14.0 + 7.0 * text.chars().count() as f64;
            }
        };
        match self {
            Self::Named(known) => known.iter().for_each(|state| match self.shade(state) {
                None => entry(Some(None), "other"),
                shade => entry(Some(shade), &format!("{state} ")),
            }),
            Self::Numbers { low, high } => {
                entry(None, &rounded(*low));
                (0..SHADES).for_each(|shade| entry(Some(Some(shade)), ""));
                entry(None, &rounded(*high));
            }
        }
    }

    /// Draws `states`, `across` in a row, into a box. A run of one colour is one stroke.
    fn raster<'s>(
        &self,
        svg: &mut String,
        states: impl Iterator<Item = &'s Value>,
        across: usize,
        [x, y, width, height]: [f64; 4],
    ) {
        let shades: Vec<_> = states.map(|state| self.shade(state)).collect();
        let mut strokes = BTreeMap::<_, String>::new();
        for (row, shades) in shades.chunks(across).enumerate() {
            let mut column = 0;
            for run in shades.chunk_by(PartialEq::eq) {
                let _ = write!(strokes.entry(run[0]).or_default(), "M{column} {row}h{}", run.len());
                column += run.len();
            }
        }
        let down = shades.len() / across;
        let _ = write!(
            svg,
            r#"<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="0 -0.5 {across} {down}" preserveAspectRatio="none" shape-rendering="crispEdges">"#
        );
        for (shade, path) in strokes {
            let _ = write!(svg, r#"<path stroke="{}" d="{path}"/>"#, self.colour(shade));
        }
        svg.push_str("</svg>\n");
    }
}

fn label(svg: &mut String, (x, y): (f64, f64), text: &str) {
    let _ = write!(
        svg,
        r##"<text x="{x}" y="{y}" font-size="13" fill="#1f2429">{}</text>"##,
        escape(text)
    );
}

pub(super) fn draw(Films { films }: &Films, page: &mut Page) {
    if !films.is_empty() {
        page.heading("Cell spaces");
    }
    for film in films {
        let (scale, mut body) = (Scale::of(film), String::new());
        let bottom = if film.is_line() {
            history(film, &scale, &mut body)
        } else {
            frames(film, &scale, &mut body)
        };
        scale.legend(&mut body, bottom);
        let ([columns, rows], height) = (film.size, bottom + 18.0);
        let dot = if film.path.segments().is_empty() { "" } else { "." };
        let mut caption = format!("{}{dot}cells[*].state, {columns} by {rows}", film.path);
        caption += if film.is_line() {
            ", with time running down."
        } else {
            ", with cell 0 at the top left."
        };
        if film.stride > 1 {
            let _ = write!(caption, " One cell in {} is drawn each way.", film.stride);
        }
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\">\n{body}</svg>\n"
        );
        page.figure(&svg, &caption);
    }
}

/// Draws the frames side by side, and gives the height that they take.
fn frames(film: &Film, scale: &Scale<'_>, svg: &mut String) -> f64 {
    let drawn = film.size.map(|side| side.div_ceil(film.stride));
    let [width, height] =
        drawn.map(|side| (SIDE * side as f64 / drawn[0].max(drawn[1]) as f64).ceil());
    let (pitch, line) = (width.max(90.0) + GAP, height + GAP + 14.0);
    let in_a_row = ((WIDTH + GAP) / pitch) as usize;
    for (nth, (date, frame)) in film.frames.iter().enumerate() {
        let (x, y) = ((nth % in_a_row) as f64 * pitch, (nth / in_a_row) as f64 * line);
        label(svg, (x, y + 13.0), &format!("t = {}", rounded(date.as_secs_f64())));
        scale.raster(svg, frame.iter(), drawn[0], [x, y + 18.0, width, height]);
    }
    film.frames.len().div_ceil(in_a_row) as f64 * line
}

/// Draws the frames of one row under one another, and gives the height that they take.
fn history(film: &Film, scale: &Scale<'_>, svg: &mut String) -> f64 {
    let (states, height) = (film.frames.iter().flat_map(|(_, frame)| frame), 390.0);
    scale.raster(svg, states, film.size[0].div_ceil(film.stride), [0.0, 0.0, 600.0, height]);
    for ((date, _), y) in [(film.frames.first(), 12.0), (film.frames.last(), height)]
        .iter()
        .filter_map(|(frame, y)| Some(((*frame)?, *y)))
    {
        label(svg, (608.0, y), &format!("t = {}", rounded(date.as_secs_f64())));
    }
    height + GAP
}
