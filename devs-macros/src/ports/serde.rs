//! serde's traits for an enum of ports or timers, wherever the payloads have them.

use proc_macro2::TokenStream;
use quote::quote;

use super::Variants;
use crate::common::generics::{where_with, with_deserializer_lifetime};
use crate::common::names::text;
use crate::common::options::MacroOptions;

impl Variants {
    /// The two impls. The fields' names are the tags.
    pub(super) fn serde(&self, options: &MacroOptions) -> TokenStream {
        let support = options.support();
        let serde = quote!(#support::serde);
        let (ty, generics, name) =
            (self.ty(), self.generics(), format!("{}{}", self.owner, self.suffix));
        let (parameters, reading) =
            (generics.split_for_impl().0, with_deserializer_lifetime(&generics));
        let each_payload = |bound: TokenStream| {
            let payloads = self.list.iter().map(|each| &each.payload);
            where_with(&generics, payloads.map(|payload| quote!(for<'__a> #payload: #bound)))
        };
        let (writable, readable) = (
            each_payload(quote!(#serde::Serialize)),
            each_payload(quote!(#serde::Deserialize<'__de>)),
        );
        let tags: Vec<_> = self.list.iter().map(|each| text(&each.name)).collect();
        let writes = self.list.iter().zip(&tags).zip(0_u32..).map(|((each, tag), position)| {
            let pattern = each.with_payload();
            if each.is_unit() {
                quote!(#pattern => __serializer.serialize_unit_variant(#name, #position, #tag))
            } else {
                quote!(#pattern => __serializer.serialize_newtype_variant(#name, #position, #tag, __payload))
            }
        });
        let readers = self.list.iter().map(|each| {
            let (variant, payload) = (&each.variant, &each.payload);
            if each.is_unit() {
                quote!(#support::UnitVariant(Self::#variant))
            } else {
                quote!(#support::NewtypeVariant::<#payload, Self>(Self::#variant))
            }
        });
        let (matched, readers) = (self.matched(), pairs(&readers.collect::<Vec<_>>()));
        quote! {
            #[automatically_derived]
            impl #parameters #serde::Serialize for #ty #writable {
                fn serialize<__S: #serde::Serializer>(&self, __serializer: __S) -> #support::Result<__S::Ok, __S::Error> {
                    match #matched { #(#writes,)* }
                }
            }

            #[automatically_derived]
            impl #reading #serde::Deserialize<'__de> for #ty #readable {
                fn deserialize<__D: #serde::Deserializer<'__de>>(__deserializer: __D) -> #support::Result<Self, __D::Error> {
                    #support::read_enum(__deserializer, #name, &[#(#tags),*], #readers)
                }
            }
        }
    }
}

/// A balanced tree of pairs.
fn pairs(items: &[TokenStream]) -> TokenStream {
    match items {
        [] => quote!(()),
        [only] => only.clone(),
        _ => {
            let (left, right) = items.split_at(items.len() / 2);
            let (left, right) = (pairs(left), pairs(right));
            quote!((#left, #right))
        }
    }
}
