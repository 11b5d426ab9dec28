//! A whole experimental frame.

use devs_macros::coupled;

use super::{Acceptor, Exponential, Job, Source, Timing, Transducer};

coupled! {
    /// Feeds a system with jobs, measures it, and ends the run. The acceptor counts jobs done.
    ///
    /// ```
    /// # use devs::models::queueing::*;
    /// # use devs::prelude::*;
    /// coupled! {
    ///     struct Study { frame: Frame, desk: Station }
    ///     couplings {
    ///         frame.job -> desk.arrive;
    ///         desk.depart -> frame.done;
    ///         desk.reject -> frame.rejected;
    ///     }
    /// }
    ///
    /// // M/M/1 at full load with room for two loses a third of its jobs.
    /// let acceptor = Acceptor::default().after(3000);
    /// let frame = Frame { acceptor, ..Frame::new(Source::poisson(1.0)) };
    /// let desk = Station::new(Queue::fifo().capacity(1), Servers::new(1, Exponential::rate(1.0)));
    /// let mut sim = Simulation::new(Study { frame, desk });
    /// sim.run_until(Time::NEVER)?;
    /// assert!((sim.model().frame.transducer.loss_ratio().unwrap() - 1.0 / 3.0).abs() < 0.03);
    /// # Ok::<(), devs::Error>(())
    /// ```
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
