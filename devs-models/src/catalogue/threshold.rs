//! The smallest models with more than one piece, and their composition.

use devs::{Atomic, Bag, Cx, Next, Time, atomic, coupled};

/// Goes to state 1 on an input that comes within `boundary` of the last, and else to state 2.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Threshold {
    /// The input.
    #[input]
    poke: (),
    boundary: Time,
    state: u8,
}

impl Threshold {
    /// In state 0, which it leaves at the first input.
    #[must_use]
    pub fn new(boundary: Time) -> Self {
        Self { boundary, state: 0 }
    }
}

#[atomic(forkable)]
impl Atomic for Threshold {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.state = if cx.elapsed() <= self.boundary { 1 } else { 2 };
        Next::Keep
    }

    /// The state.
    #[observe]
    pub fn state(&self) -> u8 {
        self.state
    }
}

coupled! {
    /// Two thresholds on one input. The default is the paper's: A at 1, and B at 2.
    #[derive(Clone, Debug)]
    pub struct Thresholds {
        /// Goes to both.
        #[input] poke: (),
        /// The first.
        pub a: Threshold,
        /// The second.
        pub b: Threshold,
    }
    couplings {
        self.poke -> a.poke;
        self.poke -> b.poke;
    }
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { a: Threshold::new(Time::secs(1)), b: Threshold::new(Time::secs(2)) }
    }
}
