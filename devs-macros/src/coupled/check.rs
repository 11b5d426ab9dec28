//! The checks that need no types. Ports and payloads are left to the compiler.

use std::collections::HashSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Expr, Ident};

use super::fields::{Component, Model, Shape, held};
use super::source::SourceLine;
use super::syntax::{End, Index, WrittenCoupling};
use crate::common::errors::Errors;
use crate::common::names::{hint, text};
use crate::common::options::MacroOptions;
use crate::common::tokens::{each_level, is_punct, mentions};

/// A coupling that has passed the checks.
pub(super) struct Coupling {
    pub(super) written: WrittenCoupling,
    /// The positions of the two components; `None` is `self`.
    pub(super) from: Option<usize>,
    pub(super) to: Option<usize>,
    /// The name bound to the sender's index.
    pub(super) binder: Option<Ident>,
    /// The model's own function that this forwards.
    pub(super) forwards: Option<usize>,
    /// The line, as errors and descriptions show it.
    pub(super) text: String,
    /// The warnings that are meant.
    pub(super) allowed: Vec<String>,
}

impl Coupling {
    /// The expression that picks one sender.
    pub(super) fn pick(&self) -> Option<&Expr> {
        match self.written.from.index() {
            Some(Index::One(index)) if self.binder.is_none() => Some(index),
            _ => None,
        }
    }

