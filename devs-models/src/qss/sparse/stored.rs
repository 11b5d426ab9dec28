//! A [`SparseOde`] through serde. Its tables are made again from the system.

use std::borrow::Cow;

use devs_runtime::Time;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Dependencies, DueDates, Lookout, Published, SparseOde, SparseSystem, Unknown};
use crate::qss::QssMethod;

#[derive(Serialize, Deserialize)]
#[serde(rename = "SparseOde")]
enum StoredSparseOde<'a, S> {
    Version1 {
        system: S,
        method: QssMethod,
        narrowest: Option<f64>,
        steps: u64,
        unknowns: Cow<'a, [Unknown]>,
        lookouts: Cow<'a, [Lookout]>,
        dates: Vec<Time>,
    },
}

impl<S: SparseSystem + Serialize> Serialize for SparseOde<S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        let readers = 0..self.unknowns.len() + self.lookouts.len();
        let stored = StoredSparseOde::Version1 {
            system: &self.system,
            method: self.method,
            narrowest: self.narrowest,
            steps: self.steps,
            unknowns: Cow::Borrowed(&self.unknowns),
            lookouts: Cow::Borrowed(&self.lookouts),
            dates: readers.map(|reader| self.dates.get(reader)).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de, S: SparseSystem + Deserialize<'de>> Deserialize<'de> for SparseOde<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredSparseOde::Version1 {
            system,
            method,
            narrowest,
            steps,
            unknowns,
            lookouts,
            dates: list,
        } = StoredSparseOde::<S>::deserialize(deserializer)?;
        let (unknowns, lookouts) = (unknowns.into_owned(), lookouts.into_owned());
        let tables = Dependencies::new(&system, unknowns.len()).map_err(Error::custom)?;
        if lookouts.len() != tables.thresholds.len()
            || list.len() != unknowns.len() + lookouts.len()
        {
            return Err(Error::custom("the stored state does not fit the system's thresholds"));
        }
        let mut dates = DueDates::new(list.len());
        list.into_iter().enumerate().for_each(|(reader, date)| dates.set(reader, date));
        let shown = vec![Published::HIDDEN; unknowns.len()];
        Ok(Self { system, method, narrowest, steps, unknowns, lookouts, tables, shown, dates })
    }
}
