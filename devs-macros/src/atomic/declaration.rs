//! `#[atomic]` on a struct: ports and timers leave it, and the state remains.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Fields, ItemStruct, Type};

use crate::common::checked::{as_trait, checked, is_primitive, looks_local};
use crate::common::errors::Errors;
use crate::common::generics::{check_all_used, is_generic, own_type, where_with};
use crate::common::marks;
use crate::common::names::text;
use crate::common::options::MacroOptions;
use crate::common::tokens::{each_level, is_punct, mentions, without_self};
use crate::common::warnings::warning;
use crate::ports::{PortSet, Variants};

pub(super) fn expand(
    mut item: ItemStruct,
    options: &MacroOptions,
    errors: &mut Errors,
) -> TokenStream {
    let (mut ports, mut timers) = (PortSet::new(&item), Variants::new(&item, "Timer"));
    let mut none = syn::punctuated::Punctuated::new();
    let fields = match &mut item.fields {
        Fields::Named(fields) => &mut fields.named,
        Fields::Unnamed(fields) => &mut fields.unnamed,
        Fields::Unit => &mut none,
    };
    for mut field in std::mem::take(fields) {
        match marks::take(
            &mut field.attrs,
            &["input", "output", "timer", "request", "observe"],
            errors,
        ) {
            Some("timer") => timers.add(&field, errors),
            Some(mark @ ("input" | "output")) => ports.add(mark, &field, errors),
            Some(mark) => {
                let message =
                    format!("in an atomic, `#[{mark}]` goes on a function in the `impl Atomic`");
                errors.at(
                    field.ident.as_ref().map_or(field.to_token_stream(), ToTokens::to_token_stream),
                    message,
                );
                fields.push(field);
            }
            None => fields.push(field),
        }
    }
    let (port_payloads, timer_payloads) = (ports.payloads(), timers.payloads());
    check_all_used(&mut item, &quote!(#port_payloads #timer_payloads), "", errors);

    let (devs, support) = (&options.devs, options.support());
    let (ports_type, ports_declaration) = ports.of_model(options, errors);
    let mut bounds = ports.bounds(options);
    if options.ports.is_some() && is_generic(&ports_type, &item.generics) {
        bounds.push(quote!(#ports_type: #devs::Ports));
    }
    let (mut timer, mut timer_declaration) = (quote!(#support::NoTimer), TokenStream::new());
    if !timers.list.is_empty() {
        (timer, timer_declaration) = (timers.ty(), timers.declare_timers(options));
        bounds.extend(
            timers
                .is_generic()
                .then(|| quote!(#timer: #devs::Payload + ::core::cmp::Eq + ::core::hash::Hash)),
        );
    }

    let model = own_type(&item.ident, &item.generics);
    let types = item.fields.iter().filter(|field| !is_primitive(&field.ty));
    let types: Vec<_> = types.map(|field| without_self(&field.ty, &model)).collect();
    let (generic, concrete): (Vec<_>, Vec<_>) =
        types.iter().partition(|ty| is_generic(ty, &item.generics));
    bounds.extend(generic.iter().map(|ty| quote!(#ty: #support::PlainState)));
    bounds.extend(ports.checks_bound(options));
    let frozen = types.iter().filter_map(|ty| {
        let mutable = if names_a_lock(ty) {
            quote!(true)
        } else if is_generic(ty, &item.generics) {
            return None;
        } else {
            quote!({ #[allow(unused_imports)] use #support::Otherwise as _; <#support::Probe<#ty>>::MUTABLE })
        };
        Some(quote!(for<'__a> #support::Seen<#mutable>: #support::Frozen<#ty, Self>))
    });

    let plain = |ty: &&Type| {
        let state = as_trait(ty, quote!(#support::PlainState));
        quote!(#state::CHECKED)
    };
    let (local, others): (Vec<_>, Vec<_>) =
        concrete.into_iter().partition(|ty| looks_local(ty, &item.ident));
    let passed_on: Vec<_> = local.iter().map(plain).chain(ports.checks(options)).collect();
    let passed_on = (!passed_on.is_empty())
        .then(|| quote!(const __CHECKED: usize = { #(let _ = #passed_on;)* 0 };));
    // In a bound, these are asked before any later item is looked at, so their errors come first.
    let mut checks: Vec<_> = others.iter().map(plain).collect();
    if item.generics.params.is_empty() {
        let (ident, on_impl) = (&item.ident, quote_spanned!(item.ident.span()=> _));
        checks.push(quote!({
            #[allow(unused_imports)]
            use #support::Otherwise as _;
            [<#support::Probe<#ident>>::IF_ATOMIC, <#on_impl as #support::AtomicOnImpl>::TYPE]
        }));
    }
    let checked = checked(&checks, options);
    let has_lost_fields = ports.names().next().is_some() || !timers.list.is_empty();
    let derive_above = has_lost_fields.then(|| derive_above(&item, &types, options));

    let (name, parameters) = (text(&item.ident), item.generics.split_for_impl().0);
    let bounds = where_with(&item.generics, bounds);
    let frozen = where_with(&item.generics, frozen.chain([quote!(#checked: #support::Passed)]));
    quote! {
        #item
        #ports_declaration
        #timer_declaration

        #[diagnostic::do_not_recommend]
        impl #parameters #support::Declared for #model #bounds {
            type Ports = #ports_type;
            type Timer = #timer;
            const NAME: &'static str = #name;
            #passed_on
        }

        impl #parameters #support::ConstState for #model #frozen {}
        #derive_above
    }
}

/// The compiler runs a derive above `#[atomic]` on the fields that are about to leave, and takes it
/// off. All that shows is a struct with no derive that is `Debug`, and that a derive could have made so.
fn derive_above(item: &ItemStruct, types: &[Type], options: &MacroOptions) -> Option<TokenStream> {
    let derives = |attribute: &syn::Attribute| mentions(attribute, "derive");
    if options.allows("own_debug")
        || !item.generics.params.is_empty()
        || item.attrs.iter().any(derives)
    {
        return None;
    }
    let (support, name) = (options.support(), &item.ident);
    let message = "put `#[atomic]` above `#[derive(..)]`, since the ports must leave the struct first; \
                   if you have written its `Debug` yourself, say so with `#[atomic(allow(own_debug))]`";
    let condition =
        quote!(<#support::Probe<#name>>::IS_DEBUG #(&& <#support::Probe<#types>>::IS_DEBUG)*);
    let warning = warning("own_debug", name.span(), message, Some(condition));
    Some(quote!(const _: () = { #[allow(unused_imports)] use #support::Otherwise as _; #warning };))
}

/// Whether the text of `ty` names a lock or an atomic integer. This finds those of other crates,
/// and those in generic fields, which the compiler cannot be asked about.
fn names_a_lock(ty: &Type) -> bool {
    const INTEGERS: [&str; 11] =
        ["Bool", "I8", "I16", "I32", "I64", "Isize", "U8", "U16", "U32", "U64", "Usize"];
    let mut found = false;
    each_level(ty.to_token_stream(), &mut |level| {
        for (position, token) in level.iter().enumerate() {
            let TokenTree::Ident(name) = token else { continue };
            let name = name.to_string();
            found |= matches!(name.as_str(), "Mutex" | "RwLock")
                && is_punct(level.get(position + 1), '<');
            found |= name.strip_prefix("Atomic").is_some_and(|rest| INTEGERS.contains(&rest));
        }
    });
    found
}
