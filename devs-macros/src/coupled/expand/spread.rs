//! A collection's couplings, in the pieces that threads and ranks need.

use proc_macro2::TokenStream;
use quote::quote;

use super::Expander;
use super::routing::Pass;
use crate::common::names::text;
use crate::coupled::fields::Shape;

impl Expander<'_> {
    /// The call that routes a spread step of the component at `position`, if it can have one.
    pub(super) fn route_spread(&self, position: usize) -> Option<TokenStream> {
        let Self { devs, support, .. } = self;
        let component = Some(&self.model.components[position])
            .filter(|each| matches!(each.shape, Shape::Fixed | Shape::Many))?;
        let (rank, name, field, member) =
            (component.rank, text(&component.name), &component.field, &component.member);
        let scope =
            self.scope(self.couplings.iter().filter(|coupling| coupling.from == Some(position)));
        let [reach, within, beyond] =
            [Pass::Reach, Pass::Within, Pass::Beyond].map(|pass| self.route(Some(position), pass));
        Some(quote! {
            #support::route_spread(self, __step, #rank, |__network| &mut __network.#field,
                |__network, __step| {
                    #scope
                    let __routes = #support::routes::<<#member as #devs::Model>::State, __PLAIN>(
                        |__reach, __step, __index, __message| { #reach __message },
                        |__shard, __step, __index, __message| { #within },
                    );
                    #support::Spread::scatter(&mut __network.#field, __step, #name, &__routes)
                },
                |__network, __step, __index, __message| { #beyond },
            )
        })
    }
}
