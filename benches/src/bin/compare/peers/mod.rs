//! What the peers' models share.

pub mod dynamic;
pub mod fixed;
pub mod nexo;

pub const XDEVS: &str = "xdevs";
pub const XDEVS_NO_STD: &str = "xdevs-no-std";
pub const NEXOSIM: &str = "nexosim";

/// An atomic in the style of both `xdevs` crates, with one input port and one output port. The
/// adapters are generic, so each becomes the code that one would write against that crate.
pub trait Logic: 'static {
    type Value: Clone + ToString + std::str::FromStr + 'static;

    fn sigma(&self) -> f64;
    fn output(&self) -> Option<Self::Value>;
    fn internal(&mut self);
    fn external(&mut self, elapsed: f64, bag: &[Self::Value]);
}
