use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp<T> {
    log: std::sync::Mutex<T>,
    reads: (T, std::sync::atomic::AtomicU32),
}

#[atomic]
impl<T: Payload + Sync> Atomic for Lamp<T> {
    #[observe]
    fn lit(&self) -> bool {
        true
    }
}

fn main() {}
