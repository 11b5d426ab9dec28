//! Checking the signatures in an `impl Atomic`.

use quote::ToTokens;
use syn::{FnArg, PatType, ReceiverKind, ReturnType, Signature, Type};

use crate::common::errors::Errors;
use crate::common::functions::Function;
use crate::common::names::hint;
use crate::common::tokens::{bare, mentions, outer, without_self};

/// A method of the `Atomic` trait.
pub(super) struct TraitMethod {
    pub(super) name: &'static str,
    pub(super) changes: bool,
    /// How many parameters it has between `self` and `cx`.
    pub(super) parameters: usize,
    pub(super) returns: Option<&'static str>,
    shown: &'static str,
}

const fn method(
    name: &'static str,
    parameters: usize,
    returns: Option<&'static str>,
    shown: &'static str,
) -> TraitMethod {
    TraitMethod { name, changes: returns.is_some(), parameters, returns, shown }
}

const METHODS: [TraitMethod; 7] = [
    method("start", 0, Some("Time"), "fn start(&mut self) -> Time"),
    method("output", 1, None, "fn output(&self, out: &mut Outputs<Self>)"),
    method("internal", 0, Some("Time"), "fn internal(&mut self) -> Time"),
    method("external", 1, Some("Next"), "fn external(&mut self, bag: Bag<Self>) -> Next"),
    method("confluent", 1, Some("Time"), "fn confluent(&mut self, bag: Bag<Self>) -> Time"),
    method("timer", 1, Some("Next"), "fn timer(&mut self, timer: NameTimer) -> Next"),
    TraitMethod {
        changes: false,
        ..method("initial_elapsed", 0, Some("Time"), "fn initial_elapsed(&self) -> Time")
    },
];

/// What other simulators count time in.
const OTHER_TIMES: [&str; 2] = ["f64", "Duration"];

/// The last parameter, if it is a `Cx`, and whether it is borrowed mutably.
pub(super) fn context(signature: &Signature) -> Option<(&PatType, bool)> {
    let FnArg::Typed(last) = signature.inputs.last()? else { return None };
    let Type::Reference(reference) = bare(&last.ty) else { return None };
    (outer(&reference.elem)?.0 == "Cx").then_some((last, reference.mutability.is_some()))
}

/// The parameters between `self` and `cx`.
pub(super) fn parameters(signature: &Signature) -> Vec<&PatType> {
    let typed = signature.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(typed) => Some(typed),
        FnArg::Receiver(_) => None,
    });
    let mut typed: Vec<_> = typed.collect();
    typed.truncate(typed.len() - usize::from(context(signature).is_some()));
    typed
}

/// `Some(mutable)` if the function takes `&self` or `&mut self`.
fn borrows_self(signature: &Signature) -> Option<bool> {
    match &signature.receiver()?.kind {
        ReceiverKind::Reference(_, _, mutability) => Some(mutability.is_some()),
        ReceiverKind::Typed(_, ty) => match bare(ty) {
            Type::Reference(reference) => Some(reference.mutability.is_some()),
            _ => None,
        },
        _ => None,
    }
}

fn receiver_or_name(signature: &Signature) -> &dyn ToTokens {
    signature.receiver().map_or(&signature.ident, |receiver| receiver)
}

fn check_ordinary(signature: &Signature, errors: &mut Errors) {
    if let Some(keyword) = &signature.asyncness {
        errors.at(keyword, "a model's functions take no simulated time, and cannot be `async`");
    }
    if signature.generics.type_params().next().is_some()
        || signature.generics.const_params().next().is_some()
    {
        errors.at(&signature.generics, "put generic parameters on the model, not on its function");
    }
    for parameter in parameters(signature) {
        if mentions(&parameter.ty, "Cx") {
            errors.at(parameter, "`cx` must be the last parameter, and a reference");
        }
    }
}

