use devs::ErrorKind;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::parts::*;

/// Adds what it gets to its level, in a cascade of single drops at one date. Empties at date 5.
#[atomic]
#[derive(Debug, Default, Serialize, Deserialize)]
struct Tank {
    #[input]
    pour: u32,
    level: u32,
    dripping: u32,
    confluents: u32,
}

#[atomic]
impl Atomic for Tank {
    fn start(&mut self) -> Time {
        secs(5)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.dripping += bag.map(|TankInput::Pour(amount)| amount).sum::<u32>();
        Next::After(Time::ZERO)
    }

    fn internal(&mut self) -> Time {
        if self.dripping == 0 {
            self.level = 0;
            return Time::NEVER;
        }
        (self.level, self.dripping) = (self.level + 1, self.dripping - 1);
        if self.dripping > 0 { Time::ZERO } else { Time::NEVER }
    }

    fn confluent(&mut self, _: Bag<Self>) -> Time {
        self.confluents += 1;
        Time::NEVER
    }

    #[request]
    fn plus(&self, offset: u32) -> u32 {
        self.level + offset
    }

    #[request]
    fn idle(&self, cx: &Cx<Self>) -> u32 {
        cx.elapsed().exact().as_secs_f64() as u32
    }

    #[observe]
    fn level(&self) -> u32 {
        self.level
    }
}

fn tank(level: u32) -> Tank {
    Tank { level, ..Tank::default() }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Act {
    Ask(u32),
    Far(u32),
    Look,
    Idle,
    Pour(u32),
}

/// Acts at one date. If it `reacts`, it pours as much as its first answer says.
#[atomic]
#[derive(Debug, Default, Serialize, Deserialize)]
struct Asker {
    #[output]
    act: Act,
    #[input]
    told: u32,
    date: Time,
    acts: Vec<Act>,
    /// For one step later.
    then: Vec<Act>,
    reacts: bool,
    bags: Vec<Vec<u32>>,
}

fn asker(date: u64, acts: &[Act]) -> Asker {
    Asker { date: secs(date), acts: acts.to_vec(), ..Asker::default() }
}

#[atomic]
impl Atomic for Asker {
    fn start(&mut self) -> Time {
        self.date
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.acts.iter().cloned().map(AskerOutput::Act));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.then.drain(..).for_each(|act| cx.send(AskerOutput::Act(act)));
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        assert_eq!(cx.now(), self.date);
        self.bags.push(bag.map(|AskerInput::Told(answer)| answer).collect());
        if std::mem::take(&mut self.reacts) {
            cx.send(AskerOutput::Act(Act::Pour(self.bags[0][0])));
        }
        Next::Keep
    }
}

coupled! {
    struct Yard {
        #[input] pour: u32,
        #[output] far: (usize, u32),
        #[input] reply: (usize, u32),
        #[observe] level: u32,
        #[request] plus: fn(u32) -> u32,
        askers: Vec<Asker>,
        tank: Tank,
    }
    couplings {
        self.pour -> tank.pour;
        askers[*].act(Act::Pour(amount)) -> tank.pour(amount);
        askers[i].act(Act::Ask(offset)) -> tank.plus(offset) -> askers[i].told;
        askers[i].act(Act::Idle) -> tank.idle -> askers[i].told;
        askers[i].act(Act::Look) -> tank.level -> askers[i].told;
        askers[i].act(Act::Far(offset)) -> self.far((i, offset));
        self.reply((i, told)) -> askers[i].told(told);
        self.level -> tank.level;
        self.plus(0) -> tank.plus(1000);
        self.plus -> tank.plus;
    }
}

fn bags(askers: Vec<Asker>, tank: Tank) -> Vec<Vec<Vec<u32>>> {
    let copy = |asker: &Asker| Asker {
        acts: asker.acts.clone(),
        then: Vec::new(),
        bags: Vec::new(),
        ..*asker
    };
    let [parallel, classic] = modes().map(|settings| {
        let sim = finished(
            Yard { askers: askers.iter().map(copy).collect(), tank: Tank { ..tank } },
            settings,
        );
        assert_eq!(sim.model().tank.confluents, 0);
        sim.model().askers.iter().map(|asker| asker.bags.clone()).collect::<Vec<_>>()
    });
    assert_eq!(parallel, classic);
    parallel
}

