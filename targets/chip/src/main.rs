//! The example `traffic_light` on a Cortex-M4, paced by a hardware timer.
//!
//! `cargo run --release` here starts it in QEMU, where Enter presses the button. It writes each
//! press and each change of the light to the serial line, with its date.

#![no_std]
#![no_main]

mod board;
#[path = "../../../examples/traffic_light/model.rs"]
mod model;

use core::fmt::Write;

use cortex_m_semihosting::debug::{EXIT_FAILURE, EXIT_SUCCESS, exit};
use devs::prelude::*;
use static_alloc::Bump;

use board::Board;
use model::{Colour, Light, LightInput, LightOutput};

/// The model's milliseconds in one of the timer's. A real crossing has 1.
const SPEED: u64 = 100;
const END: Time = Time::secs(600);

#[global_allocator]
static HEAP: Bump<[u8; 256]> = Bump::uninit();

fn run(board: &mut Board) -> Option<()> {
    let mut sim = Simulation::new(Light::default());
    let (heap_at_start, mut millis) = (HEAP.level(), 0);
    while sim.now() < END {
        millis = board.wait_past(millis);
        let now = END.min(Time::millis(u64::from(millis) * SPEED));
        if board.was_pressed() {
            sim.inject(now, LightInput::Press).ok()?;
            writeln!(board, "{now},press").ok()?;
        }
        let show = |date, LightOutput::Turn(colour)| {
            board.light(colour as u32);
            let name = if colour == Colour::Red { "red\n" } else { "white\n" };
            let _ = write!(board, "{date},turn,").and(board.write_str(name));
        };
        sim.run_until_with(now, show).ok()?;
    }
    (HEAP.level() == heap_at_start).then_some(())
}

/// Ends QEMU, with a failure if the model failed or anything was allocated after the start.
fn halt(succeeded: bool) -> ! {
    exit(if succeeded { EXIT_SUCCESS } else { EXIT_FAILURE });
    loop {
        cortex_m::asm::wfi();
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let board = cortex_m::Peripherals::take().map(|core| Board::start(core.SYST));
    halt(board.and_then(|mut board| run(&mut board)).is_some())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    halt(false)
}
