//! What an atomic's methods do with `cx`, which decides what its simulator must store.
//!
//! Where the text does not show it all, more is stored, unless the modeller says what is used. What
//! is not stored cannot be read, so a use that is missed is an error and never a wrong value.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Block, Ident, Pat};

use crate::common::options::Usage;
use crate::common::tokens::is_punct;

/// The methods of `Cx` that need `&mut`.
const CHANGES: [&str; 10] = [
    "rng",
    "send",
    "retract",
    "set_timer",
    "set_timer_within",
    "cancel_timer",
    "choose",
    "chance",
    "stop",
    "fail",
];

/// Macros of the standard library and of the logging crates, which use no name that they are not given.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne cfg concat dbg debug debug_assert debug_assert_eq \
    debug_assert_ne eprint eprintln error format format_args info matches panic print println stringify \
    todo trace unimplemented unreachable vec warn write writeln";

/// The words that can come before a `!` that is a negation.
const KEYWORDS: [&str; 7] = ["if", "while", "match", "return", "break", "in", "mut"];

#[derive(Default)]
pub(super) struct Scan {
    /// What the methods are seen to use.
    pub(super) seen: Usage,
    /// What code that is out of sight may use.
    pub(super) possible: Usage,
}

impl Scan {
    /// Notes the uses of the parameter `cx` in `body`. `siblings` are the functions of the same block,
    /// which are scanned too. Returns the calls that need a `mutable` that it is not.
    pub(super) fn add(
        &mut self,
        cx: &Pat,
        mutable: bool,
        body: &Block,
        siblings: &[Ident],
    ) -> Vec<TokenTree> {
        let mut refused = Vec::new();
        match cx {
            Pat::Wild(_) => {}
            Pat::Ident(binding) if binding.subpat.is_none() => {
                let cx = &binding.ident.unraw();
                Scanner { scan: self, cx, mutable, siblings, refused: &mut refused }
                    .level(body.to_token_stream());
            }
            _ => self.passed_on(mutable),
        }
        refused
    }

    fn passed_on(&mut self, mutable: bool) {
        self.possible |=
            if mutable { Usage::ALL } else { Usage { elapsed: true, ..Usage::default() } };
    }
}

struct Scanner<'a> {
    scan: &'a mut Scan,
    cx: &'a Ident,
    mutable: bool,
    siblings: &'a [Ident],
    refused: &'a mut Vec<TokenTree>,
}

impl Scanner<'_> {
    fn is_cx(&self, token: &TokenTree) -> bool {
        matches!(token, TokenTree::Ident(ident) if ident.unraw() == *self.cx)
    }

    fn level(&mut self, tokens: TokenStream) {
        let level: Vec<_> = tokens.into_iter().collect();
        for (position, token) in level.iter().enumerate() {
            let (before, after) = (&level[..position], &level[position + 1..]);
            match (token, after) {
                (TokenTree::Group(group), _)
                    if group.delimiter() == Delimiter::Parenthesis
                        && self.calls_sibling(before) =>
                {
                    self.level(self.without_last_cx(group.stream()));
                }
                (TokenTree::Group(group), _) => self.level(group.stream()),
                (TokenTree::Ident(name), [bang, TokenTree::Group(_), ..])
                    if is_punct(Some(bang), '!') =>
                {
                    self.expansion(&name.to_string());
                }
                _ if self.is_cx(token) && !is_field(before) => {
                    self.method(after.get(1).filter(|_| is_punct(after.first(), '.')));
                }
                _ => {}
            }
        }
    }

    fn calls_sibling(&self, before: &[TokenTree]) -> bool {
        let (this, name) = match before {
            [.., TokenTree::Ident(this), dot, TokenTree::Ident(name)]
                if is_punct(Some(dot), '.') =>
            {
                (this, name)
            }
            [.., TokenTree::Ident(this), _, colon, TokenTree::Ident(name)]
                if is_punct(Some(colon), ':') =>
            {
                (this, name)
            }
            _ => return false,
        };
        (this == "self" || this == "Self") && self.siblings.contains(name)
    }

    fn without_last_cx(&self, arguments: TokenStream) -> TokenStream {
        let mut tokens: Vec<_> = arguments.into_iter().collect();
        tokens.pop_if(|last| is_punct(Some(last), ','));
        let is_alone = tokens.len() == 1 || is_punct(tokens.get(tokens.len().wrapping_sub(2)), ',');
        tokens.pop_if(|last| is_alone && self.is_cx(last));
        tokens.into_iter().collect()
    }

    /// `include!` and procedural macros can name `cx` without being given it. An agenda makes demands
    /// of the outputs' types when a model is saved, so only `include!` is taken to need one.
    fn expansion(&mut self, name: &str) {
        if name == "include" {
            self.scan.passed_on(self.mutable);
        } else if !PLAIN_MACROS.split(' ').chain(KEYWORDS).any(|plain| plain == name) {
            self.scan.possible |= Usage { elapsed: true, random: self.mutable, ..Usage::default() };
        }
    }

    fn method(&mut self, method: Option<&TokenTree>) {
        let (seen, name) =
            (&mut self.scan.seen, method.map(ToString::to_string).unwrap_or_default());
        match &*name {
            "now" | "remaining" | "stop" | "fail" | "after_internal" => {}
            "elapsed" => seen.elapsed = true,
            "rng" | "choose" | "chance" => seen.random = true,
            "send" | "retract" => seen.sends = true,
            "set_timer" | "cancel_timer" => seen.timers = true,
            "set_timer_within" => (seen.timers, seen.random) = (true, true),
            _ => self.scan.passed_on(self.mutable),
        }
        self.refused.extend(method.filter(|_| !self.mutable && CHANGES.contains(&&*name)).cloned());
    }
}

/// Whether what follows these tokens is a field, and not the end of a range.
pub(super) fn is_field(before: &[TokenTree]) -> bool {
    is_punct(before.last(), '.') && !is_punct(before.get(before.len().wrapping_sub(2)), '.')
}
