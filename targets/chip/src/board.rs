//! The MPS2 board with the AN386 image: a timer, a button, two lamps and a serial line.

use core::fmt;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use cortex_m::peripheral::{SYST, syst::SystClkSource};

const CLOCK_HERTZ: u32 = 25_000_000;

#[derive(Clone, Copy)]
enum Register {
    SerialData = 0x4000_4000,
    SerialState = 0x4000_4004,
    SerialControl = 0x4000_4008,
    SerialDivider = 0x4000_4010,
    Lamps = 0x4002_8000,
    Buttons = 0x4002_8008,
}

impl Register {
    fn read(self) -> u32 {
        // SAFETY: the board has a register of 32 bits at this address.
        unsafe { (self as usize as *const u32).read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: as for `read`.
        unsafe { (self as usize as *mut u32).write_volatile(value) }
    }
}

/// In place of 240 vectors, since the timer is the core's own and no other interrupt is used.
#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [usize; 1] = [0];

static MILLIS: AtomicU32 = AtomicU32::new(0);

#[cortex_m_rt::exception]
fn SysTick() {
    MILLIS.fetch_add(1, Relaxed);
}

pub struct Board {
    was_down: bool,
}

impl Board {
    pub fn start(mut timer: SYST) -> Self {
        Register::SerialDivider.write(CLOCK_HERTZ / 115_200);
        Register::SerialControl.write(0b11);
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(CLOCK_HERTZ / 1000 - 1);
        timer.clear_current();
        timer.enable_interrupt();
        timer.enable_counter();
        Self { was_down: false }
    }

    /// Sleeps until the timer has counted more than `millis`, and returns its count.
    pub fn wait_past(&self, millis: u32) -> u32 {
        while MILLIS.load(Relaxed) == millis {
            cortex_m::asm::wfi();
        }
        MILLIS.load(Relaxed)
    }

    /// Whether the button has gone down. QEMU has no way to press it, so a byte on the serial
    /// line counts too.
    pub fn was_pressed(&mut self) -> bool {
        let is_down = Register::Buttons.read() & 1 != 0;
        let was_down = core::mem::replace(&mut self.was_down, is_down);
        let typed = (Register::SerialState.read() & 0b10 != 0).then(|| Register::SerialData.read());
        (is_down && !was_down) || typed.is_some()
    }

    pub fn light(&mut self, lamp: u32) {
        Register::Lamps.write(1 << lamp);
    }
}

impl fmt::Write for Board {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            while Register::SerialState.read() & 1 != 0 {}
            Register::SerialData.write(byte.into());
        }
        Ok(())
    }
}
