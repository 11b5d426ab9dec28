//! The names that a coupling's expressions can use: data, links and the sizes of collections.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident, Pat, Token, parse_quote_spanned};

use super::Expander;
use crate::coupled::check::Coupling;
use crate::coupled::fields::Component;
use crate::coupled::syntax::{End, Index};

pub(super) fn extent_name(collection: &Component) -> Ident {
    format_ident!("__extent_{}", collection.name)
}

impl Expander<'_> {
    /// Brings into scope the names that `couplings` may use.
    pub(super) fn scope<'c>(&self, couplings: impl Iterator<Item = &'c Coupling>) -> TokenStream {
        let text: String = couplings.map(|coupling| format!("{} ", coupling.text)).collect();
        let words: std::collections::BTreeSet<_> =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let is_used = |name: &Ident| words.contains(crate::common::names::text(name).as_str());
        let support = &self.support;
        let data = self.model.data.iter().map(|data| &data.name).filter(|name| is_used(name));
        let data = data.map(|name| quote!(let #name = &__coupled.#name;));
        let named = words.iter().filter_map(|word| self.model.positions.get(*word)).flatten();
        let collections = named
            .map(|position| &self.model.components[*position])
            .filter(|each| each.is_collection());
        let extents = collections.map(|collection| {
            let (name, extent) = (&collection.name, extent_name(collection));
            quote!(let #extent = #support::extent(&__coupled.#name); let #name = #extent;)
        });
        quote!(#(#data)* #(#extents)*)
    }

    /// `expr`, with each data field as a place of its own type, unless the coupling rebinds its name.
    pub(super) fn user(&self, coupling: &Coupling, expr: &Expr) -> Expr {
        let mut places =
            Places { data: self.model.data.iter().map(|data| data.name.clone()).collect() };
        coupling.written.from.payload().into_iter().for_each(|pattern| places.shadow(pattern));
        if let Some(Index::Each(binder, iterator)) = coupling.written.to.index()
            && !std::ptr::eq(iterator, expr)
        {
            places.data.retain(|name| name != binder);
        }
        if let Some((pattern, _)) = &coupling.written.each_answer
            && coupling
                .written
                .answer
                .iter()
                .flat_map(End::payload)
                .any(|own| std::ptr::eq(own, expr))
        {
            places.shadow(pattern);
        }
        let mut expr = expr.clone();
        places.visit_expr_mut(&mut expr);
        expr
    }
}

/// Turns each name in `data`, which is in scope as a reference, into `(*name)`.
struct Places {
    data: Vec<Ident>,
}

impl Places {
    fn shadow(&mut self, pattern: &Pat) {
        struct BoundNames<'a>(&'a mut Vec<Ident>);
        impl Visit<'_> for BoundNames<'_> {
            fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
                self.0.retain(|name| *name != binding.ident);
                syn::visit::visit_pat_ident(self, binding);
            }
            fn visit_expr(&mut self, _: &Expr) {}
        }
        BoundNames(&mut self.data).visit_pat(pattern);
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outside = self.data.clone();
        visit(self);
        self.data = outside;
    }
}

impl VisitMut for Places {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Path(path) => {
                if let Some(name) = path.path.get_ident().filter(|name| self.data.contains(name)) {
                    *expr = parse_quote_spanned!(name.span()=> (*#name));
                }
            }
            Expr::Closure(closure) => self.scoped(|this| {
                closure.inputs.iter().for_each(|pattern| this.shadow(pattern));
                this.visit_expr_mut(&mut closure.body);
            }),
            Expr::ForLoop(for_loop) => self.scoped(|this| {
                this.visit_expr_mut(&mut for_loop.expr);
                this.shadow(&for_loop.pat);
                this.visit_block_mut(&mut for_loop.body);
            }),
            Expr::Let(binding) => {
                self.visit_expr_mut(&mut binding.expr);
                self.shadow(&binding.pat);
            }
            Expr::If(choice) => {
                self.scoped(|this| {
                    this.visit_expr_mut(&mut choice.cond);
                    this.visit_block_mut(&mut choice.then_branch);
                });
                choice.else_branch.iter_mut().for_each(|(_, other)| self.visit_expr_mut(other));
            }
            Expr::While(_) => self.scoped(|this| visit_mut::visit_expr_mut(this, expr)),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.scoped(|this| visit_mut::visit_block_mut(this, block));
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local.init.iter_mut().for_each(|init| self.visit_local_init_mut(init));
        self.shadow(&local.pat);
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.scoped(|this| {
            this.shadow(&arm.pat);
            visit_mut::visit_arm_mut(this, arm);
        });
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        self.visit_expr_mut(&mut field.expr);
        if !matches!(field.expr, Expr::Path(_)) {
            field.colon_token.get_or_insert_default();
        }
    }

    // A macro whose arguments are not expressions sees the reference. So does the pattern of
    // `matches!`, which can look like an expression.
    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        if call.path.is_ident("matches") {
            let split = |input: syn::parse::ParseStream<'_>| {
                Ok((input.parse::<Expr>()?, input.parse::<TokenStream>()?))
            };
            if let Ok((mut matched, rest)) = call.parse_body_with(split) {
                self.visit_expr_mut(&mut matched);
                call.tokens = quote!(#matched #rest);
            }
        } else if let Ok(mut list) =
            call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)
        {
            list.iter_mut().for_each(|each| self.visit_expr_mut(each));
            call.tokens = list.into_token_stream();
        } else if let Ok(mut list) =
            call.parse_body_with(Punctuated::<Expr, Token![;]>::parse_terminated)
        {
            list.iter_mut().for_each(|each| self.visit_expr_mut(each));
            call.tokens = list.into_token_stream();
        }
    }
}
