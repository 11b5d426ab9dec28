//! However a method reaches `cx`, it gets the right values.

use std::collections::VecDeque;

use devs::prelude::*;

use crate::parts::secs;

macro_rules! age {
    ($context:expr) => {
        $context.elapsed().exact()
    };
}

fn age_of<M: Atomic + devs::ReadsClock>(cx: &Cx<M>) -> Time {
    cx.elapsed().exact()
}

/// The value of an expression in an external transition at 5, after one at 2.
macro_rules! seen {
    ($cx:ident => $($read:tt)*) => {{
        #[atomic]
        #[derive(Debug, Default)]
        struct Watch {
            #[input]
            poke: (),
            seen: Time,
        }

        #[atomic]
        impl Atomic for Watch {
            fn external(&mut self, _: Bag<Self>, $cx: &mut Cx<Self>) -> Next {
                self.seen = $($read)*;
                Next::Keep
            }
        }

        let mut sim = Simulation::new(Watch::default());
        [2, 5].into_iter().for_each(|date| sim.inject(secs(date), WatchInput::Poke).unwrap());
        sim.run_until(Time::NEVER).unwrap();
        sim.model().seen
    }};
}

#[test]
fn no_way_to_the_elapsed_time_is_missed() {
    let all = [
        seen!(cx => r#cx.elapsed().exact()),
        seen!(cx => cx.r#elapsed().exact()),
        seen!(cx => age!(cx)),
        seen!(cx => age_of(cx)),
        seen!(cx => Cx::elapsed(cx).exact()),
        seen!(cx => { let other = cx; other.elapsed().exact() }),
        seen!(cx => format!("{}", cx.elapsed().exact()).parse().unwrap()),
    ];
    assert_eq!(all, [secs(3); 7]);
}

#[atomic]
#[derive(Debug, Default)]
struct Included {
    #[input]
    poke: (),
    seen: Time,
}

#[atomic]
impl Atomic for Included {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.seen = include!("context.in");
        Next::Keep
    }
}

#[test]
fn nor_is_one_in_another_file() {
    let mut sim = Simulation::new(Included::default());
    sim.inject(secs(5), IncludedInput::Poke).unwrap();
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(sim.model().seen, secs(5));
}

macro_rules! die {
    ($Name:ident($($options:tt)*), $cx:ident => $($roll:tt)*) => {
        #[atomic]
        #[derive(Debug, Default)]
        struct $Name {
            face: u8,
        }

        #[atomic($($options)*)]
        impl Atomic for $Name {
            fn start(&mut self, $cx: &mut Cx<Self>) -> Time {
                self.face = $($roll)*;
                Time::NEVER
            }
        }
    };
}

fn roll<M: Atomic + devs::ReadsClock>(cx: &mut Cx<M>) -> u8 {
    cx.rng().random()
}

die!(Inline(), cx => cx.rng().random());
die!(Stated(uses(rng)), cx => roll(cx));
die!(Misstated(uses(elapsed)), cx => roll(cx));

#[test]
fn stating_the_uses_keeps_an_atomic_as_small_as_if_the_line_had_not_moved() {
    assert_eq!(size_of::<<Stated as Model>::State>(), size_of::<<Inline as Model>::State>());
    let (inline, stated) = (Simulation::new(Inline::default()), Simulation::new(Stated::default()));
    assert_eq!(inline.model().face, stated.model().face);
}

#[test]
fn a_use_that_is_not_stated_is_an_error_that_says_what_to_add() {
    let error = Simulation::new(Misstated::default()).run_until(secs(1)).unwrap_err().to_string();
    assert!(error.contains("uses(") && error.contains("rng"), "{error}");
}

/// The departures of a clerk who gets jobs of 3 at 0, 1 and 3.
macro_rules! departures {
    ($($confluent:tt)*) => {{
        #[atomic]
        #[derive(Debug, Default)]
        struct Clerk {
            #[input]
            job: Time,
            #[output]
            done: (),
            line: VecDeque<Time>,
        }

        #[atomic]
        impl Atomic for Clerk {
            fn output(&self, out: &mut Outputs<Self>) {
                out.send(ClerkOutput::Done);
            }

            fn internal(&mut self) -> Time {
                self.line.pop_front();
                self.line.front().copied().unwrap_or(Time::NEVER)
            }

            fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
                if let Some(first) = self.line.front_mut() {
                    assert_eq!(cx.remaining() + cx.elapsed().exact(), *first);
                    *first = cx.remaining();
                }
                self.line.extend(bag.map(|ClerkInput::Job(work)| work));
                Next::After(self.line[0])
            }

            $($confluent)*
        }

        let mut sim = Simulation::new(Clerk::default());
        for date in [0, 1, 3] {
            sim.inject(secs(date), ClerkInput::Job(secs(3))).unwrap();
        }
        Vec::from_iter(sim.run_until(Time::NEVER).unwrap().into_iter().map(|(date, _)| date))
    }};
}

#[test]
fn a_confluent_that_is_written_out_is_the_default_one() {
    let all = [
        departures!(),
        departures!(
            fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
                let advance = self.internal();
                self.external(bag, cx).or(advance)
            }
        ),
        departures!(
            fn confluent(&mut self, inputs: Bag<Self>, context: &mut Cx<Self>) -> Time {
                let advance = Self::internal(self);
                Self::external(self, inputs, context).or(advance)
            }
        ),
    ];
    assert_eq!(all, [[3, 6, 9].map(secs); 3]);
}

/// Its `confluent` notes the elapsed time within its call of `external`, and after that.
#[atomic]
#[derive(Debug, Default)]
struct Stopwatch {
    #[input]
    press: (),
    readings: Vec<Time>,
}

#[atomic]
impl Atomic for Stopwatch {
    fn start(&mut self) -> Time {
        secs(3)
    }

    fn internal(&mut self) -> Time {
        Time::NEVER
    }

    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.readings.push(cx.elapsed().exact());
        Next::Keep
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        let advance = self.internal();
        let advance = self.external(bag, cx).or(advance);
        self.readings.push(cx.elapsed().exact());
        advance
    }
}

#[test]
fn only_the_call_of_external_within_confluent_sees_no_time_elapsed() {
    let mut sim = Simulation::new(Stopwatch::default());
    sim.inject(secs(3), StopwatchInput::Press).unwrap();
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(sim.model().readings, [Time::ZERO, secs(3)]);
}

#[test]
fn random_bytes_are_the_words_of_the_stream() {
    use devs::rand::Rng as _;

    let mut stream = devs_runtime::driver::random_stream(&Settings::default(), "bytes");
    let (word, mut bytes) = (stream.clone().next_u64(), [0; 8]);
    stream.fill_bytes(&mut bytes);
    assert_eq!(bytes, word.to_le_bytes());
}
