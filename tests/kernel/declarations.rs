use std::marker::PhantomData;

use devs::Message;
use devs::prelude::*;

use crate::parts::*;

/// Each of its enums takes only the parameters that its ports use.
#[atomic(derive(PartialEq))]
#[derive(Debug)]
struct Convert<A, B, const N: usize>
where
    A: Into<B>,
{
    #[input]
    r#in: A,
    #[input]
    start_over: (),
    #[output]
    out: [B; N],
    #[cfg(any())]
    #[output]
    missing: NoSuchType,
    #[cfg(test)]
    count: u32,
    marker: PhantomData<fn(A) -> B>,
}

#[atomic]
impl<A, B, const N: usize> Atomic for Convert<A, B, N>
where
    A: Payload + Into<B>,
    B: Payload + Copy,
{
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            self.count += 1;
            if let ConvertInput::In(value) = input {
                cx.send(ConvertOutput::Out([value.into(); N]));
            }
        }
        Next::Keep
    }

    #[cfg(not(test))]
    fn start(&mut self) -> Time {
        no_such_function()
    }
}

coupled! {
    struct Widen<const N: usize> {
        #[input] r#in: u8,
        #[output] out: [u32; N],
        convert: Convert<u8, u32, N>,
        #[cfg(any())] missing: NoSuchModel,
    }
    couplings {
        self.in -> convert.r#in;
        #[cfg(test)] convert.out -> self.out;
        #[cfg(any())] convert.out -> missing.put;
    }
    select { #[cfg(any())] missing, convert }
}

#[test]
fn generics_where_clauses_and_cfg_work() {
    let mut sim =
        Simulation::new(Widen::<2> { convert: Convert { count: 0, marker: PhantomData } });
    sim.inject(secs(1), WidenInput::In(3)).unwrap();
    assert!(matches!(sim.run_until(Time::NEVER).unwrap()[..], [(_, WidenOutput::Out([3, 3]))]));
    assert_eq!(sim.model().convert.count, 1);
    let (input, output): (ConvertInput<u8>, ConvertOutput<u32, 1>) =
        (ConvertInput::StartOver, ConvertOutput::Out([1]));
    assert_eq!((input.port(), ConvertInput::In(0).port()), ("start_over", "in"));
    assert_eq!(format!("{:?}", output.payload()), "[1]");
}

macro_rules! wrapper {
    ($name:ident, $part:ty, $offset:expr) => {
        coupled! {
            #[ports(Pipe)]
            struct $name { parts: $part }
            couplings { self.enter(n) -> parts[0].enter(n + $offset); parts[*].leave -> self.leave; }
        }
    };
}

wrapper!(Wrapped, Vec<Relay>, 2 * 3);

#[test]
fn a_macro_can_write_a_model() {
    let mut sim = Simulation::new(Wrapped { parts: vec![relay(1)] });
    sim.inject(Time::ZERO, PipeInput::Enter(1)).unwrap();
    assert_eq!(sim.run_until(Time::NEVER).unwrap(), [(secs(1), PipeOutput::Leave(7))]);
}

/// Generated code must not lean on the names in scope, nor raise a lint.
#[deny(clippy::pedantic, clippy::nursery, missing_debug_implementations, unused_qualifications)]
#[allow(dead_code, non_snake_case, clippy::missing_const_for_fn)]
mod shadowed {
    use ::devs as renamed;
    use renamed::{Atomic, Bag, Cx, Next, atomic, coupled};

    struct Option;
    struct Result;
    struct Vec;
    struct Box;
    struct Clone;
    struct Default;
    fn Some() {}
    fn None() {}
    fn Ok() {}

    #[atomic(crate = renamed)]
    #[derive(Debug)]
    pub struct Asker {
        #[input]
        told: u32,
        #[output]
        ask: u32,
        #[timer]
        again: u32,
        pub step: u32,
    }

    #[atomic(crate = renamed)]
    impl Atomic for Asker {
        fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
            for AskerInput::Told(told) in bag {
                self.step = told;
                cx.set_timer(renamed::Time::secs(1), AskerTimer::Again(told));
            }
            Next::Keep
        }

        fn timer(&mut self, AskerTimer::Again(told): AskerTimer, cx: &mut Cx<Self>) -> Next {
            cx.send(AskerOutput::Ask(told));
            Next::Keep
        }

        #[request]
        fn sum(&self, one: u32, other: u32) -> u32 {
            self.step + one + other
        }

        #[observe]
        fn step(&self) -> u32 {
            self.step
        }
    }

    coupled! {
        #[devs(crate = renamed)]
        #[derive(Debug)]
        pub struct Pair {
            #[input] go: u32,
            #[observe] step: u32,
            pub askers: [Asker; 2],
            #[data] pub payload: u32,
        }
        couplings {
            self.go -> askers[0].told;
            self.step -> askers[0].step;
            askers[index].ask(message) -> askers[1 - index].sum(message, payload) -> askers[index].told;
        }
    }
}

#[test]
fn generated_code_survives_shadowed_names_and_a_renamed_library() {
    use shadowed::{Asker, Pair, PairInput};
    let mut sim =
        Simulation::new(Pair { askers: [Asker { step: 0 }, Asker { step: 10 }], payload: 100 });
    sim.inject(Time::ZERO, PairInput::Go(1)).unwrap();
    sim.run_until(secs(2)).unwrap();
    assert_eq!(sim.part().observe("step"), Some(devs::Value::Int(221)));
}

/// Declares an atomic whose only transition is `$body`, and gives the size of its running form.
macro_rules! size_with {
    (|$cx:pat_param| $body:expr) => {{
        #[atomic]
        #[derive(Debug)]
        struct Probe;

        #[atomic(allow(never_acts))]
        impl Atomic for Probe {
            fn internal(&mut self, $cx: &mut Cx<Self>) -> Time {
                $body
            }
        }
        size_of::<<Probe as Model>::State>()
    }};
}

#[test]
fn an_atomic_stores_only_what_its_methods_reach_for() {
    let plain = size_with!(|_| Time::NEVER);
    assert_eq!(size_with!(|cx| cx.now() + cx.remaining()), plain);
    assert_eq!(size_with!(|cx| cx.elapsed().exact()), plain + size_of::<Time>());
    let drawing = size_with!(|cx| Time::from_ticks(cx.rng().random()));
    assert_eq!(drawing, plain + size_of::<devs::RandomStream>());
}

#[atomic]
#[derive(Debug)]
struct Spelt(u32);

#[atomic]
impl Atomic for Spelt {
    #[expect(clippy::needless_arbitrary_self_type, reason = "this form is under test")]
    fn start(self: &mut Self) -> Time {
        self.0 += 1;
        Time::NEVER
    }

    #[observe]
    fn mood(&self) -> &'static str {
        if self.0 == 1 { "started" } else { "new" }
    }
}

#[test]
fn a_receiver_may_be_spelt_out_and_an_answer_may_be_a_static_text() {
    let mood = Simulation::new(Spelt(0)).part().observe("mood");
    assert_eq!(mood, Some(devs::Value::Text("started".into())));
}
