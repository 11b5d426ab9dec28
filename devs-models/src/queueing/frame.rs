//! A whole experimental frame.

use devs_macros::coupled;

use super::{Acceptor, Exponential, Job, Source, Timing, Transducer};

coupled! {
    /// Feeds a system with jobs, measures it, and ends the run. The acceptor counts jobs done.
    #[derive(Clone, Debug)]
    pub struct Frame<T: Timing = Exponential> {
        /// The system has done a job.
        #[input] done: Job,
        /// The system has rejected a job.
        #[input] rejected: Job,
        /// A job for the system.
        #[output] job: Job,
        /// Makes the jobs.
        #[devs(allow(unconnected))]
        pub source: Source<T>,
        /// Measures them.
        pub transducer: Transducer,
        /// Ends the run.
        pub acceptor: Acceptor,
    }
    couplings {
        source.job -> self.job;
        source.job -> transducer.arrive;
        self.done -> transducer.depart;
        self.done -> acceptor.count(());
        self.rejected -> transducer.reject;
    }
}

impl<T: Timing> Frame<T> {
    /// A frame with no warm-up, which never ends the run.
    pub fn new(source: Source<T>) -> Self {
        Self { source, transducer: Transducer::default(), acceptor: Acceptor::default() }
    }
}
