//! The code of a coupled model.
//!
//! In every generated body, `__coupled` is the running form and `__step` the step.

mod checks;
mod ends;
mod parallel;
mod questions;
mod routing;
mod scope;
mod select;
mod state;

use std::cell::RefCell;
use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::check::Coupling;
use super::fields::{Model, Shape};
use super::syntax::End;
use crate::common::errors::Errors;
use crate::common::functions;
use crate::common::generics::where_with;
use crate::common::names::{suffixed, text};
use crate::common::options::MacroOptions;

/// What every part of the expansion needs.
struct Expander<'a> {
    model: &'a Model,
    couplings: &'a [Coupling],
    /// The numbers of each sender's couplings.
    senders: HashMap<Option<usize>, Vec<usize>>,
    devs: &'a TokenStream,
    /// The path within the block that holds all but the declarations.
    support: &'a TokenStream,
    /// The type of the model's ports.
    ports: TokenStream,
    /// Whether a schedule of the components is faster than a look at each.
    is_wide: bool,
    /// The traits that word a mismatch, gathered as the couplings are expanded.
    traits: RefCell<TokenStream>,
    /// Their numbers, by the address of an end and the message.
    trait_numbers: RefCell<HashMap<(usize, String), usize>>,
}

pub(super) fn model(
    mut model: Model,
    couplings: &[Coupling],
    warnings: &[TokenStream],
    errors: &mut Errors,
) -> TokenStream {
    let (ports, ports_declaration) = model.ports.of_model(&model.options, errors);
    let declaration = model.item.to_token_stream();
    let (checks, unbounded) = checks::bound(&mut model);
    let (model, (import, options)) = (&model, model.options.in_block());
    let (devs, support) = (&options.devs, options.support());
    let mut senders: HashMap<_, Vec<_>> = HashMap::new();
    couplings
        .iter()
        .enumerate()
        .for_each(|(number, each)| senders.entry(each.from).or_default().push(number));
    // An answer, or a change of structure, may reach any component.
    let is_wide = (25..=4096).contains(&model.components.len())
        && !model.components.iter().any(|each| each.changes_structure())
        && couplings.iter().all(|coupling| coupling.written.answer.is_none());
    let expander = Expander {
        model,
        couplings,
        senders,
        devs,
        support,
        ports,
        is_wide,
        traits: RefCell::default(),
        trait_numbers: RefCell::default(),
    };
    let (state_declaration, state_traits) = (expander.state(), expander.state_traits());
    let [components, select, selected] = expander.select().unwrap_or_default();
    let (coupled, into_state) = (expander.coupled(&selected, &options), expander.state_value());

    let Model { item, ty, .. } = model;
    let (parameters, arguments, bounds) = item.generics.split_for_impl();
    let (state, ports) = (suffixed(&item.ident, "State"), &expander.ports);
    let select = (!select.is_empty())
        .then(|| quote!(impl #parameters #state #arguments #bounds { #select }));
    let offers = functions::offers(
        (&item.ident, ty, &unbounded),
        (&checks::checked_name(model).to_token_stream(), &item.generics),
        &expander.forwarders(),
        &options,
    );
    let parts = model.components.iter().filter(|each| !each.changes_structure() && !each.recursive);
    let parts = parts.map(|each| &each.member);
    let forkable =
        where_with(&unbounded, parts.map(|part| quote!(for<'__a> #part: #devs::Forkable)));
    let traits = expander.traits.take();
    quote! {
        #declaration
        #checks
        #ports_declaration
        #state_declaration
        #components
        #select

        #[allow(unused_variables, unused_mut, unused_parens, unreachable_code, unreachable_patterns, clippy::redundant_pattern, clippy::borrow_deref_ref)]
        const _: () = {
            #import

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #parameters #devs::Model for #ty #bounds {
                type Ports = #ports;
                type State = #state #arguments;

                fn into_state(self) -> Self::State {
                    #into_state
                }
            }

            #[automatically_derived]
            impl #parameters #devs::Forkable for #ty #forkable {
                const CHECKED_BY_THE_MACROS: () = ();
            }

            #[allow(unused_imports)]
            use #support::{ShowFields as _, ShowPort as _};

            #traits
            #coupled
            #offers
            #state_traits
            #(#warnings)*
        };
    }
}

impl Expander<'_> {
    /// The couplings that start at a component, or at `self`, with their numbers.
    fn sent_by(&self, sender: Option<usize>) -> impl Iterator<Item = (usize, &Coupling)> {
        self.senders
            .get(&sender)
            .into_iter()
            .flatten()
            .map(|&number| (number, &self.couplings[number]))
    }

    fn coupled(&self, selected: &TokenStream, options: &MacroOptions) -> TokenStream {
        let (outside, unconnected) = (self.model.options.support(), &self.model.unconnected);
        let unconnected = (!unconnected.is_empty())
            .then(|| quote!(const UNCONNECTED: &'static [&'static str] = &[#(#unconnected),*];));
        let Self { model, devs, support, ports, .. } = self;
        let (parameters, arguments, bounds) = model.item.generics.split_for_impl();
        let (name, state) = (text(&model.item.ident), suffixed(&model.item.ident, "State"));
        let (coordinator, step) = (self.coordinator(support), self.step());
        let descriptions = self.couplings.iter().map(|coupling| self.describe(coupling));
        let visits = model.components.iter().map(|each| {
            let (rank, name, field) = (each.rank, text(&each.name), &each.field);
            quote!(__visitor.visit(#rank, #name, &mut self.#field);)
        });
        let visits: Vec<_> = visits.collect();
        let held =
            model.components.iter().filter(|each| !each.changes_structure()).enumerate().map(
                |(position, each)| {
                    let (name, field) = (text(&each.name), &each.field);
                    quote!(#position => (#name, #support::Component::held(&self.#field)))
                },
            );
        let outlines =
            model.components.iter().filter(|each| !each.changes_structure()).map(|each| {
                let (name, collection, member) =
                    (text(&each.name), each.is_collection(), &each.member);
                quote!((#name, #collection, #support::outline::<#member>))
            });
        let outputs: Vec<_> = (0..visits.len()).map(|position| self.route_from(position)).collect();
        let positions: Vec<_> = (0..visits.len()).collect();
        let (every_output, wide) = match self.is_wide {
            false => (quote!(#(#outputs)*), None),
            true => {
                let routes: Vec<_> = positions
                    .iter()
                    .map(|position| quote::format_ident!("__route{position}"))
                    .collect();
                let routing = quote! {
                    impl #parameters #state #arguments #bounds {#(
                        #[inline]
                        fn #routes<const __PLAIN: bool>(&mut self, #step) { #outputs }
                    )*}
                };
                let dispatch = quote! {
                    const IS_WIDE: bool = true;
                    #[inline(never)]
                    fn component_at<__V: #support::Visitor>(&mut self, __position: usize, __visitor: &mut __V) {
                        match __position { #(#positions => { #visits })* _ => {} }
                    }
                    #[inline(never)]
                    fn route_outputs_at<const __PLAIN: bool>(&mut self, __position: usize, #step) {
                        match __position { #(#positions => self.#routes(__step),)* _ => {} }
                    }
                };
                (quote!(#(self.#routes(__step);)*), Some((routing, dispatch)))
            }
        };
        let (routing, dispatch) = wide.unzip();
        let input = self.route(None, routing::RoutingPass::All);
        let (answers, forwarded, restructure) =
            (self.route_answers(), self.forwarded(), self.restructure());
        let signatures = functions::signatures(model.functions.iter(), options);
        quote! {
            #routing
            #[automatically_derived]
            impl #parameters #support::Coupled for #state #arguments #bounds {
                type Ports = #ports;
                const NAME: &'static str = #name;

                #[inline(always)]
                fn coordinator(&self) -> &#coordinator { &self.__coordinator }
                #[inline(always)]
                fn coordinator_mut(&mut self) -> &mut #coordinator { &mut self.__coordinator }
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn components<__V: #support::Visitor>(&mut self, __visitor: &mut __V) { #(#visits)* }
                fn held(&self, __position: usize) -> ::core::option::Option<(&'static str, #support::Held<'_>)> {
                    ::core::option::Option::Some(match __position { #(#held,)* _ => return ::core::option::Option::None })
                }
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn route_outputs<const __PLAIN: bool>(&mut self, #step) { #every_output }
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn route_input<const __PLAIN: bool>(&mut self, #step, __message: <#ports as #devs::Ports>::Input) {
                    let __coupled = self;
                    #input
                }
                #answers
                #selected
                #restructure
                #forwarded
                #outside::with_std! {
                    #unconnected
                    const COUPLINGS: &'static [#devs::inspect::Coupling] = &[#(#descriptions),*];
                    fn outlines() -> #support::Vec<#support::ComponentOutline> {
                        <[#support::ComponentOutline]>::to_vec(&[#(#outlines),*])
                    }
                    #signatures
                    #dispatch
                }
            }
        }
    }

    fn coordinator(&self, support: &TokenStream) -> TokenStream {
        let Self { devs, ports, .. } = self;
        quote!(#support::Coordinator<<#ports as #devs::Ports>::Output>)
    }

    fn step(&self) -> TokenStream {
        let support = &self.support;
        quote!(__step: &mut #support::Step<'_, __PLAIN>)
    }

    fn describe(&self, coupling: &Coupling) -> TokenStream {
        fn end<P>(end: &End<P>) -> TokenStream {
            let component = if end.is_self() { String::new() } else { text(&end.component) };
            let port = text(&end.port);
            quote!((#component, #port))
        }
        let (support, written) = (self.support, &coupling.written);
        let kind = match (&written.answer, coupling.from, coupling.to) {
            _ if coupling.forwards.is_some() => quote!(Forward),
            (Some(answer), ..) => {
                let port = text(&answer.port);
                quote!(Question(#port))
            }
            (None, None, _) => quote!(ExternalInput),
            (None, _, None) => quote!(ExternalOutput),
            _ => quote!(Internal),
        };
        let (from, to, text) = (end(&written.from), end(&written.to), &coupling.text);
        quote!(#support::Coupling::new(#support::CouplingKind::#kind, [#from, #to], #text))
    }

    fn restructure(&self) -> Option<TokenStream> {
        let (support, step) = (&self.support, self.step());
        let changes = self.model.components.iter().filter_map(|changes| {
            let (target, field, name) = (&changes.name, &changes.field, text(&changes.name));
            match changes.shape {
                Shape::MemberChanges => Some(quote!(#support::change_members(&mut self.#target, &mut self.#field, &self.__coordinator, __step, #name);)),
                Shape::LinkChanges => Some(quote!(#support::change_links(&mut self.#target, &mut self.#field, &self.__coordinator, __step);)),
                _ => None,
            }
        });
        let changes: Vec<_> = changes.collect();
        (!changes.is_empty()).then(|| {
            quote! {
                const RESTRUCTURES: bool = true;
                #[inline(always)]
                fn restructure<const __PLAIN: bool>(&mut self, #step) { #(#changes)* }
            }
        })
    }
}
