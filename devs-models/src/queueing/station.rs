//! A queue before its servers.

use devs_macros::coupled;

use super::{Exponential, Fifo, Line, Queue, Servers, Stage, Timing};

coupled! {
    /// A queue and its servers: G/G/c, or with a bounded queue G/G/c/K.
    ///
    /// ```
    /// # use devs::models::queueing::*;
    /// # use devs::prelude::*;
    /// coupled! {
    ///     struct Shop { customers: Source<Time>, desk: Station<Time> }
    ///     couplings { customers.job -> desk.arrive; }
    /// }
    ///
    /// let desk = Station::new(Queue::fifo(), Servers::new(2, Time::secs(10)));
    /// let mut sim = Simulation::new(Shop { customers: Source::periodic(Time::secs(1)), desk });
    /// sim.run_until(Time::secs(5))?;
    /// assert_eq!(sim.model().desk.servers.busy(), 2);
    /// # Ok::<(), devs::Error>(())
    /// ```
    #[derive(Clone, Debug)]
    #[ports(Stage<L::Job>)]
    #[non_exhaustive]
    pub struct Station<T: Timing<L::Job> = Exponential, L: Line = Fifo> {
        /// Where jobs wait.
        pub queue: Queue<L>,
        /// Where they are served.
        pub servers: Servers<T, L::Job>,
        /// How many jobs wait.
        #[observe] waiting: usize,
        /// How many are being served.
        #[observe] busy: usize,
    }
    couplings {
        self.arrive -> queue.arrive;
        queue.depart -> servers.arrive;
        queue.reject -> self.reject;
        servers.depart -> queue.pull(());
        servers.depart -> self.depart;
        self.waiting -> queue.length;
        self.busy -> servers.busy;
    }
    select { servers, queue }
}

impl<T: Timing<L::Job>, L: Line> Station<T, L> {
    /// `queue` before `servers`, all of which are ready.
    pub fn new(queue: Queue<L>, servers: Servers<T, L::Job>) -> Self {
        Self { queue: queue.ready(servers.count), servers }
    }
}
