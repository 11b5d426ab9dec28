//! Checking a path before the run, and finding the nearest one to a wrong path.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::pattern::{IndexPattern, Level, PatternError};
use crate::inspect::Outline;
use crate::inspect::{Component, Part};

/// Candidates are listed to this depth, which a recursive model would never reach the end of.
const MAX_DEPTH: usize = 32;
const MAX_CANDIDATES: usize = 10_000;

/// A model that is there, or the type of those that a collection may hold in another run or later.
enum Site<'a> {
    Present(Part<'a>),
    Possible(Outline),
    /// A type that does not tell what it holds.
    Unknown,
}

/// One component of a place.
struct Child<'a> {
    name: &'static str,
    collection: bool,
    source: Result<Component<'a>, fn() -> Option<Outline>>,
}

impl<'a> Site<'a> {
    fn observations(&self) -> Vec<&'static str> {
        let functions = match self {
            Self::Present(part) => part.description().functions,
            Self::Possible(outline) => outline.description.functions.clone(),
            Self::Unknown => Vec::new(),
        };
        functions.iter().filter(|each| each.question.is_none()).map(|each| each.name).collect()
    }

    fn branches(&self) -> Vec<Child<'a>> {
        match self {
            Self::Present(part) => {
                let branch = |each: Component<'a>| Child {
                    name: each.name(),
                    collection: each.is_collection(),
                    source: Ok(each),
                };
                part.components().map(branch).collect()
            }
            Self::Possible(outline) => {
                let branch =
                    |&(name, collection, member)| Child { name, collection, source: Err(member) };
                outline.components.iter().map(branch).collect()
            }
            Self::Unknown => Vec::new(),
        }
    }

    fn matches(&self, levels: &[Level], observation: Option<&str>) -> bool {
        let Some((level, below)) = levels.split_first() else {
            return matches!(self, Self::Unknown)
                || observation.is_none_or(|name| self.observations().contains(&name));
        };
        let Some(branch) = self.branches().into_iter().find(|branch| branch.name == level.name)
        else {
            return matches!(self, Self::Unknown);
        };
        // Only a trace's path may name a collection with no index.
        let fits = branch.collection == (level.index != IndexPattern::None)
            || (branch.collection && observation.is_none());
        fits && branch.places(level.index).any(|place| place.matches(below, observation))
    }

    fn candidates(
        &self,
        prefix: &str,
        depth: usize,
        observations: bool,
        found: &mut BTreeSet<String>,
    ) {
        if observations {
            found.extend(self.observations().iter().map(|name| format!("{prefix}{name}")));
        }
        for branch in self.branches() {
            if depth == MAX_DEPTH || found.len() > MAX_CANDIDATES {
                return;
            }
            let path =
                format!("{prefix}{}{}", branch.name, if branch.collection { "[*]" } else { "" });
            if let Some(place) = branch.places(IndexPattern::Any).next() {
                // A type may hold itself, so below a possible model only one more level is listed.
                let depth = if matches!(self, Self::Present(_)) { depth + 1 } else { MAX_DEPTH };
                place.candidates(&format!("{path}."), depth, observations, found);
                found.extend((!observations).then_some(path));
            }
        }
    }
}

impl<'a> Child<'a> {
    fn places(&self, index: IndexPattern) -> Box<dyn Iterator<Item = Site<'a>> + 'a> {
        let possible = |outline: Option<Outline>| {
            core::iter::once(outline.map_or(Site::Unknown, Site::Possible))
        };
        match (self.source, index) {
            (Err(member), _) => Box::new(possible(member())),
            (Ok(component), IndexPattern::One(index))
                if component.len_on_all_ranks().is_some_and(|len| index >= len) =>
            {
                Box::new(core::iter::empty())
            }
            (Ok(component), _)
                if component.is_dynamic() || component.len_on_all_ranks().is_some() =>
            {
                Box::new(possible(component.member_outline()))
            }
            (Ok(component), IndexPattern::One(index)) => {
                Box::new(component.member(Some(index)).map(Site::Present).into_iter())
            }
            (Ok(component), _)
                if component.is_collection() && component.members().next().is_none() =>
            {
                Box::new(possible(component.member_outline()))
            }
            (Ok(component), _) => {
                Box::new(component.members().map(|(_, part)| Site::Present(part)))
            }
        }
    }
}

/// Checks that `levels`, and then `observation`, lead to something in `top`, now or later.
pub(super) fn check(
    top: Part<'_>,
    levels: &[Level],
    observation: Option<&str>,
    shown: &str,
) -> Result<(), PatternError> {
    let top_place = Site::Present(top);
    if top_place.matches(levels, observation) {
        return Ok(());
    }
    let mut candidates = BTreeSet::new();
    top_place.candidates("", 0, observation.is_some(), &mut candidates);
    let (name, what) =
        (top.name(), if observation.is_some() { "`#[observe]` function" } else { "part" });
    let start: String = shown.chars().take(256).collect();
    // The names count first, or a forgotten `[*]` would outweigh a slip in one.
    let bare = |path: &str| path.replace("[*]", "");
    let distances = |path: &&String| (distance(&bare(&start), &bare(path)), distance(&start, path));
    Err(PatternError(match candidates.iter().min_by_key(distances) {
        Some(nearest) => {
            format!("`{shown}` matches no {what} of `{name}`; the nearest is `{nearest}`")
        }
        None => format!("`{shown}` matches nothing: `{name}` has no {what}"),
    }))
}

/// The number of characters that are not in the longest subsequence common to both.
fn distance(ours: &str, theirs: &str) -> usize {
    let mut common = vec![0; theirs.len() + 1];
    for our in ours.bytes() {
        let mut diagonal = 0;
        for (column, their) in theirs.bytes().enumerate() {
            let best =
                if our == their { diagonal + 1 } else { common[column].max(common[column + 1]) };
            diagonal = core::mem::replace(&mut common[column + 1], best);
        }
    }
    ours.len() + theirs.len() - 2 * common[theirs.len()]
}
