//! Random models whose delays are a few ticks, and that use all that a forkable atomic can.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use devs::Advance;
use devs::prelude::*;

/// Elapsed times are compared with nothing above this many ticks.
pub const GREATEST_LIMIT: u64 = 3;

/// A stream of small numbers that depends on its key alone.
pub struct Dice(u64);

impl Dice {
    pub fn new(key: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        Self(hasher.finish())
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) % bound
    }

    pub fn ticks(&mut self, least: u64) -> RangeInclusive<Time> {
        let least = least + self.below(3);
        Time::from_ticks(least)..=Time::from_ticks(least + self.below(3))
    }
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Player {
    #[input]
    hear: u8,
    #[input]
    told: bool,
    #[output]
    say: u8,
    #[output]
    ask: (),
    #[output]
    look: (),
    #[timer]
    alarm: (),
    seed: u64,
    /// Which of the rarer features it uses, as bits.
    traits: u64,
    phase: u8,
}

impl Player {
    fn has(&self, bit: u64) -> bool {
        self.traits >> bit & 1 == 1
    }

    fn act(&mut self, cause: (u8, u8), may_keep: bool, cx: &mut Cx<Self>) -> Advance {
        let mut dice = Dice::new((self.seed, self.phase, cause));
        if self.has(0) && dice.below(3) == 0 {
            let limit = Time::from_ticks(1 + dice.below(GREATEST_LIMIT));
            dice = Dice::new((dice.0, cx.elapsed() < limit));
        }
        if dice.below(6) == 0 {
            dice = Dice::new((dice.0, cx.choose(2 + usize::from(self.phase == 1))));
        }
        self.phase = dice.below(3) as u8;
        match dice.below(8) {
            // Messages are only sent on its own events, so that they cannot pile up.
            0 if self.has(1) && cause.0 == 3 => cx.send(PlayerOutput::Say(self.phase)),
            1 | 2 if self.has(1) => cx.set_timer_within(dice.ticks(1), PlayerTimer::Alarm),
            3 if self.has(1) => _ = cx.cancel_timer(PlayerTimer::Alarm),
            4 if self.has(4) => cx.fail("out of tune"),
            5 if self.has(4) && dice.below(4) == 0 => cx.stop(),
            _ => {}
        }
        let least = u64::from(self.has(2) || self.has(3));
        match dice.below(10) {
            0..=5 if may_keep => Next::Keep.into(),
            0 if self.has(5) => Time::NEVER.into(),
            1 if self.has(5) => Advance::at_least(*dice.ticks(least).start(), Time::TICK),
            _ => Advance::within(dice.ticks(least)),
        }
    }
}

#[atomic(forkable, uses(elapsed, rng, send, timers))]
impl Atomic for Player {
    fn start(&mut self, cx: &mut Cx<Self>) -> Advance {
        self.act((0, 0), false, cx)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Advance {
        let heard = bag.fold(0, |all, input| match input {
            PlayerInput::Hear(word) => (3 * all + word) % 7,
            PlayerInput::Told(answer) => (3 * all + 4 + u8::from(answer)) % 7,
        });
        self.act((1, heard), true, cx)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        match Dice::new((self.seed, self.phase)).below(4) {
            0 if self.has(2) => out.send(PlayerOutput::Ask),
            1 if self.has(3) => out.send(PlayerOutput::Look),
            _ => out.send(PlayerOutput::Say(self.phase)),
        }
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Advance {
        self.act((2, 0), false, cx)
    }

    fn timer(&mut self, _: PlayerTimer, cx: &mut Cx<Self>) -> Advance {
        self.act((3, 0), true, cx)
    }

    #[observe]
    pub fn phase(&self) -> u8 {
        self.phase
    }

    #[request]
    fn is_rested(&self, cx: &Cx<Self>) -> bool {
        if self.has(0) { cx.elapsed() >= Time::from_ticks(2) } else { self.phase == 0 }
    }

    #[observe]
    fn mood(&self, cx: &Cx<Self>) -> bool {
        if self.has(0) {
            cx.elapsed() < Time::from_ticks(1 + u64::from(self.phase))
        } else {
            self.phase == 1
        }
    }
}

coupled! {
    pub struct Band {
        #[input] cue: u8,
        #[output] said: (usize, u8),
        pub players: Vec<Player>,
        #[data] size: usize,
    }
    couplings {
        self.cue -> players[0].hear;
        players[i].say(word) -> players[(i + 1) % size].hear(word);
        players[i].ask -> players[(i + 1) % size].is_rested -> players[i].told;
        players[i].look -> players[(i + 1) % size].mood -> players[i].told;
        players[i].say(word) -> self.said((i, word));
    }
}

pub fn band(seed: u64) -> Band {
    let mut dice = Dice::new(seed);
    let size = 2 + usize::from(dice.below(5) == 0);
    let mut player = |_| {
        let mut traits = dice.below(64) & dice.below(64);
        traits &= if dice.below(2) == 0 { !0 } else { !0b1_1000 };
        Player { seed: dice.below(1 << 30), traits, phase: 0 }
    };
    Band { players: (0..size).map(&mut player).collect(), size }
}

pub fn cues(seed: u64) -> Vec<(RangeInclusive<Time>, BandInput)> {
    let mut dice = Dice::new((seed, 1));
    let count = dice.below(5).saturating_sub(2);
    (0..count).map(|_| (dice.ticks(0), BandInput::Cue(dice.below(2) as u8))).collect()
}
