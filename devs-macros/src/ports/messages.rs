//! What routing needs of an enum of inputs or outputs.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Path, parse_quote};

use super::{Variant, Variants};
use crate::common::checked::is_primitive;
use crate::common::generics::where_with;
use crate::common::names::text;
use crate::common::options::MacroOptions;

impl Variants {
    /// The enum. It is always `Clone` and `Debug`, and serde's traits follow from its payloads.
    pub(super) fn declare_messages(&self, options: &MacroOptions) -> TokenStream {
        let given = ["Clone", "Debug", "Serialize", "Deserialize"];
        let is_given = |path: &Path| {
            path.segments.last().is_some_and(|last| given.iter().any(|name| last.ident == name))
        };
        let usual: Option<[Path; 2]> = self
            .is_generic()
            .then(|| [parse_quote!(::core::clone::Clone), parse_quote!(::core::fmt::Debug)]);
        let more = options.derives.iter().filter(|path| !is_given(path));
        self.declare(&usual.iter().flatten().chain(more).collect::<Vec<_>>())
    }

    /// Its traits but serde's. `as_payload` gives `<T as IsPayload>` for a port, and `checks` are more bounds.
    pub(super) fn implement(
        &self,
        as_payload: impl Fn(&Variant) -> TokenStream,
        checks: Option<&TokenStream>,
        options: &MacroOptions,
    ) -> TokenStream {
        let (devs, support) = (&options.devs, options.support());
        let (ty, generics) = (self.ty(), self.generics());
        let (is_generic, (parameters, _, own_bounds)) =
            (!generics.params.is_empty(), generics.split_for_impl());
        let payloads: Vec<_> = self.list.iter().map(|each| &each.payload).collect();
        let sendable = payloads.iter().map(|payload| quote!(#payload: #support::fmt::Debug));
        let sendable = sendable.chain([quote!(Self: #devs::Payload)]).filter(|_| is_generic);
        let bounds = where_with(&generics, sendable.chain(checks.cloned()));

        let names = self.list.iter().map(|each| text(&each.name));
        let views = self.list.iter().map(|each| {
            let (pattern, mut payload) = (each.with_payload(), each.bound_or(quote!(&())));
            if !is_generic && !is_primitive(&each.payload) {
                let as_payload = as_payload(each);
                payload = quote!(#as_payload::debug(#payload));
            }
            quote!(#pattern => #payload)
        });
        let (variants, positions) =
            (self.list.iter().map(|each| &each.variant), 0..self.list.len());
        let others = (self.list.len() > 1).then(|| quote!(_ => #support::None,));
        let conversions = self.list.iter().enumerate().map(|(position, each)| {
            let (payload, variant, owned) =
                (&each.payload, each.with_payload(), each.bound_or(quote!(())));
            quote! {
                impl #parameters #support::Variant<#payload, #position> for #ty #own_bounds {
                    #[inline(always)]
                    fn wrap(__payload: #payload) -> Self { #variant }
                    #[inline(always)]
                    fn unwrap(self) -> #support::Option<#payload> {
                        match self { #variant => #support::Some(#owned), #others }
                    }
                }
            }
        });
        let empty = self.list.is_empty().then(|| quote!(impl #support::Empty for #ty {}));
        let usual = (!is_generic).then(|| self.clone_and_debug(&as_payload, &bounds, options));
        let (matched, is_same) = (self.matched(), self.is_same(options));
        quote! {
            #usual

            #[automatically_derived]
            impl #parameters #devs::Message for #ty #bounds {
                const NAMES: &'static [&'static str] = &[#(#names),*];
                fn payload(&self) -> &dyn #support::fmt::Debug {
                    match #matched { #(#views,)* }
                }
                #[inline(always)]
                fn position(&self) -> usize {
                    match #matched { #(Self::#variants { .. } => #positions,)* }
                }
                #is_same
                fn type_names() -> #support::Vec<&'static str> {
                    [#(#support::type_name::<#payloads>()),*].into()
                }
            }

            #(#conversions)*
            #empty
        }
    }

    /// As derived, but through `IsPayload`, whose message then stands for every missing trait.
    fn clone_and_debug(
        &self,
        as_payload: impl Fn(&Variant) -> TokenStream,
        bounds: &TokenStream,
        options: &MacroOptions,
    ) -> TokenStream {
        let (support, ty, matched) = (options.support(), self.ty(), self.matched());
        let clones = self.list.iter().map(|each| {
            let (pattern, variant) = (each.with_payload(), &each.variant);
            if each.is_unit() {
                quote!(#pattern => #pattern)
            } else if is_primitive(&each.payload) {
                quote!(#pattern => Self::#variant(*__payload))
            } else {
                let as_payload = as_payload(each);
                quote!(#pattern => Self::#variant(#as_payload::copy(__payload)))
            }
        });
        let variants = self.list.iter().map(|each| {
            let (name, has_payload) = (each.variant.to_string(), !each.is_unit());
            quote!((#name, #has_payload))
        });
        quote! {
            #[automatically_derived]
            impl ::core::clone::Clone for #ty #bounds {
                #[inline]
                fn clone(&self) -> Self { match #matched { #(#clones,)* } }
            }

            #[automatically_derived]
            impl #support::fmt::Debug for #ty #bounds {
                fn fmt(&self, __formatter: &mut #support::fmt::Formatter<'_>) -> #support::fmt::Result {
                    #support::debug_message(self, &[#(#variants),*], __formatter)
                }
            }
        }
    }

    fn is_same(&self, options: &MacroOptions) -> Option<TokenStream> {
        let support = options.support();
        let comparisons = self.list.iter().map(|each @ Variant { variant, .. }| {
            let pair = quote!((Self::#variant(__ours), Self::#variant(__theirs)));
            if each.is_unit() {
                quote!((Self::#variant, Self::#variant) => true)
            } else if is_primitive(&each.payload) {
                quote!(#pair => __ours == __theirs)
            } else {
                quote!(#pair => (&&#support::Compared(__ours, __theirs)).is_same())
            }
        });
        let traits = self.list.iter().any(|each| !is_primitive(&each.payload)).then(
            || quote!(#[allow(unused_imports)] use #support::{ByEquality as _, ByNothing as _};),
        );
        let others = (self.list.len() > 1).then(|| quote!(_ => false,));
        (!self.list.is_empty()).then(|| {
            quote! {
                fn is_same(&self, __other: &Self) -> bool {
                    #traits
                    match (self, __other) { #(#comparisons,)* #others }
                }
            }
        })
    }
}
