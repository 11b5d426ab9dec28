//! The attributes, such as `#[input]`, that say what a field or a function is.

use syn::{Attribute, Meta};

use super::errors::Errors;

/// Takes the marks among `known` out of `attributes`, and returns the first.
pub(crate) fn take(
    attributes: &mut Vec<Attribute>,
    known: &[&'static str],
    errors: &mut Errors,
) -> Option<&'static str> {
    let mut first = None;
    attributes.retain(|attribute| {
        let Some(&mark) = known.iter().find(|mark| attribute.path().is_ident(mark)) else {
            return true;
        };
        if !matches!(attribute.meta, Meta::Path(_)) {
            errors.at(attribute, format!("`#[{mark}]` takes no arguments"));
        }
        if let Some(first) = first {
            errors.at(
                attribute,
                format!("this is already marked `#[{first}]`; declare each on its own"),
            );
        }
        first = first.or(Some(mark));
        false
    });
    first
}
