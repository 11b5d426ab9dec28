//! The answers that pick one member of a family.

use std::fmt;
use std::str::FromStr;

use super::entity::Options;
use super::{Entity, PruningError};

/// Picks one member of a family: `stages=2 stages[*].kind=pool stages[0].kind=single`.
///
/// Spaces, commas or semicolons part the choices. Of two that apply, the later wins. The default
/// makes none, and so picks the first member.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "String", into = "String"))]
pub struct Pruning(Vec<(String, String)>);

impl Pruning {
    /// The member of `family` that this picks.
    ///
    /// # Errors
    /// If a choice has no such option, applies to nothing, or breaks a constraint.
    pub fn prune<M>(&self, family: impl FnOnce(&mut Entity<'_>) -> M) -> Result<M, PruningError> {
        let (mut asked, mut refusal) = (Vec::new(), None);
        let (model, broken) = Entity::build(family, &mut |path, options| {
            let chosen = self.0.iter().rfind(|(pattern, _)| applies(pattern, &path));
            let position = chosen.map_or(0, |(_, answer)| {
                options.find(answer).unwrap_or_else(|expected| {
                    refusal.get_or_insert(format!("`{path}` is {expected}, not `{answer}`"));
                    0
                })
            });
            asked.push(path);
            position
        });
        let idle =
            self.0.iter().find(|(pattern, _)| !asked.iter().any(|path| applies(pattern, path)));
        let idle = idle.map(|(pattern, _)| {
            let more = if asked.len() > 20 { ", …" } else { "" };
            let known = asked[..asked.len().min(20)].join(", ");
            format!("this structure has no choice `{pattern}`; it has {known}{more}")
        });
        let broken = broken.map(|rule| format!("`{self}` breaks the rule: {rule}"));
        refusal.or(idle).or(broken).map_or(Ok(model), |message| Err(PruningError(message)))
    }

    /// Every pruning of `family` that keeps its constraints, the last choice changing fastest. Each
    /// is found, when it is asked for, by building that member.
    pub fn all<M>(family: impl Fn(&mut Entity<'_>) -> M) -> impl Iterator<Item = Self> {
        // The positions to take at the first choices; the rest take their first option.
        let mut next = Some(Vec::new());
        std::iter::from_fn(move || {
            loop {
                let (taken, mut made) = (next.take()?, Vec::<(String, Options, usize)>::new());
                let (_, broken) = Entity::build(&family, &mut |path, options| {
                    let position = taken.get(made.len()).copied().unwrap_or(0);
                    made.push((path, options, position));
                    position
                });
                let turning =
                    made.iter().rposition(|(_, options, position)| *position < options.last());
                next = turning.map(|turning| {
                    (0..=turning).map(|each| made[each].2 + usize::from(each == turning)).collect()
                });
                if broken.is_none() {
                    let choices =
                        made.into_iter().map(|(path, options, at)| (path, options.name(at)));
                    return Some(Self(choices.collect()));
                }
            }
        })
    }
}

fn applies(pattern: &str, path: &str) -> bool {
    let (wanted, found) = (pattern.split(['[', ']']), path.split(['[', ']']));
    wanted.clone().count() == found.clone().count()
        && wanted
            .zip(found)
            .enumerate()
            .all(|(nth, (wanted, found))| wanted == found || nth % 2 == 1 && wanted == "*")
}

impl FromStr for Pruning {
    type Err = PruningError;

    fn from_str(text: &str) -> Result<Self, PruningError> {
        let tight = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        let words = tight.split(|c: char| c.is_whitespace() || c == ',' || c == ';');
        let choices =
            words.filter(|word| !word.is_empty()).map(|word| match word.split_once('=') {
                Some((path, answer)) if !path.is_empty() && !answer.is_empty() => {
                    Ok((path.into(), answer.into()))
                }
                _ => Err(PruningError(format!("write a choice as `name=option`, not `{word}`"))),
            });
        choices.collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for Pruning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let choices: Vec<_> =
            self.0.iter().map(|(path, answer)| format!("{path}={answer}")).collect();
        f.pad(&choices.join(" "))
    }
}

impl TryFrom<String> for Pruning {
    type Error = PruningError;

    fn try_from(text: String) -> Result<Self, PruningError> {
        text.parse()
    }
}

impl From<Pruning> for String {
    fn from(pruning: Pruning) -> Self {
        pruning.to_string()
    }
}
