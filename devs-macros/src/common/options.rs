//! The options of a macro.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Path, Token, Type, parse_quote};

use super::errors::Errors;
use super::names::hint;

pub(crate) struct MacroOptions {
    /// The path of the library.
    pub(crate) devs: Path,
    /// More derives for the enums of ports.
    pub(crate) derives: Vec<Path>,
    pub(crate) ports: Option<Type>,
    pub(crate) forkable: bool,
    /// What functions that are given `cx` do with it, if the modeller says.
    pub(crate) uses: Option<Usage>,
}

/// What is done with `cx`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) elapsed: bool,
    pub(crate) random: bool,
    pub(crate) sends: bool,
    pub(crate) timers: bool,
}

impl Usage {
    pub(crate) const ALL: Self = Self { elapsed: true, random: true, sends: true, timers: true };

    fn add(&mut self, word: &syn::Ident) -> syn::Result<()> {
        let known = [
            ("elapsed", &mut self.elapsed),
            ("rng", &mut self.random),
            ("send", &mut self.sends),
            ("timers", &mut self.timers),
        ];
        let hint = hint(&word.to_string(), &known.each_ref().map(|(name, _)| (*name).to_owned()));
        let found = known.into_iter().find(|(name, _)| word == name);
        *found
            .ok_or_else(|| syn::Error::new(word.span(), format!("unknown use of `cx`{hint}")))?
            .1 = true;
        Ok(())
    }
}

impl std::ops::BitOrAssign for Usage {
    fn bitor_assign(&mut self, other: Self) {
        self.elapsed |= other.elapsed;
        self.random |= other.random;
        self.sends |= other.sends;
        self.timers |= other.timers;
    }
}

impl Default for MacroOptions {
    fn default() -> Self {
        Self {
            devs: parse_quote!(::devs),
            derives: Vec::new(),
            ports: None,
            forkable: false,
            uses: None,
        }
    }
}

impl MacroOptions {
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
                ("uses", true) => {
                    let (list, usage);
                    syn::parenthesized!(list in meta.input);
                    usage = self.uses.get_or_insert_default();
                    Punctuated::<syn::Ident, Token![,]>::parse_terminated(&list)?
                        .iter()
                        .try_for_each(|word| usage.add(word))?;
                }
                ("forkable" | "uses", false) if allowed.contains(&"ports") => {
                    return Err(
                        meta.error(format!("`{name}` goes on the `impl`, not on the struct"))
                    );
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
