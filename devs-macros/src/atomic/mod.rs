//! `#[atomic]`, on a struct and on its `impl Atomic`.

mod behaviour;
mod checks;
mod declaration;
mod forward;
mod methods;
mod never_acts;
mod rewrite;
mod usage;
mod version_1;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, ImplItem, Item, ItemImpl};

use crate::common::cfg::{self, Conditional};
use crate::common::errors::Errors;
use crate::common::options::MacroOptions;

pub(crate) fn expand(arguments: TokenStream, input: TokenStream) -> TokenStream {
    let (mut options, mut errors) = (MacroOptions::default(), Errors::default());
    let again = |options: &MacroOptions, item: &dyn quote::ToTokens| {
        let devs = &options.devs;
        quote!(#[#devs::atomic(#arguments)] #item)
    };
    let expansion = match errors.keep(syn::parse2(input.clone())) {
        Some(Item::Struct(mut item)) => {
            options.read(
                arguments.clone(),
                &["derive", "ports", "crate", "own_debug"],
                &mut errors,
            );
            if let Some(calls) = cfg::split(&mut item, |item| again(&options, item)) {
                return calls;
            }
            declaration::expand(item, &options, &mut errors)
        }
        Some(Item::Impl(mut item)) => {
            options.read(
                arguments.clone(),
                &["forkable", "uses", "crate", "never_acts"],
                &mut errors,
            );
            if let Some(calls) = cfg::split(&mut item, |item| again(&options, item)) {
                return calls;
            }
            behaviour::expand(item, &options, &mut errors)
        }
        Some(_) => {
            let message = "`#[atomic]` goes on a struct and on its `impl Atomic`; \
                           keep an enum of phases in a field of the struct";
            errors.keep::<()>(Err(syn::Error::new(proc_macro2::Span::call_site(), message)));
            input
        }
        // Left as it is, so that an editor can go on completing it.
        None => input,
    };
    quote!(#expansion #errors)
}

impl Conditional for ItemImpl {
    fn retain(&mut self, keep: &mut dyn FnMut(&mut Vec<Attribute>) -> bool) {
        self.items.retain_mut(|item| match item {
            ImplItem::Fn(function) => keep(&mut function.attrs),
            _ => true,
        });
    }
}
