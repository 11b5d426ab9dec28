//! A saved simulation, restored by a build whose types have changed.

use std::collections::BTreeMap;

use devs::prelude::*;
use devs::{DynOptions, DynSimulation, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::parts::secs;

trait Kept: std::fmt::Debug + Clone + Send + Sync + Serialize + DeserializeOwned + 'static {}

impl<T: std::fmt::Debug + Clone + Send + Sync + Serialize + DeserializeOwned + 'static> Kept for T {}

#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct Safe<T> {
    content: T,
}

#[atomic]
impl<T: std::fmt::Debug + Clone + Send + Sync + Serialize> Atomic for Safe<T> {
    #[observe]
    fn content(&self) -> T {
        self.content.clone()
    }
}

fn safe<T: Kept>(content: T) -> DynSimulation<'static> {
    DynSimulation::with(Simulation::new(Safe { content }), DynOptions::default().storable())
}

/// What a build that keeps a `B` makes of a saved `before`.
fn restored<B: Kept>(before: impl Kept, blank: B) -> Result<B, String> {
    let (mut old, mut new) = (safe(before), safe(blank));
    old.run_until(secs(1)).unwrap();
    new.restore(&old.save().unwrap()).map_err(|error| error.to_string())?;
    let [(_, content)] = <[(String, Value); 1]>::try_from(new.observe("content").unwrap()).unwrap();
    Ok(content.read().unwrap())
}

macro_rules! shapes {
    ($($item:item)*) => { $(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)* };
}

shapes! {
    struct Tally { served: u32, lost: u32 }
    struct Swapped { lost: u32, served: u32 }
    struct Signed { served: i32, lost: u32 }
    struct Renamed { served: u32, gone: u32 }
    struct Shorter { served: u32 }
    enum Phase { Idle, Busy(u8) }
    enum Reordered { Busy(u8), Idle }
    enum Reduced { Idle }
    #[serde(tag = "kind")]
    enum Tagged { Open { since: Time }, Shut }
    #[serde(untagged)]
    enum Untagged { Number(f64), Text(String) }
    struct Flat {
        #[serde(flatten)]
        tally: Tally,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        note: Option<String>,
    }
}

const TALLY: Tally = Tally { served: 300, lost: 3 };

#[test]
fn fields_and_variants_may_change_places_at_any_depth() {
    let found = restored(vec![(1_u8, Some(TALLY))], Vec::new());
    assert_eq!(found, Ok(vec![(1_u8, Some(Swapped { lost: 3, served: 300 }))]));
    let found = restored([Phase::Idle, Phase::Busy(2)], [Reordered::Idle, Reordered::Idle]);
    assert_eq!(found, Ok([Reordered::Idle, Reordered::Busy(2)]));
}

#[test]
fn any_other_change_of_shape_is_refused_by_name() {
    let nested = || BTreeMap::from([("a".to_owned(), vec![TALLY])]);
    for (refusal, names) in [
        (restored(nested(), BTreeMap::<String, Vec<Signed>>::new()).unwrap_err(), "served u32 i32"),
        (restored(nested(), BTreeMap::<String, Vec<Renamed>>::new()).unwrap_err(), "lost"),
        (restored(TALLY, Shorter { served: 0 }).unwrap_err(), "lost"),
        (restored(Shorter { served: 0 }, TALLY).unwrap_err(), "lost"),
        (restored(Phase::Busy(1), Reduced::Idle).unwrap_err(), "Busy"),
        (restored(1.0_f32, 1.0_f64).unwrap_err(), "f32 f64"),
        (restored((1_u8, 2_u8), (1_u8,)).unwrap_err(), "content"),
        (restored(7_u64, Time::ZERO).unwrap_err(), "content"),
    ] {
        assert!(names.split(' ').all(|name| refusal.contains(name)), "{names}: {refusal}");
    }
}

#[test]
fn every_attribute_of_serde_is_read_back() {
    let all = (
        vec![Tagged::Open { since: Time::from_ticks(u64::MAX - 7) }, Tagged::Shut],
        vec![Untagged::Number(0.1), Untagged::Text("0.1".into())],
        vec![Flat { tally: TALLY, note: None }],
    );
    assert!(safe(all.clone()).check_storable().is_ok());
    assert_eq!(restored(all.clone(), Default::default()), Ok(all));
}

#[test]
fn state_that_cannot_be_read_back_is_known_at_the_start() {
    shapes! {
        struct OneWay { #[serde(rename(serialize = "written"))] read: u8 }
    }
    let refusal = safe(OneWay { read: 1 }).check_storable().unwrap_err().to_string();
    assert!(refusal.contains("written"), "{refusal}");
}

#[test]
fn no_cut_or_changed_byte_makes_restoring_panic() {
    let (saved, mut sim) = (safe(vec![TALLY]).save().unwrap(), safe(Vec::<Tally>::new()));
    for place in 0..saved.len() {
        assert!(sim.restore(&saved[..place]).is_err());
        for byte in [0, 1, 0x7f, 0xff] {
            let mut changed = saved.clone();
            changed[place] = byte;
            let _ = sim.restore(&changed);
        }
    }
    assert!(sim.restore(&saved).is_ok());
}

#[test]
fn every_plain_type_is_read_back_at_its_ends() {
    let signed =
        (vec![i8::MIN, -2, -1, 0, 1, 2, i8::MAX], [i64::MIN, i64::MAX], [i128::MIN, i128::MAX]);
    let all = (signed, [true, false], [0, u64::MAX], 'é', [0.1_f32, f32::MIN], c"bytes".to_owned());
    assert_eq!(restored(all.clone(), Default::default()), Ok(all));
}

#[test]
fn a_variant_with_data_is_read_back_within_a_flattened_struct() {
    shapes! {
        struct Inner { phase: Phase }
        struct Outer { #[serde(flatten)] inner: Inner }
    }
    let outer = |phase| Outer { inner: Inner { phase } };
    assert_eq!(restored(outer(Phase::Busy(2)), outer(Phase::Idle)), Ok(outer(Phase::Busy(2))));
}

#[test]
fn the_limit_on_nesting_does_not_count_what_stands_side_by_side() {
    let many = vec![Some(1_u8); 9000];
    assert_eq!(restored(many.clone(), Vec::new()), Ok(many));
}
