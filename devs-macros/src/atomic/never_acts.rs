//! The warning of an atomic that can never have an internal event.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Block, Expr, ImplItem, ItemImpl, Stmt};

use crate::common::options::MacroOptions;
use crate::common::tokens::{mentions, outer};
use crate::common::warnings::warning;

/// The warning, if the text leaves no doubt. `answers` tells whether it has requests or observations.
pub(super) fn check(item: &ItemImpl, answers: bool, options: &MacroOptions) -> Option<TokenStream> {
    let all = item.items.iter().filter_map(|member| match member {
        ImplItem::Fn(function) => Some(function),
        _ => None,
    });
    let find = |name: &str| all.clone().find(|function| function.sig.ident == name);
    let schedules = |block: &Block| !block_is_passive(block) || mentions(block, "return");
    let mut causes = ["start", "external", "timer"].map(find);
    // Only another transition can set the first timer.
    causes[2] = causes[2].filter(|_| causes[0].is_some() || causes[1].is_some());
    // An empty `impl` is no slip: it stands in for a model that is to do nothing.
    if options.allows("never_acts")
        || item.items.is_empty()
        || causes.iter().flatten().any(|each| schedules(&each.block))
    {
        return None;
    }
    let name = outer(&item.self_ty)?.0;
    let is_called = |name: &str| all.clone().any(|function| mentions(&function.block, name));
    let unreached =
        ["internal", "output"].into_iter().filter(|name| !is_called(name)).filter_map(find);
    let (at, cause) = match unreached.into_iter().find(|function| !function.block.stmts.is_empty())
    {
        Some(function) => {
            let method = &function.sig.ident;
            (method, format!("`{name}` never schedules an event, so `{method}` never runs"))
        }
        None if causes[0].is_none() && causes[1].is_none() && !answers => {
            (name, format!("`{name}` starts passive and takes no input, so it can never act"))
        }
        None => return None,
    };
    let message = format!(
        "{cause}: return a delay from `fn start(&mut self) -> Time`, or `Next::After(delay)` from `external`; \
         if that is meant, write `#[atomic(allow(never_acts))]` on the `impl`"
    );
    Some(warning("never_acts", at.span(), &message, None))
}

fn block_is_passive(block: &Block) -> bool {
    matches!(block.stmts.last(), Some(Stmt::Expr(last, None)) if is_passive(last))
}

/// Whether `expr` is plainly `NEVER` or `Keep`.
fn is_passive(expr: &Expr) -> bool {
    let text = |expr: &Expr| expr.to_token_stream().to_string().replace(' ', "");
    match expr {
        Expr::Path(_) => matches!(&*text(expr), "Time::NEVER" | "Next::Keep"),
        Expr::Call(call) => text(&call.func) == "Next::After" && call.args.iter().all(is_passive),
        Expr::MethodCall(call) => call.method == "into" && is_passive(&call.receiver),
        Expr::Block(inner) => block_is_passive(&inner.block),
        Expr::If(choice) => {
            block_is_passive(&choice.then_branch)
                && choice.else_branch.as_ref().is_some_and(|(_, other)| is_passive(other))
        }
        Expr::Match(choice) => choice.arms.iter().all(|arm| is_passive(&arm.body)),
        _ => false,
    }
}
