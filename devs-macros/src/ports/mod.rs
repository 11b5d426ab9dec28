//! Ports: `ports!` itself, and what `#[atomic]` and `coupled!` make of their port fields.

mod messages;
mod serde;
mod set;
mod variants;

use proc_macro2::TokenStream;
use quote::quote;
use syn::ItemStruct;

pub(crate) use set::PortSet;
pub(crate) use variants::{Variant, Variants};

use crate::common::errors::Errors;
use crate::common::options::MacroOptions;
use crate::common::{cfg, marks};

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut item: ItemStruct = match syn::parse2(input) {
        Ok(item) => item,
        Err(error) => return error.to_compile_error(),
    };
    let mut errors = Errors::default();
    let mut attributes = item.attrs.clone();
    let mut options = MacroOptions::take(&mut attributes, &["crate", "derive"], &mut errors);
    let devs = options.devs.clone();
    if let Some(calls) = cfg::split(&mut item, |item| quote!(#devs::ports! { #item })) {
        return calls;
    }
    for derive in attributes.extract_if(.., |attribute| attribute.path().is_ident("derive")) {
        let list = derive.meta;
        options.read(quote!(#list), &["derive"], &mut errors);
    }

    let mut ports = PortSet::new(&item);
    for field in &mut item.fields {
        match marks::take(&mut field.attrs, &["input", "output"], &mut errors) {
            Some(mark) => ports.add(mark, field, &mut errors),
            None => errors.at(field, "mark this port `#[input]` or `#[output]`"),
        }
    }
    let declaration = ports.declare(&item.ident, &quote!(#(#attributes)*), &options);
    quote!(#declaration #errors)
}
