//! The checks of a coupled model's fields that come first, and whose failure silences the rest.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Generics, Ident, Type, parse_quote};

use crate::common::checked::{as_trait, bounded, checked, looks_local};
use crate::common::generics::is_generic;
use crate::common::tokens::{bare, outer};
use crate::coupled::fields::{Model, Shape, held};

/// The type that stands for the result of the checks, those of the components included.
pub(super) fn checked_name(model: &Model) -> Ident {
    format_ident!("__{}Checked", model.item.ident)
}

/// Adds to the model's generics the bounds of all that is generated. Gives the declaration of the
/// checks, and the generics without their bound.
pub(super) fn bound(model: &mut Model) -> (TokenStream, Generics) {
    let (options, support) = (&model.options, model.options.support());
    let (mut generics, mut seen) = (model.item.generics.clone(), HashSet::new());
    let mut checks = model.ports.checks(options);
    for component in
        model.components.iter().filter(|each| !each.changes_structure() && !each.recursive)
    {
        let member = &component.member;
        if is_generic(member, &model.item.generics) {
            // A new member travels as a message.
            if component.shape == Shape::Dynamic {
                generics
                    .make_where_clause()
                    .predicates
                    .push(parse_quote!(#member: ::core::marker::Send));
            }
        } else if !may_lead_back(held(member)) && seen.insert(member.to_token_stream().to_string())
        {
            let member = as_trait(member, quote!(#support::IsModel));
            checks.push(quote!(#member::CHECKED));
        }
    }
    for data in &model.data {
        if looks_local(&data.ty, &model.item.ident) && !is_generic(&data.ty, &model.item.generics) {
            let data = as_trait(&data.ty, quote!(#support::PlainData));
            checks.push(quote!(#data::CHECKED));
        }
    }
    let (name, checked) = (checked_name(model), checked(&checks, options));
    model.item.generics = bounded(&generics, &quote!(#name), options);
    (quote!(#[allow(non_camel_case_types)] type #name = #checked;), generics)
}

/// A model may ask its arguments to be `Send`, and one of those may hold this model's inputs.
pub(super) fn may_lead_back(ty: &Type) -> bool {
    let is_pointer = outer(ty).is_some_and(|(name, _)| name == "Arc" || name == "Rc");
    let has_no_arguments = matches!(bare(ty), Type::Path(path)
        if path.qself.is_none() && path.path.segments.iter().all(|each| each.arguments.is_none()));
    !is_pointer && !has_no_arguments
}
