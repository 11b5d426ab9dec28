//! Queueing networks, and the experimental frames that drive and measure them.
//!
//! A [`Frame`] is a [`Source`], a [`Transducer`] and an [`Acceptor`]. A [`Station`] is a [`Queue`]
//! and its [`Servers`]. Every part but the source carries jobs of any type, [`Job`] by default.

mod acceptor;
mod delay;
mod frame;
mod job;
mod line;
mod queue;
mod router;
mod servers;
mod sink;
mod source;
mod station;
mod timing;
mod transducer;

pub use acceptor::{Acceptor, AcceptorInput, AcceptorOutput, Verdict};
pub use delay::{Delay, DelayTimer};
pub use frame::{Frame, FrameInput, FrameOutput, FrameState};
pub use job::{Job, Stage, StageInput, StageOutput};
pub use line::{Fifo, Lifo, Line, Prioritised, Priority};
pub use queue::{Queue, QueuePorts, QueuePortsInput, QueuePortsOutput};
pub use router::{RandomRouter, RoundRobin, Router, RouterInput, RouterOutput};
pub use servers::Servers;
pub use sink::{Sink, SinkInput, SinkOutput};
pub use source::{Source, SourceInput, SourceOutput};
pub use station::{Station, StationState};
pub use timing::{Exponential, Listed, Random, Timing};
pub use transducer::{Transducer, TransducerInput, TransducerOutput};
