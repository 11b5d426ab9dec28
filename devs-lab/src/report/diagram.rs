//! The model's diagram: one figure for each type of coupled model.
//!
//! Components stand in columns, in the order that messages flow. A coupling between neighbouring
//! columns is a curve. Any other takes a lane of its own: above if it goes on, below if back.

use std::collections::VecDeque;
use std::fmt::Write;

use super::page::{Page, escape, shorten};
use crate::structure::{End, Kind, Link, Outline};

const MOST_FIGURES: usize = 8;
/// Sizes in pixels.
const GUTTER: i32 = 70;
const LANE: i32 = 9;
const ROW: i32 = 17;
const HEAD: i32 = 38;
const GAP: i32 = 24;

impl Page {
    pub(crate) fn diagram(&mut self, top: &Outline) {
        let (mut waiting, mut drawn) = (VecDeque::from([top]), Vec::new());
        while let Some(model) = waiting.pop_front().filter(|_| drawn.len() < MOST_FIGURES) {
            if !drawn.contains(&model.model) {
                drawn.push(model.model);
                let sort = if model.atomic { "atomic" } else { "coupled" };
                let caption = format!("The {sort} model {}.", model.model.unwrap_or_default());
                self.figure(&Diagram::of(model).svg(), &caption);
            }
            waiting.extend(model.components.iter().filter(|part| !part.components.is_empty()));
        }
    }
}

/// A component; or the coupled model's own inputs or outputs, which have no `model`.
#[derive(Default)]
struct Block<'a> {
    model: Option<&'a Outline>,
    /// The ports at which couplings arrive, and those from which they leave.
    left: Vec<&'static str>,
    right: Vec<&'static str>,
    column: usize,
    x: i32,
    y: i32,
    width: i32,
}

impl Block<'_> {
    fn head(&self) -> i32 {
        if self.model.is_some() { HEAD } else { 0 }
    }

    fn height(&self) -> i32 {
        self.head() + ROW * self.left.len().max(self.right.len()) as i32 + 4
    }

    fn row(&self, ports: &[&str], port: &str) -> i32 {
        let row = ports.iter().position(|&name| name == port).unwrap_or(0) as i32;
        self.y + self.head() + ROW * row + ROW / 2 + 2
    }

    fn natural_width(&self) -> i32 {
        let widest = |names: &[&str]| names.iter().map(|name| width(name)).max().unwrap_or(0);
        let title =
            self.model.map_or(0, |model| (width(model.name) * 6 / 5).max(width(&model.subtitle())));
        title.max(widest(&self.left) + widest(&self.right) + self.head() / 3) + 16
    }
}

fn width(text: &str) -> i32 {
    text.chars().count().min(41) as i32 * 13 / 2
}

struct Diagram<'a> {
    /// The components, then the inputs, then the outputs.
    blocks: Vec<Block<'a>>,
    /// Each with the blocks that it leaves and enters.
    wires: Vec<(usize, usize, &'a Link)>,
    width: i32,
    /// Where the blocks begin and end.
    top: i32,
    bottom: i32,
}

