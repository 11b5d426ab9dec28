//! What the kernel adds to an atomic, and how soon it reports a zero-delay cycle.

use std::time::Instant;

use devs::prelude::*;

use crate::memory;

ports! { struct Word { #[input] put: u64, #[output] out: u64 } }

/// Declares an atomic with no state, whose time advance is `$advance` after any transition.
macro_rules! stateless {
    ($Name:ident, |$cx:pat_param| $advance:expr) => {
        #[atomic(ports = Word)]
        #[derive(Debug, Default)]
        struct $Name;

        #[atomic]
        impl Atomic for $Name {
            fn start(&mut self, $cx: &mut Cx<Self>) -> Time {
                $advance
            }

            fn output(&self, out: &mut Outputs<Self>) {
                out.send(WordOutput::Out(0));
            }

            fn external(&mut self, _: Bag<Self>, $cx: &mut Cx<Self>) -> Next {
                Next::After($advance)
            }
        }
    };
}

stateless!(Plain, |_| Time::secs(1));
stateless!(Timing, |cx| Time::secs(1) + cx.elapsed().exact());
stateless!(Drawing, |cx| Time::secs(cx.rng().random_range(1..3)) + cx.elapsed().exact());
stateless!(Hasty, |_| Time::ZERO);

coupled! {
    struct Ring<M: Model<Ports = Word>> { members: Many<M> }
    couplings { members[i].out -> members[(i + 1) % members.len()].put; }
}

fn ring<M: Model<Ports = Word> + Default>(count: usize) -> Simulation<Ring<M>> {
    Simulation::new(Ring { members: Many::from_fn(count, |_| M::default()) })
}

fn bytes<M: Model<Ports = Word> + Default>(count: usize) -> f64 {
    memory::peak(|| drop(ring::<M>(count).run_until(Time::secs(3)).unwrap())) as f64 / count as f64
}

pub fn print(tiny: bool) {
    let count = if tiny { 1 << 10 } else { 1 << 20 };
    let (plain, timing, drawing) =
        (bytes::<Plain>(count), bytes::<Timing>(count), bytes::<Drawing>(count));
    println!(
        "\nBytes for an atomic, with {count} active: {plain:.0}; reading the elapsed time, {timing:.0}; also drawing, {drawing:.0}."
    );
    if !tiny {
        let start = Instant::now();
        ring::<Hasty>(2).run_until(Time::ZERO).unwrap_err();
        println!(
            "A zero-delay cycle of two atomics is reported after {:.2} s.",
            start.elapsed().as_secs_f64()
        );
    }
}
