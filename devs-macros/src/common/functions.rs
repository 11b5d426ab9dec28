//! The table of a model's requests and observations, in which couplings look up their names.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Ident, Type};

use super::names::{suffixed, text};
use super::options::MacroOptions;

/// A request or an observation. Its types do not mention `Self`.
pub(crate) struct Function {
    pub(crate) name: Ident,
    pub(crate) observation: bool,
    pub(crate) parameters: Vec<Type>,
    pub(crate) answer: Type,
    pub(crate) takes_cx: bool,
}

impl Function {
    /// The type of the question: that of the only parameter, or a tuple of them.
    pub(crate) fn question(&self) -> TokenStream {
        match self.parameters.as_slice() {
            [only] => quote!(#only),
            all => quote!((#(#all),*)),
        }
    }
}

/// Implements `Offers` for `model`. Each function comes with the closure that evaluates it. `checked`
/// is the result to pass on, and `bounded` are the generics with the bound of the model's own checks.
pub(crate) fn offers(
    (name, model, generics): (&Ident, &Type, &Generics),
    (checked, bounded): (&TokenStream, &Generics),
    functions: &[(&Function, TokenStream)],
    options: &MacroOptions,
) -> TokenStream {
    let (devs, support) = (&options.devs, options.support());
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let implement = |table: TokenStream, value: TokenStream| {
        quote! {
            impl #parameters #support::Offers for #model #bounds {
                type Functions = #table;
                type Checked = #checked;
                #value
            }
        }
    };
    if functions.is_empty() {
        return implement(quote!(#support::NoRequestsOrObservations), TokenStream::new());
    }
    let table = suffixed(name, "Functions");
    let fields = functions.iter().map(|(function, _)| {
        let Function { name, observation, answer, .. } = function;
        let (question, bare) = (function.question(), function.parameters.is_empty());
        let state = quote!(<#model as #devs::Model>::State);
        quote!(pub #name: #support::Function<#state, #question, #answer, #bare, #observation>)
    });
    let values = functions
        .iter()
        .map(|(Function { name, .. }, closure)| quote!(#name: #support::Function(#closure)));
    let bounds = &bounded.where_clause;
    let value = quote! {
        #[inline(always)]
        fn functions() -> Self::Functions #bounds { #table { #(#values),* } }
    };
    let implementation = implement(quote!(#table #arguments), value);
    quote! {
        #[allow(dead_code, private_interfaces, private_bounds, unreachable_pub, missing_debug_implementations)]
        pub struct #table #parameters #bounds { #(#fields),* }

        #implementation
    }
}

/// The method that lists `functions` for a description.
pub(crate) fn signatures<'a>(
    functions: impl Iterator<Item = &'a Function>,
    options: &MacroOptions,
) -> TokenStream {
    let support = options.support();
    let each = functions.map(|function| {
        let (name, question, answer) =
            (text(&function.name), function.question(), &function.answer);
        let question = if function.observation {
            quote!(::core::option::Option::None)
        } else {
            quote!(::core::option::Option::Some(::core::any::type_name::<#question>()))
        };
        let takes_cx = function.takes_cx;
        quote! {
            #support::FunctionType {
                takes_cx: #takes_cx,
                name: #name,
                question: #question,
                answer: ::core::any::type_name::<#answer>(),
                shape: (&&#support::AnswerType::<#answer>(::core::marker::PhantomData)).shape(),
            }
        }
    });
    let each: Vec<_> = each.collect();
    if each.is_empty() {
        return TokenStream::new();
    }
    quote! {
        fn signatures() -> #support::Vec<#support::FunctionType> {
            #[allow(unused_imports)]
            use #support::{ShapeTold as _, ShapeUntold as _};
            ::core::convert::From::from([#(#each),*])
        }
    }
}