/// The trait's method that `signature` declares, if it is sound.
pub(super) fn check_method(
    signature: &Signature,
    errors: &mut Errors,
) -> Option<&'static TraitMethod> {
    let (name, before) = (signature.ident.to_string(), errors.count());
    let Some(method) = METHODS.iter().find(|method| method.name == name) else {
        errors.at(&signature.ident, unknown_method(&name));
        return None;
    };
    let shown = method.shown;
    check_ordinary(signature, errors);
    if name == "initial_elapsed" {
        let returned = match &signature.output {
            ReturnType::Type(_, ty) => outer(ty).map(|(name, _)| name.to_string()),
            ReturnType::Default => None,
        };
        let is_time = returned.is_some_and(|name| {
            !OTHER_TIMES.contains(&&*name) && name != "Next" && name != "Advance"
        });
        if borrows_self(signature) != Some(false) || signature.inputs.len() != 1 || !is_time {
            errors.at(signature, format!("expected `{shown}`; compute it where the model is built, and keep it in a field"));
        }
        return (errors.count() == before).then_some(method);
    }
    if borrows_self(signature) != Some(method.changes) {
        let reason = if method.changes {
            "may change the state"
        } else {
            "cannot change the state; do that in `internal`"
        };
        errors.at(receiver_or_name(signature), format!("expected `{shown}`: it {reason}"));
    }
    if let (Some((cx, true)), false) = (context(signature), method.changes) {
        errors.at(&cx.ty, "`output` cannot change anything, so it takes `&Cx<Self>`; draw random numbers in a transition");
    }
    if errors.count() == before && parameters(signature).len() != method.parameters {
        let message = format!(
            "expected `{shown}`, with an optional last parameter `cx`, which gives `cx.elapsed()` and `cx.now()`"
        );
        errors.at(&signature.inputs, message);
    }
    match (&signature.output, method.returns) {
        (ReturnType::Default, Some(_)) => {
            errors.at(
                &signature.ident,
                format!("expected `{shown}`: it returns the next time advance"),
            );
        }
        (ReturnType::Type(_, ty), expected) => {
            let found = outer(ty).map(|(name, _)| name.to_string());
            let other = |found: &str| {
                (["Time", "Next"].contains(&found) || OTHER_TIMES.contains(&found))
                    && Some(found) != expected
            };
            if expected.is_none() || found.as_deref().is_some_and(other) {
                errors.at(ty, format!("expected `{shown}`"));
            }
        }
        (ReturnType::Default, None) => {}
    }
    (errors.count() == before).then_some(method)
}

fn unknown_method(name: &str) -> String {
    let plain = name.to_lowercase().replace('_', "");
    let advice = match plain.as_str() {
        "ta" | "timeadvance" | "sigma" => {
            "; `start` and each transition return the next time advance".to_owned()
        }
        "deltaint" | "deltint" | "inttransition" | "internaltransition" => {
            "; δint is `internal`".to_owned()
        }
        "deltaext" | "deltext" | "exttransition" | "externaltransition" => {
            "; δext is `external`".to_owned()
        }
        "deltaconf" | "deltacon" | "conftransition" | "confluenttransition" => {
            "; δcon is `confluent`".to_owned()
        }
        "lambda" | "outputfnc" | "outputfunc" => "; λ is `output`".to_owned(),
        "init" | "initialize" => "; the first time advance comes from `start`".to_owned(),
        _ => Some(hint(name, &METHODS.map(|method| method.name.to_owned())))
            .filter(|hint| hint.ends_with('?'))
            .unwrap_or_else(|| {
                "; mark it `#[request]` or `#[observe]`, or move it to a plain `impl` block"
                    .to_owned()
            }),
    };
    format!("`{name}` is not a method of `Atomic`{advice}")
}

/// The request or observation that `signature` declares, and whether it can be called.
pub(super) fn check_function(
    mark: &str,
    signature: &Signature,
    model: &Type,
    errors: &mut Errors,
) -> (Function, bool) {
    let (before, observation) = (errors.count(), mark == "observe");
    let what = if observation { "an observation" } else { "a request" };
    check_ordinary(signature, errors);
    // Released programs may have a function that is called `initial_elapsed`.
    if METHODS.iter().any(|method| signature.ident == method.name)
        && signature.ident != "initial_elapsed"
    {
        errors.at(
            &signature.ident,
            format!("`{}` is a method of `Atomic`; give {what} another name", signature.ident),
        );
    }
    if borrows_self(signature) != Some(false) {
        let message = format!(
            "{what} must leave the state as it is, so it takes `&self`; to change the state, send to an input port"
        );
        errors.at(receiver_or_name(signature), message);
    }
    if let Some((cx, true)) = context(signature) {
        let message = format!(
            "{what} must leave the schedule and the random stream as they are, so it takes `&Cx<Self>`"
        );
        errors.at(&cx.ty, message);
    }
    let parameters = parameters(signature);
    if let (true, Some(first)) = (observation, parameters.first()) {
        errors.at(
            first,
            "an observation takes no question; use `#[request]` for a function with parameters",
        );
    }
    let mut owned = |ty: &Type, message: &str| match bare(ty) {
        Type::Reference(reference)
            if reference.lifetime.as_ref().is_none_or(|life| life.ident != "static") =>
        {
            errors.at(ty, message);
            syn::parse_quote!(())
        }
        Type::ImplTrait(_) => {
            errors.at(ty, "name this type, so that a port can carry it");
            syn::parse_quote!(())
        }
        _ => without_self(ty, model),
    };
    let question = "a question is a message, so take it by value";
    let parameters = parameters.iter().map(|parameter| owned(&parameter.ty, question)).collect();
    let answer = match &signature.output {
        ReturnType::Type(_, ty) => owned(ty, "an answer is a message, so return an owned value"),
        ReturnType::Default => {
            errors.at(&signature.ident, format!("{what} must return its answer"));
            syn::parse_quote!(())
        }
    };
    (
        Function {
            name: signature.ident.clone(),
            observation,
            parameters,
            answer,
            takes_cx: context(signature).is_some(),
        },
        errors.count() == before,
    )
}
