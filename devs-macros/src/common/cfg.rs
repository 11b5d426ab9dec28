//! `#[cfg]` on the parts of a model.
//!
//! A macro cannot evaluate a condition. So it calls itself twice, under the condition and under its
//! negation, each time with that condition resolved. The compiler expands only one of the two.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Fields, ItemStruct, Meta};

/// Input with parts that may be conditional.
pub(crate) trait Conditional: Clone {
    /// Drops the parts whose attributes `keep` refuses.
    fn retain(&mut self, keep: &mut dyn FnMut(&mut Vec<Attribute>) -> bool);
}

fn condition(attribute: &Attribute) -> Option<&TokenStream> {
    match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg") => Some(&list.tokens),
        _ => None,
    }
}

/// The two calls for the first condition in `input`, if it has one.
pub(crate) fn split<T: Conditional>(
    input: &mut T,
    call: impl Fn(&T) -> TokenStream,
) -> Option<TokenStream> {
    let mut first = None;
    input.retain(&mut |attributes| {
        first = first.take().or_else(|| attributes.iter().find_map(condition).cloned());
        true
    });
    let first = first?;
    let text = first.to_string();
    let [holds, fails] = [true, false].map(|holds| {
        let mut resolved = input.clone();
        resolved.retain(&mut |attributes| {
            let before = attributes.len();
            attributes.retain(|each| condition(each).is_none_or(|other| other.to_string() != text));
            holds || attributes.len() == before
        });
        call(&resolved)
    });
    Some(quote! { #[cfg(#first)] #holds #[cfg(not(#first))] #fails })
}

impl Conditional for ItemStruct {
    fn retain(&mut self, keep: &mut dyn FnMut(&mut Vec<Attribute>) -> bool) {
        let fields = match &mut self.fields {
            Fields::Named(fields) => &mut fields.named,
            Fields::Unnamed(fields) => &mut fields.unnamed,
            Fields::Unit => return,
        };
        let all = std::mem::take(fields).into_iter();
        fields.extend(all.filter_map(|mut field| keep(&mut field.attrs).then_some(field)));
    }
}
