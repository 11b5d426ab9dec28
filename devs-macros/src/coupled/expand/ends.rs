//! Looking up ports and checking payloads, with each error on the user's own token.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::Ident;

use super::Expander;
use super::checks::checked_name;
use crate::common::tokens::{respan, shown_at};
use crate::coupled::check::Coupling;
use crate::coupled::fields::Shape;
use crate::coupled::syntax::End;

/// Up to this many couplings, each has a trait whose message names its ports. Beyond, the time to
/// check them would show, and they share one.
const WORDED_COUPLINGS: usize = 200;

impl Expander<'_> {
    /// The type of the ports through which a component changes the structure, if it does.
    pub(super) fn change_ports(&self, component: usize) -> Option<TokenStream> {
        let (support, component) =
            (self.model.options.support(), &self.model.components[component]);
        let member = &component.member;
        match component.shape {
            Shape::MemberChanges => Some(quote!(#support::DynamicPorts<#member>)),
            Shape::LinkChanges => Some(quote!(#support::LinksPorts)),
            _ => None,
        }
    }

    /// A port of a component, or of `self`, through the trait `role`.
    fn port(
        &self,
        role: TokenStream,
        component: Option<usize>,
        port: &Ident,
        is_receiver: bool,
    ) -> TokenStream {
        let Self { devs, support, ports, .. } = self;
        let fields = match component.map(|position| (self.change_ports(position), position)) {
            None => quote!(<#ports as #devs::Ports>::FIELDS),
            Some((Some(ports), _)) => quote!(<#ports as #devs::Ports>::FIELDS),
            Some((None, position)) => {
                let member = &self.model.components[position].member;
                let checked = checked_name(self.model);
                quote!(#support::ports_of::<#member, #checked>())
            }
        };
        // Through a variable, an error is shown at the port alone.
        let at = shown_at(port.span());
        let function = respan(&quote!(#support::#role::port), at);
        let field = match is_receiver {
            true => quote_spanned!(at=> __port.to(#fields.#port)),
            false => quote_spanned!(at=> #fields.#port),
        };
        quote_spanned!(at=> { let __field = #field; #function(__field) })
    }

    pub(super) fn sending_port(&self, coupling: &Coupling) -> TokenStream {
        let role = if coupling.from.is_some() { quote!(CouplingStart) } else { quote!(OwnInput) };
        self.port(role, coupling.from, &coupling.written.from.port, false)
    }

    /// A receiver of what `__port` sends.
    pub(super) fn receiving_port(&self, component: Option<usize>, port: &Ident) -> TokenStream {
        let role = if component.is_some() { quote!(CouplingEnd) } else { quote!(OwnOutput) };
        self.port(role, component, port, true)
    }

    /// The request or observation on the right of a coupling.
    pub(super) fn function(&self, coupling: &Coupling) -> TokenStream {
        let (support, name) = (&self.support, &coupling.written.to.port);
        let member = coupling.to.map(|position| &self.model.components[position].member);
        quote_spanned!(name.span()=> <#member as #support::Offers>::functions().#name)
    }

    /// The message that carries the variable `payload` to the port `__to`, if it has that port's type.
    /// Otherwise the error is `message`, in which `{Self}` is the type found and `{Wanted}` the other.
    pub(super) fn carried<P>(
        &self,
        payload: &str,
        end: &End<P>,
        message: impl FnOnce() -> String,
    ) -> TokenStream {
        let (support, at) = (&self.support, shown_at(end.port.span()));
        let fits = if self.couplings.len() > WORDED_COUPLINGS {
            respan(&quote!(#support::SamePayload), at)
        } else {
            let signature = |wanted| quote!(fn fit<__E, const __N: usize>(_: #support::Port<__E, #wanted, __N>, __payload: Self) -> #wanted);
            let (declared, defined) = (signature(quote!(Wanted)), signature(quote!(__T)));
            self.worded(end, &message(), |fits| {
                quote! {
                    trait #fits<Wanted> { #declared; }
                    #[diagnostic::do_not_recommend]
                    impl<__T> #fits<__T> for __T { #[inline(always)] #defined { __payload } }
                }
            })
        };
        let payload = Ident::new(payload, at);
        quote_spanned!(at=> __to.wrap(#fits::fit(__to, #payload)))
    }

    /// As `carried`, for the `Wanted` of a function. With `droppable`, one that takes no question takes any value.
    pub(super) fn fit<P>(
        &self,
        (wanted, value): (&TokenStream, &TokenStream),
        end: &End<P>,
        message: &str,
        droppable: bool,
    ) -> TokenStream {
        let (support, at) = (&self.support, shown_at(end.port.span()));
        let fits = self.worded(end, message, |fits| {
            let bare = if droppable {
                quote!(impl<__T> #fits<(), true> for __T { #[inline(always)] fn fit(_: #support::Wanted<(), true>, _: __T) {} })
            } else {
                quote!(impl #fits<(), true> for () { #[inline(always)] fn fit(_: #support::Wanted<(), true>, _: ()) {} })
            };
            quote! {
                trait #fits<Wanted, const __B: bool> { fn fit(_: #support::Wanted<Wanted, __B>, _: Self) -> Wanted; }
                #[diagnostic::do_not_recommend]
                impl<__T> #fits<__T, false> for __T {
                    #[inline(always)]
                    fn fit(_: #support::Wanted<__T, false>, __value: __T) -> __T { __value }
                }
                #[diagnostic::do_not_recommend]
                #bare
            }
        });
        quote_spanned!(at=> { let __value = #value; #fits::fit(#wanted, __value) })
    }

    /// The name of a trait with this `message`, which `declare` gives the first time.
    fn worded<P>(
        &self,
        end: &End<P>,
        message: &str,
        declare: impl FnOnce(&Ident) -> TokenStream,
    ) -> TokenStream {
        // A coupling may be expanded several times. With one trait, its errors are the same, and merge.
        let (mut known, mut items) = (self.trait_numbers.borrow_mut(), self.traits.borrow_mut());
        let count = known.len();
        let number = *known
            .entry((std::ptr::from_ref(&end.port).addr(), message.to_owned()))
            .or_insert(count);
        let name = format_ident!("SamePayload{number}", span = shown_at(end.port.span()));
        if number == count {
            let note = format!(
                "to translate, bind the payload on the left, as `(x)`, and compute a new one on the right, as `{}(f(x))`",
                end.port
            );
            let declaration = declare(&name);
            items.extend(quote! {
                #[diagnostic::on_unimplemented(message = #message, label = "the two types must be the same", note = #note)]
                #declaration
            });
        }
        quote!(#name)
    }
}

/// `__to.wrap(payload)`, with a wrong type shown at the port and not at the whole macro.
pub(super) fn wrapped<P>(to: &End<P>, payload: &TokenStream) -> TokenStream {
    quote_spanned!(shown_at(to.port.span())=> __to.wrap(#payload))
}
