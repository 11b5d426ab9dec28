//! The behaviour of a random atomic, free of any simulator.

use std::collections::BTreeMap;

use devs::Time;

/// What each atomic saw in each transition, by its number.
pub type Logs = BTreeMap<u64, Vec<Seen>>;

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Seen {
    pub kind: String,
    pub date: Time,
    pub elapsed: Time,
    pub remaining: Time,
    pub inputs: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Sent {
    Out(u64),
    Ask(u64),
}

#[derive(Default)]
pub struct Decision {
    /// `None` keeps the schedule.
    pub advance: Option<Time>,
    pub sends: Vec<Sent>,
    /// A timer with its delay, or with `None` to cancel it.
    pub timers: Vec<(u64, Option<Time>)>,
}

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub enum Mishap {
    Fails,
    /// Fails at the next input, which may reach several at once.
    Chokes,
    Panics,
    Stops,
}

/// Everything that it sees goes into `mood`, so one wrong event changes all that follows.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Brain {
    pub number: u64,
    pub mood: u64,
    /// Transitions left before it falls silent, so that every date ends.
    pub fuel: u32,
    pub unordered: bool,
    /// What goes wrong when so much fuel is left.
    pub mishap: Option<(u32, Mishap)>,
    pub log: Vec<Seen>,
}

fn mix(state: u64, word: u64) -> u64 {
    let mixed = (state ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
    mixed ^ (mixed >> 29)
}

impl Brain {
    pub fn outputs(&self) -> Vec<Sent> {
        let count = [0, 1, 1, 1, 2, 3][(mix(self.mood, 1) % 6) as usize];
        (0..count).map(|nth| Self::message(mix(self.mood, nth + 2))).collect()
    }

    fn message(bits: u64) -> Sent {
        if bits.is_multiple_of(5) { Sent::Ask(bits % 100) } else { Sent::Out(bits % 100) }
    }

    pub fn peek(&self, question: u64, elapsed: Time) -> u64 {
        mix(self.mood, question ^ elapsed.ticks()) % 1000
    }

    pub fn decide(&mut self, mut seen: Seen) -> Decision {
        if self.unordered {
            seen.inputs.sort_unstable();
        }
        let words =
            [seen.kind.len() as u64, seen.elapsed.ticks()].into_iter().chain(seen.inputs.clone());
        self.mood = words.fold(self.mood, mix);
        let may_keep = matches!(&*seen.kind, "external" | "timer");
        self.log.push(seen);
        if self.fuel == 0 {
            return Decision { advance: Some(Time::NEVER), ..Decision::default() };
        }
        self.fuel -= 1;
        let mut roll = |sides: u64| {
            self.mood = mix(self.mood, sides);
            self.mood % sides
        };
        let advance = match roll(9) {
            0 => Some(Time::NEVER),
            1 | 2 => Some(Time::ZERO),
            3..=5 if may_keep => None,
            _ => Some(Time::secs(1 + roll(4))),
        };
        let sends = (0..roll(7).saturating_sub(4)).map(|_| Self::message(roll(1000))).collect();
        let timers = (0..roll(6).saturating_sub(3))
            .map(|_| (roll(3), (roll(4) > 0).then(|| Time::secs(roll(3)))));
        Decision { advance, sends, timers: timers.collect() }
    }
}
