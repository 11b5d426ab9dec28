//! A model with more than 24 named components, and no question of its own, visits only the active ones.

use devs::prelude::*;
use devs::view::Tracer;

use crate::parts::*;

/// Passes on what a question about its input gives.
#[atomic]
#[derive(Debug)]
struct Clerk {
    #[input]
    enter: u32,
    #[input]
    told: u32,
    #[output]
    ask: u32,
    #[output]
    leave: u32,
}

#[atomic]
impl Atomic for Clerk {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        bag.for_each(|input| match input {
            ClerkInput::Enter(number) => cx.send(ClerkOutput::Ask(number)),
            ClerkInput::Told(number) => cx.send(ClerkOutput::Leave(number)),
        });
        Next::Keep
    }

    #[request]
    fn twice(&self, number: u32) -> u32 {
        2 * number
    }
}

coupled! {
    #[ports(Pipe)]
    struct Doubler { front: Clerk, back: Clerk }
    couplings {
        self.enter -> front.enter;
        front.ask -> back.twice -> front.told;
        front.leave -> self.leave;
    }
}

macro_rules! relays {
    ($first:ident $($from:ident $to:ident,)* ; $last:ident) => {
        coupled! {
            #[ports(Pipe)]
            struct Line { $($from: Relay,)* $last: Relay, doubler: Doubler }
            couplings {
                self.enter(..100) -> $first.enter;
                self.enter(100..) -> doubler.enter;
                doubler.leave -> $first.enter;
                $($from.leave -> $to.enter;)*
                $last.leave -> self.leave;
            }
        }

        /// The delays are 0, 1 and 2 in turn.
        fn line() -> Line {
            let mut relays = (0..).map(|nth| relay(nth % 3));
            let doubler = Doubler { front: Clerk {}, back: Clerk {} };
            Line { $($from: relays.next().unwrap(),)* $last: relays.next().unwrap(), doubler }
        }
    };
}

// The active ones are bits, so these take two words.
relays! {
    a0 a0 a1, a1 a2, a2 a3, a3 a4, a4 a5, a5 a6, a6 a7, a7 a8, a8 a9, a9 b0, b0 b1, b1 b2, b2 b3,
    b3 b4, b4 b5, b5 b6, b6 b7, b7 b8, b8 b9, b9 c0, c0 c1, c1 c2, c2 c3, c3 c4, c4 c5, c5 c6,
    c6 c7, c7 c8, c8 c9, c9 d0, d0 d1, d1 d2, d2 d3, d3 d4, d4 d5, d5 d6, d6 d7, d7 d8, d8 d9,
    d9 e0, e0 e1, e1 e2, e2 e3, e3 e4, e4 e5, e5 e6, e6 e7, e7 e8, e8 e9, e9 f0, f0 f1, f1 f2,
    f2 f3, f3 f4, f4 f5, f5 f6, f6 f7, f7 f8, f8 f9, f9 g0, g0 g1, g1 g2, g2 g3, g3 g4, g4 g5, ; g5
}

#[test]
fn each_job_passes_a_long_line_in_the_sum_of_its_delays() {
    // The last is doubled on its way in, and from its question on all components are visited.
    let jobs = || (0..30).chain([100]).map(|job| (3 * u64::from(job.min(30)), job));
    let leaves =
        |(date, job)| (secs(date + 66), PipeOutput::Leave(if job < 100 { job } else { 200 }));
    let expected: Vec<_> = jobs().map(leaves).collect();
    // A stretch that is followed takes another kind of step.
    for followed in [None, Some(40)] {
        let (mut sim, mut left) = (Simulation::new(line()), Vec::new());
        jobs().for_each(|(date, job)| sim.inject(secs(date), PipeInput::Enter(job)).unwrap());
        for end in [20, 40, 160] {
            let mut tracer = (Some(end) == followed).then(|| Tracer::new(|_| Ok(())));
            left.extend(sim.watched(&mut tracer).run_until(secs(end)).unwrap());
        }
        assert_eq!((&left, sim.next_event()), (&expected, Time::NEVER));
    }
}
