//! States that differ only in what waits within a date, or in their links, are not equal.

use std::hash::{DefaultHasher, Hasher};

use devs::StateEq;
use devs::prelude::*;

/// It has no `PartialEq`.
#[derive(Clone, Debug)]
struct Sealed;

/// Sends what it is told to, and remembers none of it.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Page {
    #[input]
    order: (usize, u8),
    #[input]
    told: u8,
    #[output]
    ask: (usize, u8),
    #[output]
    parcel: Sealed,
}

#[atomic(forkable)]
impl Atomic for Page {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        bag.for_each(|input| match input {
            PageInput::Order((_, 0)) => cx.send(PageOutput::Parcel(Sealed)),
            PageInput::Order(order) => cx.send(PageOutput::Ask(order)),
            PageInput::Told(_) => {}
        });
        Next::Keep
    }

    #[request]
    fn echo(&self, word: u8) -> u8 {
        word
    }
}

coupled! {
    struct Court {
        #[input] order: (usize, u8),
        #[input] link: (usize, usize),
        page: Page,
        others: Vec<Page>,
        #[links] links: Links,
    }
    couplings {
        self.order -> page.order;
        self.link -> links.make;
        page.ask((nth, word)) -> others[nth].echo(word) -> page.told;
    }
}

/// Whether the states are equal some `steps` after each list of inputs. Equal ones have one hash.
fn are_equal(steps: usize, inputs: [&[CourtInput]; 2]) -> bool {
    let [one, other] = inputs.map(|inputs| {
        let mut sim =
            Simulation::new(Court { page: Page {}, others: vec![Page {}; 2], links: Links::new() });
        inputs.iter().for_each(|input| sim.inject(Time::ZERO, input.clone()).unwrap());
        (0..steps).for_each(|_| _ = sim.step().unwrap());
        sim
    });
    let hashes = [&one, &other].map(|sim| {
        let mut hasher = DefaultHasher::new();
        sim.model().state_hash(&mut hasher);
        hasher.finish()
    });
    let is_equal = one.model().state_eq(other.model());
    assert!(!is_equal || hashes[0] == hashes[1]);
    is_equal
}

#[test]
fn messages_and_questions_that_wait_are_compared() {
    let [usual, other_word, other_target] =
        [(0, 1), (0, 2), (1, 1)].map(|it| [CourtInput::Order(it)]);
    let twice = [(0, 1); 2].map(CourtInput::Order);
    // After one step the message waits, after two the question, and after three nothing.
    for steps in 1..=3 {
        assert!(are_equal(steps, [&usual, &usual]));
        for other in [&other_word[..], &other_target, &twice] {
            assert_eq!(are_equal(steps, [&usual, other]), steps == 3, "{steps} {other:?}");
        }
    }
}

#[test]
fn a_waiting_payload_that_cannot_be_compared_equals_no_other() {
    let parcel = [CourtInput::Order((0, 0))];
    assert_eq!([1, 2].map(|steps| are_equal(steps, [&parcel, &parcel])), [false, true]);
}

#[test]
fn links_are_compared() {
    let [one, other] = [(0, 1), (1, 0)].map(|link| [CourtInput::Link(link)]);
    assert_eq!([are_equal(1, [&one, &one]), are_equal(1, [&one, &other])], [true, false]);
}

#[test]
fn no_part_of_a_forkable_model_may_read_the_clock() {
    let sim = Simulation::new(Court { page: Page {}, others: Vec::new(), links: Links::new() });
    sim.part().walk(|path, part| assert!(!part.may_read_clock(), "{path}"));
}
