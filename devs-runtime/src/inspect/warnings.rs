//! Slips of wiring that only a built model shows.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::{Coupling, CouplingKind, Description, End, Part};

/// A part of a model that is probably wired wrongly. See [`Part::warnings`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WiringWarning {
    /// The part's path, with `[*]` for the members of a collection; for the top model, its type's name.
    pub path: String,
    /// What is wrong with it.
    pub kind: WiringWarningKind,
}

/// What a [`WiringWarning`] is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WiringWarningKind {
    /// The component has input ports, and no coupling leads to any.
    NoInputWired,
    /// The atomic is passive, and no message or question can reach it from anything that can act.
    NeverWoken,
}

impl fmt::Display for WiringWarningKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoInputWired => "no coupling leads to any of its inputs",
            Self::NeverWoken => "it is passive, and nothing can ever wake it",
        })
    }
}

impl fmt::Display for WiringWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path, self.kind)
    }
}

impl Part<'_> {
    /// The components that have no input wired, and the atomics that nothing can wake from now on.
    ///
    /// It takes every input of this part to be injected, every guard to hold, and every atomic that
    /// acts to send on all its ports. The members of a collection are judged together, by type. A
    /// component under `#[devs(allow(unconnected))]` is left out, with all that it holds.
    ///
    /// ```
    /// use devs::prelude::*;
    ///
    /// #[atomic]
    /// #[derive(Debug)]
    /// struct Bell { #[input] press: () }
    ///
    /// #[atomic]
    /// impl Atomic for Bell {
    ///     fn external(&mut self, _: Bag<Self>) -> Next { Next::Keep }
    /// }
    ///
    /// coupled! {
    ///     struct House { #[input] visit: (), front: Bell, back: Bell }
    ///     couplings { self.visit -> front.press; }
    /// }
    ///
    /// let warnings = Simulation::new(House { front: Bell {}, back: Bell {} }).part().warnings();
    /// assert_eq!(warnings[0].to_string(), "back: no coupling leads to any of its inputs");
    /// ```
    #[must_use]
    pub fn warnings(self) -> Vec<WiringWarning> {
        let mut places = Vec::from([AtomicPlace::new(self, None, String::new())]);
        gather(&mut places, 0, self);
        let (reached, wired) = follow(&places);
        // Whether a place is allowed, or within one that is listed. Parents come first.
        let (mut is_quiet, mut warnings) = (Vec::new(), Vec::new());
        for (number, place) in places.iter().enumerate() {
            let is_allowed =
                place.is_allowed || place.parent.is_some_and(|parent| is_quiet[parent]);
            let is_unwired = !place.description.inputs.is_empty() && !wired.contains(&number);
            let kind = if is_allowed {
                None
            } else if is_unwired && place.parent.is_some() {
                Some(WiringWarningKind::NoInputWired)
            } else {
                let is_used = [Point::Acts, Point::Answers]
                    .iter()
                    .any(|point| reached.contains(&(number, *point)));
                (place.is_atomic && !is_used).then_some(WiringWarningKind::NeverWoken)
            };
            is_quiet.push(is_allowed || kind.is_some());
            let path = if number == 0 { place.name.into() } else { place.path.clone() };
            let warning = kind.map(|kind| WiringWarning { path, kind });
            warnings.extend(warning.filter(|warning| warnings.last() != Some(warning)));
        }
        warnings
    }
}

/// All the models of one type at one path, whatever their indices.
struct AtomicPlace {
    name: &'static str,
    path: String,
    parent: Option<usize>,
    description: Description,
    is_atomic: bool,
    is_scheduled: bool,
    is_allowed: bool,
    /// The places of each component's members, and whether others may come.
    components: BTreeMap<&'static str, (Vec<usize>, bool)>,
}

impl AtomicPlace {
    fn new(part: Part<'_>, parent: Option<usize>, path: String) -> Self {
        Self {
            name: part.name(),
            path,
            parent,
            description: part.description(),
            is_atomic: part.state().is_some(),
            is_scheduled: false,
            is_allowed: false,
            components: BTreeMap::new(),
        }
    }
}

