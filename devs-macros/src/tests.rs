//! Snapshots of the expansions, for a person to read.

use proc_macro2::TokenStream;
use quote::quote;

fn pretty(expansion: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(expansion).expect("an expansion is a list of items"))
}

#[test]
fn an_atomic_struct() {
    let item = quote! {
        #[derive(Debug)]
        pub struct Clerk {
            /// A customer joins the line.
            #[input] arrive: Customer,
            #[output] idle: (),
            line: VecDeque<Customer>,
        }
    };
    insta::assert_snapshot!(pretty(crate::atomic::expand(quote!(derive(PartialEq)), item)));
}

#[test]
fn an_atomic_impl() {
    let item = quote! {
        impl Atomic for Clerk {
            fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
                cx.send(ClerkOutput::Idle);
                Next::Keep
            }

            #[observe]
            fn waiting(&self) -> usize { self.line.len() }
        }
    };
    insta::assert_snapshot!(pretty(crate::atomic::expand(quote!(forkable), item)));
}

#[test]
fn a_coupled_model() {
    let input = quote! {
        #[ports(Till)]
        pub struct Store { greeter: Greeter, clerks: Vec<Clerk>, #[data] open: usize }
        couplings {
            self.arrive -> greeter.arrive;
            greeter.send(s) -> clerks[s.line].arrive(s.customer) if s.line < open;
            greeter.poll -> clerks[j in 0..open].waiting -> greeter.length((j, answer));
        }
        select { clerks, greeter }
    };
    insta::assert_snapshot!(pretty(crate::coupled::expand(input)));
}

#[test]
fn a_condition_is_left_to_the_compiler() {
    let input = quote! { struct Till { #[input] arrive: Job, #[cfg(test)] #[output] done: Job } };
    insta::assert_snapshot!(pretty(crate::ports::expand(input)));
}
