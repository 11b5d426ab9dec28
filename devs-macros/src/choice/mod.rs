//! `#[choice]`: an enum of models with shared ports.

mod expand;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Attribute, Fields, Item, ItemEnum, Type, Variant};

use crate::common::cfg::{self, Conditional};
use crate::common::errors::Errors;
use crate::common::options::MacroOptions;

/// A variant, with the model that it holds.
type Alternative<'a> = (&'a Variant, &'a Type);

pub(crate) fn expand(arguments: TokenStream, input: TokenStream) -> TokenStream {
    let (mut options, mut errors) = (MacroOptions::default(), Errors::default());
    options.read(arguments.clone(), &["crate"], &mut errors);
    let mut item = match errors.keep(syn::parse2(input.clone())) {
        Some(Item::Enum(item)) => item,
        Some(_) => {
            let message = "`#[choice]` goes on an enum whose variants each hold a model";
            errors.keep::<()>(Err(syn::Error::new(Span::call_site(), message)));
            return quote!(#input #errors);
        }
        None => return quote!(#input #errors),
    };
    let devs = &options.devs;
    if let Some(calls) = cfg::split(&mut item, |item| quote!(#[#devs::choice(#arguments)] #item)) {
        return calls;
    }
    let alternatives = check(&item, &mut errors);
    let model = (!alternatives.is_empty()).then(|| expand::model(&item, &alternatives, &options));
    quote!(#item #model #errors)
}

fn check<'a>(item: &'a ItemEnum, errors: &mut Errors) -> Vec<Alternative<'a>> {
    if item.variants.is_empty() {
        errors.at(&item.ident, "a choice needs at least one variant");
    }
    let sound = item.variants.iter().filter_map(|variant| match &variant.fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => Some((variant, &fields.unnamed[0].ty)),
        _ => {
            let name = &variant.ident;
            let message = format!(
                "each variant holds one model, as in `{name}(Model)`; for none, put the choice in an `Option`"
            );
            errors.at(name, message);
            None
        }
    });
    sound.collect()
}

impl Conditional for ItemEnum {
    fn retain(&mut self, keep: &mut dyn FnMut(&mut Vec<Attribute>) -> bool) {
        let variants = std::mem::take(&mut self.variants).into_iter();
        self.variants =
            variants.filter_map(|mut each| keep(&mut each.attrs).then_some(each)).collect();
    }
}
