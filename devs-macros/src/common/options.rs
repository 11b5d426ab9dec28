//! The options of a macro.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Path, Token, Type, parse_quote};

use super::errors::Errors;
use super::names::hint;

pub(crate) struct Options {
    /// The path of the library.
    pub(crate) devs: Path,
    /// More derives for the enums of ports.
    pub(crate) derives: Vec<Path>,
    pub(crate) ports: Option<Type>,
    pub(crate) forkable: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { devs: parse_quote!(::devs), derives: Vec::new(), ports: None, forkable: false }
    }
}

impl Options {
    /// Reads a list of options, of which only those in `allowed` may be there.
    pub(crate) fn read(&mut self, tokens: TokenStream, allowed: &[&str], errors: &mut Errors) {
        let parser = syn::meta::parser(|meta| {
            let name = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
            match (name.as_str(), allowed.contains(&name.as_str())) {
                ("crate", true) => self.devs = meta.value()?.parse()?,
                ("ports", true) => self.ports = Some(meta.value()?.parse()?),
                ("forkable", true) => self.forkable = true,
                ("derive", true) => {
                    let list;
                    syn::parenthesized!(list in meta.input);
                    self.derives.extend(Punctuated::<Path, Token![,]>::parse_terminated(&list)?);
                }
                ("forkable", false) if allowed.contains(&"ports") => {
                    return Err(meta.error("`forkable` goes on the `impl`, not on the struct"));
                }
                ("ports" | "derive", false) if allowed.contains(&"forkable") => {
                    return Err(
                        meta.error(format!("`{name}` goes on the struct, not on the `impl`"))
                    );
                }
                _ => {
                    let known: Vec<_> = allowed.iter().map(ToString::to_string).collect();
                    return Err(meta.error(format!("unknown option{}", hint(&name, &known))));
                }
            }
            Ok(())
        });
        errors.keep(parser.parse2(tokens));
    }

    /// Takes `#[devs(..)]` out of a struct's attributes, and reads it.
    pub(crate) fn take(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Self {
        let mut options = Self::default();
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("devs")) {
            if let Some(list) = errors.keep(attribute.meta.require_list()) {
                options.read(list.tokens.clone(), &["crate", "derive"], errors);
            }
        }
        options
    }

    /// The path of what generated code calls.
    pub(crate) fn support(&self) -> TokenStream {
        let devs = &self.devs;
        quote!(#devs::support)
    }
}
