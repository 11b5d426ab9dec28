//! The graph in Graphviz's language.

use std::fmt::Write;

use super::graph::{Arrow, Drawing, Item};
use super::{Kind, ModelTree};

pub(crate) fn graphviz(top: &ModelTree) -> String {
    let graph = Drawing::of(top);
    let mut dot = String::from(
        "digraph {\n  rankdir=LR; fontname=Helvetica;\n  \
         node [fontname=Helvetica, shape=box]; edge [fontname=Helvetica, fontsize=10];\n",
    );
    let mut depth = 1;
    for item in &graph.items {
        depth -= usize::from(matches!(item, Item::Close));
        dot += &"  ".repeat(depth);
        let _ = match item {
            Item::Open { id, title, is_stack } => {
                depth += 1;
                let style = if *is_stack { "penwidth=3" } else { "penwidth=1" };
                writeln!(dot, "subgraph cluster_{id} {{ label={}; {style};", quote(title))
            }
            Item::Close => writeln!(dot, "}}"),
            Item::Port { id, name } => writeln!(dot, "{id} [label={}, shape=cds];", quote(name)),
            Item::Model { id, title, is_stack } => {
                let shape = if *is_stack { ", shape=box3d" } else { "" };
                writeln!(dot, "{id} [label={}{shape}];", quote(title))
            }
        };
    }
    for Arrow { from, to, kind, label } in &graph.edges {
        let style = match kind {
            Kind::Ic => "solid",
            Kind::Eic => "dashed",
            Kind::Eoc => "bold",
            Kind::Question | Kind::Forward => "dotted",
        };
        let (label, colour) = (quote(label), kind.colour());
        let look = format!("style={style}, color=\"{colour}\", fontcolor=\"{colour}\"");
        let _ = writeln!(dot, "  {from} -> {to} [label={label}, {look}];");
    }
    dot + "}\n"
}

fn quote(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace(char::is_control, " "))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_cannot_end_its_quotes() {
        assert_eq!(super::quote("a\"]; b\\\n&lt;"), r#""a\"]; b\\ &amp;lt;""#);
    }
}
