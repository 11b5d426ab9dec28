//! What only a built model shows of its wiring, and wiring that must raise no warning.
#![deny(deprecated)]

use devs::prelude::*;

ports! { pub struct Link { #[input] put: (), #[output] out: () } }

/// Passes a message on, and sends one at the start if it is `eager`.
#[atomic(ports = Link)]
#[derive(Clone, Debug, Default)]
struct Relay {
    eager: bool,
}

#[atomic]
impl Atomic for Relay {
    fn start(&mut self) -> Time {
        if self.eager { Time::secs(1) } else { Time::NEVER }
    }
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::secs(1))
    }
    fn output(&self, out: &mut Outputs<Self>) {
        out.send(LinkOutput::Out);
    }
}

#[atomic]
#[derive(Debug, Default)]
struct Table;

#[atomic]
impl Atomic for Table {
    #[request]
    fn look_up(&self) -> bool {
        true
    }
}

fn warnings(model: impl Model) -> Vec<String> {
    let warnings = Simulation::new(model).part().warnings();
    warnings.iter().map(|warning| format!("{} {:?}", warning.path, warning.kind)).collect()
}

coupled! {
    #[derive(Default)]
    struct Ring { first: Relay, others: Vec<Relay> }
    couplings { first.out -> others[*].put; others[*].out -> first.put; }
}

#[test]
fn a_ring_in_which_nothing_starts_is_never_woken() {
    let ring =
        |eager| Ring { first: Relay::default(), others: vec![Relay::default(), Relay { eager }] };
    assert_eq!(warnings(ring(false)), ["first NeverWoken", "others[*] NeverWoken"]);
    assert!(warnings(ring(true)).is_empty());
    assert!(warnings(Table).is_empty());
}

coupled! {
    #[derive(Default)]
    struct Pair { #[input] left: (), #[input] right: (), #[output] out: (), a: Relay, b: Relay }
    couplings { self.left -> a.put; self.right -> b.put; b.out -> self.out; }
}

coupled! {
    #[derive(Default)]
    struct Plant { #[input] go: (), pair: Pair, after: Relay, forgotten: Pair, #[devs(allow(unconnected))] spare: Pair, absent: Option<Relay> }
    couplings { self.go -> pair.left; pair.out -> after.put; }
}

#[test]
fn messages_are_followed_port_by_port_through_the_levels() {
    assert_eq!(
        warnings(Plant::default()),
        ["pair.b NeverWoken", "after NeverWoken", "forgotten NoInputWired"]
    );
}

coupled! {
    #[derive(Default)]
    struct Library { #[request] look_up: fn() -> bool, table: Table, unread: Table }
    couplings { self.look_up -> table.look_up; }
}

coupled! {
    #[derive(Default)]
    struct Reader { #[input] hire: Relay, reader: Relay, library: Library, hired: Dynamic<Relay>, boss: Relay }
    couplings {
        reader.out -> library.look_up -> reader.put(());
        self.hire -> hired.add;
        hired[*].out -> boss.put;
    }
}

#[test]
fn questions_answers_and_members_yet_to_come_count() {
    let reader = Reader { reader: Relay { eager: true }, ..Reader::default() };
    assert_eq!(warnings(reader), ["library.unread NeverWoken"]);
}

// Each of these is near a warning or a cycle of the compiler's, and must compile without either.

coupled! {
    struct Bank { #[input] put: usize, #[output] out: (), tills: [Relay; 2] }
    couplings {
        self.put(0) -> tills[0].put(());
        self.put(1) -> tills[0].put(());
        tills[0].out -> self.out;
        tills[1].out -> self.out;
        tills[i].out -> tills[0].put if i == 1;
        tills[i].out -> tills[*].put if i == 0;
    }
}

/// `Send` is not written, though a new member travels as a message.
mod without_send {
    use super::*;

    coupled! {
        pub struct Pool<M: Model<Ports = Link>> { #[input] put: (), pub members: Dynamic<M> }
        couplings { self.put -> members[*].put; }
    }
}

/// Holds its own inputs.
#[atomic]
#[derive(Debug, Default)]
struct Planner {
    #[input]
    plan: u32,
    seen: Vec<devs::Input<Planner>>,
    rule: Option<Box<dyn std::error::Error + Send + Sync>>,
}

#[atomic]
impl Atomic for Planner {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.seen.extend(bag.filter(|_| self.rule.is_none()));
        Next::Keep
    }
}

/// A parameter that needs no bound.
#[atomic]
struct Tagged<T> {
    tag: std::marker::PhantomData<fn() -> T>,
}

impl<T> std::fmt::Debug for Tagged<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Tagged")
    }
}

#[atomic]
impl<T> Atomic for Tagged<T> {
    fn start(&mut self) -> Time {
        Time::ZERO
    }
}

/// A derive on the line above, which belongs to something else.
macro_rules! declare {
    ($Unit:ident) => {
        #[derive(Debug, Clone)]
        #[allow(dead_code)]
        struct $Unit;
        #[allow(dead_code)]
        #[atomic]
        #[derive(Debug)]
        struct Declared {
            #[input]
            put: $Unit,
        }
    };
}

declare!(Unit);

#[test]
fn models_near_a_slip_still_run() {
    let pool = without_send::Pool { members: vec![Relay { eager: true }].into() };
    assert_eq!(Simulation::new(pool).next_event(), Time::secs(1));
    assert!(warnings(Bank { tills: Default::default() }).is_empty());
    assert!(warnings(Planner::default()).is_empty());
    assert!(warnings(Tagged::<std::rc::Rc<u8>> { tag: std::marker::PhantomData }).is_empty());
}
