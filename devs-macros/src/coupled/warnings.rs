//! Wiring that runs, but is seldom meant.

use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{Expr, Lit};

use super::check::Coupling;
use super::fields::Model;
use super::syntax::{End, Index};
use crate::common::generics::is_generic;
use crate::common::names::text;
use crate::common::warnings::warning;

pub(super) fn all(model: &Model, couplings: &[Coupling]) -> Vec<TokenStream> {
    let mut warnings = unconnected(model, couplings);
    let mut earlier: HashMap<_, Vec<&Coupling>> = HashMap::new();
    for coupling in couplings {
        let written = &coupling.written;
        if !is_allowed(model, coupling, "out_of_range") {
            warnings.extend(out_of_range(model, coupling.from, &written.from));
            warnings.extend(out_of_range(model, coupling.to, &written.to));
        }
        let translates =
            written.to.payload.is_some() || written.answer.iter().any(|end| end.payload.is_some());
        if translates
            || coupling.forwards.is_some()
            || is_allowed(model, coupling, "delivered_twice")
        {
            continue;
        }
        let ports =
            (written.from.name(), written.to.name(), written.answer.as_ref().map(End::name));
        let alike = earlier.entry((coupling.from, coupling.to, ports)).or_default();
        if let Some(other) = alike.iter().find(|other| overlap(other, coupling)) {
            let message = format!(
                "`{}` delivers the same message, so it arrives twice; remove one of the two, or narrow it with a guard{}",
                other.text,
                if_meant("delivered_twice", "the coupling"),
            );
            warnings.push(warning("delivered_twice", written.to.component.span(), &message, None));
        }
        alike.push(coupling);
    }
    warnings
}

fn is_allowed(model: &Model, coupling: &Coupling, name: &str) -> bool {
    model.options.allows(name) || coupling.allowed.iter().any(|allowed| allowed == name)
}

fn if_meant(name: &str, place: &str) -> String {
    format!("; if that is meant, write `#[devs(allow({name}))]` on {place}")
}

/// The model's own inputs that go nowhere, and its outputs that nothing feeds.
fn unconnected(model: &Model, couplings: &[Coupling]) -> Vec<TokenStream> {
    let own = |each: &Coupling| match (each.from, each.to) {
        (None, _) if each.forwards.is_none() => Some((text(&each.written.from.port), true)),
        (_, None) => Some((text(&each.written.to.port), false)),
        _ => None,
    };
    let connected: HashSet<_> = couplings.iter().filter_map(own).collect();
    let own: HashSet<_> = model.ports.names().map(text).collect();
    if model.options.ports.is_none() && connected.iter().any(|(name, _)| !own.contains(name)) {
        // One is misspelt, which is an error.
        return Vec::new();
    }
    // A port on the wrong side of an arrow has an error of its own.
    let is_named = |name: &syn::Ident| {
        [true, false].iter().any(|side| connected.contains(&(text(name), *side)))
    };
    let loose = model.to_connect.iter().filter(|(name, _)| !is_named(name));
    let loose = loose.map(|(name, is_input)| {
        let message = match is_input {
            true => {
                format!("the input `{name}` goes nowhere; add `self.{name} -> component.port;`")
            }
            false => {
                format!("nothing feeds the output `{name}`; add `component.port -> self.{name};`")
            }
        };
        warning("unconnected", name.span(), &(message + &if_meant("unconnected", "the port")), None)
    });
    let mut warnings: Vec<_> = loose.collect();
    // The macro does not know the names of shared ports, but the compiler can count them.
    let shared =
        model.options.ports.as_ref().filter(|ports| !is_generic(ports, &model.item.generics));
    if let Some(ports) = shared.filter(|_| !model.options.allows("unconnected")) {
        let (devs, shown) =
            (&model.options.devs, ports.to_token_stream().to_string().replace(' ', ""));
        for (is_input, side, message) in [
            (
                true,
                quote!(Input),
                format!("an input of `{shown}` goes nowhere; add `self.input -> component.port;`"),
            ),
            (
                false,
                quote!(Output),
                format!(
                    "nothing feeds an output of `{shown}`; add `component.port -> self.output;`"
                ),
            ),
        ] {
            let count = connected.iter().filter(|(_, side)| *side == is_input).count();
            let condition =
                quote!(<<#ports as #devs::Ports>::#side as #devs::Message>::NAMES.len() > #count);
            let message = message + &if_meant("unconnected", "the struct");
            warnings.push(warning("unconnected", ports.span(), &message, Some(condition)));
        }
    }
    warnings
}

fn literal(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => number.base10_parse().ok(),
        Expr::Group(group) => literal(&group.expr),
        Expr::Paren(inner) => literal(&inner.expr),
        _ => None,
    }
}

fn out_of_range<P>(model: &Model, component: Option<usize>, end: &End<P>) -> Option<TokenStream> {
    let (Index::One(written), length) =
        (end.index()?, model.components[component?].length.as_ref()?)
    else {
        return None;
    };
    let (index, name) = (literal(written)?, &end.component);
    let condition = match literal(length) {
        Some(length) if index < length => return None,
        Some(_) => None,
        None if is_generic(length, &model.item.generics)
            || crate::common::tokens::mentions(length, "Self") =>
        {
            return None;
        }
        None => Some(quote!((#length) <= #index)),
    };
    let message = format!(
        "`{name}` has {} members, counted from 0, so a message through `{name}[{index}]` fails the run{}",
        length.to_token_stream(),
        if_meant("out_of_range", "the coupling"),
    );
    Some(warning("out_of_range", written.span(), &message, condition))
}

/// Whether, of two couplings between the same ports, one delivers what the other certainly does too.
fn overlap(first: &Coupling, second: &Coupling) -> bool {
    let filters =
        |each: &Coupling| each.written.guard.is_some() || each.written.from.payload.is_some();
    let same = |[first, second]: [&Expr; 2]| match (literal(first), literal(second)) {
        (Some(first), Some(second)) => first == second,
        _ => first.to_token_stream().to_string() == second.to_token_stream().to_string(),
    };
    let senders = first.pick().zip(second.pick()).is_none_or(|pair| same(pair.into()));
    let receivers = match (first.written.to.index(), second.written.to.index()) {
        (Some(Index::One(first)), Some(Index::One(second))) => same([first, second]),
        (None | Some(Index::All), _) | (_, Some(Index::All)) => true,
        _ => false,
    };
    senders && receivers && !(filters(first) && filters(second))
}
