//! An enum with one variant for each of some fields: inputs, outputs or timers.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Field, Generics, Ident, ItemStruct, Path, Type, Visibility, parse_quote};

use crate::common::errors::Errors;
use crate::common::generics::{own_type, used_by};
use crate::common::names::{suffixed, variant};
use crate::common::options::MacroOptions;
use crate::common::tokens::{bare, without_self};

pub(crate) struct Variant {
    pub(crate) name: Ident,
    pub(crate) payload: Type,
    pub(crate) docs: Vec<Attribute>,
    pub(super) variant: Ident,
}

impl Variant {
    pub(super) fn is_unit(&self) -> bool {
        matches!(bare(&self.payload), Type::Tuple(tuple) if tuple.elems.is_empty())
    }

    /// The variant as a pattern or an expression, whose payload is `__payload`.
    pub(super) fn with_payload(&self) -> TokenStream {
        let variant = &self.variant;
        if self.is_unit() { quote!(Self::#variant) } else { quote!(Self::#variant(__payload)) }
    }

    /// The payload, once `with_payload` has matched. A unit variant binds none, and gives `unit`.
    pub(super) fn bound_or(&self, unit: TokenStream) -> TokenStream {
        if self.is_unit() { unit } else { quote!(__payload) }
    }
}

pub(crate) struct Variants {
    pub(crate) list: Vec<Variant>,
    pub(super) owner: Ident,
    pub(super) owner_generics: Generics,
    pub(super) visibility: Visibility,
    pub(super) suffix: &'static str,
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

    pub(super) fn generics(&self) -> Generics {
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

    /// The enum, with `derives`.
    pub(super) fn declare(&self, derives: &[&Path]) -> TokenStream {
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
        let derives = (!derives.is_empty()).then(|| quote!(#[derive(#(#derives),*)]));
        quote! {
            #[doc = #doc]
            #derives
            #[allow(dead_code, missing_docs, private_interfaces, clippy::enum_variant_names, clippy::large_enum_variant)]
            #visibility enum #name #generics #bounds { #(#variants),* }
        }
    }

    pub(crate) fn declare_timers(&self, options: &MacroOptions) -> TokenStream {
        let derives: [Path; 5] = [
            parse_quote!(::core::clone::Clone),
            parse_quote!(::core::fmt::Debug),
            parse_quote!(::core::cmp::PartialEq),
            parse_quote!(::core::cmp::Eq),
            parse_quote!(::core::hash::Hash),
        ];
        let (declaration, serde) = (self.declare(&derives.each_ref()), self.serde(options));
        let support = options.support();
        quote!(#declaration #support::with_serde! { #serde })
    }

    /// What to match `&self` on: a reference to an empty enum does not count as empty.
    pub(super) fn matched(&self) -> TokenStream {
        if self.list.is_empty() { quote!(*self) } else { quote!(self) }
    }
}
