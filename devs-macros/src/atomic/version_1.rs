//! What version 1 of the stored format holds of an atomic.
//!
//! That followed from this reading of `cx`, so it must never change.

use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::{Block, Pat};

use super::usage::is_field;
use crate::common::tokens::{each_level, is_punct};

/// Whether `last`, `random` and `agenda` are there, but that a forkable model has no `random`.
#[derive(Default)]
pub(super) struct Version1(pub(super) [bool; 3]);

impl Version1 {
    pub(super) fn add(&mut self, cx: &Pat, mutable: bool, body: &Block) {
        match cx {
            Pat::Wild(_) => {}
            Pat::Ident(binding) if binding.subpat.is_none() => {
                each_level(body.to_token_stream(), &mut |level| {
                    for (position, token) in level.iter().enumerate() {
                        if matches!(token, TokenTree::Ident(ident) if *ident == binding.ident)
                            && !is_field(&level[..position])
                        {
                            let method = level
                                .get(position + 2)
                                .filter(|_| is_punct(level.get(position + 1), '.'));
                            self.note(method.map(ToString::to_string).as_deref(), mutable);
                        }
                    }
                });
            }
            _ => self.note(None, mutable),
        }
    }

    fn note(&mut self, method: Option<&str>, mutable: bool) {
        let [last, random, agenda] = &mut self.0;
        match method {
            Some("now" | "remaining" | "stop" | "fail") => {}
            Some("elapsed") => *last = true,
            Some("rng") => *random = true,
            Some("send" | "retract" | "set_timer" | "cancel_timer") => *agenda = true,
            _ if mutable => self.0 = [true; 3],
            _ => *last = true,
        }
    }
}
