//! Looking up ports and checking payloads, with each error on the user's own token.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::Ident;

use super::Expander;
use crate::common::tokens::shown_at;
use crate::coupled::check::Coupling;
use crate::coupled::fields::Shape;
use crate::coupled::syntax::End;

impl Expander<'_> {
    /// The type of the ports of a component, or of `self`.
    pub(super) fn ports_of(&self, component: Option<usize>) -> TokenStream {
        let Self { devs, support, .. } = self;
        let Some(component) = component.map(|position| &self.model.components[position]) else {
            return self.ports.clone();
        };
        let member = &component.member;
        match component.shape {
            Shape::MemberChanges => quote!(#support::DynamicPorts<#member>),
            Shape::LinkChanges => quote!(#support::LinksPorts),
            _ => quote!(<#member as #devs::Model>::Ports),
        }
    }

    fn port(&self, role: &str, component: Option<usize>, port: &Ident) -> TokenStream {
        let (devs, ports) = (self.devs, self.ports_of(component));
        let role = Ident::new(role, port.span());
        quote_spanned!(port.span()=> <#ports as #devs::Ports>::FIELDS.#port.#role())
    }

    pub(super) fn sending_port(&self, coupling: &Coupling) -> TokenStream {
        let role = if coupling.from.is_some() { "sender" } else { "own_input" };
        self.port(role, coupling.from, &coupling.written.from.port)
    }

    pub(super) fn receiving_port(&self, component: Option<usize>, port: &Ident) -> TokenStream {
        self.port(if component.is_some() { "receiver" } else { "own_output" }, component, port)
    }

    /// The request or observation on the right of a coupling.
    pub(super) fn function(&self, coupling: &Coupling) -> TokenStream {
        let (support, name) = (&self.support, &coupling.written.to.port);
        let member = coupling.to.map(|position| &self.model.components[position].member);
        quote_spanned!(name.span()=> <#member as #support::Offers>::functions().#name)
    }

    /// The value in `offered`, if it has the wanted type. Otherwise the error is `message`, in which
    /// `{Self}` is the type found and `{Wanted}` the other. With `droppable`, a function that takes
    /// no question takes any value.
    pub(super) fn fit<P>(
        &self,
        offered: &TokenStream,
        to: &End<P>,
        message: &str,
        droppable: bool,
    ) -> TokenStream {
        let (support, at) = (&self.support, shown_at(to.port.span()));
        // A coupling may be expanded several times. With one check, its errors are the same, and merge.
        let key = std::ptr::from_ref(&to.port).addr().to_string() + message;
        let mut checks = self.checks.borrow_mut();
        let number = checks.iter().position(|(known, _)| *known == key).unwrap_or(checks.len());
        let (fits, check) = (
            format_ident!("Fits{number}", span = at),
            format_ident!("same_payload_{number}", span = at),
        );
        let note = format!(
            "to translate, bind the payload on the left, as `(x)`, and compute a new one on the right, as `{}(f(x))`",
            to.port
        );
        let impls = if droppable {
            quote! {
                #[diagnostic::do_not_recommend]
                impl<__T> #fits<__T, false> for __T { #[inline(always)] fn fit(self) -> __T { self } }
                #[diagnostic::do_not_recommend]
                impl<__T> #fits<(), true> for __T { #[inline(always)] fn fit(self) {} }
            }
        } else {
            quote! {
                #[diagnostic::do_not_recommend]
                impl<__T, const __B: bool> #fits<__T, __B> for __T { #[inline(always)] fn fit(self) -> __T { self } }
            }
        };
        let items = quote_spanned! {at=>
            #[diagnostic::on_unimplemented(message = #message, label = "the two types must be the same", note = #note)]
            trait #fits<Wanted, const __B: bool = false> { fn fit(self) -> Wanted; }
            #impls
            #[inline(always)]
            fn #check<__V: #fits<__T, __B>, __T, const __B: bool>(__offered: #support::Offered<__V, __T, __B>) -> __T {
                #fits::fit(__offered.0)
            }
        };
        if number == checks.len() {
            checks.push((key, items));
        }
        quote_spanned!(at=> { let __offered = #offered; #check(__offered) })
    }
}

/// `__to.wrap(payload)`, with a wrong type shown at the port and not at the whole macro.
pub(super) fn wrapped<P>(to: &End<P>, payload: &TokenStream) -> TokenStream {
    quote_spanned!(shown_at(to.port.span())=> __to.wrap(#payload))
}

/// `tokens`, shown at `name`.
pub(super) fn respan(tokens: &TokenStream, name: &Ident) -> TokenStream {
    let shown = tokens.clone().into_iter().map(|mut token| {
        token.set_span(name.span());
        token
    });
    shown.collect()
}
