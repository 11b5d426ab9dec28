//! Places where the obvious code is made to mean what it seems to, or to say why it cannot.

use proc_macro2::Span;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, Ident, Item, Pat, parse_quote, parse_quote_spanned};

use crate::common::errors::Errors;
use crate::common::options::MacroOptions;
use crate::common::tokens::mentions;

fn is_name(expr: &Expr, name: &str) -> bool {
    matches!(expr, Expr::Path(path) if path.path.is_ident(name))
}

/// The method of the model itself that `expr` calls, and the last argument.
fn own_call(expr: &Expr) -> Option<(&Ident, Option<&Expr>)> {
    match expr {
        Expr::MethodCall(call) if is_name(&call.receiver, "self") => {
            Some((&call.method, call.args.last()))
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return None };
            let [owner, method] = Vec::from_iter(&function.path.segments)[..] else { return None };
            (owner.ident == "Self").then_some((&method.ident, call.args.last()))
        }
        _ => None,
    }
}

/// Applies a function to each expression, innermost first, but not within a nested item.
struct EachExpr<F>(F);

impl<F: FnMut(&mut Expr)> VisitMut for EachExpr<F> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        self.0(expr);
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}

/// In the `body` of `confluent`, has `self.external(.., cx)` see what the default one shows it after
/// `self.internal()`: no elapsed time, and the new time advance remaining.
pub(super) fn confluent(body: &mut Block, cx: &Ident, options: &MacroOptions) {
    let [noted, before, next] =
        ["confluence", "before", "next"].map(|name| Ident::new(name, Span::mixed_site()));
    let (mut rewritten, mut calls) = (body.clone(), [false; 2]);
    EachExpr(|expr: &mut Expr| match own_call(expr) {
        Some((method, _)) if method == "internal" => {
            (*expr, calls[0]) = (parse_quote!(#noted.internal(#expr)), true);
        }
        Some((method, Some(last))) if method == "external" && is_name(last, &cx.to_string()) => {
            // A bare block would be a statement where the call begins one.
            *expr = parse_quote!(::core::convert::identity({
                let #before = #noted.before_external(&*#last);
                let #next = #expr;
                #noted.after_external(&*#last, #before);
                #next
            }));
            calls[1] = true;
        }
        _ => {}
    })
    .visit_block_mut(&mut rewritten);
    if calls == [true; 2] {
        let support = options.support();
        rewritten.stmts.insert(0, parse_quote!(let #noted = &#support::Confluence::default();));
        *body = rewritten;
    }
}

/// Lets the arguments of `cx.set_timer`, `cx.send` and their like draw from `cx`, by computing them first.
pub(super) fn draws_in_arguments(body: &mut Block, cx: &Ident, options: &MacroOptions) {
    let (devs, name) = (&options.devs, cx.to_string());
    let [delay, message] = ["delay", "message"].map(|name| Ident::new(name, Span::mixed_site()));
    EachExpr(|expr: &mut Expr| {
        let Expr::MethodCall(call) = expr else { return };
        let arguments = call.args.to_token_stream();
        let draws = ["rng", "choose", "chance"].iter().any(|method| mentions(&arguments, method));
        if !is_name(&call.receiver, &name) || !mentions(&arguments, cx) || !draws {
            return;
        }
        let (receiver, method) = (&call.receiver, &call.method);
        *expr = match Vec::from_iter(&call.args)[..] {
            [first, timer] if method == "set_timer_within" => parse_quote!({
                let (#delay, #message): (::core::ops::RangeInclusive<#devs::Time>, _) = (#first, #timer);
                #receiver.#method(#delay, #message)
            }),
            [only] if method == "choose" || method == "chance" => parse_quote!(::core::convert::identity({
                let #message = #only;
                #receiver.#method(#message)
            })),
            [first, timer] if method == "set_timer" => parse_quote!({
                let (#delay, #message): (#devs::Time, _) = (#first, #timer);
                #receiver.#method(#delay, #message)
            }),
            [output] if method == "send" => parse_quote!({
                let #message = #output;
                #receiver.#method(#message)
            }),
            _ => return,
        };
    })
    .visit_block_mut(body);
}

/// Has a sum or a difference with `cx.elapsed()` go through a trait whose message names `Next::Keep`.
/// What compiles as written computes the same.
pub(super) fn elapsed_arithmetic(body: &mut Block, cx: &Ident, options: &MacroOptions) {
    /// Every name that is bound, and those that are bound to the elapsed time.
    struct Bindings<F>(F, Vec<Ident>, Vec<Ident>);
    impl<F: Fn(&Expr) -> bool> Visit<'_> for Bindings<F> {
        fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
            self.1.push(binding.ident.clone());
        }
        fn visit_local(&mut self, local: &syn::Local) {
            if let (Pat::Ident(binding), Some(init)) = (&local.pat, &local.init)
                && self.0(&init.expr)
            {
                self.2.push(binding.ident.clone());
            }
            syn::visit::visit_local(self, local);
        }
    }
    let (cx, support) = (cx.to_string(), options.support());
    let is_call = |expr: &Expr| matches!(expr, Expr::MethodCall(call) if call.method == "elapsed" && is_name(&call.receiver, &cx));
    let mut bindings = Bindings(is_call, Vec::new(), Vec::new());
    bindings.visit_block(body);
    let Bindings(_, bound, mut names) = bindings;
    if bound.iter().any(|name| *name == cx) {
        return;
    }
    names.retain(|name| bound.iter().filter(|other| *other == name).count() == 1);
    let is_elapsed =
        |expr: &Expr| is_call(expr) || names.iter().any(|name| is_name(expr, &name.to_string()));
    EachExpr(|expr: &mut Expr| {
        let Expr::Binary(syn::ExprBinary { left, op, right, .. }) = expr else { return };
        let (letter, borrow) = match op {
            _ if !is_elapsed(left) && !is_elapsed(right) => return,
            BinOp::Add(_) => ('+', None),
            BinOp::Sub(_) => ('-', None),
            BinOp::AddAssign(_) => ('a', Some(quote::quote!(&mut))),
            BinOp::SubAssign(_) => ('s', Some(quote::quote!(&mut))),
            _ => return,
        };
        let at = op.span();
        let support = crate::common::tokens::respan(support, at);
        *expr = parse_quote_spanned!(at=> #support::Arithmetic::<#letter, _>::apply((#borrow #left, #right)));
    })
    .visit_block_mut(body);
}

/// Reports `Time::secs(0.5)` and its like, of which the compiler would say only that the types differ.
pub(super) fn fractional_units(item: &mut syn::ItemImpl, errors: &mut Errors) {
    EachExpr(|expr: &mut Expr| {
        let Expr::Call(syn::ExprCall { func, args, .. }) = expr else { return };
        let (Expr::Path(function), Some(Expr::Lit(number))) = (&**func, args.first_mut()) else {
            return;
        };
        let [owner, unit] = Vec::from_iter(&function.path.segments)[..] else { return };
        if matches!(number.lit, syn::Lit::Float(_))
            && owner.ident == "Time"
            && ["secs", "millis", "micros", "mins", "hours"].iter().any(|name| unit.ident == name)
        {
            let message = format!(
                "`Time::{}` takes a whole number; use a smaller unit, or `Time::from_secs_f64`",
                unit.ident
            );
            errors.at(&number, message);
            *number = parse_quote!(0);
        }
    })
    .visit_item_impl_mut(item);
}
