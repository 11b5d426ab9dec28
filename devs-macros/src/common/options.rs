//! The options of a macro.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Path, Token, Type};

use super::errors::Errors;
use super::names::hint;

const WARNINGS: [&str; 5] =
    ["delivered_twice", "never_acts", "out_of_range", "own_debug", "unconnected"];

#[derive(Clone)]
pub(crate) struct MacroOptions {
    /// The path of the library.
    pub(crate) devs: TokenStream,
    /// More derives for the enums of ports.
    pub(crate) derives: Vec<Path>,
    pub(crate) ports: Option<Type>,
    pub(crate) forkable: bool,
    /// What functions that are given `cx` do with it, if the modeller says.
    pub(crate) uses: Option<Usage>,
    /// The warnings that are meant.
    pub(crate) allowed: Vec<String>,
    support: TokenStream,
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
            devs: quote!(::devs),
            derives: Vec::new(),
            ports: None,
            forkable: false,
            uses: None,
            allowed: Vec::new(),
            support: quote!(::devs::support),
        }
    }
}

impl MacroOptions {
    /// Reads a list of options, of which only those in `allowed` may be there. That also lists the
    /// warnings that `allow` may name.
    pub(crate) fn read(&mut self, tokens: TokenStream, allowed: &[&str], errors: &mut Errors) {
        if tokens.is_empty() {
            return;
        }
        let (warnings, allowed): (Vec<&str>, Vec<&str>) =
            allowed.iter().partition(|name| WARNINGS.contains(name));
        let warnings: Vec<_> = warnings.iter().map(ToString::to_string).collect();
        let parser = syn::meta::parser(|meta| {
            let name = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
            match (name.as_str(), allowed.contains(&name.as_str())) {
                ("crate", true) => {
                    let devs: Path = meta.value()?.parse()?;
                    (self.devs, self.support) = (quote!(#devs), quote!(#devs::support));
                }
                ("allow", _) if !warnings.is_empty() => meta.parse_nested_meta(|inner| {
                    let name = inner.path.get_ident().map(ToString::to_string).unwrap_or_default();
                    if !warnings.contains(&name) {
                        return Err(inner.error(format!(
                            "there is no such warning here{}",
                            hint(&name, &warnings)
                        )));
                    }
                    self.allowed.push(name);
                    Ok(())
                })?,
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
                    let allow = warnings.first().map(|_| &"allow");
                    let known: Vec<_> =
                        allowed.iter().chain(allow).map(ToString::to_string).collect();
                    return Err(meta.error(format!("unknown option{}", hint(&name, &known))));
                }
            }
            Ok(())
        });
        errors.keep(parser.parse2(tokens));
    }

    /// Takes `#[devs(..)]` out of `attributes`, and reads it.
    pub(crate) fn take(
        attributes: &mut Vec<Attribute>,
        allowed: &[&str],
        errors: &mut Errors,
    ) -> Self {
        let mut options = Self::default();
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("devs")) {
            if let Some(list) = errors.keep(attribute.meta.require_list()) {
                options.read(list.tokens.clone(), allowed, errors);
            }
        }
        options
    }

    /// The warnings among `known` that `#[devs(allow(..))]` names, which is taken out of `attributes`.
    pub(crate) fn take_allowed(
        attributes: &mut Vec<Attribute>,
        known: &[&str],
        errors: &mut Errors,
    ) -> Vec<String> {
        if attributes.is_empty() {
            Vec::new()
        } else {
            Self::take(attributes, known, errors).allowed
        }
    }

    pub(crate) fn allows(&self, warning: &str) -> bool {
        self.allowed.iter().any(|name| name == warning)
    }

    /// The path of what generated code calls.
    pub(crate) fn support(&self) -> &TokenStream {
        &self.support
    }

    /// An import for the top of a block, and the options for the code in it. Its paths are shorter,
    /// which the compiler is measurably quicker to read.
    pub(crate) fn in_block(&self) -> (TokenStream, Self) {
        let support = &self.support;
        (quote!(use #support as __devs;), Self { support: quote!(__devs), ..self.clone() })
    }
}