impl<'a> Diagram<'a> {
    fn of(model: &'a Outline) -> Self {
        let names =
            |ports: &[crate::structure::Typed]| ports.iter().map(|port| port.name).collect();
        let block = |part: &'a Outline| {
            let (left, right) = (names(&part.inputs), names(&part.outputs));
            Block { model: Some(part), left, right, column: 1, ..Block::default() }
        };
        let mut blocks: Vec<_> = model.components.iter().map(block).collect();
        let mut wires = Vec::new();
        if model.atomic {
            blocks.push(block(model));
        } else {
            let count = blocks.len();
            blocks.push(Block { right: names(&model.inputs), ..Block::default() });
            blocks.push(Block { left: names(&model.outputs), ..Block::default() });
            let place =
                |end: End| model.components.iter().position(|p| Some(p.name) == end.component);
            for link in &model.couplings {
                let (from, to) =
                    (place(link.from).unwrap_or(count), place(link.to).unwrap_or(count + 1));
                add(&mut blocks[from].right, link.from.port);
                add(&mut blocks[to].left, link.to.port);
                wires.push((from, to, link));
            }
        }
        let mut diagram = Self { blocks, wires, width: 0, top: 0, bottom: 0 };
        if !model.atomic {
            diagram.rank();
        }
        diagram.place();
        diagram
    }

    /// Puts each component to the right of those that feed it, but for the couplings that close a
    /// loop.
    fn rank(&mut self) {
        let inputs = self.blocks.len() - 2;
        let (mut order, mut seen) = (Vec::new(), vec![false; self.blocks.len()]);
        for start in std::iter::once(inputs).chain(0..inputs) {
            self.finish_order(start, &mut seen, &mut order);
        }
        let mut placed = vec![false; self.blocks.len()];
        for &block in order.iter().rev() {
            placed[block] = true;
            for &(_, to, _) in self.wires.iter().filter(|wire| wire.0 == block && !placed[wire.1]) {
                self.blocks[to].column = self.blocks[to].column.max(self.blocks[block].column + 1);
            }
        }
        let last = self.blocks[..inputs].iter().map(|block| block.column).max().unwrap_or(0);
        self.blocks[inputs + 1].column = last + 1;
    }

    fn finish_order(&self, block: usize, seen: &mut [bool], order: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[block], true) {
            for wire in self.wires.iter().filter(|wire| wire.0 == block) {
                self.finish_order(wire.1, seen, order);
            }
            order.push(block);
        }
    }

    fn place(&mut self) {
        let columns = self.blocks.iter().map(|block| block.column + 1).max().unwrap_or(0);
        let mut heights = vec![-GAP; columns];
        self.blocks.iter().for_each(|block| heights[block.column] += block.height() + GAP);
        let tallest = heights.iter().copied().max().unwrap_or(0);
        self.top = 14 + LANE * self.lanes(true);
        self.bottom = self.top + tallest;
        let mut x = 4;
        for (column, height) in heights.into_iter().enumerate() {
            let members = self.blocks.iter_mut().filter(|block| block.column == column);
            let members: Vec<_> = members.filter(|block| block.height() > 4).collect();
            let width = members.iter().map(|block| block.natural_width()).max();
            let mut y = self.top + (tallest - height) / 2;
            for block in members {
                (block.x, block.y, block.width) = (x, y, width.unwrap_or(0));
                y += block.height() + GAP;
            }
            x += width.map_or(GUTTER / 2, |width| width + GUTTER);
        }
        self.width = (x - GUTTER / 2).max(330);
    }

    /// Whether a wire needs a lane, and if so whether above.
    fn lane(&self, from: usize, to: usize) -> Option<bool> {
        let (from, to) = (self.blocks[from].column, self.blocks[to].column);
        (to != from + 1).then_some(to > from)
    }

    fn lanes(&self, above: bool) -> i32 {
        self.wires.iter().filter(|wire| self.lane(wire.0, wire.1) == Some(above)).count() as i32
    }

    fn svg(&self) -> String {
        let legend = self.bottom + LANE * self.lanes(false) + 24;
        let (width, height) = (self.width, legend + if self.wires.is_empty() { -16 } else { 10 });
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-size=\"12\" fill=\"#1f2429\">\n"
        );
        self.blocks.iter().for_each(|block| draw_block(&mut svg, block));
        let mut used = [0, 0];
        for &(from, to, link) in &self.wires {
            let (source, target) = (&self.blocks[from], &self.blocks[to]);
            let (x1, y1) = (source.x + source.width, source.row(&source.right, link.from.port));
            let (x2, y2) = (target.x, target.row(&target.left, link.to.port));
            let course = match self.lane(from, to) {
                None => format!("M{x1} {y1}C{0} {y1} {0} {y2} {1} {y2}", (x1 + x2) / 2, x2 - 7),
                Some(above) => {
                    used[usize::from(above)] += 1;
                    let lane = used[usize::from(above)];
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
            if self.wires.iter().any(|wire| wire.2.kind == kind) {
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

fn add(ports: &mut Vec<&'static str>, port: &'static str) {
    if !ports.contains(&port) {
        ports.push(port);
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
