//! Recognising patterns of events in time, as the Sachem monitor does for blast furnaces.
//!
//! A [`Quantiser`] turns a sensor's samples into events. A [`Recogniser`] turns events into more
//! abstract ones, so recognisers stack into levels.

mod quantiser;
mod recogniser;

pub use quantiser::{Quantiser, QuantiserInput, QuantiserOutput, Trend};
pub use recogniser::{Recogniser, RecogniserInput, RecogniserOutput, RecogniserTimer, Signature};
