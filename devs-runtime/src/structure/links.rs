//! Couplings that are made and cut during a run.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::model::ports::Ports;
use crate::routing::ports::InputPort;
use crate::simulator::coupled::Coordinator;
use crate::simulator::step::Step;
use crate::structure::changes::{StructureChanges, change_message};

/// A set of directed links between indices, which an executive changes during the run.
///
/// Declare it in `coupled!` as `#[links] roads: Links`. Couplings read it as they read `#[data]`,
/// as in `towns[i].out -> towns[j in roads.from(i)].arrive`, and change it through its inputs:
///
/// | port | payload | effect |
/// |---|---|---|
/// | `make` | `(from, to)` | adds a link |
/// | `cut` | `(from, to)` | removes it |
/// | `isolate` | an index | removes every link from it or to it |
///
/// Changes take effect after the transitions of their step, in the order of a bag. Each link made
/// or cut costs O(log n).
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// coupled! {
///     struct Bakery {
///         #[input] start: Time,
///         #[input] join: (usize, usize),
///         ovens: [Oven; 3],
///         #[links] belts: Links,
///     }
///     couplings {
///         self.start -> ovens[0].bake;
///         self.join -> belts.make;
///         ovens[i].done(_) -> ovens[j in belts.from(i)].bake(Time::mins(5));
///     }
/// }
///
/// let mut sim = Simulation::new(Bakery { ovens: Default::default(), belts: Links::new() });
/// sim.inject(Time::ZERO, BakeryInput::Start(Time::mins(20)))?;
/// sim.inject(Time::mins(10), BakeryInput::Join((0, 2)))?;
/// sim.run_until(Time::NEVER)?;
/// assert_eq!((sim.model().ovens[1].trays, sim.model().ovens[2].trays), (0, 1));
/// # Ok::<(), devs::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Links {
    forward: BTreeSet<(usize, usize)>,
    backward: BTreeSet<(usize, usize)>,
}

fn after(pairs: &BTreeSet<(usize, usize)>, first: usize) -> impl Iterator<Item = usize> {
    pairs.range((first, 0)..=(first, usize::MAX)).map(|&(_, second)| second)
}

impl Links {
    /// A set with no link.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Where the links from `index` lead, in rising order.
    pub fn from(&self, index: usize) -> impl Iterator<Item = usize> {
        after(&self.forward, index)
    }

    /// Where the links to `index` come from, in rising order.
    pub fn to(&self, index: usize) -> impl Iterator<Item = usize> {
        after(&self.backward, index)
    }

    /// Whether there is a link from `from` to `to`.
    #[must_use]
    pub fn contains(&self, from: usize, to: usize) -> bool {
        self.forward.contains(&(from, to))
    }

    /// Every link, in rising order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.forward.iter().copied()
    }

    fn make(&mut self, (from, to): (usize, usize)) {
        self.forward.insert((from, to));
        self.backward.insert((to, from));
    }

    fn cut(&mut self, (from, to): (usize, usize)) {
        self.forward.remove(&(from, to));
        self.backward.remove(&(to, from));
    }
}

impl FromIterator<(usize, usize)> for Links {
    fn from_iter<I: IntoIterator<Item = (usize, usize)>>(pairs: I) -> Self {
        let mut links = Self::new();
        pairs.into_iter().for_each(|pair| links.make(pair));
        links
    }
}

/// The ports of a set of links.
#[expect(missing_docs, reason = "`Links` describes them")]
pub struct LinksPorts {
    pub make: InputPort<LinkChange, (usize, usize), 0>,
    pub cut: InputPort<LinkChange, (usize, usize), 1>,
    pub isolate: InputPort<LinkChange, usize, 2>,
}

/// The input of a set of links.
#[derive(Clone, Debug)]
pub enum LinkChange {
    Make((usize, usize)),
    Cut((usize, usize)),
    Isolate(usize),
}

/// A set of links has no output.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum NoReport {}

change_message!([] LinkChange {
    0 "make" Make((usize, usize)), 1 "cut" Cut((usize, usize)), 2 "isolate" Isolate(usize)
});
change_message!([] NoReport {});

impl Ports for LinksPorts {
    type Input = LinkChange;
    type Output = NoReport;

    const FIELDS: Self =
        Self { make: InputPort::NEW, cut: InputPort::NEW, isolate: InputPort::NEW };
}

/// Applies the changes that were asked for in this step.
#[inline]
pub fn change_links<O, const PLAIN: bool>(
    links: &mut Links,
    changes: &mut StructureChanges<LinksPorts>,
    owner: &Coordinator<O>,
    step: &mut Step<'_, PLAIN>,
) {
    while let Some(change) = changes.asked.pop_front() {
        owner.note_structure(step.signals, None);
        match change {
            LinkChange::Make(pair) => links.make(pair),
            LinkChange::Cut(pair) => links.cut(pair),
            LinkChange::Isolate(index) => {
                let outgoing = Links::from(links, index).map(|to| (index, to));
                let pairs: Vec<_> =
                    outgoing.chain(links.to(index).map(|from| (from, index))).collect();
                pairs.into_iter().for_each(|pair| links.cut(pair));
            }
        }
    }
}