#[test]
fn a_request_amid_a_cascade_sees_the_settled_state() {
    assert_eq!(bags(vec![asker(1, &[Act::Ask(0), Act::Pour(7)])], tank(0)), [[[7]]]);
}

#[test]
fn a_request_at_the_targets_event_sees_the_state_after_it() {
    assert_eq!(
        bags(vec![asker(4, &[Act::Ask(0)]), asker(5, &[Act::Ask(0)])], tank(9)),
        [[[9]], [[0]]]
    );
}

#[test]
fn each_asker_gets_its_own_answers_in_one_bag_in_the_order_asked() {
    let askers =
        vec![asker(2, &[Act::Ask(20), Act::Idle, Act::Ask(10)]), asker(2, &[Act::Ask(30)])];
    assert_eq!(bags(askers, tank(1)), [[vec![21, 2, 11]], [vec![31]]]);
}

#[test]
fn a_request_does_not_move_the_elapsed_time() {
    assert_eq!(bags(vec![asker(1, &[Act::Idle]), asker(3, &[Act::Idle])], tank(0)), [[[1]], [[3]]]);
}

#[test]
fn a_request_waits_for_the_inputs_of_its_date() {
    for settings in modes() {
        let mut sim = Simulation::with(
            Yard { askers: vec![asker(1, &[Act::Ask(0)])], tank: tank(0) },
            settings,
        );
        sim.inject(secs(1), YardInput::Pour(2)).unwrap();
        sim.inject(secs(1), YardInput::Pour(3)).unwrap();
        sim.run_until(secs(1)).unwrap();
        assert_eq!(sim.model().askers[0].bags, [[5]]);
    }
}

#[test]
fn an_observation_sees_what_the_answers_to_requests_set_off() {
    let askers = vec![asker(1, &[Act::Look]), Asker { reacts: true, ..asker(1, &[Act::Ask(2)]) }];
    assert_eq!(bags(askers, tank(1)), [[[4]], [[3]]]);
}

#[test]
fn an_observed_model_may_move_again_at_a_later_date() {
    let askers = vec![asker(1, &[Act::Look]), asker(2, &[Act::Pour(1), Act::Look])];
    assert_eq!(bags(askers, tank(1)), [[[1]], [[2]]]);
}

coupled! {
    struct Site { yards: Vec<Yard>, visitor: Asker }
    couplings {
        yards[k].far((i, offset)) -> yards[j in 0..2].plus(offset) -> yards[k].reply((i, answer)) if j != k;
        visitor.act(Act::Look) -> yards[*].level -> visitor.told;
        visitor.act(Act::Pour(amount)) -> yards[1].pour(amount);
    }
}

fn site(askers: Vec<Asker>, visitor: Asker) -> Site {
    Site {
        yards: vec![Yard { askers, tank: tank(100) }, Yard { askers: Vec::new(), tank: tank(200) }],
        visitor,
    }
}

#[test]
fn answers_from_different_levels_come_by_the_step_asked_then_nearest_first() {
    for settings in modes() {
        let both =
            Asker { then: vec![Act::Far(0), Act::Ask(3)], ..asker(1, &[Act::Ask(1), Act::Far(2)]) };
        let sim = finished(site(vec![both], asker(1, &[Act::Look])), settings);
        assert_eq!(sim.model().yards[0].askers[0].bags, [[101, 202, 103, 1200]]);
        assert_eq!(sim.model().visitor.bags, [[100, 200]]);
    }
}

#[test]
fn an_observation_that_perturbs_is_an_error_that_names_both() {
    let observer = || Asker { reacts: true, ..asker(1, &[Act::Look]) };
    for settings in modes() {
        let inside = site(vec![asker(9, &[]), observer()], asker(9, &[]));
        let outside = site(Vec::new(), observer());
        for (site, observed, by) in
            [(inside, "yards[0].tank", "yards[0].askers[1]"), (outside, "yards[1].tank", "visitor")]
        {
            let error =
                Simulation::with(site, settings.clone()).run_until(Time::NEVER).unwrap_err();
            assert!(
                matches!(error.kind(), ErrorKind::Perturbed { observer, .. } if observer == by),
                "{error}"
            );
            assert_eq!((error.path(), error.date()), (observed, secs(1)));
        }
    }
}

coupled! {
    struct Tanks { first: Asker, second: Asker, tanks: [Tank; 2] }
    couplings {
        first.act(Act::Look) -> tanks[0].level -> first.told;
        second.act(Act::Look) -> tanks[1].level -> second.told;
        second.act(Act::Pour(amount)) -> tanks[0].pour(amount);
    }
}

