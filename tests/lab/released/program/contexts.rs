//! An atomic for each way to use `cx`, since that decides what version 1 stores of it.

use devs::ReadsClock;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

ports! { pub struct Probe { #[input] poke: u64, #[output] said: u64 } }

/// An atomic that says `heard` three seconds after each input. `$body` computes it.
macro_rules! probe {
    ($Name:ident $(($option:ident))?, |$this:ident, $cx:ident| $body:expr) => {
        #[atomic(ports = Probe)]
        #[derive(Debug, Default, Serialize, Deserialize)]
        pub struct $Name {
            heard: u64,
        }

        #[atomic$(($option))?]
        impl Atomic for $Name {
            fn output(&self, out: &mut Outputs<Self>) {
                out.send(ProbeOutput::Said(self.heard));
            }

            fn external(&mut self, bag: Bag<Self>, $cx: &mut Cx<Self>) -> Next {
                let $this = bag.map(|ProbeInput::Poke(number)| number).sum::<u64>();
                self.heard = $body;
                Next::After(Time::secs(3))
            }
        }
    };
}

fn draw<M: Atomic + ReadsClock>(cx: &mut Cx<M>) -> u64 {
    cx.rng().random_range(0..1000) + cx.elapsed().exact().ticks() / 1_000_000
}

fn is_late<M: Atomic>(cx: &Cx<M>) -> u64 {
    u64::from(cx.elapsed() > Time::millis(1500))
}

fn echo<M: Atomic<Ports = Probe>>(cx: &mut Cx<M>, number: u64) -> u64 {
    cx.send(ProbeOutput::Said(number + 100));
    is_late(cx)
}

macro_rules! twice {
    ($number:expr) => {
        2 * $number
    };
}

probe!(Unused, |number, _cx| number);
probe!(Clock, |number, cx| number + cx.now().ticks() + cx.remaining().ticks() % 7);
probe!(Waits, |number, cx| number + cx.elapsed().exact().ticks());
probe!(Compares(forkable), |number, cx| number + u64::from(cx.elapsed() < Time::secs(2)));
probe!(Draws, |number, cx| number + cx.rng().random_range(0..1000));
probe!(Sends, |number, cx| {
    cx.send(ProbeOutput::Said(number));
    number + 1
});
probe!(Passes, |number, cx| number + draw(cx));
probe!(PassesForkable(forkable), |number, cx| echo(cx, number));
probe!(Rebinds, |number, cx| {
    let context = cx;
    number + context.rng().random_range(0..9)
});
probe!(Expands, |number, cx| twice!(number) + cx.now().ticks());
probe!(Raw, |number, cx| number + u64::from(r#cx.elapsed() < Time::NEVER));

/// Passes on a `&Cx`, and is observed.
#[atomic(ports = Probe)]
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Shares;

#[atomic]
impl Atomic for Shares {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::secs(2))
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(ProbeOutput::Said(is_late(cx)));
    }

    #[observe]
    fn late(&self, cx: &Cx<Self>) -> u64 {
        is_late(cx)
    }
}

#[atomic]
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Reminds {
    #[input]
    poke: u64,
    #[output]
    said: u64,
    #[timer]
    remind: u64,
    #[timer]
    forget: (),
    last: u64,
}

#[atomic(forkable)]
impl Atomic for Reminds {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for RemindsInput::Poke(number) in bag {
            cx.set_timer(Time::secs(number), RemindsTimer::Remind(number));
        }
        cx.set_timer(Time::secs(5), RemindsTimer::Forget);
        Next::Keep
    }

    fn timer(&mut self, timer: RemindsTimer) -> Next {
        self.last = if let RemindsTimer::Remind(number) = timer { number } else { 0 };
        Next::After(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(RemindsOutput::Said(self.last));
    }
}

coupled! {
    #[derive(Default)]
    pub struct Contexts {
        #[input] poke: u64,
        #[output] said: (u8, u64),
        unused: Unused, clock: Clock, waits: Waits, compares: Compares, draws: Draws, sends: Sends,
        passes: Passes, passes_forkable: PassesForkable, rebinds: Rebinds, expands: Expands,
        raw: Raw, shares: Shares, reminds: Reminds,
    }
    couplings {
        self.poke -> unused.poke; unused.said(n) -> self.said((0, n));
        self.poke -> clock.poke; clock.said(n) -> self.said((1, n));
        self.poke -> waits.poke; waits.said(n) -> self.said((2, n));
        self.poke -> compares.poke; compares.said(n) -> self.said((3, n));
        self.poke -> draws.poke; draws.said(n) -> self.said((4, n));
        self.poke -> sends.poke; sends.said(n) -> self.said((5, n));
        self.poke -> passes.poke; passes.said(n) -> self.said((6, n));
        self.poke -> passes_forkable.poke; passes_forkable.said(n) -> self.said((7, n));
        self.poke -> rebinds.poke; rebinds.said(n) -> self.said((8, n));
        self.poke -> expands.poke; expands.said(n) -> self.said((9, n));
        self.poke -> raw.poke; raw.said(n) -> self.said((10, n));
        self.poke -> shares.poke; shares.said(n) -> self.said((11, n));
        self.poke -> reminds.poke; reminds.said(n) -> self.said((12, n));
    }
}

pub fn contexts() -> Contexts {
    Contexts::default()
}

pub fn inputs() -> Vec<(Time, ContextsInput)> {
    let pokes = [(1, 7), (2, 4), (6, 2), (7, 9), (11, 1)];
    pokes.map(|(date, number)| (Time::secs(date), ContextsInput::Poke(number))).into()
}
