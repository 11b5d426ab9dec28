//! The functions that one view matches, each resolved once to the atomic that computes it.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::View;
use super::pattern::{IndexPattern, Level};
use crate::inspect::Part;
use crate::inspect::hooks::Inspect;
use crate::{Path, Segment, Time, Value};

/// The indices in the path of a function's owner.
pub(super) type Key = SmallVec<[usize; 2]>;
/// From the top model down, each component's position and the member's index.
type Address = SmallVec<[(usize, usize); 2]>;

/// One function of one model, and its last sample.
pub(super) struct Series {
    pub(super) key: Key,
    pub(super) path: String,
    /// `None` once the model has gone.
    pub(super) reader: Option<Reader>,
    pub(super) last: Value,
    /// The date of the last sample, or `NEVER`.
    pub(super) date: Time,
    /// Whether it is among the touched, and whether by a transition that the view asks for.
    touched: bool,
    asked: bool,
}

/// Where an observation is computed.
#[derive(Clone, PartialEq)]
pub(super) struct Reader {
    address: Address,
    pub(super) observation: usize,
    /// The atomic's number in the change log, if the view watches its transitions.
    number: usize,
}

impl Reader {
    /// Replaces `value`, and tells whether that is a change.
    #[inline(always)]
    pub(super) fn read(&self, top: &Part<'_>, value: &mut Value, spare: &mut Value) -> bool {
        match self.atomic(top.inner) {
            Some(atomic) => atomic.observe(self.observation, top.now, top.oracle, value, spare),
            None => value.set(Value::Empty),
        }
    }

    #[inline(always)]
    pub(super) fn atomic<'a>(&self, top: &'a dyn Inspect) -> Option<&'a dyn Inspect> {
        self.address.iter().try_fold(top, |at, &(position, index)| at.child(position, index))
    }
}

/// The series of one view. Each is known by its place in `all`.
#[derive(Default)]
pub(super) struct SeriesTable {
    pub(super) all: Vec<Series>,
    free: Vec<usize>,
    by_key: BTreeMap<Key, usize>,
    /// The values of `by_key`, or empty if those have changed.
    pub(super) in_order: Vec<usize>,
    /// By the number of an atomic. An entry may be out of date.
    by_number: Vec<usize>,
    /// By the number of a coupled model whose structure matters: its path or, if it forwards the
    /// observation, that of the owner.
    scopes: BTreeMap<usize, Path>,
    /// Those that may need a sample when the date is over.
    pub(super) touched: Vec<usize>,
}

impl SeriesTable {
    /// The path and the reader of each function of `view`, by index, unless a change of structure
    /// could change them. No atomic gets a number.
    pub(super) fn fixed(view: &View, top: Part<'_>) -> Option<Vec<(String, Reader)>> {
        let mut table = Self::default();
        table.rebind(&View { on_change: false, ..view.clone() }.at_finish(), top);
        let all = table.all.into_iter().filter_map(|series| Some((series.path, series.reader?)));
        table.scopes.is_empty().then(|| all.collect())
    }

    /// The series of the function at `path`, which is added if need be.
    pub(super) fn entry(&mut self, key: Key, path: impl FnOnce() -> String) -> usize {
        *self.by_key.entry(key).or_insert_with_key(|key| {
            let (key, path, last, date) = (key.clone(), path(), Value::Empty, Time::NEVER);
            let series =
                Series { key, path, reader: None, last, date, touched: false, asked: false };
            self.in_order.clear();
            let Some(id) = self.free.pop() else {
                self.all.push(series);
                return self.all.len() - 1;
            };
            self.all[id] = series;
            id
        })
    }

    pub(super) fn remove(&mut self, id: usize) {
        self.by_key.remove(&self.all[id].key);
        self.free.push(id);
        self.in_order.clear();
    }

    #[inline]
    pub(super) fn sort(&mut self) {
        if self.in_order.is_empty() {
            self.in_order.extend(self.by_key.values());
        }
    }

    #[inline]
    pub(super) fn touch(&mut self, id: usize) {
        if !core::mem::replace(&mut self.all[id].touched, true) {
            self.touched.push(id);
        }
    }

    /// Has a series sampled when the date is over, changed or not.
    pub(super) fn ask(&mut self, id: usize) {
        self.touch(id);
        self.all[id].asked = true;
    }

    /// Takes the touched mark off a series, and tells whether the view asks for a sample of it.
    #[inline]
    pub(super) fn untouch(&mut self, id: usize) -> bool {
        self.all[id].touched = false;
        core::mem::take(&mut self.all[id].asked)
    }

    /// The series that the atomic with this number computes.
    #[inline]
    pub(super) fn of_number(&self, number: usize) -> Option<usize> {
        let id = *self.by_number.get(number)?;
        (self.all.get(id)?.reader.as_ref()?.number == number).then_some(id)
    }

