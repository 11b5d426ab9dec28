//! Checks whose failure silences the errors that would follow. See the runtime's `support::Checked`.
//!
//! The compiler evaluates such a check whenever it looks at an `impl` that is bounded by it. So the
//! check must not lead back there, or a valid model would be refused as a cycle.

use std::sync::LazyLock;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident, Type, parse_quote};

use super::options::MacroOptions;
use super::tokens::{bare, each_level, is_punct};

/// `<ty as path>`, shown at `ty` whatever the span of the path.
pub(crate) fn as_trait(ty: &impl ToTokens, path: TokenStream) -> TokenStream {
    quote_spanned!(ty.span()=> <#ty as #path>)
}

/// The type that stands for the result of `checks`, each a constant number.
pub(crate) fn checked(checks: &[TokenStream], options: &MacroOptions) -> TokenStream {
    let support = options.support();
    match checks {
        [] => quote!(#support::Checked<0>),
        _ => quote!(#support::Checked<{ #(let _ = #checks;)* 0 }>),
    }
}

/// The bound of the checks always holds, and would only clutter a model's page of documentation.
pub(crate) fn is_documenting() -> bool {
    static IS_RUSTDOC: LazyLock<bool> = LazyLock::new(|| {
        std::env::current_exe()
            .is_ok_and(|tool| tool.file_stem().is_some_and(|name| name == "rustdoc"))
    });
    *IS_RUSTDOC
}

/// `generics`, bounded by the checks that the type `checked` stands for.
pub(crate) fn bounded(
    generics: &Generics,
    checked: &TokenStream,
    options: &MacroOptions,
) -> Generics {
    let (mut generics, support) = (generics.clone(), options.support());
    if !is_documenting() {
        generics.make_where_clause().predicates.push(parse_quote!(#checked: #support::Passed));
    }
    generics
}

/// Whether `ty` is a number, a boolean, a character or `()`, of which nothing need be asked.
pub(crate) fn is_primitive(ty: &Type) -> bool {
    const NAMES: [&str; 16] = [
        "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
        "f32", "f64", "bool", "char",
    ];
    match bare(ty) {
        Type::Path(path) => {
            path.path.get_ident().is_some_and(|name| NAMES.contains(&&*name.to_string()))
        }
        Type::Tuple(tuple) => tuple.elems.is_empty(),
        _ => false,
    }
}

/// Whether `ty` looks as if it cannot go to another thread, and as if asking cannot lead back to `owner`.
pub(crate) fn looks_local(ty: &Type, owner: &Ident) -> bool {
    let (mut local, mut leads_back, owner) = (false, false, owner.to_string());
    each_level(ty.to_token_stream(), &mut |level| {
        for (position, token) in level.iter().enumerate() {
            let TokenTree::Ident(name) = token else { continue };
            match &*name.to_string() {
                "Rc" | "Cell" | "RefCell" | "OnceCell" => {
                    local |= is_punct(level.get(position + 1), '<')
                }
                "dyn" => local = true,
                "Input" | "Output" | "Simulation" => leads_back = true,
                name => leads_back |= name.starts_with(&owner),
            }
        }
    });
    local && !leads_back
}
