//! Random forkable networks, which use all that a forkable model may.

use std::ops::RangeInclusive;

use devs::prelude::*;
use devs::rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

/// Scrambles a seed and some words, so that a seed is a table of behaviour.
fn mix(seed: u64, words: &[u64]) -> u64 {
    words.iter().fold(seed, |hash, word| {
        let z = (hash ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 8
    })
}

/// Only a message with hops left can set off another at the same date, so every date ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    pub to: usize,
    pub word: u64,
    pub hops: u8,
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    #[input]
    hear: Note,
    #[input]
    told: u64,
    #[output]
    say: Note,
    #[output]
    ask: Note,
    #[timer]
    alarm: u64,
    seed: u64,
    state: u64,
    may_stop: bool,
}

impl Cell {
    fn roll(&self, what: u64, sides: u64) -> u64 {
        mix(self.seed, &[self.state, what]) % sides
    }

    fn delay(&self, what: u64) -> Time {
        match self.roll(what, 9) {
            0..=2 => Time::NEVER,
            ticks => Time::from_ticks(ticks - 2),
        }
    }

    fn note(&self, what: u64, hops: u8) -> Note {
        Note { to: self.roll(what, 4) as usize, word: self.state, hops }
    }

    fn absorb(&mut self, word: u64) {
        self.state = self.roll(100 + word, 4);
    }

    fn lateness(&self, cx: &Cx<Self>) -> u64 {
        let (elapsed, limit) = (cx.elapsed(), Time::from_ticks(self.roll(1, 5)));
        match self.roll(2, 7) {
            0 => u64::from(elapsed < limit),
            1 => u64::from(limit >= elapsed),
            2 => u64::from(elapsed == limit),
            3 => u64::from(elapsed > limit) + u64::from(elapsed >= limit + Time::from_ticks(3)),
            _ => 0,
        }
    }
}

#[atomic(forkable)]
impl Atomic for Cell {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        if self.roll(3, 6) == 0 {
            cx.send(CellOutput::Say(self.note(4, 1)));
        }
        if self.roll(5, 8) == 0 { Time::ZERO } else { self.delay(6) }
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(CellOutput::Say(self.note(7 + self.lateness(cx), 1)));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.absorb(self.lateness(cx));
        self.delay(10)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.absorb(self.lateness(cx));
        for input in bag {
            let (word, hops) = match input {
                CellInput::Hear(note) => (note.word, note.hops),
                CellInput::Told(word) => (word, 0),
            };
            self.absorb(word);
            match self.roll(20 + word, 7) {
                0 | 1 if hops > 0 => cx.send(CellOutput::Say(self.note(11, hops - 1))),
                2 if hops > 0 => cx.send(CellOutput::Ask(self.note(12, 0))),
                3 => cx.set_timer(self.delay(13), CellTimer::Alarm(word % 2)),
                4 => _ = cx.cancel_timer(CellTimer::Alarm(word % 2)),
                5 if self.may_stop => cx.stop(),
                _ => {}
            }
        }
        if self.roll(14, 2) == 0 { Next::Keep } else { Next::After(self.delay(15)) }
    }

    fn timer(&mut self, timer: CellTimer, cx: &mut Cx<Self>) -> Next {
        let CellTimer::Alarm(word) = timer;
        self.absorb(word + self.lateness(cx));
        cx.send(CellOutput::Say(self.note(16, 1)));
        Next::Keep
    }

    #[request]
    fn peek(&self, word: u64, cx: &Cx<Self>) -> u64 {
        (self.state + word + self.lateness(cx)) % 4
    }

    #[observe]
    fn look(&self, cx: &Cx<Self>) -> u64 {
        (self.state + self.lateness(cx)) % 3
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Group {
        #[input] hear: Note,
        #[output] say: Note,
        cells: Vec<Cell>,
    }
    couplings {
        self.hear(note) -> cells[note.to % cells.len()].hear(note);
        cells[*].say -> self.say;
        cells[*].say(note) -> cells[note.to % cells.len()].hear(note) if note.to < 2;
        cells[i].ask(note) -> cells[note.to % cells.len()].peek(note.word) -> cells[i].told;
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Network {
        #[input] near: Note,
        #[input] far: Note,
        #[output] said: u64,
        group: Group,
        lone: Cell,
    }
    couplings {
        self.near -> group.hear;
        self.far -> lone.hear;
        self.far(note) -> group.hear(note) if note.to == 0;
        group.say(note) -> lone.hear(note) if note.to == 3;
        lone.say(note) -> group.hear(note) if note.to < 3;
        group.say(note) -> self.said(note.word);
        lone.say(note) -> self.said(10 + note.word);
    }
}

pub struct Case {
    pub model: Network,
    pub settings: Settings,
    pub inputs: Vec<(RangeInclusive<Time>, NetworkInput)>,
    pub until: Time,
    pub views: Vec<String>,
}

pub fn case(seed: u64) -> Case {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let count = random.random_range(1..=3);
    let mut cell =
        || Cell { seed: random.random(), state: 0, may_stop: random.random_ratio(1, 12) };
    let model =
        Network { lone: cell(), group: Group { cells: (0..count).map(|_| cell()).collect() } };
    let spread = random.random_range(3..16);
    let inputs = (0..random.random_range(1..=4)).map(|_| {
        let earliest = random.random_range(0..spread);
        let latest = earliest + random.random_range(0..=4);
        let note = Note { to: random.random_range(0..4), word: random.random_range(0..4), hops: 2 };
        let port = if random.random() { NetworkInput::Near } else { NetworkInput::Far };
        (Time::from_ticks(earliest)..=Time::from_ticks(latest), port(note))
    });
    let inputs = inputs.collect();
    let settings =
        if seed.is_multiple_of(2) { Settings::default() } else { Settings::default().classic() };
    let views = (0..count).map(|index| format!("group.cells[{index}].look"));
    let views = views.chain(["lone.look".to_owned()]).collect();
    Case { model, settings, inputs, until: Time::from_ticks(random.random_range(8..22)), views }
}
