//! Paths through components that may be single, a collection or absent.

use devs::prelude::*;

use crate::parts::*;

ports! { struct Quiet {} }

coupled! {
    #[ports(Quiet)]
    struct Single { clock: Ticker }
    couplings {}
}

coupled! {
    #[ports(Quiet)]
    struct Several { clock: Vec<Ticker> }
    couplings {}
}

#[choice]
enum Tower {
    Single(Single),
    Several(Several),
}

coupled! {
    struct Town { towers: Vec<Tower>, spare: Option<Ticker> }
    couplings {}
}

fn town(has_several: bool) -> Simulation<Town> {
    let mut towers = vec![Tower::Single(Single { clock: ticker(0, secs(1)) })];
    towers.extend(has_several.then(|| Tower::Several(Several { clock: vec![ticker(0, secs(1))] })));
    Simulation::new(Town { towers, spare: None })
}

#[test]
fn a_star_matches_the_members_of_collections_and_no_single_component() {
    let (mut sim, view) = (town(true), View::new("towers[*].clock[*].ticks").unwrap());
    let (mut visited, mut sampled) = (Vec::new(), Vec::new());
    view.owners().visit(sim.part(), |path, _| visited.push(path.to_string()));
    let mut views = Views::new([view.on_change()], |sample| {
        sampled.push(sample.path.to_owned());
        Ok(())
    });
    sim.watched(&mut views).run_until(Time::ZERO).unwrap();
    drop(views);
    assert_eq!([visited, sampled], [["towers[1].clock[0]"], ["towers[1].clock[0].ticks"]]);
}

#[test]
fn a_path_that_only_another_variant_would_have_is_refused() {
    let view = View::new("towers[*].clock[*].ticks").unwrap();
    assert!(view.check(town(false).part()).is_err());
}

#[test]
fn an_absent_model_shows_as_none_and_has_no_event() {
    let (town, absent) = (town(false), Simulation::new(None::<Ticker>));
    assert_eq!(format!("{:?}", town.part().components().last().unwrap()), "None");
    assert_eq!((absent.part().name(), absent.part().next_event()), ("None", Time::NEVER));
}
