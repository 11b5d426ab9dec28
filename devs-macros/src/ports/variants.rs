//! An enum with one variant for each of some fields: inputs, outputs or timers.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Field, Generics, Ident, ItemStruct, Path, Type, Visibility, parse_quote};

use crate::common::errors::Errors;
use crate::common::generics::{own_type, used_by, where_with, with_deserializer_lifetime};
use crate::common::names::{suffixed, text, variant};
use crate::common::options::MacroOptions;
use crate::common::tokens::{bare, without_self};

pub(crate) struct Variant {
    pub(crate) name: Ident,
    pub(crate) payload: Type,
    pub(crate) docs: Vec<Attribute>,
    variant: Ident,
}

impl Variant {
    fn is_unit(&self) -> bool {
        matches!(bare(&self.payload), Type::Tuple(tuple) if tuple.elems.is_empty())
    }

    /// The variant as a pattern or an expression, whose payload is `__payload`.
    fn with_payload(&self) -> TokenStream {
        let variant = &self.variant;
        if self.is_unit() { quote!(Self::#variant) } else { quote!(Self::#variant(__payload)) }
    }

    /// The payload, once `with_payload` has matched. A unit variant binds none, and gives `unit`.
    fn bound_or(&self, unit: TokenStream) -> TokenStream {
        if self.is_unit() { unit } else { quote!(__payload) }
    }
}

pub(crate) struct Variants {
    pub(crate) list: Vec<Variant>,
    pub(super) owner: Ident,
    pub(super) owner_generics: Generics,
    pub(super) visibility: Visibility,
    suffix: &'static str,
}

impl Variants {
    pub(crate) fn new(owner: &ItemStruct, suffix: &'static str) -> Self {
        let ItemStruct { ident, generics, vis, .. } = owner;
        let (owner, owner_generics, visibility) = (ident.clone(), generics.clone(), vis.clone());
        Self { list: Vec::new(), owner, owner_generics, visibility, suffix }
    }

    pub(crate) fn add(&mut self, field: &Field, errors: &mut Errors) {
        let Some(name) = &field.ident else {
            return errors
                .at(field, "a port or a timer needs a name; use a struct with named fields");
        };
        let Some(variant) = variant(name) else {
            return errors
                .at(name, format!("`{name}` gives no name for a variant; choose another"));
        };
        if let Some(other) = self.list.iter().find(|other| other.variant == variant) {
            let message =
                format!("`{name}` and `{}` would both be the variant `{variant}`", other.name);
            return errors.at(name, message);
        }
        let payload = without_self(&field.ty, &own_type(&self.owner, &self.owner_generics));
        self.list.push(Variant { name: name.clone(), payload, docs: field.attrs.clone(), variant });
    }

    pub(crate) fn payloads(&self) -> TokenStream {
        let payloads = self.list.iter().map(|each| &each.payload);
        quote!(#(#payloads,)*)
    }

    fn generics(&self) -> Generics {
        used_by(&self.payloads(), &self.owner_generics)
    }

    pub(crate) fn is_generic(&self) -> bool {
        !self.generics().params.is_empty()
    }

    pub(crate) fn ty(&self) -> TokenStream {
        let (name, generics) = (suffixed(&self.owner, self.suffix), self.generics());
        let arguments = generics.split_for_impl().1;
        quote!(#name #arguments)
    }

    /// The enum. It is always `Clone` and `Debug`, and serde's traits follow from its payloads.
    pub(crate) fn declare(&self, derives: &[Path], options: &MacroOptions) -> TokenStream {
        let given = ["Clone", "Debug", "Serialize", "Deserialize"];
        let is_given = |path: &Path| {
            path.segments.last().is_some_and(|last| given.iter().any(|name| last.ident == name))
        };
        let derives = derives.iter().filter(|path| !is_given(path));
        let (name, generics) = (suffixed(&self.owner, self.suffix), self.generics());
        let (visibility, bounds) = (&self.visibility, &generics.where_clause);
        let doc = format!("The {}s of `{}`.", self.suffix.to_lowercase(), self.owner);
        let variants = self.list.iter().map(|each| {
            let Variant { docs, variant, payload, .. } = each;
            if each.is_unit() {
                quote!(#(#docs)* #variant)
            } else {
                quote!(#(#docs)* #variant(#payload))
            }
        });
        let serde = self.serde(options);
        quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::fmt::Debug #(, #derives)*)]
            #[allow(dead_code, missing_docs, private_interfaces, clippy::enum_variant_names, clippy::large_enum_variant)]
            #visibility enum #name #generics #bounds { #(#variants),* }

            #serde
        }
    }

    pub(crate) fn declare_timers(&self, options: &MacroOptions) -> TokenStream {
        let derives = [
            parse_quote!(::core::cmp::PartialEq),
            parse_quote!(::core::cmp::Eq),
            parse_quote!(::core::hash::Hash),
        ];
        self.declare(&derives, options)
    }

    /// The enum, with what routing needs of it.
    pub(super) fn declare_messages(&self, options: &MacroOptions) -> TokenStream {
        let (devs, support) = (&options.devs, options.support());
        let (ty, generics) = (self.ty(), self.generics());
        let (parameters, _, own_bounds) = generics.split_for_impl();
        let payloads: Vec<_> = self.list.iter().map(|each| &each.payload).collect();
        let sendable = payloads.iter().map(|payload| quote!(#payload: ::core::fmt::Debug));
        let sendable = sendable.chain([quote!(Self: #devs::Payload)]).filter(|_| self.is_generic());
        let bounds = where_with(&generics, sendable);

        let names = self.list.iter().map(|each| text(&each.name));
        let variants = self.list.iter().map(|each| &each.variant);
        let positions = 0..self.list.len();
        let patterns = self.list.iter().map(Variant::with_payload);
        let borrowed = self.list.iter().map(|each| each.bound_or(quote!(&())));
        let comparisons = self.list.iter().map(|each @ Variant { variant, .. }| match each.is_unit() {
            true => quote!((Self::#variant, Self::#variant) => true),
            false => quote! {
                (Self::#variant(__ours), Self::#variant(__theirs)) => (&&#support::Compared(__ours, __theirs)).is_same()
            },
        });
        let matched = self.matched();
        let conversions = self.list.iter().enumerate().map(|(position, each)| {
            let (payload, variant, owned) =
                (&each.payload, each.with_payload(), each.bound_or(quote!(())));
            quote! {
                #[automatically_derived]
                impl #parameters #support::Variant<#payload, #position> for #ty #own_bounds {
                    #[inline(always)]
                    fn wrap(__payload: #payload) -> Self { #variant }
                    #[inline(always)]
                    #[allow(unreachable_patterns)]
                    fn unwrap(self) -> ::core::option::Option<#payload> {
                        match self {
                            #variant => ::core::option::Option::Some(#owned),
                            _ => ::core::option::Option::None,
                        }
                    }
                }
            }
        });
        let empty = self.list.is_empty().then(|| quote!(impl #support::Empty for #ty {}));
        let declaration = self.declare(&options.derives, options);
        quote! {
            #declaration

            #[automatically_derived]
            impl #parameters #devs::Message for #ty #bounds {
                const NAMES: &'static [&'static str] = &[#(#names),*];
                fn payload(&self) -> &dyn ::core::fmt::Debug {
                    match #matched { #(#patterns => #borrowed,)* }
                }
                #[inline(always)]
                fn position(&self) -> usize {
                    match #matched { #(Self::#variants { .. } => #positions,)* }
                }
                #[allow(unreachable_patterns, unused_imports)]
                fn is_same(&self, __other: &Self) -> bool {
                    use #support::{ByEquality as _, ByNothing as _};
                    match (self, __other) { #(#comparisons,)* _ => false }
                }
                fn type_names() -> #support::Vec<&'static str> {
                    ::core::convert::From::from([#(::core::any::type_name::<#payloads>()),*])
                }
            }

            #(#conversions)*
            #empty
        }
    }

    /// What to match `&self` on: a reference to an empty enum does not count as empty.
    fn matched(&self) -> TokenStream {
        if self.list.is_empty() { quote!(*self) } else { quote!(self) }
    }

    /// serde's traits, wherever the payloads have them, with the fields' names as the tags.
    fn serde(&self, options: &MacroOptions) -> TokenStream {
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
        let reads = self.list.iter().enumerate().map(|(position, each)| {
            let (read, variant) = (
                if each.is_unit() { quote!(unit_variant) } else { quote!(newtype_variant) },
                each.with_payload(),
            );
            quote!(#position => __access.#read().map(|__payload| #variant))
        });
        let matched = self.matched();
        quote! {
            #support::with_serde! {
                #[automatically_derived]
                impl #parameters #serde::Serialize for #ty #writable {
                    fn serialize<__S: #serde::Serializer>(&self, __serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                        match #matched { #(#writes,)* }
                    }
                }

                #[automatically_derived]
                impl #reading #support::ReadVariant<'__de> for #ty #readable {
                    const NAME: &'static str = #name;
                    const VARIANTS: &'static [&'static str] = &[#(#tags),*];
                    fn read<__A: #serde::de::VariantAccess<'__de>>(__position: usize, __access: __A) -> ::core::result::Result<Self, __A::Error> {
                        match __position { #(#reads,)* _ => ::core::unreachable!() }
                    }
                }

                #[automatically_derived]
                impl #reading #serde::Deserialize<'__de> for #ty #readable {
                    fn deserialize<__D: #serde::Deserializer<'__de>>(__deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                        #support::read_enum(__deserializer)
                    }
                }
            }
        }
    }
}
