//! A collection whose members are created and removed during a run.

use alloc::vec::Vec;
use core::fmt;

use crate::inspect::EventKind;
use crate::model::ports::Ports;
use crate::model::random::Seed;
use crate::routing::ports::{InputPort, OutputPort};
use crate::simulator::collection::{Collection, assemble};
use crate::simulator::coupled::Coordinator;
use crate::simulator::numbering::Numbering;
use crate::simulator::protocol::{Model, Simulator};
use crate::simulator::step::Step;
use crate::structure::changes::{StructureChanges, change_message};
use crate::{Segment, Time};

/// A collection for `coupled!` whose members come and go during the run.
///
/// A member's index is its birth number: the first members count from 0, and each later one takes
/// the next number. A number is never used again, and a message to a removed member is dropped.
///
/// With an index, a coupling names members, as for a `Vec`. Without, it names the collection's own
/// ports:
///
/// | port | | payload |
/// |---|---|---|
/// | `add` | input | the new model |
/// | `remove` | input | a member's index |
/// | `added` | output | the new member's index |
/// | `removed` | output | the removed member's index |
///
/// Changes take effect after the transitions of their step, in the order of a bag. `added` and
/// `removed` follow in the next step. Each costs O(log n), amortised.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// coupled! {
///     struct Bakery { #[input] order: (), ovens: Dynamic<Oven> }
///     couplings {
///         self.order -> ovens.add(Oven::default());
///         ovens.added(new) -> ovens[new].bake(Time::mins(20));
///         ovens[old].done(_) -> ovens.remove(old);
///     }
/// }
///
/// let mut sim = Simulation::new(Bakery { ovens: Dynamic::new() });
/// sim.inject(Time::ZERO, BakeryInput::Order)?;
/// sim.inject(Time::mins(10), BakeryInput::Order)?;
/// sim.run_until(Time::mins(25))?;
/// assert!(sim.model().ovens.get(0).is_none() && sim.model().ovens.get(1).is_some());
/// # Ok::<(), devs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dynamic<M>(Vec<M>);

impl<M> Dynamic<M> {
    /// A collection that starts empty.
    #[must_use]
    pub const fn new() -> Self {
        Self(Vec::new())
    }
}

impl<M> Default for Dynamic<M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M> From<Vec<M>> for Dynamic<M> {
    fn from(members: Vec<M>) -> Self {
        Self(members)
    }
}

impl<M> FromIterator<M> for Dynamic<M> {
    fn from_iter<I: IntoIterator<Item = M>>(members: I) -> Self {
        Self(members.into_iter().collect())
    }
}

/// Members stay in their order of birth, with gaps that are closed when they are half the places.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Births {
    indices: Vec<usize>,
    born: usize,
    alive: usize,
    seed: Seed,
}

impl Numbering for Births {
    const DYNAMIC: bool = true;

    #[inline]
    fn index(&self, place: usize) -> usize {
        self.indices[place]
    }

    #[inline]
    fn place(&self, index: usize, _: usize) -> Option<usize> {
        self.indices.binary_search(&index).ok()
    }

    fn end(&self, _: usize) -> usize {
        self.born
    }

    fn count(&self, _: usize) -> usize {
        self.alive
    }

    fn start(&mut self, seed: Seed) {
        self.seed = seed;
    }

    fn fits(&self, places: usize, present: usize) -> bool {
        let rising = self.indices.iter().chain([&self.born]).is_sorted_by(|a, b| a < b);
        // A member that is an absent `Option` is alive without being present.
        let counted = self.indices.len() == places && (present..=places).contains(&self.alive);
        rising && counted && self.born < usize::MAX / 2
    }
}

/// The running form of a [`Dynamic`] collection.
pub type DynamicState<S> = Collection<Option<S>, Births>;

impl<S> DynamicState<S> {
    /// The member with `index`, unless it has been removed.
    #[must_use]
    pub fn get(&self, index: usize) -> Option<&S> {
        self.members[self.numbering.place(index, 0)?].as_ref()
    }

    /// The members with their indices, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &S)> {
        let members = self.numbering.indices.iter().zip(&self.members);
        members.filter_map(|(&index, member)| Some((index, member.as_ref()?)))
    }

    /// The number of members.
    #[must_use]
    pub fn len(&self) -> usize {
        self.numbering.alive
    }

    /// Whether there is no member.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// The running form of `models`, not yet started.
#[must_use]
pub fn dynamic<M: Model>(models: Dynamic<M>) -> DynamicState<M::State> {
    let born = models.0.len();
    let births = Births { indices: (0..born).collect(), born, alive: born, seed: Seed::default() };
    assemble(models.0.into_iter().map(|model| Some(model.into_state())).collect(), births)
}

