//! The code of a choice.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{ItemEnum, parse_quote};

use super::Alternative;
use crate::common::checked::checked;
use crate::common::functions;
use crate::common::generics::{own_type, where_with};
use crate::common::names::suffixed;
use crate::common::options::MacroOptions;

pub(super) fn model(
    item: &ItemEnum,
    alternatives: &[Alternative<'_>],
    options: &MacroOptions,
) -> TokenStream {
    let (devs, support) = (&options.devs, options.support());
    let ItemEnum { ident: name, vis, generics, .. } = item;
    let (ty, (parameters, _, bounds)) = (own_type(name, generics), generics.split_for_impl());
    let (state, doc) =
        (suffixed(name, "State"), format!("The running form of the chosen `{name}`."));
    let mut borrowing = generics.clone();
    borrowing.type_params_mut().for_each(|each| each.bounds.push(parse_quote!('__state)));
    borrowing.lifetimes_mut().for_each(|each| each.bounds.push(parse_quote!('__state)));
    borrowing.params.insert(0, parse_quote!('__state));
    let borrowed = borrowing.split_for_impl().1;

    let running =
        |model: &syn::Type| quote_spanned!(model.span()=> <#model as #devs::Model>::State);
    let mut leaves: Vec<_> = alternatives.iter().map(|(_, model)| running(model)).collect();
    // A tree needs two leaves.
    if let [only] = &leaves[..] {
        leaves.push(only.clone());
    }
    let (tree, first) = (tree(&leaves, &ty, options), alternatives[0].1);
    let (mut variants, mut checks, mut built, mut read) = (vec![], vec![], vec![], vec![]);
    for (position, (variant, model)) in alternatives.iter().enumerate() {
        let (each, held) = (&variant.ident, running(model));
        let docs = variant.attrs.iter().filter(|attribute| attribute.path().is_ident("doc"));
        variants.push(quote!(#(#docs)* #each(&'__state #held)));
        let own = quote_spanned!(model.span()=> <#model as #devs::Model>::Ports);
        checks
            .push(quote!(<#own as #support::SamePorts<<#first as #devs::Model>::Ports>>::check();));
        let (mut value, mut pattern) = (quote!(#devs::Model::into_state(__model)), quote!(__model));
        for side in way(position, leaves.len()).iter().rev() {
            value = quote!(::core::convert::From::from(#support::Either::#side(#value)));
            pattern =
                quote!(#devs::state::ChoiceState { either: #support::Either::#side(#pattern), .. });
        }
        built.push(quote!(Self::#each(__model) => #value));
        read.push(quote!(#pattern => #state::#each(__model)));
    }
    let forkable = alternatives.iter().map(|(_, model)| quote!(for<'__a> #model: #devs::Forkable));
    let forkable = where_with(generics, forkable);
    // Where the ports differ these impls do not apply, and the check alone reports it.
    let runs =
        quote!(for<'__a> #tree: #support::Simulator<Ports = <#first as #devs::Model>::Ports>);
    let runs = where_with(generics, [runs]);
    let offers =
        functions::offers((name, &ty, generics), (&checked(&[], options), generics), &[], options);
    quote! {
        #[doc = #doc]
        #[allow(dead_code, missing_docs, missing_debug_implementations, private_interfaces)]
        #vis enum #state #borrowing #bounds { #(#variants),* }

        #[allow(unreachable_patterns)]
        const _: () = {
            #[allow(dead_code, clippy::extra_unused_type_parameters)]
            fn __check #parameters() #bounds { #(#checks)* }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #parameters #devs::Model for #ty #runs {
                type Ports = <#first as #devs::Model>::Ports;
                type State = #tree;

                fn into_state(self) -> Self::State {
                    match self { #(#built,)* _ => ::core::unreachable!() }
                }
            }

            #[automatically_derived]
            impl #parameters #support::Choice for #ty #runs {
                type Chosen<'__state> = #state #borrowed where Self: '__state;

                fn chosen(__state: &Self::State) -> Self::Chosen<'_> {
                    match __state { #(#read,)* _ => ::core::unreachable!() }
                }
            }

            #[automatically_derived]
            impl #parameters #devs::Forkable for #ty #forkable {
                const CHECKED_BY_THE_MACROS: () = ();
            }

            #offers
        };
    }
}

/// A balanced tree of `leaves`, whose root belongs to `owner`.
fn tree(leaves: &[TokenStream], owner: &syn::Type, options: &MacroOptions) -> TokenStream {
    if let [leaf] = leaves {
        return leaf.clone();
    }
    let (devs, (left, right)) = (&options.devs, leaves.split_at(leaves.len() / 2));
    let [left, right] = [left, right].map(|half| tree(half, &parse_quote!(()), options));
    quote!(#devs::state::ChoiceState<#owner, #left, #right>)
}

/// The turns from the root of a tree of `leaves` to the one at `position`.
fn way(mut position: usize, mut leaves: usize) -> Vec<TokenStream> {
    let mut turns = Vec::new();
    while leaves > 1 {
        let half = leaves / 2;
        turns.push(if position < half { quote!(Left) } else { quote!(Right) });
        (position, leaves) =
            if position < half { (position, half) } else { (position - half, leaves - half) };
    }
    turns
}
