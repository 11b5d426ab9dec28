//! The tree of a running model.

use core::fmt::{self, Debug};

use super::hooks::{Held, Identity, Inspect};
use crate::driver::Oracle;
use crate::simulator::signals::Signals;
use crate::{Path, Segment, Time};

/// An atomic or coupled model within a simulation, at the clock's date.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only observations need all of it"))]
pub struct Part<'a> {
    pub(crate) inner: &'a dyn Inspect,
    pub(crate) now: Time,
    pub(crate) signals: &'a Signals,
    pub(crate) oracle: Option<&'a dyn Oracle>,
}

/// A named component of a coupled [`Part`]: one model, or a collection of them.
#[derive(Clone, Copy)]
pub struct Component<'a> {
    name: &'static str,
    held: Held<'a>,
    owner: Part<'a>,
}

impl<'a> Part<'a> {
    #[inline]
    pub(crate) fn new(
        inner: &'a dyn Inspect,
        now: Time,
        signals: &'a Signals,
        oracle: Option<&'a dyn Oracle>,
    ) -> Self {
        Self { inner, now, signals, oracle }
    }

    /// The name of the model's type.
    #[must_use]
    pub fn name(self) -> &'static str {
        self.inner.name()
    }

    /// The model's ports, functions and couplings.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn description(self) -> super::Description {
        self.inner.description()
    }

    /// An atomic's state; `None` for a coupled model.
    #[must_use]
    pub fn state(self) -> Option<&'a dyn Debug> {
        self.inner.state()
    }

    /// Whether this is an atomic that is not [`Forkable`](crate::Forkable).
    #[must_use]
    pub fn may_read_clock(self) -> bool {
        self.inner.may_read_clock()
    }

    /// The date of the model's next event.
    #[must_use]
    pub fn next_event(self) -> Time {
        self.inner.next_event()
    }

    pub(super) fn internal_event(self) -> Time {
        self.inner.internal_event()
    }

    /// A coupled model's components, in their order of declaration.
    pub fn components(self) -> impl Iterator<Item = Component<'a>> {
        let inner = self.inner;
        let held = (0..).map_while(move |position| inner.component(position));
        held.map(move |(name, held)| Component { name, held, owner: self })
    }

    /// The child at `segment`.
    #[must_use]
    pub fn child(self, segment: Segment) -> Option<Self> {
        self.components().find(|component| component.name == segment.name)?.member(segment.index)
    }

    /// Calls the `#[observe]` function `name`. `None` if there is none, or if it is forwarded to a
    /// model that is absent.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn observe(self, mut name: &str) -> Option<crate::Value> {
        let mut atomic = self;
        while let Some((segment, inner_name)) = atomic.inner.forward(name) {
            (atomic, name) = (atomic.child(segment)?, inner_name);
        }
        let position = atomic.inner.observations().iter().position(|known| *known == name)?;
        let mut value = crate::Value::Empty;
        atomic.inner.observe(position, self.now, self.oracle, &mut value, &mut crate::Value::Empty);
        Some(value)
    }

    /// Visits this part and all below it, parents first, each with its path from this one.
    pub fn walk(self, mut visit: impl FnMut(&Path, Part<'a>)) {
        self.walk_from(&mut Path::default(), &mut visit);
    }

    pub(crate) fn walk_from(self, path: &mut Path, visit: &mut dyn FnMut(&Path, Part<'a>)) {
        visit(path, self);
        for (segment, child) in self.components().flat_map(Component::members) {
            path.0.push(segment);
            child.walk_from(path, visit);
            path.0.pop();
        }
    }

    /// The path of the model that is `identity`, or that holds the collection that is.
    pub(crate) fn locate(self, identity: Identity) -> Option<Path> {
        let mut found = None;
        self.walk(|path, part| {
            let holds = |component: Component<'_>| {
                matches!(component.held, Held::Many(members) if members.identity() == identity)
            };
            if part.inner.identity() == identity || part.components().any(holds) {
                found = Some(path.clone());
            }
        });
        found
    }
}

impl<'a> Component<'a> {
    /// The name of the field.
    #[must_use]
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Whether its members have indices.
    #[must_use]
    pub fn is_collection(self) -> bool {
        matches!(self.held, Held::Many(_))
    }

    /// Whether members can come and go during the run.
    #[must_use]
    pub fn is_dynamic(self) -> bool {
        matches!(self.held, Held::Many(members) if members.is_dynamic())
    }

    /// The number of members on all ranks, if they are shared out among ranks.
    #[must_use]
    pub fn len_on_all_ranks(self) -> Option<usize> {
        if let Held::Many(members) = self.held { members.shared_len() } else { None }
    }

    /// What the type of a collection's members declares, even if there is none yet. A `#[choice]`
    /// does not tell.
    #[must_use]
    #[cfg(feature = "std")]
    pub fn member_outline(self) -> Option<super::Outline> {
        if let Held::Many(members) = self.held { members.member_outline() } else { None }
    }

    /// The models that it holds now, by index.
    pub fn members(self) -> impl Iterator<Item = (Segment, Part<'a>)> {
        let places = match self.held {
            Held::One(_) => 1,
            Held::Many(members) => members.places(),
        };
        (0..places).filter_map(move |place| {
            let (index, inner) = match self.held {
                Held::One(inner) => (None, inner?),
                Held::Many(members) => {
                    members.at_place(place).map(|(i, inner)| (Some(i), inner))?
                }
            };
            Some((Segment::new(self.name, index), Part { inner, ..self.owner }))
        })
    }

    /// The member of a collection at `Some(index)`, or the single model at `None`.
    #[must_use]
    pub fn member(self, index: Option<usize>) -> Option<Part<'a>> {
        let inner = match (self.held, index) {
            (Held::One(inner), None) => inner?,
            (Held::Many(members), Some(index)) => members.at_index(index)?,
            _ => return None,
        };
        Some(Part { inner, ..self.owner })
    }
}

impl Debug for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(state) = self.state() {
            return state.fmt(f);
        }
        let mut fields = f.debug_struct(self.name());
        for component in self.components() {
            fields.field(component.name, &component);
        }
        fields.finish()
    }
}

impl Debug for Component<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.member(None) {
            Some(part) => part.fmt(f),
            None if !self.is_collection() => f.write_str("None"),
            None => f.debug_list().entries(self.members().map(|(_, part)| part)).finish(),
        }
    }
}