/// Adds `part`, which belongs at the place `number`, and all below it.
fn gather(places: &mut Vec<AtomicPlace>, number: usize, part: Part<'_>) {
    places[number].is_scheduled |= !part.next_event().is_never();
    for component in part.components() {
        let name = component.name();
        let mut known = places[number].components.remove(name).unwrap_or_default().0;
        for (_, member) in component.members() {
            let found = known.iter().copied().find(|&place| places[place].name == member.name());
            let place = found.unwrap_or_else(|| {
                let (above, index) =
                    (&places[number].path, if component.is_collection() { "[*]" } else { "" });
                let path = format!("{above}{}{name}{index}", if number == 0 { "" } else { "." });
                let is_allowed = part.inner.unconnected().contains(&name);
                places.push(AtomicPlace {
                    is_allowed,
                    ..AtomicPlace::new(member, Some(number), path)
                });
                known.push(places.len() - 1);
                places.len() - 1
            });
            gather(places, place, member);
        }
        places[number].components.insert(name, (known, component.is_dynamic()));
    }
}

/// Where in a place something can arrive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Point {
    Port(&'static str),
    Function(&'static str),
    /// An atomic's transitions.
    Acts,
    /// Any of an atomic's functions.
    Answers,
}

/// The points that something can reach, and the places to whose inputs a coupling leads.
fn follow(places: &[AtomicPlace]) -> (BTreeSet<(usize, Point)>, BTreeSet<usize>) {
    // The start leads to what is so in any case.
    let start = (usize::MAX, Point::Acts);
    let (mut arrows, mut wired) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
    let mut add = |from, to| arrows.entry(from).or_default().push(to);
    let top = &places[0].description;
    top.inputs.iter().for_each(|port| add(start, (0, Point::Port(port.name))));
    top.functions.iter().for_each(|function| add(start, (0, Point::Function(function.name))));
    for (number, place) in places.iter().enumerate() {
        let (Description { inputs, outputs, functions, couplings }, acts) =
            (&place.description, (number, Point::Acts));
        if place.is_atomic {
            if place.is_scheduled {
                add(start, acts);
            }
            inputs.iter().for_each(|port| add((number, Point::Port(port.name)), acts));
            outputs.iter().for_each(|port| add(acts, (number, Point::Port(port.name))));
            functions.iter().for_each(|each| {
                add((number, Point::Function(each.name)), (number, Point::Answers))
            });
        }
        let own = [number];
        let members = |end: End| match end.component {
            None => &own[..],
            Some(name) => place.components.get(name).map_or(&[][..], |(members, _)| members),
        };
        for &Coupling { kind, from, to, .. } in *couplings {
            let (source, target) = match kind {
                CouplingKind::Forward => (Point::Function(from.port), Point::Function(to.port)),
                CouplingKind::Question(_) => (Point::Port(from.port), Point::Function(to.port)),
                _ => (Point::Port(from.port), Point::Port(to.port)),
            };
            // Links, and members that are yet to come, are not known to be passive.
            let is_open = from
                .component
                .is_some_and(|name| place.components.get(name).is_none_or(|each| each.1));
            let sources = members(from)
                .iter()
                .map(|&member| (member, source))
                .chain(is_open.then_some(start));
            let mut targets: Vec<_> = members(to).iter().map(|&member| (member, target)).collect();
            if let CouplingKind::Question(answer) = kind {
                targets.extend(members(from).iter().map(|&asker| (asker, Point::Port(answer))));
            }
            sources.for_each(|source| targets.iter().for_each(|&target| add(source, target)));
            let is_input = |&(member, point): &(usize, Point)| {
                member != number
                    && places[member]
                        .description
                        .inputs
                        .iter()
                        .any(|port| point == Point::Port(port.name))
            };
            wired.extend(targets.into_iter().filter(is_input).map(|(member, _)| member));
        }
    }
    let (mut reached, mut next) = (BTreeSet::new(), Vec::from([start]));
    while let Some(point) = next.pop() {
        next.extend(arrows.remove(&point).into_iter().flatten().filter(|to| reached.insert(*to)));
    }
    (reached, wired)
}
