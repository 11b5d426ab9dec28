//! The results as a dot plot on a logarithmic axis.

use crate::harness::{BY_HAND, Measured, OURS};

const LEFT: f64 = 210.0;
const DECADE: f64 = 110.0;
const ROW: f64 = 22.0;
const TOP: f64 = 56.0;

fn x(nanos: f64) -> f64 {
    LEFT + DECADE * (nanos.log10() + 1.0).clamp(0.0, 5.0)
}

fn mark(kind: usize, x: f64, y: f64) -> String {
    match kind {
        0 => format!(r##"<circle cx="{x:.1}" cy="{y}" r="5" fill="#0072b2"/>"##),
        1 => format!(
            r##"<circle cx="{x:.1}" cy="{y}" r="5" fill="none" stroke="#222" stroke-width="1.5"/>"##
        ),
        _ => format!(r##"<path d="M{x:.1} {}l5 10h-10z" fill="#d55e00"/>"##, y - 5.0),
    }
}

pub fn svg(workloads: &[(String, Vec<Measured>)]) -> String {
    let (bottom, right) = (TOP + ROW * workloads.len() as f64, LEFT + 5.0 * DECADE);
    let mut parts = vec![format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="white"/>"#,
        right + 30.0,
        bottom + 40.0
    )];
    for (kind, name) in [OURS, BY_HAND, "fastest peer"].into_iter().enumerate() {
        let x = LEFT + 140.0 * kind as f64;
        parts.push(format!(
            r#"{}<text x="{}" y="24">{name}</text>"#,
            mark(kind, x, 20.0),
            x + 10.0
        ));
    }
    for nanos in [0.1, 1.0, 10.0, 100.0, 1000.0, 10_000.0] {
        let x = x(nanos);
        parts.push(format!(r##"<path d="M{x} 42V{}" stroke="#ccc"/><text x="{x}" y="{}" text-anchor="middle">{nanos}</text>"##, bottom - 8.0, bottom + 8.0));
    }
    for (row, (name, results)) in workloads.iter().enumerate() {
        let y = TOP + ROW * row as f64;
        parts.push(format!(r##"<text x="{}" y="{}" text-anchor="end">{name}</text><path d="M{LEFT} {y}H{right}" stroke="#eee"/>"##, LEFT - 12.0, y + 4.0));
        let kind = |result: &Measured| {
            let own = [OURS, BY_HAND].iter().position(|name| *name == result.name);
            own.or(result.is_peer.then_some(2))
        };
        for wanted in 0..3 {
            let fastest = results
                .iter()
                .filter(|result| kind(result) == Some(wanted))
                .map(Measured::nanos)
                .reduce(f64::min);
            parts.extend(fastest.map(|nanos| mark(wanted, x(nanos), y)));
        }
    }
    parts.push(format!(
        r#"<text x="{}" y="{}" text-anchor="middle">nanoseconds for a transition</text></svg>"#,
        (LEFT + right) / 2.0,
        bottom + 30.0
    ));
    parts.join("\n") + "\n"
}
