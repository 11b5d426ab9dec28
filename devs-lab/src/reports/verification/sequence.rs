//! A trace as a sequence diagram: a line down the page for each atomic, and an arrow for each message.

use std::fmt::Write;

use devs_explore::verify::{TraceLine, TraceLineKind};
use devs_runtime::inspect::TransitionKind;

use crate::reports::page::{escape, shorten};

const DATES: f64 = 130.0;
const ROW: f64 = 24.0;
/// About the width of a letter.
const LETTER: f64 = 6.2;
const INK: &str = "#1f2429";
const PALE: &str = "#6a737d";

pub(super) fn diagram(lines: &[TraceLine]) -> String {
    let mut paths: Vec<_> = lines.iter().map(|line| &*line.path).collect();
    paths.sort_by_key(|path| (path.split('[').next(), path.len(), *path));
    paths.dedup();
    let gap = (560.0 / paths.len() as f64).clamp(110.0, 220.0);
    let x = |line: &TraceLine| {
        DATES + gap * paths.iter().position(|path| *path == line.path).unwrap_or(0) as f64
    };
    let width = DATES + gap * (paths.len() - 1) as f64 + 380.0;

    let (mut body, mut y, mut date) = (String::new(), 26.0, None);
    for step in lines.chunk_by(|one, next| one.step == next.step) {
        let top = y;
        for line in step {
            let message = |port| {
                if line.value == "()" {
                    String::from(port)
                } else {
                    format!("{port} {}", line.value)
                }
            };
            match line.kind {
                TraceLineKind::Input(port) => {
                    y += ROW;
                    let from = sender(step, line).map(x).filter(|from| *from != x(line));
                    arrow(&mut body, from.unwrap_or(x(line) + 50.0), x(line), y);
                    let left = from.map_or(x(line), |from| from.min(x(line)));
                    label(&mut body, (left + 10.0, y - 5.0), width, INK, &message(port));
                }
                // One that no atomic takes leaves the model, or goes nowhere.
                TraceLineKind::Output(port)
                    if !step
                        .iter()
                        .any(|it| sender(step, it).is_some_and(|it| std::ptr::eq(it, line))) =>
                {
                    y += ROW;
                    arrow(&mut body, x(line), x(line) + 50.0, y);
                    label(&mut body, (x(line) + 56.0, y + 4.0), width, INK, &message(port));
                }
                TraceLineKind::Transition(kind) if kind != TransitionKind::External => {
                    y += ROW;
                    let _ = writeln!(
                        body,
                        r#"<circle cx="{}" cy="{}" r="3.5" fill="{INK}"/>"#,
                        x(line),
                        y - 4.0
                    );
                    let fields =
                        line.value.split_once(" { ").and_then(|(_, rest)| rest.strip_suffix(" }"));
                    label(
                        &mut body,
                        (x(line) + 10.0, y),
                        width,
                        PALE,
                        fields.unwrap_or(&line.value),
                    );
                }
                _ => {}
            }
        }
        if y > top && date.replace(step[0].date) != Some(step[0].date) {
            let _ = writeln!(body, r##"<path d="M0 {0}H{width}" stroke="#e4e7ea"/>"##, top + 6.0);
            label(&mut body, (0.0, top + ROW), DATES, INK, &step[0].date.to_string());
        }
    }

    let height = y + ROW / 2.0;
    let mut svg = format!(
        r#"<svg role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-size="12">"#
    );
    for (path, place) in paths.iter().zip(0..) {
        let (x, name) =
            (DATES + gap * f64::from(place), escape(&shorten(path, (gap / LETTER) as usize)));
        let _ = writeln!(
            svg,
            r##"<text x="{x}" y="14" text-anchor="middle" font-weight="600">{name}</text><path d="M{x} 22V{height}" stroke="#b8bec5"/>"##
        );
    }
    svg + r#"<text y="14" font-weight="600">date</text>"# + &body + "</svg>\n"
}

/// The output that became `input`, if only one can have. A trace does not say.
fn sender<'a>(step: &'a [TraceLine], input: &TraceLine) -> Option<&'a TraceLine> {
    matches!(input.kind, TraceLineKind::Input(_)).then_some(())?;
    let outputs = || step.iter().filter(|line| matches!(line.kind, TraceLineKind::Output(_)));
    let only = |mut lines: Box<dyn Iterator<Item = &'a TraceLine> + '_>| {
        let first = lines.next()?;
        lines.all(|line| line.path == first.path).then_some(first)
    };
    only(Box::new(outputs().filter(|line| line.value == input.value)))
        .or_else(|| only(Box::new(outputs())))
}

fn arrow(svg: &mut String, from: f64, to: f64, y: f64) {
    let back = if from < to { -7 } else { 7 };
    let _ = writeln!(
        svg,
        r#"<path d="M{from} {y}H{to}" stroke="{INK}"/><path d="M{to} {y}l{back} -3.5v7z" fill="{INK}"/>"#
    );
}

/// As much of `text` as fits before `right`, on a white ground so that no line crosses it.
fn label(svg: &mut String, (x, y): (f64, f64), right: f64, colour: &str, text: &str) {
    let (shown, whole) =
        (escape(&shorten(text, ((right - x) / LETTER) as usize)), escape(&shorten(text, 1000)));
    let _ = writeln!(
        svg,
        r#"<text x="{x}" y="{y}" fill="{colour}" stroke="white" stroke-width="3" paint-order="stroke"><title>{whole}</title>{shown}</text>"#
    );
}
