//! A `select` function, and the enum of components from which it chooses.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::Expander;
use crate::common::names::{suffixed, text, variant};
use crate::common::tokens::shown_at;

impl Expander<'_> {
    /// The enum, the user's function, and the items of `Coupled` that call it.
    pub(super) fn select(&self) -> Option<[TokenStream; 3]> {
        let (Self { model, devs, support, .. }, function) = (self, self.model.select.as_ref()?);
        let (name, visibility) = (suffixed(&model.item.ident, "Component"), &model.item.vis);
        let (changes, mut components): (Vec<_>, Vec<_>) =
            model.components.iter().partition(|each| each.changes_structure());
        components.sort_by_key(|each| each.rank);
        let (mut variants, mut values, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        for component in &components {
            let (variant, text) = (variant(&component.name)?, text(&component.name));
            let (declared, bound, index) = match component.is_collection() {
                true => (quote!((usize)), quote!((__index)), quote!(Some(__index))),
                false => (quote!(), quote!(), quote!(None)),
            };
            let doc = format!("`{text}`.");
            variants.push(quote!(#[doc = #doc] #variant #declared));
            values.push(quote!(#name::#variant #bound));
            indices.push(quote!(#devs::Segment::new(#text, ::core::option::Option::#index)));
        }
        let doc = format!("A component of `{}`, or a member by its index.", model.item.ident);
        let declaration = quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
            #visibility enum #name { #(#variants),* }
        };
        let (fields, changes) =
            (components.iter().map(|each| &each.field), changes.iter().map(|each| each.rank));
        let signature = &function.sig;
        let argument = quote_spanned!(shown_at(signature.inputs.last().span())=> __imminent);
        let call =
            quote_spanned!(shown_at(signature.output.span())=> Self::select(self, #argument));
        let selected = quote! {
            const SELECTS: bool = true;
            fn selected(&self, __now: #devs::Time, __first: u32) -> ::core::option::Option<#devs::Segment> {
                #(if __first == #changes { return ::core::option::Option::None; })*
                let mut __imminent = #support::Vec::new();
                #(for __index in #support::Component::imminent(&self.#fields, __now) { __imminent.push(#values); })*
                let __imminent: &[#name] = &__imminent;
                ::core::option::Option::Some(match #support::select_among(__imminent, || #call)? {
                    #(#values => #indices,)*
                })
            }
        };
        Some([declaration, quote!(#[allow(clippy::unused_self)] #function), selected])
    }
}
