//! Prints what `run.mjs` must.

fn main() {
    (1..=3).for_each(|seed| println!("{}", wasm::run(seed)));
}
