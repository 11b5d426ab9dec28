//! A set of ports: two enums of messages, and a struct with a field for each port.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Field, Generics, Ident, ItemStruct};

use super::variants::Variants;
use crate::common::errors::Errors;
use crate::common::generics::{used_by, where_with};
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
        self.inputs.list.iter().chain(&self.outputs.list).map(|port| &port.name)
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
        let bounds = where_with(&generics, self.bounds(options));
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        for (variants, field) in
            [(&self.inputs, quote!(InputPort)), (&self.outputs, quote!(OutputPort))]
        {
            let message = variants.ty();
            for (position, port) in variants.list.iter().enumerate() {
                let super::Variant { name, payload, docs, .. } = port;
                fields.push(
                    quote!(#(#docs)* pub #name: #support::#field<#message, #payload, #position>),
                );
                values.push(quote!(#name: #support::#field::NEW));
            }
        }
        let (visibility, input, output) =
            (&self.inputs.visibility, self.inputs.ty(), self.outputs.ty());
        let enums = [&self.inputs, &self.outputs].map(|each| each.declare_messages(options));
        quote! {
            #(#enums)*

            #attributes
            #[allow(dead_code, missing_docs, private_interfaces, missing_debug_implementations)]
            #visibility struct #name #parameters #own_bounds { #(#fields),* }

            #[automatically_derived]
            impl #parameters #devs::Ports for #name #arguments #bounds {
                type Input = #input;
                type Output = #output;
                const FIELDS: Self = Self { #(#values),* };
            }
        }
    }
}
