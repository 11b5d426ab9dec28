//! `#[atomic]` on an `impl Atomic`.
//!
//! The user's methods move, as written, to a plain `impl`, so they can call one another with the
//! signatures that they were given. The trait's methods forward to them.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{ImplItem, ImplItemFn, ItemImpl, Signature, parse_quote};

use super::forward::{OfferedFunction, call_function, forward, may_defer};
use super::methods::{TraitMethod, check_function, check_method, context};
use super::usage::Scan;
use super::version_1::Version1;
use super::{checks, never_acts, rewrite};
use crate::common::errors::Errors;
use crate::common::functions;
use crate::common::marks;
use crate::common::names::text;
use crate::common::options::{MacroOptions, Usage};
use crate::common::tokens::{outer, shown_at};

#[derive(Default)]
struct Behaviour {
    methods: Vec<(&'static TraitMethod, Signature)>,
    offered: Vec<OfferedFunction>,
    scan: Scan,
    version_1: Version1,
    /// The names of the block's functions.
    siblings: Vec<syn::Ident>,
}

pub(super) fn expand(
    mut item: ItemImpl,
    options: &MacroOptions,
    errors: &mut Errors,
) -> TokenStream {
    let (outside, (import, options)) = (options.support(), options.in_block());
    let (devs, support, options) = (&options.devs, options.support(), &options);
    let atomic = match item.trait_.take() {
        Some((path, _)) if path.segments.last().is_some_and(|last| last.ident == "Atomic") => path,
        other => {
            let shown =
                other.as_ref().map_or(&item.self_ty as &dyn quote::ToTokens, |(path, _)| path);
            errors.at(shown, "`#[atomic]` goes on `impl Atomic for Model`, where requests and observations go too");
            item.trait_ = other;
            item.items.iter_mut().for_each(|item| {
                if let ImplItem::Fn(function) = item {
                    marks::take(&mut function.attrs, &["request", "observe"], errors);
                }
            });
            return quote!(#item);
        }
    };
    let siblings = item.items.iter().filter_map(|member| match member {
        ImplItem::Fn(function) => Some(function.sig.ident.clone()),
        _ => None,
    });
    let mut behaviour = Behaviour { siblings: siblings.collect(), ..Behaviour::default() };
    for member in &mut item.items {
        match member {
            ImplItem::Fn(function) => behaviour.read(function, &item.self_ty, options, errors),
            ImplItem::Type(ty) => {
                errors.at(
                    &ty.ident,
                    "`Atomic` needs no types: ports and timers are fields of the struct",
                );
                *member = ImplItem::Verbatim(TokenStream::new());
            }
            _ => {}
        }
    }

    // A method that returns a `Time` shows that the name is the library's.
    let returns_time = |(method, signature): &(&TraitMethod, Signature)| {
        method.returns == Some("Time")
            && signature.output.to_token_stream().to_string() == "-> Time"
    };
    if behaviour.methods.iter().any(returns_time) {
        rewrite::fractional_units(&mut item, errors);
    }

    // After an error, a method that seems to be missing may only be misspelt.
    let is_sound = errors.count() == 0;
    let warning =
        is_sound.then(|| never_acts::check(&item, !behaviour.offered.is_empty(), options));
    let unbounded = item.generics.clone();
    let first_checks = checks::first(&mut item, options);
    let (model, (parameters, _, bounds)) = (&item.self_ty, item.generics.split_for_impl());
    let name = outer(model).map_or_else(|| format_ident!("Model"), |(name, _)| name.clone());
    let forwarders =
        behaviour.methods.iter().map(|(method, signature)| forward(method, signature, options));
    let switches = behaviour.switches(options);
    let signatures =
        functions::signatures(behaviour.offered.iter().map(|each| &each.function), options);
    let observation = behaviour.observation(options);
    let closures: Vec<_> =
        behaviour.offered.iter().map(|each| (&each.function, each.closure(options))).collect();
    let offers = functions::offers(
        (&name, model, &unbounded),
        (&quote!(__Checked), &item.generics),
        &closures,
        options,
    );
    let checks = if is_sound { behaviour.checks(model, options) } else { Vec::new() };
    let forkable = options.forkable.then(|| quote! { const FORKABLE: bool = true; });
    let constants = behaviour.constants(options);
    let class = if options.forkable { quote!(Forkable) } else { quote!(ReadsClock) };
    let observed = (!behaviour.offered.is_empty())
        .then(|| quote!(#outside::with_std! { #signatures #observation }));
    let own_bounds = &unbounded.where_clause;
    quote! {
        const _: () = {
            #import
            #first_checks

            #[allow(clippy::unused_self, clippy::needless_pass_by_value, clippy::needless_pass_by_ref_mut, clippy::trivially_copy_pass_by_ref)]
            #item

            #[automatically_derived]
            impl #parameters #atomic for #model #bounds {
                type PutTheAtomicAttributeOnThisImpl = (#(#switches),*);
                #forkable
                #constants
                #(#forwarders)*
                #observed
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #parameters #devs::Model for #model #bounds {
                type Ports = <Self as #support::Declared>::Ports;
                type State = #devs::state::AtomicState<Self>;

                #[inline]
                fn into_state(self) -> Self::State {
                    #(#checks)*
                    #support::atomic_state(self)
                }
            }

            #[diagnostic::do_not_recommend]
            impl #parameters #devs::#class for #model #own_bounds {
                const CHECKED_BY_THE_MACROS: () = ();
            }

            #offers
            #warning
        };
    }
}

impl Behaviour {
    fn read(
        &mut self,
        function: &mut ImplItemFn,
        model: &syn::Type,
        options: &MacroOptions,
        errors: &mut Errors,
    ) {
        let before = errors.count();
        let scan = |(cx, mutable): (&syn::PatType, bool)| {
            self.version_1.add(&cx.pat, mutable, &function.block);
            self.scan.add(&cx.pat, mutable, &function.block, &self.siblings)
        };
        let changes = context(&function.sig).map(scan).unwrap_or_default();
        let signature = &function.sig;
        for change in &changes {
            let name = &signature.ident;
            let message = if ["start", "internal", "external", "confluent", "timer"]
                .iter()
                .any(|each| name == each)
            {
                format!(
                    "`{change}` changes the schedule or the random stream, so `{name}` must take `cx: &mut Cx<Self>`"
                )
            } else {
                format!(
                    "`{name}` takes `&Cx<Self>`, so it must leave the schedule and the random stream as they are; call `{change}` in a transition"
                )
            };
            errors.at(change, message);
        }
        if let Some(mark) = marks::take(&mut function.attrs, &["request", "observe"], errors) {
            let (function, sound) = check_function(mark, signature, model, errors);
            let call = if sound && changes.is_empty() {
                call_function(signature)
            } else {
                quote!(::core::unreachable!())
            };
            self.offered.push(OfferedFunction { function, call });
        } else if let Some(method) = check_method(signature, errors).filter(|_| changes.is_empty())
        {
            self.methods.push((method, signature.clone()));
        }
        if errors.count() > before {
            function.attrs.push(parse_quote!(#[allow(dead_code)]));
        }
        if let Some((syn::Pat::Ident(cx), _)) =
            context(&function.sig).map(|(cx, mutable)| (&*cx.pat, mutable))
        {
            rewrite::draws_in_arguments(&mut function.block, &cx.ident, options);
            rewrite::elapsed_arithmetic(&mut function.block, &cx.ident, options);
            if function.sig.ident == "confluent" {
                rewrite::confluent(&mut function.block, &cx.ident, options);
            }
        }
        // The compiler would report the same call, and advise `&mut`.
        if let (false, Some(syn::FnArg::Typed(cx))) =
            (changes.is_empty(), function.sig.inputs.last_mut())
            && let syn::Type::Reference(reference) = &mut *cx.ty
        {
            reference.mutability.get_or_insert_default();
        }
        // Without this, a transition in another codegen unit or crate would be a call.
        if !function.attrs.iter().any(|attribute| attribute.path().is_ident("inline")) {
            // Each kind of step calls `output` from one place, so forcing it costs little code.
            function.attrs.push(if function.sig.ident == "output" {
                parse_quote!(#[cfg_attr(not(debug_assertions), inline(always))])
            } else {
                parse_quote!(#[inline])
            });
        }
    }

    fn has(&self, name: &str) -> bool {
        self.methods.iter().any(|(method, _)| method.name == name)
    }

    fn defers(&self) -> bool {
        self.methods.iter().any(|(method, signature)| may_defer(method, signature))
    }

    /// Those of the trait's hidden constants that differ from their defaults.
    fn constants(&self, options: &MacroOptions) -> TokenStream {
        let [last, random, agenda] = self.version_1.0;
        let stored =
            Some([last, random && !options.forkable, agenda]).filter(|all| all.contains(&true));
        let stored = stored.map(|all| quote! { const IN_VERSION_1: [bool; 3] = [#(#all),*]; });
        let defers = self.defers().then(|| quote! { const DEFERS: bool = true; });
        quote!(#stored #defers)
    }

    fn switches(&self, options: &MacroOptions) -> [TokenStream; 5] {
        let (mut usage, support) = (self.scan.seen, options.support());
        usage |= options.uses.unwrap_or(self.scan.possible);
        let Usage { elapsed, random, sends, timers } = usage;
        let observed = self.offered.iter().any(|each| each.function.observation);
        let initial = elapsed && self.has("initial_elapsed");
        [elapsed, random || self.defers(), sends || timers, observed, initial]
            .map(|used| if used { quote!(#support::On) } else { quote!(#support::Off) })
    }

    /// What only the compiler can tell, since the struct is out of sight.
    fn checks(&self, model: &syn::Type, options: &MacroOptions) -> Vec<TokenStream> {
        let (devs, support) = (&options.devs, options.support());
        let ports = |span: Span, side| quote_spanned!(span=> <<Self as #support::Declared>::Ports as #devs::Ports>::#side);
        let at = model.span();
        let output = ports(at, quote_spanned!(at=> Output));
        let sends = self.has("output")
            || self.scan.seen.sends
            || options.uses.is_some_and(|uses| uses.sends);
        let may_send = !sends && options.uses.is_none() && self.scan.possible.sends;
        let absent = [
            (self.has("external"), quote!(NoInputs), ports(at, quote_spanned!(at=> Input))),
            (sends || may_send, quote!(NoOutputs), output.clone()),
            (
                self.has("timer"),
                quote!(NoTimers),
                quote_spanned!(at=> <Self as #support::Declared>::Timer),
            ),
        ];
        let missing = absent.into_iter().filter(|(present, ..)| !present);
        let mut checks: Vec<_> = missing
            .map(|(_, check, ty)| quote!(<#ty as #support::#check<Self>>::check();))
            .collect();
        if may_send {
            let warn = quote_spanned!(at=> sends_elsewhere);
            checks.push(quote! {{
                #[allow(unused_imports)]
                use #support::{MayNeedOutput as _, NeedsNoOutput as _};
                (&&#support::Outlets::<#output>(::core::marker::PhantomData)).#warn();
            }});
        }
        if let Some(first) = self.offered.first() {
            let this = quote_spanned!(first.function.name.span()=> Self);
            checks.push(quote!(<#this as #support::ConstState>::check();));
        }
        checks
    }

    /// The method through which views call observations by their position.
    fn observation(&self, options: &MacroOptions) -> Option<TokenStream> {
        let (devs, support) = (&options.devs, options.support());
        let observations = self.offered.iter().filter(|each| each.function.observation);
        let names: Vec<_> = observations.clone().map(|each| text(&each.function.name)).collect();
        let arms = observations.enumerate().map(|(position, OfferedFunction { function, call })| {
            let answer = &function.answer;
            quote_spanned!(shown_at(answer.span())=> #position => { let __answer: #answer = #call; (&&&#support::Observed(&__answer)).write(__value, __spare) })
        });
        (!names.is_empty()).then(|| quote! {
            const OBSERVATIONS: &'static [&'static str] = &[#(#names),*];

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unreachable_code, clippy::needless_borrow)]
            fn observation(&self, __position: usize, __cx: &#devs::Cx<'_, Self>, [__value, __spare]: [&mut #devs::Value; 2]) -> bool {
                #[allow(unused_imports)]
                use #support::{ViaDebug as _, ViaPrimitive as _, ViaSerde as _};
                let __model = self;
                match __position { #(#arms)* _ => false }
            }
        })
    }
}
