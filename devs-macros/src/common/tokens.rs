//! Looking for names in the user's tokens.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, Ident, PathArguments, Type};

/// Calls `visit` with the tokens at each level of nesting.
pub(crate) fn each_level(tokens: TokenStream, visit: &mut impl FnMut(&[TokenTree])) {
    let level: Vec<_> = tokens.into_iter().collect();
    visit(&level);
    for token in level {
        if let TokenTree::Group(group) = token {
            each_level(group.stream(), visit);
        }
    }
}

pub(crate) fn is_punct(token: Option<&TokenTree>, expected: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == expected)
}

/// Whether `name` occurs in `tokens`.
pub(crate) fn mentions(tokens: impl ToTokens, name: &(impl ToString + ?Sized)) -> bool {
    let (name, mut found) = (name.to_string(), false);
    each_level(tokens.into_token_stream(), &mut |level| {
        found |=
            level.iter().any(|token| matches!(token, TokenTree::Ident(ident) if *ident == name));
    });
    found
}

/// A span that shows errors at `span`, and resolves names as the rest of the expansion does.
pub(crate) fn shown_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The type inside any parentheses, or the invisible ones that a `macro_rules!` leaves.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

/// The last name of a type's path, with its first type argument: `Vec` and `T` for `std::vec::Vec<T>`.
pub(crate) fn outer(ty: &Type) -> Option<(&Ident, Option<&Type>)> {
    let Type::Path(path) = bare(ty) else { return None };
    let last = path.path.segments.last()?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return Some((&last.ident, None));
    };
    let first = arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    });
    Some((&last.ident, first))
}

/// `ty` with `Self` spelled out, for use outside the item that it was written in.
pub(crate) fn without_self(ty: &Type, owner: &Type) -> Type {
    struct ReplaceSelf<'a>(&'a Type);
    impl VisitMut for ReplaceSelf<'_> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self") => {
                    *ty = self.0.clone();
                }
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }
    let mut ty = ty.clone();
    ReplaceSelf(owner).visit_type_mut(&mut ty);
    ty
}

/// `tokens`, shown at `span`.
pub(crate) fn respan(tokens: &TokenStream, span: Span) -> TokenStream {
    let shown = tokens.clone().into_iter().map(|mut token| {
        token.set_span(token.span().located_at(span));
        token
    });
    shown.collect()
}
