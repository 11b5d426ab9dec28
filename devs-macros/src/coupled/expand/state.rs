//! The running form, and the traits that it has whenever its parts do.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::Ident;
use syn::spanned::Spanned;

use super::Expander;
use super::checks::may_lead_back;
use crate::common::checked::is_documenting;
use crate::common::generics::{is_generic, where_with, with_deserializer_lifetime};
use crate::common::names::{suffixed, text};
use crate::coupled::fields::{Component, Shape, held};

/// A field of the running form.
struct Field {
    name: Ident,
    ty: TokenStream,
    /// Its value, from the declared struct as `__model`.
    value: TokenStream,
    /// Whether it holds the model's own type, so that a bound on it would never resolve.
    recursive: bool,
    /// Whether it can differ between two branches of one run, between dates.
    varies: bool,
}

pub(super) fn questions_field(asker: &Component) -> Ident {
    format_ident!("__questions_{}", asker.name)
}

impl Expander<'_> {
    fn fields(&self) -> Vec<Field> {
        // The struct is outside the block of the rest, so this path is the long one.
        let (Self { model, devs, .. }, support) = (self, self.model.options.support());
        let default = quote!(::core::default::Default::default());
        let mut fields = Vec::new();
        for (position, component) in model.components.iter().enumerate() {
            let Component { field, member, recursive, .. } = component;
            let running = quote_spanned!(member.span()=> <#member as #devs::Model>::State);
            let (ty, value) = match component.shape {
                Shape::Single => (running, quote!(#devs::Model::into_state(__model.#field))),
                Shape::Fixed => (
                    quote!(#devs::state::Collection<#running>),
                    quote!(#support::collection::<#member>(__model.#field)),
                ),
                Shape::Many => (
                    quote!(#devs::state::ManyState<#member>),
                    quote!(#support::many::<#member>(__model.#field)),
                ),
                Shape::Dynamic => (
                    quote!(#devs::state::DynamicState<#running>),
                    quote!(#support::dynamic::<#member>(__model.#field)),
                ),
                Shape::MemberChanges | Shape::LinkChanges => {
                    let ports = self.change_ports(position);
                    (quote!(#support::StructureChanges<#ports>), default.clone())
                }
            };
            fields.push(Field {
                name: field.clone(),
                ty,
                value,
                recursive: *recursive,
                varies: true,
            });
            if self.asked_by(position).next().is_some() {
                let ty = quote!(#support::Questions<#devs::Output<#member>>);
                fields.push(Field {
                    name: questions_field(component),
                    ty,
                    value: default.clone(),
                    recursive: false,
                    varies: true,
                });
            }
        }
        for data in &model.data {
            let (name, ty) = (&data.name, &data.ty);
            fields.push(Field {
                name: name.clone(),
                ty: quote!(#ty),
                value: quote!(__model.#name),
                recursive: false,
                varies: data.changes,
            });
        }
        let name = format_ident!("__coordinator");
        fields.push(Field {
            name,
            ty: self.coordinator(support),
            value: default,
            recursive: false,
            varies: false,
        });
        fields
    }

    pub(super) fn state(&self) -> TokenStream {
        let item = &self.model.item;
        let (visibility, generics, bounds) =
            (&item.vis, &item.generics, &item.generics.where_clause);
        let (name, doc) =
            (suffixed(&item.ident, "State"), format!("The running form of `{}`.", item.ident));
        let named =
            item.fields.iter().filter_map(|field| Some((text(field.ident.as_ref()?), field)));
        let named: HashMap<_, _> = named.collect();
        let fields = self.fields().into_iter().map(|Field { name, ty, .. }| {
            let declared = named.get(&text(&name));
            let docs = declared
                .iter()
                .flat_map(|field| &field.attrs)
                .filter(|each| each.path().is_ident("doc"));
            let visibility = declared.map(|field| &field.vis);
            quote!(#(#docs)* #visibility #name: #ty)
        });
        quote! {
            #[doc = #doc]
            #[allow(dead_code, missing_docs, private_interfaces, clippy::struct_field_names)]
            #visibility struct #name #generics #bounds { #(#fields),* }
        }
    }

    pub(super) fn state_value(&self) -> TokenStream {
        let state = suffixed(&self.model.item.ident, "State");
        let fields =
            self.fields().into_iter().map(|Field { name, value, .. }| quote!(#name: #value));
        let (support, name) = (&self.support, text(&self.model.item.ident));
        quote! {
            let (__model, __level) = #support::Nesting::enter(self, #name);
            #state { #(#fields),* }
        }
    }

    pub(super) fn state_traits(&self) -> TokenStream {
        let (support, generics) = (&self.support, &self.model.item.generics);
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (state, reading) =
            (suffixed(&self.model.item.ident, "State"), with_deserializer_lifetime(generics));
        let (fields, serde) = (self.fields(), quote!(#support::serde));
        let all: Vec<_> = fields.iter().collect();
        let varying: Vec<_> = fields.iter().filter(|field| field.varies).collect();
        let (devs, outside) = (self.devs, self.model.options.support());
        // Assumed of the fields that no check covers, so that one which is no model is not reported
        // again for each trait.
        let components = self
            .model
            .components
            .iter()
            .filter(|each| !each.recursive && !each.changes_structure());
        let members =
            components.map(|each| &each.member).filter(|member| !is_generic(member, generics));
        let unchecked = members.filter(|member| is_documenting() || may_lead_back(held(member)));
        let models: Vec<_> =
            unchecked.map(|member| quote!(for<'__a> #member: #devs::Model)).collect();
        // Under `for<'__a>`, a bound that does not hold is no error: the impl just does not apply.
        let when = |fields: &[&Field], bound: TokenStream| {
            let types = fields.iter().filter(|field| !field.recursive).map(|field| &field.ty);
            where_with(
                generics,
                models.iter().cloned().chain(types.map(|ty| quote!(for<'__a> #ty: #bound))),
            )
        };
        let (cloneable, comparable) =
            (when(&all, quote!(::core::clone::Clone)), when(&varying, quote!(#devs::StateEq)));
        let (writable, readable) =
            (when(&all, quote!(#serde::Serialize)), when(&all, quote!(#serde::Deserialize<'__de>)));
        let is_fixed = |field: &Field| {
            self.model.data.iter().any(|data| data.name == field.name && !data.changes)
        };
        let parts: Vec<_> = fields.iter().filter(|field| !is_fixed(field)).collect();
        let (shareable, parts) =
            (when(&parts, quote!(#support::Partition<__C>)), parts.iter().map(|field| &field.name));
        let mut with_codec = generics.clone();
        with_codec.params.push(syn::parse_quote!(__C: #support::Codec));
        let with_codec = with_codec.split_for_impl().0;
        let (model, digest) =
            (text(&self.model.item.ident), digest(all.iter().map(|field| text(&field.name))));
        let names: Vec<_> = all.iter().map(|field| &field.name).collect();
        let compared: Vec<_> = varying.iter().map(|field| &field.name).collect();
        let locals: Vec<_> =
            (0..names.len()).map(|position| format_ident!("__field{position}")).collect();
        let written = tree(&names.iter().map(|name| quote!(&self.#name)).collect::<Vec<_>>());
        let read = tree(&locals.iter().map(|local| quote!(#local)).collect::<Vec<_>>());
        quote! {
            #[automatically_derived]
            impl #parameters ::core::fmt::Debug for #state #arguments #bounds {
                fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    #support::debug_coupled(self, __formatter)
                }
            }

            #[automatically_derived]
            impl #parameters ::core::clone::Clone for #state #arguments #cloneable {
                fn clone(&self) -> Self {
                    Self { #(#names: ::core::clone::Clone::clone(&self.#names)),* }
                }
            }

            #outside::with_std! {
                #[automatically_derived]
                impl #parameters #devs::StateEq for #state #arguments #comparable {
                    fn zip_leaves<__V: #support::LeafVisitor>(&self, __other: &Self, __visitor: &mut __V) -> bool {
                        #(if !#devs::StateEq::zip_leaves(&self.#compared, &__other.#compared, __visitor) { return false; })*
                        true
                    }
                }
            }

            #outside::with_serde! {
                #[automatically_derived]
                impl #with_codec #support::Partition<__C> for #state #arguments #shareable {
                    fn partition(&mut self, __sharing: &#support::Sharing<__C>) {
                        #(#support::Partition::partition(&mut self.#parts, __sharing);)*
                    }
                }

                #[automatically_derived]
                impl #parameters #serde::Serialize for #state #arguments #writable {
                    fn serialize<__S: #serde::Serializer>(&self, __serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                        #support::write_coupled(#digest, &#written, __serializer)
                    }
                }

                #[automatically_derived]
                impl #reading #serde::Deserialize<'__de> for #state #arguments #readable {
                    fn deserialize<__D: #serde::Deserializer<'__de>>(__deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                        let #read = #support::read_coupled(#model, #digest, __deserializer)?;
                        ::core::result::Result::Ok(Self { #(#names: #locals),* })
                    }
                }
            }
        }
    }
}

/// FNV-1a of the names of the running form's fields. It is stored, so neither it nor they may change.
fn digest(names: impl Iterator<Item = String>) -> u32 {
    let bytes = names.flat_map(|name| name.into_bytes().into_iter().chain([b' ']));
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Nested tuples of `items`, since serde knows only short tuples.
fn tree(items: &[TokenStream]) -> TokenStream {
    const WIDTH: usize = 12;
    if items.len() <= WIDTH {
        quote!((#(#items,)*))
    } else {
        tree(&items.chunks(WIDTH).map(tree).collect::<Vec<_>>())
    }
}
