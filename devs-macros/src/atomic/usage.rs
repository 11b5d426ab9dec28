//! What an atomic's methods do with `cx`, which decides what its simulator must store.

use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::{Block, Pat};

use crate::common::tokens::{each_level, is_punct};

#[derive(Default)]
pub(super) struct Usage {
    pub(super) elapsed: bool,
    pub(super) random: bool,
    pub(super) sends: bool,
    pub(super) timers: bool,
}

impl Usage {
    /// Notes the uses of the parameter `cx` in `body`. Where `cx` is passed on, or used in any way
    /// not known here, everything counts as used. Returns the calls that need a `mutable` it is not.
    pub(super) fn scan(&mut self, cx: &Pat, mutable: bool, body: &Block) -> Vec<TokenTree> {
        const CHANGES: [&str; 6] = ["rng", "send", "set_timer", "cancel_timer", "stop", "fail"];
        let mut refused = Vec::new();
        match cx {
            Pat::Wild(_) => {}
            Pat::Ident(binding) if binding.subpat.is_none() => {
                each_level(body.to_token_stream(), &mut |level| {
                    for (position, token) in level.iter().enumerate() {
                        let is_field = is_punct(level.get(position.wrapping_sub(1)), '.')
                            && !is_punct(level.get(position.wrapping_sub(2)), '.');
                        if !is_field
                            && matches!(token, TokenTree::Ident(ident) if *ident == binding.ident)
                        {
                            let method = level
                                .get(position + 2)
                                .filter(|_| is_punct(level.get(position + 1), '.'));
                            self.note(method.map(ToString::to_string).as_deref(), mutable);
                            refused.extend(
                                method
                                    .filter(|method| {
                                        !mutable && CHANGES.contains(&&*method.to_string())
                                    })
                                    .cloned(),
                            );
                        }
                    }
                })
            }
            _ => self.note(None, mutable),
        }
        refused
    }

    fn note(&mut self, method: Option<&str>, mutable: bool) {
        match method {
            Some("now" | "remaining" | "stop" | "fail") => {}
            Some("elapsed") => self.elapsed = true,
            Some("rng") => self.random = true,
            Some("send") => self.sends = true,
            Some("set_timer" | "cancel_timer") => self.timers = true,
            _ if mutable => *self = Self { elapsed: true, random: true, sends: true, timers: true },
            _ => self.elapsed = true,
        }
    }
}
