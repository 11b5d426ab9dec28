//! Telling of a `#[derive]` above `#[atomic]`.
//!
//! The compiler runs such a derive first, on the fields that are about to leave the struct, and
//! takes it off. So only the source text shows it. This adds a message to code that fails anyway.

use proc_macro::Span;

/// An error, if the attribute being expanded has a `#[derive]` above it and `item` loses fields.
pub(crate) fn check(item: proc_macro2::TokenStream) -> Option<syn::Error> {
    let item: syn::ItemStruct = syn::parse2(item).ok()?;
    let mut marks = item.fields.iter().flat_map(|field| &field.attrs);
    marks
        .find(|mark| ["input", "output", "timer"].iter().any(|name| mark.path().is_ident(name)))?;

    let here = Span::call_site();
    let source = std::fs::read_to_string(here.local_file()?).ok()?;
    let above: Vec<_> = source.lines().take(here.line().checked_sub(1)?).map(str::trim).collect();
    let is_attribute = |line: &str| line.starts_with("#[") && line.ends_with(']');
    let mut attributes =
        above.into_iter().rev().take_while(|line| is_attribute(line) || line.starts_with("//"));
    let reads_fields =
        |line: &str| ["Debug", "Clone", "Default"].iter().any(|name| line.contains(name));
    attributes.find(|line| line.starts_with("#[derive(") && reads_fields(line))?;
    let message = "put `#[atomic]` above `#[derive(..)]`: the ports must leave the struct first";
    Some(syn::Error::new(here.into(), message))
}