#[test]
#[cfg(feature = "serde")]
fn an_observation_just_before_a_save_is_not_held_against_a_later_date() {
    let second = Asker { reacts: true, ..asker(2, &[Act::Look]) };
    let mut sim =
        Simulation::new(Tanks { first: asker(1, &[Act::Look]), second, tanks: [tank(1), tank(2)] });
    while sim.model().first.bags.is_empty() {
        sim.step().unwrap();
    }
    let mut sim: Simulation<Tanks> =
        serde_json::from_str(&serde_json::to_string(&sim).unwrap()).unwrap();
    sim.run_until(secs(2)).unwrap();
    assert_eq!(sim.model().tanks[0].level, 3);
}

#[test]
fn an_answer_from_afar_does_not_hide_a_later_question_nearby() {
    for settings in modes() {
        let both = Asker { then: vec![Act::Ask(3)], ..asker(1, &[Act::Far(2)]) };
        let sim = finished(site(vec![both], asker(9, &[])), settings);
        assert_eq!(sim.model().yards[0].askers[0].bags, [[202, 103]]);
    }
}

coupled! {
    #[ports(Pipe)]
    #[devs(allow(unconnected))]
    struct Shed { asker: Asker, tank: Tank }
    couplings {
        asker.act(Act::Ask(offset)) -> tank.plus(offset) -> asker.told;
        asker.act(Act::Look) -> tank.level -> asker.told;
        asker.act(Act::Pour(amount)) -> self.leave(amount);
        asker.act(Act::Pour(amount)) -> self.leave(amount + 1);
    }
}

#[choice]
enum Plot {
    Shed(Shed),
    Relay(Relay),
}

coupled! {
    struct Estate {
        #[output] leave: u32,
        plain: Shed,
        boxed: Option<Box<Shed>>,
        chosen: Plot,
        plots: Vec<Plot>,
        sheds: Many<Shed>,
    }
    couplings {
        plain.leave -> self.leave;
        boxed.leave -> self.leave;
        chosen.leave -> self.leave;
        plots[*].leave -> self.leave;
        sheds[*].leave -> self.leave;
    }
}

#[test]
fn questions_are_answered_within_every_kind_of_component() {
    let eager = Settings::default().threads(2).eager();
    for settings in modes().into_iter().chain([eager]) {
        for act in [Act::Ask(0), Act::Look] {
            let shed = move |level| Shed {
                asker: Asker { reacts: true, ..asker(1, std::slice::from_ref(&act)) },
                tank: tank(level),
            };
            let estate = Estate {
                plain: shed(0),
                boxed: Some(Box::new(shed(2))),
                chosen: Plot::Shed(shed(4)),
                plots: vec![Plot::Relay(relay(1)), Plot::Shed(shed(6))],
                sheds: Many::from_fn(2, move |index| shed(8 + 2 * index as u32)),
            };
            let outputs = Simulation::with(estate, settings.clone()).run_until(secs(1)).unwrap();
            let mut told: Vec<_> =
                outputs.into_iter().map(|(_, EstateOutput::Leave(level))| level).collect();
            told.sort_unstable();
            assert_eq!(told, Vec::from_iter(0..12));
        }
    }
}

coupled! {
    struct Sheds { sheds: Vec<Shed> }
    couplings {}
}

#[test]
fn an_observation_asked_on_another_thread_is_answered() {
    let shed = |level| Shed { asker: asker(1, &[Act::Look]), tank: tank(level) };
    let sheds = Sheds { sheds: (0..9).map(shed).collect() };
    let sim = finished(sheds, Settings::default().threads(2).eager());
    let told = sim.model().sheds.iter().flat_map(|shed| shed.asker.bags.concat());
    assert_eq!(told.collect::<Vec<_>>(), Vec::from_iter(0..9));
}

coupled! {
    struct Survey { asker: Asker, tanks: Many<Tank> }
    couplings { asker.act(Act::Look) -> tanks[*].level -> asker.told; }
}

#[test]
fn the_members_of_a_lazy_collection_can_be_asked() {
    let tanks = Many::from_fn(3, |index| tank(index as u32));
    let sim = finished(Survey { asker: asker(1, &[Act::Look]), tanks }, Settings::default());
    assert_eq!(sim.model().asker.bags, [[0, 1, 2]]);
}
