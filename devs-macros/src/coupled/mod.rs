//! `coupled!`: parse, check, expand.

mod check;
mod expand;
mod fields;
mod select;
mod source;
mod syntax;
mod warnings;

use proc_macro2::TokenStream;
use quote::quote;

use crate::common::cfg;
use crate::common::errors::Errors;
use crate::common::options::MacroOptions;

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut source: source::CoupledSource = match syn::parse2(input) {
        Ok(source) => source,
        Err(error) => return error.to_compile_error(),
    };
    let devs = MacroOptions::take(
        &mut source.item.attrs.clone(),
        &fields::OPTIONS,
        &mut Errors::default(),
    )
    .devs;
    if let Some(calls) = cfg::split(&mut source, |source| quote!(#devs::coupled! { #source })) {
        return calls;
    }
    let mut errors = Errors::default();
    errors.keep(source.trailing.take().map_or(Ok(()), Err));
    let mut model = fields::read(source.item, &mut errors);
    let couplings = check::couplings(&model, &source.couplings, &mut errors);
    select::rank(&mut model, &source.select, &mut errors);
    select::function(&mut model, source.functions, &mut errors);
    // After an error, a port that seems unconnected may only be misspelt.
    let warnings = if errors.count() == 0 { warnings::all(&model, &couplings) } else { Vec::new() };
    let expansion = expand::model(model, &couplings, &warnings, &mut errors);
    quote!(#expansion #errors)
}