/// The ports of a dynamic collection itself.
#[expect(missing_docs, reason = "`Dynamic` describes them")]
pub struct DynamicPorts<M> {
    pub add: InputPort<Change<M>, M, 0>,
    pub remove: InputPort<Change<M>, usize, 1>,
    pub added: OutputPort<Report, usize, 0>,
    pub removed: OutputPort<Report, usize, 1>,
}

/// The input of a dynamic collection.
pub enum Change<M> {
    Add(M),
    Remove(usize),
}

// Routing clones a sender's payload and only then builds the receiver's message, and no change is
// cloned with its model. So a model need not be `Clone` to be added.
impl<M> Clone for Change<M> {
    fn clone(&self) -> Self {
        unreachable!("a change of structure is never cloned")
    }
}

impl<M> fmt::Debug for Change<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Change")
    }
}

/// The output of a dynamic collection.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Report {
    Added(usize),
    Removed(usize),
}

change_message!([M: Send] Change<M> { 0 "add" Add(M), 1 "remove" Remove(usize) });
change_message!([] Report { 0 "added" Added(usize), 1 "removed" Removed(usize) });

impl<M: Send> Ports for DynamicPorts<M> {
    type Input = Change<M>;
    type Output = Report;

    const FIELDS: Self = Self {
        add: InputPort::NEW,
        remove: InputPort::NEW,
        added: OutputPort::NEW,
        removed: OutputPort::NEW,
    };
}

/// Applies the changes that were asked for in this step.
#[inline(always)]
pub fn change_members<M: Model + Send, O, const PLAIN: bool>(
    members: &mut DynamicState<M::State>,
    changes: &mut StructureChanges<DynamicPorts<M>>,
    owner: &Coordinator<O>,
    step: &mut Step<'_, PLAIN>,
    name: &'static str,
) {
    if !changes.asked.is_empty() {
        apply(members, changes, owner, &mut step.copy(), name);
    }
}

fn apply<M: Model + Send, O>(
    members: &mut DynamicState<M::State>,
    changes: &mut StructureChanges<DynamicPorts<M>>,
    owner: &Coordinator<O>,
    step: &mut Step<'_, false>,
    name: &'static str,
) {
    // A culprit is known by its address, so nothing may move once there is one.
    while !step.signals.has_fault()
        && let Some(change) = changes.asked.pop_front()
    {
        let report = match change {
            Change::Add(model) => Some(Report::Added(add(members, model.into_state(), step, name))),
            Change::Remove(index) => {
                remove(members, index, step, name).then_some(Report::Removed(index))
            }
        };
        if let Some(report @ (Report::Added(index) | Report::Removed(index))) = report {
            owner.note_structure(step.signals, Some(Segment::new(name, Some(index))));
            changes.report(step.now, report);
        }
    }
    let Collection { members: places, numbering, firing, .. } = members;
    firing.retain(|&item| places[item as usize].is_some());
    if !step.signals.has_fault() && numbering.alive * 2 < places.len() {
        let mut alive = places.iter().map(Option::is_some);
        numbering.indices.retain(|_| alive.next() == Some(true));
        places.retain(Option::is_some);
        members.rebuild();
    } else {
        members.refresh_next(step.now);
    }
}

fn add<S: Simulator>(
    collection: &mut DynamicState<S>,
    member: S,
    step: &mut Step<'_, false>,
    name: &'static str,
) -> usize {
    let Collection { members, numbering, schedule, firing, .. } = collection;
    let (index, item) = (numbering.born, members.len() as u32);
    numbering.indices.push(index);
    numbering.born += 1;
    numbering.alive += 1;
    schedule.admit(members.len() + 1);
    let member = members.push_mut(Some(member));
    step.enter(name, Some(index));
    member.start(step, numbering.seed.member(index));
    step.leave();
    if DynamicState::<S>::file(schedule, step, item, member.next()) {
        firing.push(item);
    }
    index
}

fn remove<S: Simulator>(
    collection: &mut DynamicState<S>,
    index: usize,
    step: &mut Step<'_, false>,
    name: &'static str,
) -> bool {
    let place =
        crate::simulator::component::Component::place(collection, step.signals, index, "remove");
    let Some(place) = place.filter(|&place| collection.members[place].is_some()) else {
        return false;
    };
    step.enter(name, Some(index));
    if let Some(listeners) = &mut step.listeners
        && let Some(member) = Simulator::inspect(&collection.members[place])
    {
        listeners.tell_all((step.now, step.signals, step.oracle), member, EventKind::Removed);
    }
    step.leave();
    collection.members[place] = None;
    collection.numbering.alive -= 1;
    collection.schedule.set(place as u32, Time::NEVER);
    true
}
