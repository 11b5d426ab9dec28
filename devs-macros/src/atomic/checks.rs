//! The checks of an `impl Atomic` that come first, and whose failure silences the rest.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{GenericParam, ItemImpl, TypeParamBound, parse_quote};

use crate::common::checked::{as_trait, bounded, checked, is_documenting};
use crate::common::generics::where_with;
use crate::common::options::MacroOptions;
use crate::common::tokens::{each_level, is_punct, mentions, outer};

/// Declares the type `__Checked`, and bounds `item` by it.
pub(super) fn first(item: &mut ItemImpl, options: &MacroOptions) -> TokenStream {
    let support = options.support();
    let (items, checks) = if item.generics.params.is_empty() {
        let declared = as_trait(&item.self_ty, quote!(#support::Declared));
        let marks = marks(item, &declared, options);
        (
            None,
            [quote_spanned!(item.self_ty.span()=> #declared::__CHECKED)]
                .into_iter()
                .chain(marks)
                .collect(),
        )
    } else {
        bounds(item, options)
            .map_or((None, Vec::new()), |(items, check)| (Some(items), vec![check]))
    };
    if !checks.is_empty() {
        item.generics = bounded(&item.generics, &quote!(__Checked), options);
    }
    // The lookup of a method, such as `cx.send`, needs more to be silenced.
    if items.is_some() && !is_documenting() {
        let same = quote!(<__Checked as #support::Passed>::Same);
        let declared = quote!(#support::Declared<Ports = #same<#support::LinksPorts>, Timer = #same<#support::NoTimer>>);
        item.generics
            .make_where_clause()
            .predicates
            .push(parse_quote!(#same<#support::Exempt>: #declared));
    }
    let checked = checked(&checks, options);
    quote!(#items type __Checked = #checked;)
}

/// If the code names a variant of `NameInput`, the model must have inputs; and so for the other enums.
fn marks(item: &ItemImpl, declared: &TokenStream, options: &MacroOptions) -> Option<TokenStream> {
    let (devs, support, model) = (&options.devs, options.support(), &item.self_ty);
    let (name, mut named) = (outer(model)?.0.to_string(), [None, None, None]);
    each_level(item.to_token_stream(), &mut |level| {
        for tokens in level.windows(4) {
            if let [TokenTree::Ident(owner), colon, _, TokenTree::Ident(variant)] = tokens
                && is_punct(Some(colon), ':')
                && let Some(suffix) = owner.to_string().strip_prefix(&name)
                && let Some(kind) =
                    ["Input", "Output", "Timer"].iter().position(|known| *known == suffix)
                && let text = variant.to_string()
                && text.starts_with(char::is_uppercase)
                && text.contains(char::is_lowercase)
            {
                named[kind].get_or_insert(variant.span());
            }
        }
    });
    let at = model.span();
    let enums = [
        (quote_spanned!(at=> <#declared::Ports as #devs::Ports>::Input), quote!(HasInputs)),
        (quote_spanned!(at=> <#declared::Ports as #devs::Ports>::Output), quote!(HasOutputs)),
        (quote_spanned!(at=> #declared::Timer), quote!(HasTimers)),
    ];
    let checks = named.iter().zip(enums).filter_map(|(at, (ty, has))| {
        let variant = quote_spanned!((*at)?=> _);
        // Shown where the first check is, the errors of a struct that is not declared merge.
        let probe = quote_spanned!(model.span()=> <#support::Probe<#ty>>::IF_EMPTY);
        Some(quote!([#probe, <#variant as #support::#has<#model>>::TYPE]))
    });
    let checks: Vec<_> = checks.collect();
    (!checks.is_empty())
        .then(|| quote!({ #[allow(unused_imports)] use #support::Otherwise as _; (#(#checks),*) }))
}

/// The bounds that the stand-ins below can meet.
const USUAL_BOUNDS: [&str; 10] =
    ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "PartialEq", "Payload", "Send", "Sync"];

/// Some items, and the check that uses them. A constant cannot be generic, so it tries types that
/// each lack one trait: whichever meets the bounds as written must make a model.
fn bounds(item: &ItemImpl, options: &MacroOptions) -> Option<(TokenStream, TokenStream)> {
    let (support, generics, model) = (options.support(), &item.generics, &item.self_ty);
    let is_usual = |bound: &TypeParamBound| match bound {
        TypeParamBound::Trait(bound) => bound.path.segments.last().is_some_and(|last| {
            USUAL_BOUNDS.iter().any(|name| last.ident == name) && last.arguments.is_none()
        }),
        _ => true,
    };
    let is_plain = |each: &GenericParam| matches!(each, GenericParam::Type(each) if each.bounds.iter().all(is_usual));
    if !generics.params.iter().all(is_plain) || mentions(&generics.where_clause, "Self") {
        return None;
    }
    let names: Vec<_> = generics.type_params().map(|each| &each.ident).collect();
    let shown = outer(model)?.0;
    let fails = |lacking: Option<(usize, &TokenStream)>| {
        let types = (0..names.len()).map(|position| match lacking {
            Some((which, ty)) if which == position => ty.clone(),
            _ => quote!(u8),
        });
        let probe = quote!(<__Bounds<(#(::core::marker::PhantomData<#types>,)*)>>);
        quote!((#probe::MEETS_BOUNDS && !#probe::IS_DECLARED))
    };
    // The type in the message is one of the check's own, which has the name of the user's.
    let refuse = |name: &syn::Ident, condition: TokenStream, [message, label]: [String; 2]| {
        quote!({
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            trait Complete<const LACKING: bool> { const CHECKED: () = (); }
            const LACKING: bool = #condition;
            {
                #[allow(non_camel_case_types)]
                struct #name;
                #[diagnostic::do_not_recommend]
                impl Complete<false> for #name {}
                <#name as Complete<LACKING>>::CHECKED
            }
        })
    };
    let words = [
        format!("the struct `{shown}` is not declared as an atomic model"),
        "put `#[atomic]` and then `#[derive(Debug)]` on the struct".to_owned(),
    ];
    let (always, stand_ins) = (
        fails(None),
        [
            quote!(*const u8),
            quote!(::core::cell::Cell<u8>),
            quote!(&'static mut u8),
            quote!(#support::Exempt),
        ],
    );
    let mut checks = vec![refuse(shown, always.clone(), words)];
    for (position, name) in names.iter().enumerate() {
        let words = [
            format!(
                "`{name}` lacks a bound: it needs `Payload` to go through a port, and `Debug + Send + Sync` to be in the state"
            ),
            format!("write `{name}: Payload + Sync`"),
        ];
        let each = stand_ins.iter().map(|ty| fails(Some((position, ty))));
        checks.push(refuse(name, quote!(!#always && (#(#each)||*)), words));
    }
    let (parameters, _, written) = generics.split_for_impl();
    let declared =
        where_with(generics, [quote!(#model: #support::Declared + #support::fmt::Debug)]);
    let probe = quote!(__Bounds<(#(::core::marker::PhantomData<#names>,)*)>);
    let items = quote! {
        struct __Bounds<T>(T);
        #[allow(dead_code)]
        impl #parameters #probe #written { const MEETS_BOUNDS: bool = true; }
        #[allow(dead_code)]
        impl #parameters #probe #declared { const IS_DECLARED: bool = true; }
    };
    Some((items, quote!({ #[allow(unused_imports)] use #support::Otherwise as _; (#(#checks,)*) })))
}
