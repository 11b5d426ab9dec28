//! The tables `[precision]` and `[optimize]`.

use super::Entry;
use super::keys::Key;
use crate::error::Result;
use crate::formats::names;

/// The runs with which each scenario starts under constraints, unless the plan says.
pub(super) const FIRST_REPLICAS: u32 = 5;

/// When a scenario has had replicas enough: either bound on half the interval will do.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Precision {
    pub(crate) absolute: f64,
    pub(crate) relative: f64,
    pub(crate) max_replicas: u32,
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Goal {
    pub(crate) maximize: bool,
    /// The most runs, those that confirm the winner included.
    pub(crate) budget: u64,
    pub(crate) confirm: Option<u32>,
}

impl Goal {
    /// How many scenarios the search can afford.
    pub(crate) fn scenarios(self, replicas: u32) -> u64 {
        self.budget.saturating_sub(self.confirming(replicas).into()) / u64::from(replicas)
    }

    /// How many runs confirm the winner.
    pub(crate) fn confirming(self, replicas: u32) -> u32 {
        self.confirm.unwrap_or_else(|| replicas.max((self.budget / 10).clamp(2, 30) as u32))
    }
}

/// A bound is one number for every metric that is listed, or a table with one for each.
pub(super) fn precision(table: &Key<'_>) -> Result<Vec<Entry<Precision>>> {
    let mut shared = Precision { absolute: 0.0, relative: 0.0, max_replicas: 1000 };
    let (mut all, mut own) = (Vec::new(), Vec::new());
    let bound = |wanted: &mut Precision, kind, key: &Key<'_>| {
        let width = key.such(|width: &f64| *width > 0.0 && width.is_finite(), "above 0")?;
        *(if kind == "absolute" { &mut wanted.absolute } else { &mut wanted.relative }) = width;
        Ok::<(), crate::Error>(())
    };
    for key in table.table()? {
        match (key.among("metric metrics absolute relative max_replicas")?, key.table()) {
            ("metric" | "metrics", _) => {
                all.extend(key.list().iter().map(|name| key.entry_of(name, shared)));
            }
            ("max_replicas", _) => shared.max_replicas = key.count()?,
            (kind, Ok(keys)) => own.extend(keys.into_iter().map(|key| (kind, key))),
            (kind, Err(_)) => bound(&mut shared, kind, &key)?,
        }
    }
    let only_own = Precision { absolute: 0.0, relative: 0.0, ..shared };
    let has_own = |name: &str| own.iter().any(|(_, key)| names::same(key.name, name));
    for entry in &mut all {
        entry.value = if has_own(&entry.name) { only_own } else { shared };
    }
    for (kind, key) in &own {
        let known = all.iter().position(|entry| names::same(&entry.name, key.name));
        let place = known.unwrap_or(all.len());
        all.extend(known.is_none().then(|| key.entry(only_own)));
        bound(&mut all[place].value, kind, key)?;
    }
    if all.is_empty() || all.iter().any(|it| it.value.absolute + it.value.relative == 0.0) {
        return Err(table.refuse("it needs `metric`, and `absolute` or `relative`"));
    }
    Ok(all)
}

/// The goal, and the constraints.
pub(super) fn goal(table: &Key<'_>) -> Result<(Entry<Goal>, Vec<Entry<()>>)> {
    let (mut aims, mut budget, mut confirm, mut constraints) = (Vec::new(), None, None, Vec::new());
    for key in table.table()? {
        match key.among("minimize maximize subject_to budget confirm")? {
            "budget" => budget = Some(key.count()?.into()),
            "confirm" => confirm = Some(key.count()?),
            "subject_to" => constraints = key.entries(),
            aim => aims.push((aim == "maximize", key)),
        }
    }
    match (&aims[..], budget) {
        _ if confirm == Some(1) && !constraints.is_empty() => {
            Err(table.refuse("to judge a constraint, `confirm` must be at least 2"))
        }
        (&[(maximize, ref key)], Some(budget)) => {
            let goal = Goal { maximize, budget, confirm };
            Ok((key.entry_of(&key.read::<String>()?, goal), constraints))
        }
        _ => Err(table.refuse("it needs `budget`, and one of `minimize` and `maximize`")),
    }
}
