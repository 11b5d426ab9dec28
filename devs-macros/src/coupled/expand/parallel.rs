//! A collection's couplings, in the pieces that threads and ranks need.

use proc_macro2::TokenStream;
use quote::quote;

use super::Expander;
use super::routing::RoutingPass;
use crate::common::names::text;
use crate::coupled::fields::Shape;

impl Expander<'_> {
    /// The closures that route a parallel step of the component at `position`, if it can have one.
    pub(super) fn route_parallel(&self, position: usize) -> Option<TokenStream> {
        let Self { devs, support, .. } = self;
        let component = Some(&self.model.components[position])
            .filter(|each| matches!(each.shape, Shape::Fixed | Shape::Many))?;
        let (name, field, member) = (text(&component.name), &component.field, &component.member);
        let scope = self.scope(self.sent_by(Some(position)).map(|(_, coupling)| coupling));
        let [reach, within, beyond] =
            [RoutingPass::Reach, RoutingPass::Within, RoutingPass::Beyond]
                .map(|pass| self.route(Some(position), pass));
        Some(quote! {
                |__coupled, __step| {
                    #scope
                    let __routes = #support::routes::<<#member as #devs::Model>::State, __PLAIN>(
                        |__reach, __step, __index, __message| { #reach __message },
                        |__shard, __step, __index, __message| { #within },
                    );
                    #support::Parallel::scatter(&mut __coupled.#field, __step, #name, &__routes)
                },
                |__coupled, __step, __index, __message| { #beyond },
        })
    }
}
