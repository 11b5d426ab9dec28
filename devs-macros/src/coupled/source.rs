//! The input of `coupled!`, cut into lines, so that an error in one leaves the others readable.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, ImplItemFn, ItemStruct, Token};

use crate::common::cfg::Conditional;
use crate::common::names::hint;
use crate::common::tokens::is_punct;

#[derive(Clone)]
pub(super) struct CoupledSource {
    pub(super) item: ItemStruct,
    pub(super) couplings: Vec<SourceLine>,
    pub(super) select: Vec<SourceLine>,
    /// `fn select`, and any other function.
    pub(super) functions: Vec<ImplItemFn>,
    /// What was wrong after the struct.
    pub(super) trailing: Option<syn::Error>,
}

/// One coupling, or one entry of `select`.
#[derive(Clone)]
pub(super) struct SourceLine {
    pub(super) attributes: Vec<Attribute>,
    pub(super) tokens: TokenStream,
}

impl Parse for CoupledSource {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut source = Self {
            item: input.parse()?,
            couplings: Vec::new(),
            select: Vec::new(),
            functions: Vec::new(),
            trailing: None,
        };
        source.trailing = source.read_blocks(input).err();
        input.parse::<TokenStream>()?;
        Ok(source)
    }
}

impl CoupledSource {
    fn read_blocks(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let ahead = input.fork();
            ahead.call(Attribute::parse_outer)?;
            if ahead.parse::<syn::Visibility>().is_ok() && ahead.peek(Token![fn]) {
                self.functions.push(input.parse()?);
                continue;
            }
            let expected = "expected `couplings { .. }`, `select { .. }` or `fn select`; declare one model in each `coupled!`";
            let keyword: Ident =
                input.parse().map_err(|error| syn::Error::new(error.span(), expected))?;
            let (lines, separator) = match keyword.to_string().as_str() {
                "couplings" => (&mut self.couplings, ';'),
                "select" => (&mut self.select, ','),
                other => {
                    let hint = hint(other, &["couplings".to_owned(), "select".to_owned()]);
                    return Err(syn::Error::new(keyword.span(), format!("unknown block{hint}")));
                }
            };
            let block;
            syn::braced!(block in input);
            while !block.is_empty() {
                let attributes = block.call(Attribute::parse_outer)?;
                let rest = std::iter::from_fn(|| block.parse::<TokenTree>().ok());
                let tokens: TokenStream =
                    rest.take_while(|token| !is_punct(Some(token), separator)).collect();
                if !tokens.is_empty() {
                    lines.push(SourceLine { attributes, tokens });
                }
            }
        }
        Ok(())
    }
}

impl Conditional for CoupledSource {
    fn retain(&mut self, keep: &mut dyn FnMut(&mut Vec<Attribute>) -> bool) {
        self.item.retain(keep);
        self.couplings.retain_mut(|line| keep(&mut line.attributes));
        self.select.retain_mut(|line| keep(&mut line.attributes));
        self.functions.retain_mut(|function| keep(&mut function.attrs));
    }
}

impl ToTokens for SourceLine {
    fn to_tokens(&self, out: &mut TokenStream) {
        let Self { attributes, tokens } = self;
        out.extend(quote!(#(#attributes)* #tokens));
    }
}

impl ToTokens for CoupledSource {
    fn to_tokens(&self, out: &mut TokenStream) {
        let Self { item, couplings, select, functions, trailing } = self;
        let trailing = trailing.as_ref().map(syn::Error::to_compile_error);
        out.extend(quote!(#item couplings { #(#couplings;)* } select { #(#select,)* } #(#functions)* #trailing));
    }
}
