//! Which model is named when several fail in one step, or many take part in a cycle.

use devs::prelude::*;
use devs::view::Tracer;

use crate::parts::*;

#[derive(Clone, Copy, Debug)]
enum Mishap {
    Fails,
    Panics,
}

/// Has its mishap in its own event or on an input, whichever comes first.
#[atomic]
#[derive(Debug)]
struct Brittle {
    #[input]
    hit: (),
    due: Time,
    mishap: Mishap,
}

#[atomic]
impl Atomic for Brittle {
    fn start(&mut self) -> Time {
        self.due
    }

    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        Next::After(self.internal(cx))
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        match self.mishap {
            Mishap::Fails => cx.fail("broken"),
            Mishap::Panics => panic!("broken"),
        }
        Time::NEVER
    }
}

coupled! {
    struct Shelf { #[input] hit: usize, items: Vec<Brittle> }
    couplings { self.hit(nth) -> items[nth].hit(()); }
}

#[choice]
enum Furniture {
    Shelf(Shelf),
}

coupled! {
    struct Aisle { #[input] hit: usize, shelf: Furniture }
    couplings { self.hit -> shelf.hit; }
}

coupled! {
    struct Store { #[input] hit: usize, aisles: Many<Aisle> }
    couplings { self.hit -> aisles[0].hit; }
}

/// A plain step takes those that fire first, and then the others as they are hit.
#[test]
fn the_member_with_the_lowest_index_is_named_however_the_step_is_taken() {
    for (mishaps, due) in (0..8).flat_map(|each| [(each, secs(1)), (each, Time::NEVER)]) {
        for is_followed in [false, true] {
            let item = move |nth: usize| Brittle {
                due: if nth == 3 { due } else { Time::NEVER },
                mishap: [Mishap::Fails, Mishap::Panics][(2 * mishaps) >> nth & 1],
            };
            let shelf = move || Furniture::Shelf(Shelf { items: (0..5).map(item).collect() });
            let aisles = Many::from_fn(1, move |_| Aisle { shelf: shelf() });
            let mut sim = Simulation::new(Store { aisles });
            for nth in [2, 1] {
                sim.inject(secs(1), StoreInput::Hit(nth)).unwrap();
            }
            let mut tracer = is_followed.then(|| Tracer::new(|_| Ok(())));
            let error = sim.watched(&mut tracer).run_until(secs(2)).unwrap_err().to_string();
            assert!(
                error.starts_with("`aisles[0].shelf.items[1]`"),
                "{mishaps} {is_followed}: {error}"
            );
        }
    }
}

coupled! {
    struct Floor { #[input] hit: usize, shelves: Vec<Shelf> }
    couplings { self.hit(nth) -> shelves[nth].hit(0); }
}

coupled! {
    struct Depot { #[input] hit: usize, floors: Vec<Floor> }
    couplings { self.hit -> floors[*].hit; }
}

#[test]
fn the_lowest_index_is_named_below_a_collection_whose_members_all_have_an_input() {
    let shelf = |_| Shelf { items: vec![Brittle { due: Time::NEVER, mishap: Mishap::Panics }] };
    let mut sim =
        Simulation::new(Depot { floors: vec![Floor { shelves: (0..3).map(shelf).collect() }] });
    for nth in [2, 1] {
        sim.inject(secs(1), DepotInput::Hit(nth)).unwrap();
    }
    assert_eq!(sim.run_until(secs(2)).unwrap_err().path(), "floors[0].shelves[1].items[0]");
}

coupled! {
    struct Ring { #[input] enter: u32, relays: Vec<Relay>, #[data] size: usize }
    couplings {
        self.enter -> relays[0].enter;
        relays[i].leave -> relays[(i + 1) % size].enter;
    }
}

#[test]
fn a_cycle_is_told_by_twelve_of_its_models_at_most() {
    for size in [12, 13, 14] {
        let ring = Ring { relays: vec![relay(0); size], size };
        let mut sim = Simulation::with(ring, Settings::default().max_steps_per_date(100));
        sim.inject(secs(1), RingInput::Enter(0)).unwrap();
        let error = sim.run_until(secs(2)).unwrap_err().to_string();
        assert_eq!((error.matches("relays").count(), error.contains("and more")), (12, size > 12));
    }
}

#[test]
fn a_monitor_hears_nothing_after_its_error() {
    // Three atomics start, and then the first has an input and a transition.
    for last in 1..=5 {
        let mut heard = 0;
        let mut tracer = Tracer::new(|_| {
            heard += 1;
            if heard == last { Err("full".into()) } else { Ok(()) }
        });
        let mut sim = Simulation::new(Ring { relays: vec![relay(1); 3], size: 3 });
        sim.inject(secs(1), RingInput::Enter(0)).unwrap();
        assert!(sim.watched(&mut tracer).run_until(secs(9)).is_err());
        drop(tracer);
        assert_eq!(heard, last);
    }
}

coupled! {
    struct Track { #[input] enter: u32, approach: Vec<Relay>, ring: Ring }
    couplings {
        self.enter(0) -> approach[0].enter(0);
        self.enter(1) -> approach[6].enter(1);
        approach[i].leave -> approach[i + 1].enter if i + 1 < approach.len();
        approach[i].leave(1) -> ring.enter(1) if i + 1 == approach.len();
    }
}

/// The last half of the steps allowed at a date are followed.
#[test]
fn a_cycle_is_told_without_the_way_to_it_or_a_long_date_before_it() {
    for has_long_date in [false, true] {
        let ring = Ring { relays: vec![relay(0); 2], size: 2 };
        let track = Track { approach: vec![relay(0); 13], ring };
        let mut sim = Simulation::with(track, Settings::default().max_steps_per_date(20));
        if has_long_date {
            sim.inject(secs(1), TrackInput::Enter(0)).unwrap();
        }
        sim.inject(secs(2), TrackInput::Enter(1)).unwrap();
        let error = sim.run_until(secs(3)).unwrap_err();
        let text = error.to_string();
        assert_eq!((error.date(), text.matches("ring.relays").count()), (secs(2), 2), "{text}");
        assert!(!text.contains("approach"), "{text}");
    }
}

#[atomic]
#[derive(Debug)]
struct Opaque {}

#[atomic]
impl Atomic for Opaque {
    #[observe]
    fn depth(&self) -> u8 {
        panic!("unfathomable")
    }
}

#[test]
fn a_panic_of_the_caller_is_not_blamed_on_a_model_that_panicked_before() {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    let (other, mut sim) = (Simulation::new(Opaque {}), Simulation::new(ticker(0, secs(1))));
    assert!(catch_unwind(AssertUnwindSafe(|| other.part().observe("depth"))).is_err());
    let run = || sim.watched(&mut ()).run_until_with(secs(2), |_, _| panic!("full"));
    assert_eq!(catch_unwind(AssertUnwindSafe(run)).unwrap_err().downcast_ref(), Some(&"full"));
}
