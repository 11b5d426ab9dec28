//! The model's diagram: one figure for each type of coupled model.
//!
//! Components stand in columns, in the order that messages flow. A coupling between neighbouring
//! columns is a curve. Any other takes a lane: above if it goes on, below if back.

mod draw;

use std::collections::VecDeque;

use devs_runtime::inspect::Part;

use super::page::Page;
use crate::formats::data::parameters::Parameters;
use crate::formats::structure::{ModelTree, Wire, WireEnd};

const MOST_FIGURES: usize = 8;
/// Sizes in pixels.
const GUTTER: i32 = 70;
const LANE: i32 = 9;
const ROW: i32 = 17;
const HEAD: i32 = 38;
const GAP: i32 = 24;

impl Page {
    /// The section with the model's diagram and its parameters.
    pub(crate) fn model(&mut self, top: Part<'_>, parameters: &Parameters) {
        self.heading("Model");
        self.diagram(&ModelTree::of(top));
        let listed =
            parameters.list().into_iter().map(|(name, value)| (name, Parameters::shown(value)));
        self.pairs(["parameter", "value"], listed);
    }

    pub(crate) fn diagram(&mut self, top: &ModelTree) {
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
    model: Option<&'a ModelTree>,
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

/// A coupling, or the way back of an answer.
struct Route<'a> {
    /// Each a block and its port.
    from: (usize, &'static str),
    to: (usize, &'static str),
    link: &'a Wire,
}

struct Diagram<'a> {
    /// The components, then the inputs, then the outputs.
    blocks: Vec<Block<'a>>,
    wires: Vec<Route<'a>>,
    width: i32,
    /// Where the blocks begin and end.
    top: i32,
    bottom: i32,
}

impl<'a> Diagram<'a> {
    fn of(model: &'a ModelTree) -> Self {
        let names = |ports: &[crate::formats::structure::TypedName]| {
            ports.iter().map(|port| port.name).collect()
        };
        let block = |part: &'a ModelTree| {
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
                |end: WireEnd| model.components.iter().position(|p| Some(p.name) == end.component);
            for link in &model.couplings {
                let (from, to) =
                    (place(link.from).unwrap_or(count), place(link.to).unwrap_or(count + 1));
                let (from, to) = ((from, link.from.port), (to, link.to.port));
                wires.push(Route { from, to, link });
                wires.extend(link.answer.map(|port| Route { from: to, to: (from.0, port), link }));
            }
            for Route { from, to, .. } in &wires {
                add(&mut blocks[from.0].right, from.1);
                add(&mut blocks[to.0].left, to.1);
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
            let receivers = self.wires.iter().filter(|w| w.from.0 == block).map(|w| w.to.0);
            for to in receivers.filter(|&to| !placed[to]) {
                self.blocks[to].column = self.blocks[to].column.max(self.blocks[block].column + 1);
            }
        }
        let last = self.blocks[..inputs].iter().map(|block| block.column).max().unwrap_or(0);
        self.blocks[inputs + 1].column = last + 1;
    }

    fn finish_order(&self, block: usize, seen: &mut [bool], order: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[block], true) {
            for wire in self.wires.iter().filter(|wire| wire.from.0 == block) {
                self.finish_order(wire.to.0, seen, order);
            }
            order.push(block);
        }
    }

    fn place(&mut self) {
        let columns = self.blocks.iter().map(|block| block.column + 1).max().unwrap_or(0);
        let mut heights = vec![-GAP; columns];
        self.blocks.iter().for_each(|block| heights[block.column] += block.height() + GAP);
        let tallest = heights.iter().copied().max().unwrap_or(0);
        self.top = 14 + LANE * self.lanes(true).len() as i32;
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
    fn side(&self, wire: &Route<'_>) -> Option<bool> {
        let (from, to) = (self.blocks[wire.from.0].column, self.blocks[wire.to.0].column);
        (to != from + 1).then_some(to > from)
    }

    /// The lanes on one side, each by the port that it leads to. Wires to one port share theirs.
    fn lanes(&self, above: bool) -> Vec<(usize, &'static str)> {
        let mut lanes = Vec::new();
        for wire in self.wires.iter().filter(|wire| self.side(wire) == Some(above)) {
            add(&mut lanes, wire.to);
        }
        lanes
    }
}

fn add<T: PartialEq>(set: &mut Vec<T>, item: T) {
    if !set.contains(&item) {
        set.push(item);
    }
}
