//! The graph as a Mermaid flowchart.

use std::fmt::Write;

use super::graph::{Arrow, Drawing, Item};
use super::{Kind, ModelTree};

pub(crate) fn mermaid(top: &ModelTree) -> String {
    let graph = Drawing::of(top);
    let mut chart = String::from("flowchart LR\n");
    let mut depth = 1;
    for item in &graph.items {
        depth -= usize::from(matches!(item, Item::Close));
        chart += &"  ".repeat(depth);
        let _ = match item {
            Item::Open { id, title, .. } => {
                depth += 1;
                writeln!(chart, "subgraph {id} [{}]", quote(title))
            }
            Item::Close => writeln!(chart, "end"),
            Item::Port { id, name } => writeln!(chart, "{id}([{}])", quote(name)),
            Item::Model { id, title, is_stack: true } => {
                writeln!(chart, "{id}@{{ shape: procs, label: {} }}", quote(title))
            }
            Item::Model { id, title, .. } => writeln!(chart, "{id}[{}]", quote(title)),
        };
    }
    for (index, Arrow { from, to, kind, label }) in graph.edges.iter().enumerate() {
        let arrow = match kind {
            Kind::Ic => "-->",
            Kind::Eic => "-.->",
            Kind::Eoc => "==>",
            Kind::Question | Kind::Forward => "--o",
        };
        let label = if label.is_empty() { String::new() } else { format!("|{}|", quote(label)) };
        let _ = writeln!(chart, "  {from} {arrow}{label} {to}");
        let _ = writeln!(chart, "  linkStyle {index} stroke:{}", kind.colour());
    }
    chart
}

/// Mermaid reads a label as HTML and as Markdown, so any sign that either knows becomes a code.
fn quote(text: &str) -> String {
    let letter = |letter: char| match letter {
        ' ' | ':' | '_' => letter.to_string(),
        _ if letter.is_ascii_punctuation() || letter.is_control() => format!("#{};", letter as u32),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(letter).collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_holds_no_markup() {
        assert_eq!(super::quote("<b>\"`\n#"), "\"#60;b#62;#34;#96;#10;#35;\"");
    }
}