    /// Looks at the whole model anew.
    pub(super) fn rebind(&mut self, view: &View, top: Part<'_>) {
        self.scopes.clear();
        self.by_number.clear();
        self.rescan(view, top, &[]);
    }

    /// Follows a change of structure in the coupled model with this number.
    pub(super) fn restructure(
        &mut self,
        view: &View,
        top: Part<'_>,
        number: usize,
        member: Option<Segment>,
    ) {
        let Some(mut below) = self.scopes.get(&number).cloned() else { return };
        match (view.owners.0.get(below.0.len()), member) {
            (None, _) => {}
            (Some(level), Some(member)) if level.admits(member) => below.0.push(member),
            (Some(_), _) => return,
        }
        self.rescan(view, top, &below.0);
    }

    /// Resolves the functions at or below `prefix`, and touches those that have come, gone or moved.
    fn rescan(&mut self, view: &View, top: Part<'_>, prefix: &[Segment]) {
        let first: Key = prefix.iter().filter_map(|segment| segment.index).collect();
        let below =
            self.by_key.range(first.clone()..).take_while(|(key, _)| key.starts_with(&first));
        let before: Vec<_> = below.map(|(_, &id)| (id, self.all[id].reader.take())).collect();
        let mut scan = Descent { view, prefix, path: Path::default(), address: Address::new() };
        scan.descend(self, top);
        for (id, old) in before {
            let series = &self.all[id];
            // One that was only remembered has not moved.
            let moved = |new: &Reader| old.is_some_and(|old| old.address != new.address);
            if series.reader.as_ref().is_none_or(moved) {
                self.touch(id);
            }
        }
    }
}

/// A way down through the model, along a view's pattern.
struct Descent<'a> {
    view: &'a View,
    /// The members to which it keeps.
    prefix: &'a [Segment],
    path: Path,
    address: Address,
}

impl Descent<'_> {
    fn descend(&mut self, table: &mut SeriesTable, part: Part<'_>) {
        let depth = self.path.0.len();
        let Some(Level { name, index }) = self.view.owners.0.get(depth) else {
            return self.bind(table, part);
        };
        let mut components = part.components().enumerate();
        let Some((position, component)) = components.find(|(_, each)| each.name() == name) else {
            return;
        };
        if component.is_dynamic() {
            self.watch_structure(table, part);
        }
        let only = match (self.prefix.get(depth), *index) {
            (Some(segment), _) => Some(segment.index),
            (None, IndexPattern::Any) if component.is_collection() => None,
            (None, IndexPattern::Any) => return,
            (None, IndexPattern::One(index)) => Some(Some(index)),
            (None, IndexPattern::None) => Some(None),
        };
        let one =
            only.and_then(|at| Some((Segment::new(component.name(), at), component.member(at)?)));
        for (segment, member) in
            only.is_none().then(|| component.members()).into_iter().flatten().chain(one)
        {
            self.path.0.push(segment);
            self.address.push((position, segment.index.unwrap_or(0)));
            self.descend(table, member);
            self.address.pop();
            self.path.0.pop();
        }
    }

    fn watch_structure(&self, table: &mut SeriesTable, coupled: Part<'_>) {
        if let Some(slot) = coupled.inner.slot() {
            table
                .scopes
                .entry(coupled.signals.changes.number(slot))
                .or_insert_with(|| self.path.clone());
        }
    }

    fn bind(&self, table: &mut SeriesTable, owner: Part<'_>) {
        let Some(reader) = self.resolve(table, owner) else { return };
        let key = self.path.0.iter().filter_map(|segment| segment.index).collect();
        let dot = if self.path.0.is_empty() { "" } else { "." };
        let id = table.entry(key, || format!("{}{dot}{}", self.path, self.view.observation));
        if table.by_number.len() <= reader.number {
            table.by_number.resize(reader.number + 1, usize::MAX);
        }
        table.by_number[reader.number] = id;
        table.all[id].reader = Some(reader);
        if table.all[id].date.is_never() {
            table.touch(id);
        }
    }

    /// Follows the observation from its owner to the atomic that computes it.
    fn resolve(&self, table: &mut SeriesTable, mut part: Part<'_>) -> Option<Reader> {
        let (mut address, mut name) = (self.address.clone(), &*self.view.observation);
        while let Some((segment, inner)) = part.inner.forward(name) {
            self.watch_structure(table, part);
            let position = part.components().position(|each| each.name() == segment.name)?;
            address.push((position, segment.index.unwrap_or(0)));
            (part, name) = (part.child(segment)?, inner);
        }
        let observation = part.inner.observations().iter().position(|known| *known == name)?;
        let slot = part.inner.slot().filter(|_| self.view.watches_transitions());
        let number = slot.map_or(0, |slot| part.signals.changes.number(slot));
        Some(Reader { address, observation, number })
    }
}
