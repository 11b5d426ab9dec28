//! A set of ports: two enums of messages, and a struct with a field for each port.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Field, Generics, Ident, ItemStruct};

use super::variants::{Variant, Variants};
use crate::common::checked::{as_trait, checked, is_documenting, looks_local};
use crate::common::errors::Errors;
use crate::common::generics::{is_generic, used_by, where_with};
use crate::common::names::suffixed;
use crate::common::options::MacroOptions;

pub(crate) struct PortSet {
    inputs: Variants,
    outputs: Variants,
}

impl PortSet {
    pub(crate) fn new(owner: &ItemStruct) -> Self {
        Self { inputs: Variants::new(owner, "Input"), outputs: Variants::new(owner, "Output") }
    }

    /// Adds the port that `field` declares, whose mark is `input` or `output`.
    pub(crate) fn add(&mut self, mark: &str, field: &Field, errors: &mut Errors) {
        if let Some(name) = &field.ident
            && self.names().any(|other| other == name)
        {
            return errors.at(name, format!("there is already a port named `{name}`"));
        }
        if mark == "input" { &mut self.inputs } else { &mut self.outputs }.add(field, errors);
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Ident> {
        self.all().map(|port| &port.name)
    }

    fn all(&self) -> impl Iterator<Item = &Variant> {
        self.inputs.list.iter().chain(&self.outputs.list)
    }

    /// `<T as IsPayload>` for a port. It is shown at the first port of that type, so that the errors
    /// of all are the same, and merge.
    fn as_payload(&self, port: &Variant, options: &MacroOptions) -> TokenStream {
        let text = |port: &Variant| port.payload.to_token_stream().to_string();
        let own = text(port);
        let (first, support) =
            (self.all().find(|other| text(other) == own).unwrap_or(port), options.support());
        as_trait(&first.payload, quote!(#support::IsPayload))
    }

    /// The checks of the payloads that look as if they cannot go to another thread.
    pub(crate) fn checks(&self, options: &MacroOptions) -> Vec<TokenStream> {
        let Variants { owner, owner_generics, .. } = &self.inputs;
        let local = self.all().filter(|port| {
            looks_local(&port.payload, owner) && !is_generic(&port.payload, owner_generics)
        });
        local
            .map(|port| self.as_payload(port, options))
            .map(|port| quote!(#port::CHECKED))
            .collect()
    }

    /// The bound of those checks, if there are any.
    pub(crate) fn checks_bound(&self, options: &MacroOptions) -> Option<TokenStream> {
        let checks =
            Some(self.checks(options)).filter(|checks| !checks.is_empty() && !is_documenting())?;
        let (checked, support) = (checked(&checks, options), options.support());
        Some(quote!(#checked: #support::Passed))
    }

    pub(crate) fn payloads(&self) -> TokenStream {
        let (inputs, outputs) = (self.inputs.payloads(), self.outputs.payloads());
        quote!(#inputs #outputs)
    }

    fn generics(&self) -> Generics {
        used_by(&self.payloads(), &self.inputs.owner_generics)
    }

    /// What must hold of generic payloads for the set to be `Ports`.
    pub(crate) fn bounds(&self, options: &MacroOptions) -> Vec<TokenStream> {
        let devs = &options.devs;
        let generic = [&self.inputs, &self.outputs].into_iter().filter(|each| each.is_generic());
        generic.map(Variants::ty).map(|ty| quote!(#ty: #devs::Message)).collect()
    }

    /// The type of a model's ports, and its declaration unless the model shares one.
    pub(crate) fn of_model(
        &self,
        options: &MacroOptions,
        errors: &mut Errors,
    ) -> (TokenStream, TokenStream) {
        if let Some(shared) = &options.ports {
            for name in self.names() {
                errors.at(name, "a model with shared ports declares none of its own; add this one to its `ports!`");
            }
            if let Some(derive) = options.derives.first() {
                errors.at(
                    derive,
                    "the enums belong to the shared ports; put the derive on their `ports!`",
                );
            }
            return (quote!(#shared), TokenStream::new());
        }
        let (name, generics) = (suffixed(&self.inputs.owner, "Ports"), self.generics());
        let arguments = generics.split_for_impl().1;
        (quote!(#name #arguments), self.declare(&name, &quote!(#[doc(hidden)]), options))
    }

    pub(crate) fn declare(
        &self,
        name: &Ident,
        attributes: &TokenStream,
        options: &MacroOptions,
    ) -> TokenStream {
        let (devs, support) = (&options.devs, options.support());
        let generics = self.generics();
        let (parameters, arguments, own_bounds) = generics.split_for_impl();
        let (import, inner) = options.in_block();
        let (checks, inner_support) = (self.checks_bound(&inner), inner.support());
        let bounds = where_with(&generics, self.bounds(options).into_iter().chain(checks.clone()));
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        for (variants, field) in
            [(&self.inputs, quote!(InputPort)), (&self.outputs, quote!(OutputPort))]
        {
            let message = variants.ty();
            for (position, port) in variants.list.iter().enumerate() {
                let Variant { name, payload, docs, .. } = port;
                fields.push(
                    quote!(#(#docs)* pub #name: #support::#field<#message, #payload, #position>),
                );
                values.push(quote!(#name: #inner_support::#field::NEW));
            }
        }
        let (visibility, input, output) =
            (&self.inputs.visibility, self.inputs.ty(), self.outputs.ty());
        let both = [&self.inputs, &self.outputs];
        let enums = both.map(|each| each.declare_messages(options));
        let traits = both.map(|each| {
            each.implement(|port| self.as_payload(port, &inner), checks.as_ref(), &inner)
        });
        let serde = both.map(|each| each.serde(&inner));
        quote! {
            #(#enums)*

            #attributes
            #[allow(dead_code, missing_docs, private_interfaces, missing_debug_implementations)]
            #visibility struct #name #parameters #own_bounds { #(#fields),* }

            const _: () = {
                #import
                #(#traits)*
                #support::with_serde! { #(#serde)* }

                #[automatically_derived]
                impl #parameters #devs::Ports for #name #arguments #bounds {
                    type Input = #input;
                    type Output = #output;
                    const FIELDS: Self = Self { #(#values),* };
                }
            };
        }
    }
}
