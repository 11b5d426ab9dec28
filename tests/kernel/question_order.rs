//! The order in which questions were asked: on threads, and as a search sees it.

use devs::prelude::*;
use devs_runtime::driver::{Driver, Steering};

/// When told to go, asks so many questions, one in each step and on its two ports in turn.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Caller {
    #[input]
    go: u32,
    #[input]
    told: u32,
    #[output]
    even: u32,
    #[output]
    odd: u32,
    asked: u32,
    count: u32,
    answers: Vec<u32>,
}

#[atomic]
impl Atomic for Caller {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|input| match input {
            CallerInput::Go(count) => self.count = count,
            CallerInput::Told(answer) => self.answers.push(answer),
        });
        Next::After(if self.asked < self.count { Time::ZERO } else { Time::NEVER })
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send([CallerOutput::Even, CallerOutput::Odd][self.asked as usize % 2](self.asked));
    }

    fn internal(&mut self) -> Time {
        self.asked += 1;
        if self.asked < self.count { Time::ZERO } else { Time::NEVER }
    }

    #[request]
    fn echo(&self, number: u32) -> u32 {
        number
    }

    #[observe]
    fn asked(&self) -> u32 {
        self.asked
    }
}

coupled! {
    struct Booth { #[input] go: u32, #[input] told: u32, #[output] ask: u32, caller: Caller, desk: Caller }
    couplings {
        self.go -> caller.go;
        self.told -> caller.told;
        caller.even -> self.ask;
        caller.odd -> desk.echo -> caller.told;
    }
}

coupled! {
    struct Hall { #[input] go: u32, booths: Vec<Booth>, desk: Caller }
    couplings {
        self.go -> booths[*].go;
        booths[i].ask -> desk.echo -> booths[i].told;
    }
}

fn hall() -> Hall {
    let booths =
        (0..4).map(|_| Booth { caller: Caller::default(), desk: Caller::default() }).collect();
    Hall { booths, desk: Caller::default() }
}

#[test]
#[cfg(feature = "threads")]
fn answers_from_within_a_member_and_from_outside_come_in_the_order_asked() {
    let threads = Settings::default().threads(2);
    for settings in [Settings::default(), threads.clone().eager(), threads.erratic()] {
        let mut sim = Simulation::with(hall(), settings);
        sim.inject(Time::ZERO, HallInput::Go(4)).unwrap();
        sim.run_until(Time::ZERO).unwrap();
        sim.model().booths.iter().for_each(|it| assert_eq!(it.caller.answers, [0, 1, 2, 3]));
    }
}

#[test]
fn a_component_that_is_only_asked_has_no_input_wired() {
    let warnings = Simulation::new(hall()).part().warnings();
    assert_eq!(Vec::from_iter(warnings.iter().map(|it| &it.path)), ["booths[*].desk", "desk"]);
}

coupled! {
    struct Pair { #[input] left: u32, #[input] right: u32, left_one: Caller, right_one: Caller }
    couplings {
        self.left -> left_one.go;
        self.right -> right_one.go;
        left_one.even -> right_one.echo -> left_one.told;
        right_one.even -> left_one.echo -> right_one.told;
        left_one.odd(_) -> right_one.asked -> left_one.told;
    }
}

/// In Classic DEVS, which takes the inputs one by one and answers after the last.
fn after(steps: usize, inputs: impl IntoIterator<Item = PairInput>) -> Driver<Pair> {
    let pair = Pair { left_one: Caller::default(), right_one: Caller::default() };
    let mut driver = Driver::start(pair, Settings::default().classic(), None);
    inputs.into_iter().for_each(|input| driver.inject(Time::ZERO, input).unwrap());
    for _ in 0..steps {
        driver.step(Steering::new(None, &mut |_, _| Ok(()))).unwrap();
    }
    driver
}

#[test]
fn states_differ_for_a_search_if_their_questions_were_asked_in_another_order() {
    let key = |inputs: [PairInput; 2]| {
        let mut key = Vec::new();
        after(4, inputs).describe_date(&mut key);
        key
    };
    let (left, right) = (|| PairInput::Left(1), || PairInput::Right(1));
    assert_ne!(key([left(), right()]), key([right(), left()]));
}

#[test]
fn an_observation_is_forgotten_when_its_date_is_closed() {
    let mut driver = after(5, [PairInput::Left(2)]);
    assert!(driver.has_observed());
    driver.close_date();
    assert!(!driver.has_observed());
}
