//! The input of every macro. The text is a source file, so any model is a seed.
#![no_main]

#[path = "../../devs-macros/src/atomic/mod.rs"]
mod atomic;
#[path = "../../devs-macros/src/choice/mod.rs"]
mod choice;
#[path = "../../devs-macros/src/common/mod.rs"]
mod common;
#[path = "../../devs-macros/src/coupled/mod.rs"]
mod coupled;
#[path = "../../devs-macros/src/ports/mod.rs"]
mod ports;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

fn inside(token: Option<&TokenTree>) -> TokenStream {
    match token {
        Some(TokenTree::Group(group)) => group.stream(),
        _ => TokenStream::new(),
    }
}

fn is_body(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

libfuzzer_sys::fuzz_target!(|source: &str| {
    let Ok(file) = source.parse::<TokenStream>() else { return };
    let tokens: Vec<_> = file.into_iter().collect();
    for item in tokens.split_inclusive(is_body) {
        for (place, token) in item.iter().enumerate() {
            let attribute: Vec<_> = inside(Some(token)).into_iter().take(2).collect();
            let options = inside(attribute.get(1));
            let rest = || item[place + 1..].iter().cloned().collect();
            match attribute.first().unwrap_or(token) {
                TokenTree::Ident(name) if name == "atomic" => atomic::expand(options, rest()),
                TokenTree::Ident(name) if name == "choice" => choice::expand(options, rest()),
                TokenTree::Ident(name) if name == "coupled" => coupled::expand(inside(item.last())),
                TokenTree::Ident(name) if name == "ports" => ports::expand(inside(item.last())),
                _ => continue,
            };
        }
    }
});
