//! The diagram as SVG.

use std::fmt::Write;

use super::{Block, Diagram, HEAD, LANE, Route, width};
use crate::formats::structure::Kind;
use crate::reports::page::{escape, shorten};

impl Diagram<'_> {
    pub(super) fn svg(&self) -> String {
        let legend = self.bottom + LANE * self.lanes(false).len() as i32 + 24;
        let (width, height) = (self.width, legend + if self.wires.is_empty() { -16 } else { 10 });
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-size=\"12\" fill=\"#1f2429\">\n"
        );
        self.blocks.iter().for_each(|block| draw_block(&mut svg, block));
        for wire @ &Route { from, to, link } in &self.wires {
            let (source, target) = (&self.blocks[from.0], &self.blocks[to.0]);
            let (x1, y1) = (source.x + source.width, source.row(&source.right, from.1));
            let (x2, y2) = (target.x, target.row(&target.left, to.1));
            let course = match self.side(wire) {
                None => format!("M{x1} {y1}C{0} {y1} {0} {y2} {1} {y2}", (x1 + x2) / 2, x2 - 7),
                Some(above) => {
                    let lane =
                        1 + self.lanes(above).iter().take_while(|&&end| end != to).count() as i32;
                    let y = if above {
                        self.top - 8 - LANE * lane
                    } else {
                        self.bottom + 4 + LANE * lane
                    };
                    let aside = 11 + 5 * (lane % 4) + if above { 2 } else { 0 };
                    format!("M{x1} {y1}h{aside}V{y}H{}V{y2}H{}", x2 - aside, x2 - 7)
                }
            };
            draw_wire(&mut svg, link.kind, &course, (x2, y2), link.text);
        }
        let mut x = 4;
        for kind in [Kind::Eic, Kind::Ic, Kind::Eoc, Kind::Question, Kind::Forward] {
            if self.wires.iter().any(|wire| wire.link.kind == kind) {
                draw_wire(
                    &mut svg,
                    kind,
                    &format!("M{x} {legend}h22"),
                    (x + 29, legend),
                    kind.name(),
                );
                draw_text(&mut svg, (x + 34, legend + 4), "", kind.name());
                x += 52 + self::width(kind.name());
            }
        }
        svg + "</svg>\n"
    }
}

fn draw_block(svg: &mut String, block: &Block<'_>) {
    let &Block { x, y, width, .. } = block;
    if let Some(model) = block.model {
        let fill = if model.atomic { "#f4f6f8" } else { "#fff" };
        for back in if model.members.is_some() { &[8, 4, 0][..] } else { &[0] } {
            let (x, y, height) = (x + back, y - back, block.height());
            let _ = writeln!(
                svg,
                "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"4\" \
                 fill=\"{fill}\" stroke=\"#4b545e\"/>"
            );
        }
        let _ = writeln!(svg, "<path d=\"M{x} {}h{width}\" stroke=\"#c5cad0\"/>", y + HEAD - 1);
        let (middle, centred) = (x + width / 2, "text-anchor=\"middle\"");
        let (name, of) = match model.name {
            "" => (model.subtitle(), String::new()),
            name => (name.to_owned(), model.subtitle()),
        };
        draw_text(
            svg,
            (middle, y + 16),
            &format!("{centred} font-weight=\"bold\" font-size=\"13\""),
            &name,
        );
        draw_text(svg, (middle, y + 31), &format!("{centred} fill=\"#4b545e\""), &of);
    }
    for port in &block.left {
        draw_text(svg, (x + 6, block.row(&block.left, port) + 4), "", port);
    }
    for port in &block.right {
        draw_text(
            svg,
            (x + width - 6, block.row(&block.right, port) + 4),
            "text-anchor=\"end\"",
            port,
        );
    }
}

fn draw_text(svg: &mut String, (x, y): (i32, i32), attributes: &str, text: &str) {
    let _ = writeln!(
        svg,
        "<text x=\"{x}\" y=\"{y}\" {attributes}>{}</text>",
        escape(&shorten(text, 40))
    );
}

/// The kinds differ in their dashes as well as their colours, for a page printed in grey.
fn draw_wire(svg: &mut String, kind: Kind, course: &str, (x, y): (i32, i32), title: &str) {
    let dashes = match kind {
        Kind::Ic => "none",
        Kind::Eic => "6 3",
        Kind::Eoc => "10 3 2 3",
        Kind::Question | Kind::Forward => "2 3",
    };
    let (colour, title) = (kind.colour(), escape(title));
    let _ = writeln!(
        svg,
        "<g><title>{title}</title><path d=\"{course}\" fill=\"none\" stroke=\"{colour}\" \
         stroke-width=\"1.4\" stroke-linejoin=\"round\" stroke-dasharray=\"{dashes}\"/>\
         <path d=\"M{x} {y}l-8 -3.5v7z\" fill=\"{colour}\"/></g>"
    );
}
