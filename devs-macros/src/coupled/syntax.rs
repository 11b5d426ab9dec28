//! The syntax of one coupling.

use std::fmt;

use proc_macro2::{Group, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Expr, Ident, Pat, Token, token};

/// `from -> to`, or `from -> to -> answer`, with an optional guard.
pub(super) struct WrittenCoupling {
    pub(super) from: End<Pat>,
    pub(super) to: End<Expr>,
    pub(super) answer: Option<End<Expr>>,
    /// `for pattern in items` after the answer.
    pub(super) each_answer: Option<(Pat, Expr)>,
    pub(super) guard: Option<Expr>,
}

/// `component[index].port(payload)`.
pub(super) struct End<P> {
    /// A component, or `self`.
    pub(super) component: Ident,
    /// What is in the brackets, and the brackets.
    pub(super) index: Option<(Index, Group)>,
    pub(super) port: Ident,
    /// What is in the parentheses, and the parentheses.
    pub(super) payload: Option<(P, Group)>,
}

pub(super) enum Index {
    /// `[*]`
    All,
    /// `[expr]`, which on the left may be a binder.
    One(Expr),
    /// `[j in expr]`
    Each(Ident, Expr),
}

impl<P> End<P> {
    pub(super) fn is_self(&self) -> bool {
        self.component == "self"
    }

    pub(super) fn payload(&self) -> Option<&P> {
        self.payload.as_ref().map(|(payload, _)| payload)
    }

    pub(super) fn index(&self) -> Option<&Index> {
        self.index.as_ref().map(|(index, _)| index)
    }

    /// `component.port`, for a message.
    pub(super) fn name(&self) -> String {
        format!("{}.{}", self.component.unraw(), self.port.unraw())
    }

    /// The user's code in this end.
    pub(super) fn code(&self) -> TokenStream {
        let index = self.index.iter().map(|(_, group)| group.stream());
        index.chain(self.payload.iter().map(|(_, group)| group.stream())).collect()
    }

    fn parse(
        input: ParseStream<'_>,
        payload: fn(ParseStream<'_>) -> syn::Result<P>,
    ) -> syn::Result<Self> {
        let expected = |error: syn::Error| {
            syn::Error::new(error.span(), "expected `component.port` or `self.port`")
        };
        let component = input.call(Ident::parse_any).map_err(expected)?;
        let mut index = None;
        if input.peek(token::Bracket) {
            let brackets: Group = input.parse()?;
            index = Some((
                syn::parse2(brackets.stream()).map_err(|error| within(&brackets, error))?,
                brackets,
            ));
        }
        if input.parse::<Token![.]>().is_err() {
            let mut message = format!("name a port, as in `{component}.port`");
            if index.is_none() && component != "self" {
                message += &format!("; a port of this model is `self.{component}`");
            }
            return Err(syn::Error::new(component.span(), message));
        }
        let port = input.call(Ident::parse_any).map_err(|_| {
            syn::Error::new(component.span(), "expected a port's name after the dot")
        })?;
        let port = if syn::parse2::<Ident>(port.to_token_stream()).is_ok() {
            port
        } else if ["self", "Self", "super", "crate", "_"].iter().any(|word| port == word) {
            return Err(syn::Error::new(port.span(), "expected a port's name"));
        } else {
            Ident::new_raw(&port.to_string(), port.span())
        };
        if input.peek(Token![.]) || input.peek(token::Bracket) {
            let message = "a coupling names a component and one of its ports; \
                           give a nested part a port on the model that holds it, and put an index on the component";
            return Err(input.error(message));
        }
        let mut end = Self { component, index, port, payload: None };
        if input.peek(token::Paren) {
            let parentheses: Group = input.parse()?;
            // With its parentheses, `()` is the unit and `(a, b)` a tuple.
            end.payload = Some((payload.parse2(parentheses.to_token_stream())?, parentheses));
        }
        Ok(end)
    }
}

/// An error at the end of an empty group has no token of its own.
fn within(group: &Group, error: syn::Error) -> syn::Error {
    if group.stream().is_empty() {
        syn::Error::new(group.span(), "expected an index, or `*`")
    } else {
        error
    }
}

impl Parse for Index {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let fork = input.fork();
        if (fork.parse::<Token![*]>().is_ok() || fork.parse::<Token![_]>().is_ok())
            && fork.is_empty()
        {
            input.parse::<TokenStream>()?;
            Ok(Self::All)
        } else if input.peek(Ident::peek_any) && input.peek2(Token![in]) {
            let binder = input.call(Ident::parse_any)?;
            input.parse::<Token![in]>()?;
            Ok(Self::Each(binder, input.parse()?))
        } else {
            input.parse().map(Self::One)
        }
    }
}

fn pattern(input: ParseStream<'_>) -> syn::Result<Pat> {
    Ok(match Pat::parse_single(input)? {
        Pat::Paren(inner) => *inner.pat,
        other => other,
    })
}

fn expression(input: ParseStream<'_>) -> syn::Result<Expr> {
    Ok(match input.parse()? {
        Expr::Paren(inner) => *inner.expr,
        other => other,
    })
}

impl Parse for WrittenCoupling {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let from = End::parse(input, pattern)?;
        if input.parse::<Token![->]>().is_err() {
            let at = if input.is_empty() { from.port.span() } else { input.span() };
            return Err(syn::Error::new(at, "expected `->` and a receiver"));
        }
        if input.is_empty() {
            return Err(syn::Error::new(from.port.span(), "expected a receiver after `->`"));
        }
        let to = End::parse(input, expression)?;
        let answer = input
            .parse::<Option<Token![->]>>()?
            .map(|_| End::parse(input, expression))
            .transpose()?;
        let mut each_answer = None;
        if let Some(keyword) = input.parse::<Option<Token![for]>>()? {
            if answer.as_ref().is_none_or(|answer| answer.payload.is_none()) {
                let message = "`for` makes several inputs of one answer, as in \
                               `a.ask -> b.list -> a.told(item) for item in answer`; \
                               for several receivers, write `name[j in indices].port`";
                return Err(syn::Error::new(keyword.span, message));
            }
            let pattern = Pat::parse_multi(input)?;
            input.parse::<Token![in]>()?;
            each_answer = Some((pattern, input.parse()?));
        }
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        if !input.is_empty() {
            return Err(input
                .error("expected `;` before this; each coupling has one sender and one receiver"));
        }
        Ok(Self { from, to, answer, each_answer, guard })
    }
}

impl<P> fmt::Display for End<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text =
            |group: &Group| group.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        let index = self.index.as_ref().map(|(_, group)| text(group)).unwrap_or_default();
        let payload = self.payload.as_ref().map(|(_, group)| text(group)).unwrap_or_default();
        write!(f, "{}{index}.{}{payload}", self.component.unraw(), self.port.unraw())
    }
}

impl fmt::Display for WrittenCoupling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", self.from, self.to)?;
        self.answer.iter().try_for_each(|answer| write!(f, " -> {answer}"))?;
        if let Some((pattern, items)) = &self.each_answer {
            write!(f, " for {} in {}", one_line(pattern), one_line(items))?;
        }
        self.guard.iter().try_for_each(|guard| write!(f, " if {}", one_line(guard)))
    }
}

/// Parsed tokens have lost their spacing, and a long list of them prints on several lines.
fn one_line(tokens: &impl ToTokens) -> String {
    let text = tokens.to_token_stream().to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace(" :: ", "::")
}
