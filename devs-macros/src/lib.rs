//! The macros of `devs-dsl`. Depend on that package, which re-exports them.
//!
//! Each macro parses its input, checks it, and expands. A check collects every error, and what is
//! sound is still expanded, so that one mistake gives one message.

#![warn(unreachable_pub)]

mod atomic;
mod choice;
mod common;
mod coupled;
mod ports;
#[cfg(test)]
mod tests;

use proc_macro::TokenStream;

// The examples are run as tests of `devs-dsl`. To run them here would build that twice.

/// Makes a struct an atomic model. Put it on the struct, above any `#[derive]`, and on its
/// `impl Atomic`.
///
/// On the struct, fields marked `#[input]`, `#[output]` or `#[timer]` leave it and become the
/// variants of `NameInput`, `NameOutput` and `NameTimer`.
///
/// | option | on | meaning |
/// |---|---|---|
/// | `derive(..)` | the struct | more derives for the input and output enums |
/// | `ports = Type` | the struct | use the ports that [`ports!`] declared |
/// | `forkable` | the `impl` | the model is finite forkable, and the compiler holds it to that |
/// | `uses(..)` | the `impl` | what the functions that are given `cx` use, of `elapsed`, `rng`, `send` and `timers`; without it, all is stored |
/// | `allow(..)` | both | a warning is meant: `own_debug` on the struct, `never_acts` on the `impl` |
/// | `crate = path` | both | the path of the library, if it is not `devs` |
///
/// In the `impl`, each method may leave out its last parameter `cx`. Functions marked `#[request]`
/// or `#[observe]` take `&self` and return a value.
///
#[cfg_attr(not(doctest), doc = include_str!("examples/atomic.md"))]
#[proc_macro_attribute]
pub fn atomic(options: TokenStream, item: TokenStream) -> TokenStream {
    atomic::expand(options.into(), item.into()).into()
}

/// Makes an enum of models a model. Each variant holds one, and all have the same ports, which
/// [`ports!`] declared.
///
/// The enum runs exactly as the model that it holds, under the same path and with the same random
/// numbers. The macro also declares `NameState`, an enum of references to the running forms, which
/// `.chosen()` gives. Views can read the chosen model's observations; a coupling cannot ask it.
///
/// `#[choice(crate = path)]` gives the path of the library if it is not `devs`.
///
#[cfg_attr(not(doctest), doc = include_str!("examples/choice.md"))]
#[proc_macro_attribute]
pub fn choice(options: TokenStream, item: TokenStream) -> TokenStream {
    choice::expand(options.into(), item.into()).into()
}

/// Declares a coupled model: a struct, then `couplings { .. }`, then optionally `select { .. }` and
/// `fn select(&self, imminent: &[NameComponent]) -> NameComponent`.
///
/// A field is a component, unless it is marked `#[input]`, `#[output]`, `#[data]`, `#[links]`,
/// `#[request]` or `#[observe]`. A coupling is `sender.port -> receiver.port;`, with `self` for the
/// model's own ports. The macro also declares `NameInput`, `NameOutput` and `NameState`, the
/// running form.
///
/// The struct may carry `#[ports(Type)]`, to use the ports that [`ports!`] declared, and
/// `#[devs(derive(..), crate = path)]`, with the meanings that [`macro@atomic`] gives them.
/// `#[devs(allow(..))]` on it, on a field or on a coupling says that a warning is meant:
/// `unconnected`, `out_of_range` or `delivered_twice`.
///
#[cfg_attr(not(doctest), doc = include_str!("examples/coupled.md"))]
#[proc_macro]
pub fn coupled(input: TokenStream) -> TokenStream {
    coupled::expand(input.into()).into()
}

/// Declares ports that several models share: a struct of `#[input]` and `#[output]` fields.
///
/// It also declares `NameInput` and `NameOutput`. The struct's derives apply to those two, and
/// `#[devs(crate = path)]` gives the path of the library if it is not `devs`.
///
#[cfg_attr(not(doctest), doc = include_str!("examples/ports.md"))]
#[proc_macro]
pub fn ports(input: TokenStream) -> TokenStream {
    ports::expand(input.into()).into()
}
