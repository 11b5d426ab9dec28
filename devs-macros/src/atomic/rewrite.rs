//! Two places where the obvious code is made to mean what it seems to.

use proc_macro2::Span;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Ident, Item, parse_quote};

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

/// Lets the arguments of `cx.set_timer` and `cx.send` draw from `cx`, by computing them first.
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
