//! The calls of the user's functions, from the trait's methods and from couplings.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::Signature;
use syn::spanned::Spanned;

use super::methods::{TraitMethod, context, parameters};
use crate::common::functions::Function;
use crate::common::names::text;
use crate::common::options::MacroOptions;
use crate::common::tokens::{outer, shown_at};

/// A request or an observation, with the call that evaluates it on `__model` and `__cx`.
pub(super) struct OfferedFunction {
    pub(super) function: Function,
    pub(super) call: TokenStream,
}

impl OfferedFunction {
    pub(super) fn closure(&self, options: &MacroOptions) -> TokenStream {
        let (devs, support, call) = (&options.devs, options.support(), &self.call);
        let (name, observation) = (text(&self.function.name), self.function.observation);
        quote! {
            |__state, __question, __inquiry| {
                #[allow(unused_imports)]
                use #support::{ShowNoValue as _, ShowValue as _};
                if __inquiry.is_followed() {
                    __inquiry.tell(__state, #devs::inspect::EventKind::Question(#name, (&&#support::Shown(&__question)).value()));
                }
                let __answer = #support::evaluate(__state, __inquiry, #observation, |__model, __cx| #call);
                if __inquiry.is_followed() {
                    __inquiry.tell(__state, #devs::inspect::EventKind::Answer(#name, (&&#support::Shown(&__answer)).value()));
                }
                ::core::option::Option::Some(__answer)
            }
        }
    }
}

pub(super) fn call_function(signature: &Signature) -> TokenStream {
    let questions: Vec<_> = match parameters(signature).len() {
        1 => vec![quote!(__question)],
        count => (0..count).map(syn::Index::from).map(|index| quote!(__question.#index)).collect(),
    };
    let (name, cx) = (&signature.ident, context(signature).map(|_| quote!(__cx)));
    quote!(Self::#name(__model, #(#questions,)* #cx))
}

/// Whether the method may return an `Advance`, under that name or another.
pub(super) fn may_defer(method: &TraitMethod, signature: &Signature) -> bool {
    let syn::ReturnType::Type(_, returned) = &signature.output else { return false };
    method.changes
        && outer(returned).is_none_or(|(name, _)| method.returns.is_some_and(|usual| name != usual))
}

/// The trait's method, which calls the user's. A wrong type is reported on the user's own token.
pub(super) fn forward(
    method: &TraitMethod,
    signature: &Signature,
    options: &MacroOptions,
) -> TokenStream {
    let (devs, support, name) = (&options.devs, options.support(), &signature.ident);
    if method.name == "initial_elapsed" {
        let call = quote_spanned!(shown_at(signature.output.span())=> Self::#name(self));
        return quote!(fn #name(&self) -> #devs::Time { #call });
    }
    let borrow = if method.changes { quote!(&mut) } else { quote!(&) };
    let parameter = match method.name {
        "output" => Some(quote!(__argument: &mut #devs::Outputs<'_, Self>,)),
        "external" | "confluent" => Some(quote!(__argument: #devs::Bag<'_, Self>,)),
        "timer" => Some(quote!(__argument: <Self as #support::Declared>::Timer,)),
        _ => None,
    };
    let returns =
        method.returns.map(|name| format_ident!("{name}")).map(|name| quote!(-> #devs::#name));
    let argument = parameters(signature)
        .first()
        .map(|first| quote_spanned!(shown_at(first.ty.span())=> __argument,));
    let cx = context(signature).map(|(cx, _)| quote_spanned!(shown_at(cx.ty.span())=> __cx));
    let call = quote_spanned!(shown_at(signature.output.span())=> Self::#name(self, #argument #cx));
    let call = match method.returns {
        _ if !may_defer(method, signature) => call,
        Some("Next") => {
            quote_spanned!(shown_at(signature.output.span())=> #support::next_of(#support::Returned::<#devs::Next>::advance(#call), __cx))
        }
        _ => {
            let name = method.name;
            quote_spanned!(shown_at(signature.output.span())=> #support::time_of(#support::Returned::<#devs::Time>::advance(#call), __cx, #name))
        }
    };
    quote! {
        #[inline(always)]
        fn #name(#borrow self, #parameter __cx: #borrow #devs::Cx<'_, Self>) #returns {
            #call
        }
    }
}
