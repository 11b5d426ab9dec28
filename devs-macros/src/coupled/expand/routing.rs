//! Routing: from one message to its receivers.
//!
//! Each sending port has a closure that sends an owned payload through one coupling. The code of a
//! coupling first finds its receivers with the payload only borrowed, and offers them to a fan-out,
//! which clones for all but the last.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::Expander;
use super::ends::wrapped;
use super::scope::extent_name;
use super::state::questions_field;
use crate::common::names::text;
use crate::common::tokens::{mentions, shown_at};
use crate::coupled::check::Coupling;
use crate::coupled::syntax::Index;

/// Up to this many couplings on a port, their code is pasted into each offer.
const INLINED_COUPLINGS: usize = 4;

/// Which of a sender's couplings some code routes, and how.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RoutingPass {
    All,
    /// In a parallel step, those from a collection to itself, for the members of `__shard`.
    Within,
    /// In a parallel step, the others.
    Beyond,
    /// In a parallel step, all: tells `__reach` of the receivers, and gives the message back.
    Reach,
}

impl Expander<'_> {
    pub(super) fn route_from(&self, position: usize) -> TokenStream {
        let (support, component) = (&self.support, &self.model.components[position]);
        let (rank, name, field) = (component.rank, text(&component.name), &component.field);
        let route = self.route(Some(position), RoutingPass::All);
        let index = if component.is_collection() { quote!(Some(__index)) } else { quote!(None) };
        let show = (!component.changes_structure()).then(
            || quote!((&&#support::Shown(&__message)).show(__step, #name, #support::#index);),
        );
        let serial = quote! {
            self, __step, (#rank, #name), |__coupled| &mut __coupled.#field,
            #[cfg_attr(not(debug_assertions), inline(always))] |__coupled, __step, __index, __message| { #show #route },
        };
        let outside = self.model.options.support();
        match self.route_parallel(position) {
            Some(parallel) => quote!(#outside::route_members!((#serial) (#parallel));),
            None => quote!(#support::route_from(#serial);),
        }
    }

    /// Routes `__message`, which comes from member `__index` of `source`.
    pub(super) fn route(&self, source: Option<usize>, pass: RoutingPass) -> TokenStream {
        let belongs = |coupling: &Coupling| match pass {
            RoutingPass::All | RoutingPass::Reach => true,
            RoutingPass::Within => is_within(coupling),
            RoutingPass::Beyond => !is_within(coupling),
        };
        let mut ports: Vec<Vec<(usize, &Coupling)>> = Vec::new();
        let sent = self.sent_by(source);
        for each in sent.filter(|(_, coupling)| coupling.forwards.is_none() && belongs(coupling)) {
            match ports
                .iter_mut()
                .find(|port| port[0].1.written.from.port == each.1.written.from.port)
            {
                Some(port) => port.push(each),
                None => ports.push(vec![each]),
            }
        }
        ports.iter().map(|couplings| self.route_port(couplings, pass)).collect()
    }

    /// A port whose every coupling takes each message as it is to one component needs no fan-out.
    fn route_plain_port(&self, couplings: &[(usize, &Coupling)], pass: RoutingPass) -> TokenStream {
        let port = self.sending_port(couplings[0].1);
        let sends = couplings.iter().enumerate().map(|(nth, &(number, coupling))| {
            let copy = (nth + 1 < couplings.len())
                .then(|| quote!(let __payload = __port.copy(&__payload);));
            let send = self.send(number, coupling, pass);
            quote!({ #copy #send })
        });
        quote! {
            let __port = #port;
            if __port.carries(&__message) {
                let __payload = __port.take(__message);
                #(#sends)*
                return;
            }
        }
    }

    fn route_port(&self, couplings: &[(usize, &Coupling)], pass: RoutingPass) -> TokenStream {
        if pass != RoutingPass::Reach && couplings.iter().all(|(_, coupling)| is_plain(coupling)) {
            return self.route_plain_port(couplings, pass);
        }
        let (support, port) = (&self.support, self.sending_port(couplings[0].1));
        // The closures that threads share cannot reach `__coupled`, so their scope is outside them.
        let scope = matches!(pass, RoutingPass::All | RoutingPass::Beyond)
            .then(|| self.scope(couplings.iter().map(|(_, coupling)| *coupling)));
        let last_certain =
            couplings.iter().rposition(|(_, coupling)| is_certain(coupling)).unwrap_or(0);
        let (mut picks, mut finders) = (Vec::new(), Vec::new());
        for (nth, &(number, coupling)) in couplings.iter().enumerate() {
            let offer = match pass {
                RoutingPass::Reach if is_within(coupling) => quote!(__reach.member(__target);),
                RoutingPass::Reach => quote!(__reach.beyond();),
                _ if nth < last_certain => quote!(__fanout.send(#number, __target, &__payload);),
                _ => quote!(__fanout.offer(#number, __target, &__payload);),
            };
            let receivers = match coupling.written.to.index() {
                _ if coupling.written.answer.is_some() => quote!(let __target = 0; #offer),
                // A rank's share may be empty while another's is not.
                Some(Index::All) if pass == RoutingPass::Reach && !is_within(coupling) => offer,
                Some(Index::All) if matches!(pass, RoutingPass::Within | RoutingPass::Reach) => {
                    let extent =
                        coupling.to.map(|target| extent_name(&self.model.components[target]));
                    quote!(for __target in #support::every_index(#extent) { #offer })
                }
                _ if is_broadcast(coupling, pass) => quote!(let __target = 0; #offer),
                _ => self.each_receiver(coupling, &offer),
            };
            let mut finder = self.when_matched(coupling, &self.guarded(coupling, &receivers));
            if let (Some(pick), Some(source)) = (coupling.pick(), coupling.from) {
                let (picked, pick) = (format_ident!("__picked{number}"), self.user(coupling, pick));
                let (extent, text) = (extent_name(&self.model.components[source]), &coupling.text);
                picks.push(quote!(let #picked = #support::picked(__step, #extent, #pick, #text);));
                finder = quote!(if __index == #picked { #finder });
            }
            finders.push(finder);
        }
        let arms = couplings.iter().map(|&(number, coupling)| {
            let send = self.send(number, coupling, pass);
            quote!(#number => { #send })
        });
        let inline = (couplings.len() <= INLINED_COUPLINGS)
            .then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let body = if pass == RoutingPass::Reach {
            quote!(#(#finders)* return __port.wrap(__payload);)
        } else {
            quote! {
                let mut __fanout = __port.fanout(#inline |__coupling, __target, __payload| match __coupling {
                    #(#arms)*
                    _ => {}
                });
                #(#finders)*
                return __fanout.finish(__payload);
            }
        };
        quote! {
            let __port = #port;
            if __port.carries(&__message) {
                let __payload = __port.take(__message);
                #scope
                #(#picks)*
                #body
            }
        }
    }

    /// Runs `body` if `__payload` matches the pattern. In a guard, the bindings have their own
    /// types and yet nothing is moved.
    pub(super) fn when_matched(&self, coupling: &Coupling, body: &TokenStream) -> TokenStream {
        let binder = coupling.binder.iter();
        match coupling.written.from.payload() {
            None => quote!({ #(let #binder = __index;)* #body }),
            Some(pattern) => quote! {
                '__matched: {
                    #(let #binder = __index;)*
                    match __payload {
                        #pattern if { #body break '__matched } => ::core::unreachable!(),
                        _ => {}
                    }
                }
            },
        }
    }

    /// Runs `body` if the guard holds, unless the guard is one for each receiver.
    pub(super) fn guarded(&self, coupling: &Coupling, body: &TokenStream) -> TokenStream {
        match &coupling.written.guard {
            Some(guard) if !guards_each_receiver(coupling) => {
                let guard = self.user(coupling, guard);
                let guard = quote_spanned!(shown_at(guard.span())=> (#guard));
                quote!(if #guard { #body })
            }
            _ => body.clone(),
        }
    }

    /// Runs `body` with `__target` as each receiver: a place for `[*]`, and otherwise an index.
    pub(super) fn each_receiver(&self, coupling: &Coupling, body: &TokenStream) -> TokenStream {
        let support = &self.support;
        match (coupling.written.to.index(), coupling.to) {
            (Some(Index::All), Some(target)) => {
                let extent = extent_name(&self.model.components[target]);
                quote!(for __target in #support::places(#extent) { #body })
            }
            (Some(Index::One(index)), _) => {
                let index = self.user(coupling, index);
                let ty = quote_spanned!(shown_at(coupling.written.to.component.span())=> usize);
                quote!({ let __target: #ty = #index; #body })
            }
            (Some(Index::Each(binder, iterator)), _) => {
                let iterator = self.user(coupling, iterator);
                let guard =
                    coupling.written.guard.iter().filter(|_| guards_each_receiver(coupling));
                let guard = guard.map(|guard| self.user(coupling, guard));
                quote! {
                    for __target in #support::indices(#iterator) {
                        let #binder = __target;
                        #(if !(#guard) { continue; })*
                        #body
                    }
                }
            }
            _ => quote!({ let __target = 0; #body }),
        }
    }

    /// Runs `body` with the coupling's names bound, and `__payload` moved into its pattern.
    pub(super) fn with_bindings(coupling: &Coupling, body: &TokenStream) -> TokenStream {
        let sender = coupling.binder.iter();
        let receiver = match coupling.written.to.index() {
            Some(Index::Each(binder, _)) => Some(quote!(let #binder = __target;)),
            _ => None,
        };
        let pattern = coupling.written.from.payload().map_or(quote!(_), |pattern| quote!(#pattern));
        quote! {
            #(let #sender = __index;)*
            match __payload { #pattern => { #receiver #body } _ => ::core::unreachable!() }
        }
    }

    /// Sends the owned `__payload` through one coupling, to `__target`.
    fn send(&self, number: usize, coupling: &Coupling, pass: RoutingPass) -> TokenStream {
        let (support, written) = (&self.support, &coupling.written);
        if let (Some(asker), Some(_)) = (coupling.from, &written.answer) {
            let (questions, function) =
                (questions_field(&self.model.components[asker]), self.function(coupling));
            return quote!(__coupled.#questions.ask(__step, #function.is_observation(), #number, __index, __port.wrap(__payload)););
        }
        let (port, text) = (self.receiving_port(coupling.to, &written.to.port), &coupling.text);
        let deliver = |message: TokenStream| match coupling
            .to
            .map(|target| &self.model.components[target].field)
        {
            _ if pass == RoutingPass::Within => {
                quote!(__shard.deliver(__step, __target, #text, #message);)
            }
            None => quote!(__coupled.__coordinator.send(#message);),
            Some(field) if is_broadcast(coupling, pass) => {
                quote!(#support::Component::broadcast(&mut __coupled.#field, __step, #message);)
            }
            Some(field) if matches!(written.to.index(), Some(Index::All)) => {
                quote!(#support::Component::deliver(&mut __coupled.#field, __step, __target, #message);)
            }
            Some(field) if written.to.index.is_none() => {
                quote!(#support::Component::deliver(&mut __coupled.#field, __step, 0, #message);)
            }
            Some(field) => {
                quote!(#support::deliver(&mut __coupled.#field, __step, __target, #text, #message);)
            }
        };
        let body = if let Some(translation) = written.to.payload() {
            let translation = self.user(coupling, translation);
            Self::with_bindings(coupling, &deliver(wrapped(&written.to, &quote!(#translation))))
        } else {
            deliver(self.carried("__payload", &written.to, || {
                let (from, to) = (written.from.name(), written.to.name());
                format!("`{from}` sends `{{Self}}`, but `{to}` takes `{{Wanted}}`")
            }))
        };
        let woken = coupling.to.filter(|_| self.is_wide && pass != RoutingPass::Within).into_iter();
        quote!(#(__coupled.__coordinator.wake(#woken);)* let __to = #port; #body)
    }
}

/// Whether the coupling takes every message, untranslated, to a single component or to `self`.
fn is_plain(coupling: &Coupling) -> bool {
    let written = &coupling.written;
    is_certain(coupling)
        && written.answer.is_none()
        && written.to.index.is_none()
        && written.to.payload.is_none()
}

/// Whether every member of a collection gets the payload as it is, with no thread's share in view.
fn is_broadcast(coupling: &Coupling, pass: RoutingPass) -> bool {
    let to = &coupling.written.to;
    matches!(
        (to.index(), to.payload(), pass),
        (Some(Index::All), None, RoutingPass::All | RoutingPass::Beyond)
    )
}

/// Whether the coupling carries messages from a collection to itself.
fn is_within(coupling: &Coupling) -> bool {
    coupling.from == coupling.to && coupling.written.answer.is_none()
}

/// Whether the coupling takes every message, and to exactly one receiver.
fn is_certain(coupling: &Coupling) -> bool {
    let written = &coupling.written;
    let one = written.answer.is_some() || matches!(written.to.index(), None | Some(Index::One(_)));
    one && written.from.payload.is_none() && written.guard.is_none() && coupling.pick().is_none()
}

fn guards_each_receiver(coupling: &Coupling) -> bool {
    matches!(coupling.written.to.index(), Some(Index::Each(binder, _)) if mentions(&coupling.written.guard, binder))
}
