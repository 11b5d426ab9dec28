//! Checking `select`: the list of priorities, and the function.

use std::collections::HashMap;

use syn::{FnArg, Ident, ImplItemFn, ReceiverKind, ReturnType, Type};

use super::check::unknown_component;
use super::fields::Model;
use super::source::SourceLine;
use crate::common::errors::Errors;
use crate::common::names::{text, variant};
use crate::common::tokens::bare;

/// Ranks the components: those that `select` lists, then the others in their order of declaration.
pub(super) fn rank(model: &mut Model, lines: &[SourceLine], errors: &mut Errors) {
    let mut listed = HashMap::new();
    for line in lines {
        let Ok(name) = syn::parse2::<Ident>(line.tokens.clone()) else {
            errors.at(&line.tokens, "`select` lists components by name, with commas; in a collection the lowest index goes first");
            continue;
        };
        if listed.contains_key(&text(&name)) {
            errors.at(&name, format!("`{name}` is in `select` twice"));
        } else if model.positions.contains_key(&text(&name)) {
            listed.insert(text(&name), listed.len());
        } else {
            errors.at(&name, unknown_component(model, &name));
        }
    }
    let mut order: Vec<_> = model.components.iter_mut().collect();
    order.sort_by_cached_key(|each| listed.get(&text(&each.name)).copied().unwrap_or(usize::MAX));
    order.into_iter().zip(0..).for_each(|(component, rank)| component.rank = rank);
}

/// Gives the model its `select` function, if there is a sound one.
pub(super) fn function(model: &mut Model, functions: Vec<ImplItemFn>, errors: &mut Errors) {
    let (name, before) = (text(&model.item.ident), errors.count());
    for function in functions {
        let signature = &function.sig;
        let borrows = signature
            .receiver()
            .is_some_and(|receiver| matches!(receiver.kind, ReceiverKind::Reference(_, _, None)));
        if signature.ident != "select" {
            let message = format!(
                "a coupled model's only function is `select`; put others in `impl {name}` or, to read the running model, in `impl {name}State`"
            );
            errors.at(&signature.ident, message);
        } else if model.select.is_some() {
            errors.at(&signature.ident, "`select` is declared twice");
        } else if !borrows
            || signature.inputs.len() != 2
            || !matches!(&signature.inputs[1], FnArg::Typed(list) if matches!(bare(&list.ty), Type::Reference(_)))
            || matches!(signature.output, ReturnType::Default)
        {
            let message = format!(
                "expected `fn select(&self, imminent: &[{name}Component]) -> {name}Component`: it reads the components, and changes nothing"
            );
            errors.at(signature, message);
        } else {
            model.select = Some(function);
        }
    }
    let mut variants = Vec::new();
    let components = model.components.iter().filter(|each| !each.changes_structure());
    for name in components.map(|each| &each.name).filter(|_| model.select.is_some()) {
        match variant(name) {
            Some(variant) if !variants.contains(&variant) => variants.push(variant),
            _ => errors.at(
                name,
                format!("`{name}` gives no name of its own for `select` to choose; choose another"),
            ),
        }
    }
    model.select.take_if(|_| errors.count() > before);
}