    /// The user's code after the first arrow.
    pub(super) fn code_on_the_right(&self) -> TokenStream {
        let WrittenCoupling { to, answer, each_answer, guard, .. } = &self.written;
        let (to, answer) = (to.code(), answer.as_ref().map(End::code));
        let items = each_answer.as_ref().map(|(_, items)| items);
        quote!(#to #answer #items #guard)
    }
}

pub(super) fn couplings(model: &Model, lines: &[SourceLine], errors: &mut Errors) -> Vec<Coupling> {
    let (mut checked, mut seen) = (Vec::<Coupling>::new(), HashSet::new());
    for line in lines {
        let before = errors.count();
        let Some(written) = errors.keep(syn::parse2::<WrittenCoupling>(line.tokens.clone())) else {
            continue;
        };
        let known = ["delivered_twice", "out_of_range"];
        let allowed = MacroOptions::take_allowed(&mut line.attributes.clone(), &known, errors);
        let text = written.to_string();
        if !seen.insert(text.replace(' ', "")) {
            errors.at(
                &line.tokens,
                "this coupling is there twice, so each message would arrive twice",
            );
        }
        let (from, to) =
            (component(model, &written.from, errors), component(model, &written.to, errors));
        let (Some(from), Some(to)) = (from, to) else { continue };
        let mut ends = [from, to].into_iter().flatten().map(|position| &model.components[position]);
        if let Some(component) = ends.find(|component| component.has_unknown_ports) {
            let name = held(&component.member);
            if errors.count() == 0 {
                let name = name.to_token_stream();
                errors.at(&name, format!("a coupling needs the ports of `{name}`: write `{name}: Model<Ports = Name>`, with ports that `ports!` declared"));
            }
            continue;
        }
        let binder = binder(model, &written.from, errors);
        let own =
            |function: &crate::common::functions::Function| function.name == written.from.port;
        let forwards = model.functions.iter().position(own).filter(|_| from.is_none());
        let coupling = Coupling { written, from, to, binder, forwards, text, allowed };
        check_ends(model, &coupling, errors);
        check_expressions(&coupling, errors);
        check_answer(model, &coupling, errors);
        check_forward(model, &coupling, &checked, errors);
        if errors.count() == before {
            checked.push(coupling);
        }
    }
    for function in &model.functions {
        let name = &function.name;
        if !lines.iter().any(|line| mentions(&line.tokens, name)) {
            errors.at(
                name,
                format!(
                    "nothing answers `{name}`; forward it with `self.{name} -> component.{name};`"
                ),
            );
        }
    }
    checked
}

/// The component of an end: `Some(None)` for `self`, and `None` after an error.
fn component<P>(model: &Model, end: &End<P>, errors: &mut Errors) -> Option<Option<usize>> {
    let name = &end.component;
    if end.is_self() {
        if let Some((_, brackets)) = &end.index {
            errors.at(brackets, "`self` is no collection, so it takes no index");
        }
        return Some(None);
    }
    let positions = model.positions.get(&text(name)).into_iter().flatten();
    let named = || positions.clone().map(|&position| (position, &model.components[position]));
    let fits = |component: &Component| component.is_collection() == end.index.is_some();
    if let Some((position, _)) = named().find(|(_, component)| fits(component)) {
        return Some(Some(position));
    }
    match (&end.index, named().next()) {
        (Some((_, brackets)), Some(_)) => {
            errors.at(brackets, format!("`{name}` is no collection, so it takes no index"))
        }
        (None, Some(_)) => {
            let port = &end.port;
            errors.at(name, format!("`{name}` is a collection; say which members, as in `{name}[*].{port}` or `{name}[0].{port}`"));
        }
        (_, None) => errors.at(name, unknown_component(model, name)),
    }
    None
}

pub(super) fn unknown_component(model: &Model, name: &Ident) -> String {
    if model.data.iter().any(|data| data.name == *name) {
        return format!("`{name}` is data, not a model, so it has no ports");
    }
    if model.ports.names().any(|port| port == name) {
        return format!(
            "`{name}` is a port of `{}` itself; in a coupling, write `self.{name}`",
            model.item.ident
        );
    }
    let components =
        model.components.iter().filter(|component| component.shape != Shape::MemberChanges);
    let known: Vec<_> = components.map(|component| component.name.to_string()).collect();
    format!("`{}` has no component `{name}`{}", model.item.ident, hint(&name.to_string(), &known))
}

/// The name that `[i]` binds on the left.
fn binder<P>(model: &Model, from: &End<P>, errors: &mut Errors) -> Option<Ident> {
    match from.index.as_ref()? {
        (Index::One(Expr::Path(path)), _) => {
            let name = path.path.get_ident()?;
            let constant =
                model.item.generics.const_params().any(|parameter| parameter.ident == *name);
            (!constant && !model.data.iter().any(|data| data.name == *name)).then(|| name.clone())
        }
        (Index::Each(name, _), brackets) => {
            errors.at(brackets, format!("on the left, write `[{name}]` and end the coupling with a guard, as in `if {name} < 3`"));
            None
        }
        _ => None,
    }
}

fn check_ends(model: &Model, coupling: &Coupling, errors: &mut Errors) {
    let WrittenCoupling { to, .. } = &coupling.written;
    if let Some(binder) = &coupling.binder
        && !mentions(coupling.code_on_the_right(), binder)
    {
        let message = format!(
            "the index `{binder}` is bound but never used; write `[*]` for every member, or `[({binder})]` for a constant"
        );
        errors.at(binder, message);
    }
    match (coupling.from, coupling.to) {
        (None, None) => errors.at(
            &to.component,
            "an input cannot be wired straight to an output; put a component between them",
        ),
        (Some(from), Some(target)) if from == target && !model.components[from].is_collection() => {
            let message = format!(
                "`{}` cannot be coupled to itself; schedule an internal event or a timer instead",
                to.component
            );
            errors.at(&to.component, message);
        }
        _ => {}
    }
}

fn check_expressions(coupling: &Coupling, errors: &mut Errors) {
    if !coupling.text.contains("self") {
        return;
    }
    let (left, right) = (coupling.written.from.code(), coupling.code_on_the_right());
    each_level(quote!(#left #right), &mut |level| {
        for tokens in level.windows(3) {
            if let [TokenTree::Ident(this), dot, TokenTree::Ident(field)] = tokens
                && this == "self"
                && is_punct(Some(dot), '.')
            {
                let message = format!(
                    "a coupling's expressions see `#[data]` fields and collections by name: write `{field}`"
                );
                errors.at(quote!(#this #dot #field), message);
            }
        }
    });
}

fn check_answer(model: &Model, coupling: &Coupling, errors: &mut Errors) {
    let WrittenCoupling { from, to, answer: Some(answer), .. } = &coupling.written else { return };
    let is_model = |position: Option<usize>| {
        position.is_some_and(|position| !model.components[position].changes_structure())
    };
    if !is_model(coupling.from) {
        let message = "only a component can ask; to offer a child's function, declare a `#[request]` or `#[observe]` field and forward it";
        return errors.at(&from.component, message);
    }
    if !is_model(coupling.to) {
        return errors.at(&to.component, "only a component can be asked; to ask beyond this model, send the question out through a port");
    }
    let index = |index: Option<&Index>| match index {
        Some(Index::One(index)) => Some(Some(index.to_token_stream().to_string())),
        Some(_) => None,
        None => Some(None),
    };
    if let (Some(Index::All), Some((_, brackets))) = (from.index(), &from.index) {
        let (asker, port) = (&from.component, &answer.port);
        errors.at(brackets, format!("an answer goes back to its asker, so bind the index: `{asker}[i]` here, and `{asker}[i].{port}` at the end"));
    } else if answer.component != from.component || index(answer.index()) != index(from.index()) {
        let asker = from.to_string();
        let asker =
            asker.split_once(&format!(".{}", from.port)).map_or(asker.as_str(), |(asker, _)| asker);
        let (component, brackets) =
            (&answer.component, answer.index.as_ref().map(|(_, brackets)| brackets));
        errors.at(
            quote!(#component #brackets),
            format!("an answer goes back to its asker, which is `{asker}`; for a chain of messages, write a coupling for each arrow"),
        );
    }
}

fn check_forward(model: &Model, coupling: &Coupling, earlier: &[Coupling], errors: &mut Errors) {
    let (Some(position), Some(target)) = (coupling.forwards, coupling.to) else { return };
    let (WrittenCoupling { from, to, guard, .. }, function) =
        (&coupling.written, &model.functions[position]);
    if model.components[target].changes_structure() {
        errors.at(
            &to.component,
            "only a model's function can be forwarded; name a member by its index",
        );
    }
    if let Some((Index::All | Index::Each(..), brackets)) = &to.index {
        errors.at(
            brackets,
            format!("`{}` gives one answer, so forward it to one member", function.name),
        );
    }
    let conditional = from.payload.is_some() || to.payload.is_some() || guard.is_some();
    if function.observation
        && (conditional || earlier.iter().any(|other| other.forwards == coupling.forwards))
    {
        errors.at(
            &from.port,
            "an observation is forwarded by one coupling, with no pattern, translation or guard",
        );
    }
}
