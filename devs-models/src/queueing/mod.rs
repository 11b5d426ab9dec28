//! Queueing systems, and the experimental frames that drive and measure them.
//!
//! A real system is made of [`Arrivals`], [`Facility`]s or a [`Network`] of them, a [`ResourcePool`],
//! a [`Stock`] and [`Batcher`]s. Durations are [`RandomTime`]s, and each stay gives a [`VisitRecord`].
//!
//! The textbook's parts are here too. A [`Frame`] is a [`Source`], a [`Transducer`] and an
//! [`Acceptor`]. A [`Station`] is a [`Queue`] and its [`Servers`].
//!
//! Every part that takes jobs carries any type of them, [`Job`] by default.

mod acceptor;
mod arrival_trace;
mod arrivals;
mod batch;
mod claims;
mod delay;
mod error;
mod facility;
mod frame;
mod horizon;
mod job;
mod line;
mod network;
mod pool;
mod queue;
mod random_time;
mod router;
mod servers;
mod shortest;
mod sink;
mod sorted;
mod source;
mod station;
mod stock;
mod timetable;
mod timing;
mod transducer;
mod visit;

pub use acceptor::{Acceptor, AcceptorInput, AcceptorOutput, Verdict};
pub use arrival_trace::{ArrivalTrace, ArrivalTraceInput, ArrivalTraceOutput};
pub use arrivals::{Arrivals, ArrivalsInput, ArrivalsOutput};
pub use batch::{Batcher, BatcherInput, BatcherOutput, Unbatcher, UnbatcherInput, UnbatcherOutput};
pub use delay::{Delay, DelayTimer};
pub use error::QueueingError;
pub use facility::{Discipline, Facility, FacilityInput, FacilityOutput, OnInterrupt};
pub use frame::{Frame, FrameInput, FrameOutput, FrameState};
pub use job::{Job, Stage, StageInput, StageOutput};
pub use line::{Fifo, Lifo, Line, Prioritised, Priority};
pub use network::{
    ByRoute, Network, NetworkInput, NetworkOutput, NetworkState, Routed, StepRecord,
};
pub use pool::{ResourcePool, ResourcePoolInput, ResourcePoolOutput};
pub use queue::{Queue, QueuePorts, QueuePortsInput, QueuePortsOutput};
pub use random_time::RandomTime;
pub use router::{RandomRouter, RoundRobin, Router, RouterInput, RouterOutput};
pub use servers::Servers;
pub use shortest::{ShortestLine, ShortestLineInput, ShortestLineOutput};
pub use sink::{Sink, SinkInput, SinkOutput};
pub use source::{Source, SourceInput, SourceOutput};
pub use station::{Station, StationState};
pub use stock::{Stock, StockInput, StockOutput};
pub use timetable::Timetable;
pub use timing::{ByClass, Exponential, Listed, Random, Timing};
pub use transducer::{Transducer, TransducerInput, TransducerOutput};
pub use visit::{VisitOutcome, VisitRecord};
