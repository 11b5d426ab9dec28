//! `select` as a function of the imminent components.

use devs::explore::Explorer;
use devs::prelude::*;
use devs::verify::Verifier;
use devs::{ErrorKind, Path};
use devs_runtime::driver::{Driver, Steering};
use serde::{Deserialize, Serialize};

/// Prints once in each `period`.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct User {
    #[input]
    printed: (),
    #[output]
    job: (),
    period: u64,
    /// How many jobs have been printed since its own last.
    others: u32,
}

#[atomic(forkable)]
impl Atomic for User {
    fn start(&mut self) -> Time {
        Time::secs(self.period)
    }
    fn output(&self, out: &mut Outputs<Self>) {
        out.send(UserOutput::Job);
    }
    fn internal(&mut self) -> Time {
        self.others = 0;
        Time::secs(self.period)
    }
    fn external(&mut self, _: Bag<Self>) -> Next {
        self.others += 1;
        Next::Keep
    }
}

coupled! {
    #[devs(derive(PartialEq))]
    #[derive(Clone)]
    struct Office { #[input] nudge: (), #[output] served: usize, boss: User, staff: Vec<User> }
    couplings {
        self.nudge -> boss.printed;
        boss.job -> self.served(9);
        boss.job -> staff[*].printed;
        staff[i].job -> self.served(i);
        staff[*].job -> boss.printed;
        staff[i].job -> staff[j in 0..staff.len()].printed if j != i;
    }
    select { staff, boss }

    /// The least recently served.
    fn select(&self, imminent: &[OfficeComponent]) -> OfficeComponent {
        let waited = |component: &OfficeComponent| match *component {
            OfficeComponent::Boss => self.boss.others,
            OfficeComponent::Staff(index) => self.staff[index].others,
        };
        *imminent.iter().min_by_key(|each| std::cmp::Reverse(waited(each))).unwrap()
    }
}

const PERIODS: [u64; 4] = [1, 2, 3, 6];

fn office() -> Office {
    let [staff @ .., boss] = PERIODS.map(|period| User { period, others: 0 });
    Office { boss, staff: staff.into() }
}

fn classic() -> Settings {
    Settings::default().classic()
}

/// Without a simulator: a line in which whoever is served goes to the back.
fn expected(end: u64) -> Vec<(Time, OfficeOutput)> {
    let (mut line, mut served) = (vec![0, 1, 2, 3], Vec::new());
    for date in 1..=end {
        let due: Vec<_> = line.extract_if(.., |user| date % PERIODS[*user] == 0).collect();
        let name = |&user: &usize| OfficeOutput::Served(if user == 3 { 9 } else { user });
        served.extend(due.iter().map(|user| (Time::secs(date), name(user))));
        line.extend(due);
    }
    served
}

#[test]
fn the_least_recently_served_goes_first() {
    let served = Simulation::with(office(), classic()).run_until(Time::secs(24)).unwrap();
    assert_eq!(served, expected(24));
    assert_eq!(served[8], (Time::secs(6), OfficeOutput::Served(9)));
}

#[test]
fn a_clone_and_a_saved_copy_choose_alike_after_any_step() {
    for steps in 0..14 {
        let (mut sim, mut before) = (Simulation::with(office(), classic().threads(2)), Vec::new());
        (0..steps).for_each(|_| before.extend(sim.step().unwrap().unwrap()));
        let saved = postcard::from_bytes(&postcard::to_stdvec(&sim).unwrap()).unwrap();
        for mut copy in [sim.clone(), saved] {
            assert_eq!(
                [before.clone(), copy.run_until(Time::secs(12)).unwrap()].concat(),
                expected(12)
            );
        }
    }
}

#[test]
fn the_explorer_follows_the_function() {
    let explorer = Explorer::until(Time::secs(6)).settings(classic());
    let explored = explorer
        .input(Time::millis(100)..=Time::millis(900), OfficeInput::Nudge)
        .explore(office())
        .unwrap();
    let history = explored.histories().next().unwrap();
    let outputs: Vec<_> = history.outputs().map(|(_, output)| output.clone()).collect();
    assert_eq!(outputs, expected(6).into_iter().map(|(_, output)| output).collect::<Vec<_>>());
}

struct First(Path);

impl devs_runtime::driver::Oracle for First {
    fn first(&self) -> Option<&Path> {
        Some(&self.0)
    }
}

#[test]
fn a_driver_overrides_the_function() {
    let (mut driver, mut served) = (Driver::start(office(), classic(), None), Vec::new());
    driver.run_until(Time::secs(5), Steering::new(None, &mut |_, _| Ok(()))).unwrap();
    let mut first = Path::default();
    driver.part().walk(|path, _| {
        if path.to_string() == "staff[0]" {
            first = path.clone();
        }
    });
    let mut sink = |_, output| {
        served.push(output);
        Ok(())
    };
    driver.step(Steering::new(Some(&First(first)), &mut sink)).unwrap();
    driver.step(Steering::new(None, &mut sink)).unwrap();
    assert_eq!(served, [0, 9].map(OfficeOutput::Served));
}

coupled! {
    struct Building { #[input] close: usize, #[output] served: (usize, usize), offices: Dynamic<Office>, #[data] wrong: bool }
    couplings {
        self.close -> offices.remove;
        offices.removed(i) -> self.served((i, 99));
        offices[i].served(user) -> self.served((i, user));
    }

    fn select(&self, imminent: &[BuildingComponent]) -> BuildingComponent {
        if self.wrong { BuildingComponent::Offices(7) } else { imminent[imminent.len() - 1] }
    }
}

#[test]
fn each_level_has_its_own_function_and_members_keep_their_indices() {
    let offices = vec![office(); 3].into();
    let mut sim = Simulation::with(Building { offices, wrong: false }, classic());
    sim.inject(Time::ZERO, BuildingInput::Close(1)).unwrap();
    let served = sim.run_until(Time::secs(2)).unwrap().into_iter();
    let served: Vec<_> = served.map(|(_, BuildingOutput::Served(who))| who).collect();
    assert_eq!(served, [(1, 99), (2, 0), (0, 0), (2, 1), (2, 0), (0, 1), (0, 0)]);
}

#[test]
fn choosing_what_is_not_imminent_fails_the_run_and_parallel_devs_never_asks() {
    let building = || Building { offices: vec![office(); 2].into(), wrong: true };
    let error = Simulation::with(building(), classic()).run_until(Time::secs(1)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Panicked(_)), "{error}");
    assert!(error.to_string().contains("chose `Offices(7)`, which is not imminent"), "{error}");
    assert_eq!(Simulation::new(building()).run_until(Time::secs(1)).unwrap().len(), 2);
}

#[test]
fn the_verifier_follows_the_function_unless_it_tries_every_order() {
    let waits = |office: &OfficeState| {
        [&office.staff[0], &office.staff[1], &office.staff[2], &office.boss].map(|user| user.others)
    };
    let verifier = || {
        Verifier::new(office())
            .settings(classic())
            .possibly("boss first", move |office: &OfficeState| waits(office) == [0, 1, 2, 3])
            .possibly("boss last", move |office: &OfficeState| waits(office) == [3, 2, 1, 0])
    };
    for (verifier, last) in [(verifier(), false), (verifier().any_order(), true)] {
        let report = verifier.run().unwrap();
        assert_eq!(
            ["boss first", "boss last"].map(|name| report.holds(name)),
            [Some(true), Some(last)]
        );
    }
}

#[test]
fn a_driver_cannot_fire_an_atomic_that_is_not_imminent() {
    let mut driver = Driver::start(office(), classic(), None);
    let mut late = Path::default();
    driver.part().walk(|path, part| {
        if part.state().is_some() && part.next_event() > driver.next_event() {
            late = path.clone();
        }
    });
    let error = driver.step(Steering::new(Some(&First(late)), &mut |_, _| Ok(()))).unwrap_err();
    assert!(error.to_string().contains("is not imminent"), "{error}");
}

#[test]
fn the_function_is_not_asked_when_there_is_no_choice() {
    let offices = vec![office()].into();
    let mut sim = Simulation::with(Building { offices, wrong: true }, classic());
    assert!(!sim.run_until(Time::secs(9)).unwrap().is_empty());
}
