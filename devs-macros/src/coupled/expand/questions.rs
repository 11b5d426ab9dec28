//! Answering requests and observations, and forwarding them to a child.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Ident;

use super::Expander;
use super::ends::wrapped;
use super::state::questions_field;
use crate::common::functions::Function;
use crate::common::names::text;
use crate::common::tokens::{respan, shown_at};
use crate::coupled::check::Coupling;
use crate::coupled::syntax::{End, Index};

impl Expander<'_> {
    /// The three-part couplings of one asker, with their numbers.
    pub(super) fn asked_by(&self, asker: usize) -> impl Iterator<Item = (usize, &Coupling)> {
        self.sent_by(Some(asker)).filter(|(_, coupling)| coupling.written.answer.is_some())
    }

    pub(super) fn route_answers(&self) -> Option<TokenStream> {
        let (support, step) = (&self.support, self.step());
        let askers = self.model.components.iter().enumerate().filter_map(|(position, asker)| {
            self.asked_by(position).next()?;
            let (field, name, questions) = (&asker.field, text(&asker.name), questions_field(asker));
            let arms = self.asked_by(position).filter_map(|(number, coupling)| {
                let answer = self.answer(position, coupling, coupling.written.answer.as_ref()?);
                Some(quote!(#number => { #answer }))
            });
            Some(quote! {
                while let ::core::option::Option::Some(__waiting) = __coupled.#questions.pop(__round) {
                    #support::answer_earlier(&mut __coupled.#field, __step, #name, &__waiting, __round);
                    let __index = __waiting.index;
                    match __waiting.coupling { #(#arms)* _ => {} }
                }
            })
        });
        let askers: Vec<_> = askers.collect();
        (!askers.is_empty()).then(|| {
            quote! {
                const ASKS: bool = true;
                #[inline]
                fn route_answers<const __PLAIN: bool>(&mut self, #step, __round: #support::Round) {
                    let __coupled = self;
                    #(#askers)*
                }
            }
        })
    }

    /// Answers the question `__waiting`, which came through `coupling`.
    fn answer(&self, asker: usize, coupling: &Coupling, back: &End<syn::Expr>) -> TokenStream {
        let Self { devs, support, .. } = self;
        let (written, component) = (&coupling.written, &self.model.components[asker]);
        let (field, name, line) = (&component.field, text(&component.name), &coupling.text);
        let index = if component.is_collection() { quote!(Some(__index)) } else { quote!(None) };
        let answer = Ident::new("answer", back.port.span());
        let message = if let Some(translation) = back.payload() {
            let translation = self.user(coupling, translation);
            wrapped(back, &quote!(#translation))
        } else {
            let carried = self.carried("__whole", back, || {
                let (function, port) = (written.to.name(), back.name());
                format!("`{function}` answers `{{Self}}`, but `{port}` takes `{{Wanted}}`")
            });
            quote!({ let __whole = #answer; #carried })
        };
        let (port, to) =
            (self.sending_port(coupling), self.receiving_port(Some(asker), &back.port));
        let inquiry = quote!(let __inquiry = &mut #support::Inquiry::new(__step, #devs::Segment::new(#name, ::core::option::Option::#index)););
        let mut deliver = quote! {
            let __to = #to;
            #support::deliver(&mut __coupled.#field, __step, __index, #line, #message);
        };
        if let Some((pattern, items)) = &written.each_answer {
            let items = self.user(coupling, items);
            deliver =
                quote!(for __item in #items { match __item { #pattern => { #deliver } _ => {} } });
        }
        let ask = self.ask(
            coupling,
            &quote!(if let ::core::option::Option::Some(#answer) = __answer { #deliver }),
        );
        let scope = self.scope(std::iter::once(coupling));
        let finder = self.when_matched(
            coupling,
            &self.each_receiver(coupling, &quote!(__fanout.offer(0, __target, &__payload);)),
        );
        quote! {
            let __port = #port;
            let __payload = __port.take(__waiting.message);
            #scope
            let mut __fanout = __port.fanout(|_, __target, __payload| { #inquiry #ask });
            #finder
            __fanout.finish(__payload);
        }
    }

    /// Puts the owned `__payload` as a question to `__target`, then runs `then` with `__answer`.
    fn ask(&self, coupling: &Coupling, then: &TokenStream) -> TokenStream {
        let (support, written) = (&self.support, &coupling.written);
        let (field, line) =
            (coupling.to.map(|target| &self.model.components[target].field), &coupling.text);
        let name = text(&written.to.component);
        let place = if matches!(written.to.index(), Some(Index::All)) {
            quote!(::core::option::Option::Some(__target))
        } else {
            quote!(#support::asked_place(&__coupled.#field, __inquiry, __target, #line))
        };
        let has_pattern = written.from.payload.is_some();
        let (mut whole, mut translated) = (None, None);
        if let Some(translation) = written.to.payload() {
            let translation = self.user(coupling, translation);
            translated = Some(
                quote_spanned!(shown_at(written.to.port.span())=> let __question = __function.question(#translation);),
            );
        } else {
            let message = format!(
                "`{}` asks with `{{Self}}`, but `{}` takes `{{Wanted}}`",
                written.from.name(),
                written.to.name()
            );
            let payload = if has_pattern {
                quote!(::core::clone::Clone::clone(&__payload))
            } else {
                quote!(__payload)
            };
            let question = self.fit(
                (&quote!(__function.wanted()), &payload),
                &written.to,
                &message,
                has_pattern,
            );
            // The payload may be gone now, and a coupling with no pattern has no further use for it.
            whole = Some(if has_pattern {
                quote!(let __question = #question;)
            } else {
                quote!(let (__question, __payload) = (#question, ());)
            });
        }
        let function = self.function(coupling);
        let body = Self::with_bindings(
            coupling,
            &quote! {
                #translated
                let __place = #place;
                let __answer = __function.ask((&mut __coupled.#field, #name), __place, __question, __inquiry);
                #then
            },
        );
        quote!(let __function = #function; #whole #body)
    }

    /// Each function that the model offers, with the closure that forwards it. Of several
    /// couplings, the first that matches answers.
    pub(super) fn forwarders(&self) -> Vec<(&Function, TokenStream)> {
        let support = &self.support;
        let each = self.model.functions.iter().enumerate().map(|(position, function)| {
            let couplings = self.couplings.iter().filter(|coupling| coupling.forwards == Some(position));
            let (observation, answer) = (function.observation, &function.answer);
            let tries = couplings.map(|coupling| {
                let (from, to) = (&coupling.written.from, &coupling.written.to);
                let message = format!("`{}` answers `{{Self}}`, but `{}` is declared to answer `{{Wanted}}`", to.name(), from.name());
                let fit = self.fit((&quote!(#support::Wanted::<#answer, false>(::core::marker::PhantomData)), &quote!(__answer?)), to, &message, false);
                let ask = self.ask(coupling, &quote!(return ::core::option::Option::Some(#fit);));
                let choose = self.each_receiver(coupling, &quote!(__chosen = ::core::option::Option::Some(__target);));
                let finder = self.when_matched(coupling, &self.guarded(coupling, &choose));
                let (scope, target) = (self.scope(std::iter::once(coupling)), self.function(coupling));
                let check = respan(&quote!(#support::SameSort::<#observation>::check), to.port.span());
                let same_sort = quote_spanned!(shown_at(to.port.span())=> let __function = #target; #check(__function););
                quote! {{
                    #same_sort
                    #scope
                    let mut __chosen = ::core::option::Option::None::<usize>;
                    #finder
                    if let ::core::option::Option::Some(__target) = __chosen { #ask }
                }}
            });
            (function, quote!(|__coupled, __payload, __inquiry| { #(#tries)* ::core::option::Option::None }))
        });
        each.collect()
    }

    /// The method that tells a view where an observation is forwarded.
    pub(super) fn forwarded(&self) -> Option<TokenStream> {
        let devs = self.devs;
        let arms = self.couplings.iter().filter_map(|coupling| {
            self.model.functions[coupling.forwards?].observation.then_some(())?;
            let (from, to) = (&coupling.written.from, &coupling.written.to);
            let (own, component, theirs) = (text(&from.port), text(&to.component), text(&to.port));
            let index = if let Some(Index::One(index)) = to.index() {
                let index = self.user(coupling, index);
                quote!(Some(#index))
            } else {
                quote!(None)
            };
            let scope = self.scope(std::iter::once(coupling));
            Some(quote!(#own => { #scope (#devs::Segment::new(#component, ::core::option::Option::#index), #theirs) }))
        });
        let arms: Vec<_> = arms.collect();
        (!arms.is_empty()).then(|| quote! {
            fn forwarded(&self, __name: &str) -> ::core::option::Option<(#devs::Segment, &'static str)> {
                let __coupled = self;
                ::core::option::Option::Some(match __name { #(#arms)* _ => return ::core::option::Option::None })
            }
        })
    }
}
