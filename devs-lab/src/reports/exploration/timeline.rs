//! The inputs, the outputs and the bands as lanes of one SVG picture.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use devs_explore::Band;
use devs_runtime::Time;

use super::prose::values_text;
use crate::reports::{escape, shorten};
use crate::studies::exploration::findings::Findings;

const WIDTH: f64 = 1000.0;
const LEFT: f64 = 170.0;
const RIGHT: f64 = 970.0;
const TOP: f64 = 40.0;
const LANE: f64 = 34.0;
const BAR: f64 = 24.0;
/// Anything uncertain is drawn at least this wide, so that it is never lost.
const THINNEST: f64 = 2.0;
const LETTER: f64 = 7.0;
const MOST_VIEWS: usize = 40;
const FILLS: [&str; 6] = ["#cfe0f1", "#e6e8eb", "#cfe8d5", "#e0d8ef", "#c9e8ea", "#e9e4cf"];
const UNCERTAIN: &str = r##"fill="url(#uncertain)" stroke="#b85400" class="uncertain""##;
const MARK: &str = r##"fill="#33475b""##;

struct Picture {
    svg: String,
    /// The date at the right edge, in seconds.
    end: f64,
    /// The top of the next lane.
    y: f64,
}

pub(crate) fn timeline(findings: &Findings<'_>) -> String {
    let exploration = findings.exploration;
    let mut ports: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for input in exploration.measurements() {
        ports.entry(("input", input.port)).or_default().push((input.earliest, input.latest));
    }
    for (dates, output) in exploration.outputs() {
        ports.entry(("output", output.port)).or_default().push(dates.into_inner());
    }
    let end = if exploration.until() >= Time::MAX {
        let bands = findings.bands.iter().filter_map(|(_, bands)| Some(bands.last()?.first));
        let last = ports.values().flatten().map(|dates| dates.1).chain(bands).max();
        last.unwrap_or_default().as_secs_f64() * 1.05
    } else {
        exploration.until().as_secs_f64()
    };
    let mut picture =
        Picture { svg: String::new(), end: if end > 0.0 { end } else { 1.0 }, y: TOP };
    for ((side, port), dates) in ports {
        picture.marks(&format!("{side} {port}"), dates);
    }
    for (view, bands) in findings.bands.iter().take(MOST_VIEWS) {
        picture.bands(view, bands);
    }
    let mut title = format!("{}: every history", findings.model);
    if !exploration.is_exhaustive() {
        title = format!("{}: {} sampled runs, not exhaustive", findings.model, exploration.count());
    } else if findings.stop.is_some() {
        title += ", up to where the exploration stopped";
    }
    if findings.bands.len() > MOST_VIEWS {
        title += &format!(" (the first {MOST_VIEWS} of {} views)", findings.bands.len());
    }
    picture.finish(&title)
}

impl Picture {
    fn x(&self, date: Time) -> f64 {
        LEFT + (RIGHT - LEFT) * (date.as_secs_f64() / self.end).min(1.0)
    }

    fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        let text = escape(text);
        let _ = writeln!(
            self.svg,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#
        );
    }

    fn bar(&mut self, (left, right): (f64, f64), style: &str, tip: &str) {
        let (y, width, tip) = (self.y, right - left, escape(tip));
        let _ = writeln!(
            self.svg,
            r#"<rect x="{left:.1}" y="{y}" width="{width:.1}" height="{BAR}" {style}><title>{tip}</title></rect>"#
        );
    }

    fn end_lane(&mut self, name: &str) {
        self.text((LEFT - 10.0, self.y + 16.0), "end", &shorten(name, 24));
        self.y += LANE;
    }

    /// Intervals that touch in the picture become one mark.
    fn marks(&mut self, name: &str, mut dates: Vec<(Time, Time)>) {
        dates.retain(|dates| dates.0.as_secs_f64() <= self.end);
        dates.sort_unstable();
        dates.dedup_by(|next, kept| {
            let touches = self.x(next.0) <= self.x(kept.1) + THINNEST;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        for (first, last) in dates {
            let (left, right) = (self.x(first), self.x(last));
            self.bar(
                (left, right.max(left + THINNEST)),
                MARK,
                &format!("{name}: {first} to {last}"),
            );
        }
        self.end_lane(name);
    }

    fn bands(&mut self, view: &str, bands: &[Band<'_>]) {
        let mut fills = HashMap::new();
        // The uncertain bands go on top. A band that would be hidden by the last is left out.
        for certain in [true, false] {
            let mut drawn = 0.0;
            for band in bands.iter().filter(|band| band.is_certain() == certain) {
                let (left, right) = (self.x(band.first), self.x(band.last));
                if right < drawn + if certain { 0.5 } else { 0.0 } {
                    continue;
                }
                drawn = right.max(left + if certain { 0.5 } else { THINNEST });
                let (values, count) = (values_text(band), fills.len());
                let style = match (certain, band.absent) {
                    (false, _) => UNCERTAIN.to_owned(),
                    (true, true) => r#"fill="none""#.to_owned(),
                    (true, false) => {
                        let fill =
                            fills.entry(values.clone()).or_insert(FILLS[count % FILLS.len()]);
                        format!(r#"fill="{fill}""#)
                    }
                };
                self.bar((left, drawn), &style, &format!("{view} in {}: {values}", band.dates()));
                if right - left > LETTER * (values.chars().count() + 1) as f64 {
                    self.text((f64::midpoint(left, right), self.y + 16.0), "middle", &values);
                }
            }
        }
        self.end_lane(view);
    }

    /// Lines at round dates, to go behind the lanes.
    fn axis(&mut self) {
        let rough = self.end / 10.0;
        let unit = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|n| n * unit).into_iter().find(|&step| step >= rough);
        let step = Time::from_secs_f64(step.unwrap_or(10.0 * unit)).max(Time::TICK);
        let (end, bottom) = (self.end, self.y);
        let dates = (0..=10).map_while(|count| step.checked_mul(count).ok());
        for date in dates.filter(|date| date.as_secs_f64() <= end) {
            let x = self.x(date);
            let _ = writeln!(
                self.svg,
                r##"<path d="M{x:.1} {}V{bottom}" stroke="#d5d9de"/>"##,
                TOP - 6.0
            );
            self.text((x, bottom + 14.0), "middle", &date.to_string());
        }
        self.text((LEFT - 20.0, bottom + 14.0), "end", "date");
    }

    fn finish(mut self, title: &str) -> String {
        let lanes = std::mem::take(&mut self.svg);
        self.axis();
        self.svg += &lanes;
        self.text((LEFT, 20.0), "start", title);
        let (height, key, title) = (self.y + 28.0, RIGHT - 140.0, escape(title));
        self.text((key + 30.0, 20.0), "start", "value uncertain");
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2429">
<title>{title}</title>
<defs><pattern id="uncertain" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="#ffe9cf"/><rect width="2" height="6" fill="#f2a65a"/></pattern></defs>
<rect width="100%" height="100%" fill="#fff"/>
<rect x="{key}" y="9" width="24" height="14" fill="url(#uncertain)" stroke="#b85400"/>
{}</svg>
"##,
            self.svg
        )
    }
}
