//! Giving a generated item only the generic parameters that it uses.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Ident, ItemStruct, Type, parse_quote};

use super::errors::Errors;
use super::tokens::mentions;

fn name(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Lifetime(parameter) => &parameter.lifetime.ident,
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
    }
}

/// Whether `tokens` name any parameter of `generics`.
pub(crate) fn is_generic(tokens: &impl ToTokens, generics: &Generics) -> bool {
    generics.params.iter().any(|parameter| mentions(tokens, name(parameter)))
}

/// The parameters that `tokens` name, with the bounds that involve no other.
pub(crate) fn used_by(tokens: &TokenStream, generics: &Generics) -> Generics {
    if generics.params.is_empty() && generics.where_clause.is_none() {
        return Generics::default();
    }
    let (mut kept, dropped): (Vec<_>, Vec<_>) =
        generics.params.iter().cloned().partition(|parameter| mentions(tokens, name(parameter)));
    let holds = |bound: &dyn ToTokens| {
        !mentions(bound, "Self")
            && !dropped.iter().any(|parameter| mentions(bound, name(parameter)))
    };
    for parameter in &mut kept {
        match parameter {
            GenericParam::Type(parameter) => {
                parameter.default = None;
                parameter.bounds =
                    parameter.bounds.iter().filter(|bound| holds(bound)).cloned().collect();
            }
            GenericParam::Lifetime(parameter) => {
                parameter.bounds =
                    parameter.bounds.iter().filter(|bound| holds(bound)).cloned().collect();
            }
            GenericParam::Const(parameter) => parameter.default = None,
        }
    }
    let mut used = Generics { params: kept.into_iter().collect(), ..Generics::default() };
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    used.make_where_clause().predicates.extend(predicates.filter(|each| holds(each)).cloned());
    used
}

/// The where-clause of `generics`, with more predicates.
pub(crate) fn where_with(
    generics: &Generics,
    more: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let own = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let all: Vec<_> = own.map(ToTokens::to_token_stream).chain(more).collect();
    if all.is_empty() { TokenStream::new() } else { quote!(where #(#all),*) }
}

/// The parameters of an `impl Deserialize<'__de>`.
pub(crate) fn with_deserializer_lifetime(generics: &Generics) -> TokenStream {
    let mut generics = generics.clone();
    generics.params.insert(0, parse_quote!('__de));
    generics.split_for_impl().0.to_token_stream()
}

/// The type of a struct, with its parameters.
pub(crate) fn own_type(name: &Ident, generics: &Generics) -> Type {
    let arguments = generics.split_for_impl().1;
    parse_quote!(#name #arguments)
}

/// Reports each parameter that left the struct with the fields in `moved`. Each gets a stand-in
/// field, or the compiler would report it again.
pub(crate) fn check_all_used(
    item: &mut ItemStruct,
    moved: &TokenStream,
    mark: &str,
    errors: &mut Errors,
) {
    for parameter in &item.generics.params {
        let name = name(parameter);
        let marker = match parameter {
            GenericParam::Lifetime(parameter) => {
                let lifetime = &parameter.lifetime;
                quote!(&#lifetime ())
            }
            GenericParam::Type(_) => quote!(#name),
            GenericParam::Const(_) => continue,
        };
        if mentions(moved, name) && !item.fields.iter().any(|field| mentions(&field.ty, name)) {
            let message = format!(
                "only ports use `{name}`, and they are not stored in the struct; \
                 add a field `{mark}marker: PhantomData<{marker}>`"
            );
            errors.at(name, message);
            if let syn::Fields::Named(fields) = &mut item.fields {
                let field = quote::format_ident!("__marker_{name}");
                let mark: TokenStream = mark.parse().unwrap_or_default();
                fields
                    .named
                    .push(parse_quote!(#mark #field: ::core::marker::PhantomData<fn() -> #marker>));
            }
        }
    }
}
