//! Timed Petri nets.
//!
//! A transition takes its input tokens as soon as it is enabled, and gives its output tokens after
//! its delay. Of transitions that compete for tokens, the first declared wins.
//!
//! ```
//! use devs_models::petri::PetriNet;
//! use devs_runtime::{Simulation, Time};
//!
//! let mut net = PetriNet::new();
//! let (parts, boxes) = (net.place("parts", 7), net.place("boxes", 0));
//! net.transition("pack", Time::secs(5)).takes(parts, 3).gives(boxes, 1);
//!
//! let mut sim = Simulation::new(net);
//! sim.run_until(Time::NEVER)?;
//! assert_eq!((sim.now(), sim.model().tokens(boxes)), (Time::secs(10), 2));
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use std::collections::{BTreeMap, BTreeSet};

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Time};

/// A place of a [`PetriNet`]: its position in the order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Place(pub usize);

/// A transition of a [`PetriNet`]: its position in the order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Transition(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Store {
    name: String,
    tokens: u64,
    /// The transitions that more tokens here may enable.
    takers: Vec<usize>,
    /// The transitions that fewer tokens here may enable.
    inhibited: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Activity {
    name: String,
    delay: Time,
    takes: BTreeMap<usize, u64>,
    gives: Vec<(usize, u64)>,
    inhibitors: Vec<(usize, u64)>,
    servers: u32,
    firing: u32,
    /// The server for the next firing. Firings end in the order begun, so servers take turns.
    turn: u32,
}

/// A Petri net with weighted and inhibitor arcs and a fixed delay on each transition.
///
/// An event looks only at the transitions around the places that it changed.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PetriNet {
    /// Adds tokens to a place.
    #[input]
    put: (Place, u64),
    /// A firing has ended, and given its tokens.
    #[output]
    fired: Transition,
    /// A server of a transition ends its firing.
    #[timer]
    end: (Transition, u32),
    places: Vec<Store>,
    transitions: Vec<Activity>,
    /// The transitions that may have become enabled.
    candidates: BTreeSet<usize>,
}

/// Adds arcs to the transition that [`PetriNet::transition`] has just declared.
///
/// Its methods panic on a place that the net does not have.
#[derive(Debug)]
pub struct Arcs<'a> {
    net: &'a mut PetriNet,
    id: usize,
}

impl Arcs<'_> {
    /// It needs `tokens` from `place`, and takes them when it begins.
    #[track_caller]
    pub fn takes(self, place: Place, tokens: u64) -> Self {
        self.net.store(place).takers.push(self.id);
        *self.net.transitions[self.id].takes.entry(place.0).or_default() += tokens;
        self
    }

    /// It gives `tokens` to `place` when it ends.
    #[track_caller]
    pub fn gives(self, place: Place, tokens: u64) -> Self {
        self.net.store(place);
        self.net.transitions[self.id].gives.push((place.0, tokens));
        self
    }

    /// It cannot begin while `place` holds `tokens` or more.
    #[track_caller]
    pub fn inhibited_by(self, place: Place, tokens: u64) -> Self {
        self.net.store(place).inhibited.push(self.id);
        self.net.transitions[self.id].inhibitors.push((place.0, tokens));
        self
    }

    /// Up to `servers` firings may be under way at once, in place of one.
    pub fn servers(self, servers: u32) -> Self {
        self.net.transitions[self.id].servers = servers;
        self
    }

    /// The transition.
    #[must_use]
    pub fn id(self) -> Transition {
        Transition(self.id)
    }
}

impl PetriNet {
    /// An empty net.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a place that starts with `tokens`.
    ///
    /// # Panics
    /// If a place has this name already.
    #[track_caller]
    pub fn place(&mut self, name: impl Into<String>, tokens: u64) -> Place {
        let name = name.into();
        assert!(
            self.places.iter().all(|place| place.name != name),
            "two places are named `{name}`"
        );
        self.places.push(Store { name, tokens, takers: Vec::new(), inhibited: Vec::new() });
        Place(self.places.len() - 1)
    }

    /// Declares a transition whose firings take `delay`. With no input arc it fires again and again.
    pub fn transition(&mut self, name: impl Into<String>, delay: Time) -> Arcs<'_> {
        let id = self.transitions.len();
        self.candidates.insert(id);
        self.transitions.push(Activity {
            name: name.into(),
            delay,
            takes: BTreeMap::new(),
            gives: Vec::new(),
            inhibitors: Vec::new(),
            servers: 1,
            firing: 0,
            turn: 0,
        });
        Arcs { net: self, id }
    }

    #[track_caller]
    fn store(&mut self, Place(place): Place) -> &mut Store {
        assert!(place < self.places.len(), "the net has no place {place}");
        &mut self.places[place]
    }

    fn give(&mut self, place: Place, tokens: u64) {
        let store = self.store(place);
        let Some(sum) = store.tokens.checked_add(tokens) else {
            panic!("the place `{}` has too many tokens to count", store.name)
        };
        store.tokens = sum;
        self.candidates.extend(&self.places[place.0].takers);
    }
}

#[atomic(forkable)]
impl Atomic for PetriNet {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        for PetriNetInput::Put((place, tokens)) in bag {
            self.give(place, tokens);
        }
        Next::After(Time::ZERO)
    }

    // Firings begin in the next step, so that all that end together compete on one marking.
    fn timer(&mut self, PetriNetTimer::End((ended, _)): PetriNetTimer, cx: &mut Cx<Self>) -> Next {
        let transition = &mut self.transitions[ended.0];
        transition.firing -= 1;
        if transition.firing == 0 {
            transition.turn = 0;
        }
        for arc in 0..transition.gives.len() {
            let (place, tokens) = self.transitions[ended.0].gives[arc];
            self.give(Place(place), tokens);
        }
        self.candidates.insert(ended.0);
        cx.send(PetriNetOutput::Fired(ended));
        Next::After(Time::ZERO)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let Self { places, transitions, candidates } = self;
        while let Some(id) = candidates.pop_first() {
            let transition = &mut transitions[id];
            if transition.firing < transition.servers
                && transition.takes.iter().all(|(&place, &need)| places[place].tokens >= need)
                && transition.inhibitors.iter().all(|&(place, limit)| places[place].tokens < limit)
            {
                for (&place, &need) in &transition.takes {
                    places[place].tokens -= need;
                    candidates.extend(&places[place].inhibited);
                }
                cx.set_timer(
                    transition.delay,
                    PetriNetTimer::End((Transition(id), transition.turn)),
                );
                transition.firing += 1;
                transition.turn = (transition.turn + 1) % transition.servers;
                candidates.insert(id);
            }
        }
        Time::NEVER
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        let _ = self.external(bag);
        self.internal(cx)
    }

    /// The tokens in `place`. Those that a firing has taken are in no place.
    #[request]
    pub fn tokens(&self, place: Place) -> u64 {
        self.places[place.0].tokens
    }

    /// How many firings of `transition` are under way.
    #[request]
    pub fn firings(&self, transition: Transition) -> u32 {
        self.transitions[transition.0].firing
    }

    /// The tokens in each place, by name.
    #[observe]
    pub fn marking(&self) -> BTreeMap<String, u64> {
        self.places.iter().map(|place| (place.name.clone(), place.tokens)).collect()
    }
}
