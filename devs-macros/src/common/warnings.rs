//! Warnings. A macro can raise one only through the use of something deprecated.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

/// The warning `name`, as a statement. With a `condition`, a constant boolean, only if that holds.
pub(crate) fn warning(
    name: &str,
    at: Span,
    message: &str,
    condition: Option<TokenStream>,
) -> TokenStream {
    let name = Ident::new(name, at);
    let Some(condition) = condition else {
        return quote!({
            #[deprecated = #message]
            #[allow(non_camel_case_types)]
            struct #name;
            let _ = #name;
        });
    };
    let used = quote!(Warning::<{ #condition }>::#name);
    quote!({
        struct Warning<const __IF: bool>;
        #[allow(dead_code)]
        impl Warning<true> { #[deprecated = #message] fn #name() {} }
        #[allow(dead_code)]
        impl Warning<false> { fn #name() {} }
        let _ = #used;
    })
}
