//! Goods that are delivered and used up.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload, Time};

use super::claims::Claims;
use super::{Job, Prioritised, VisitOutcome, VisitRecord};

/// A stock of whole units, which is filled and drawn on.
///
/// A job gets all its units at once, and none passes one that waits before it. In one bag the fills
/// come first.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// coupled! {
///     struct Store { customers: Arrivals, shelf: Stock, supplier: Delay<u64> }
///     couplings {
///         customers.job(job) -> shelf.draw((job, 2));
///         shelf.order -> supplier.arrive;
///         supplier.depart -> shelf.fill;
///     }
/// }
///
/// let mut sim = Simulation::new(Store {
///     customers: Arrivals::new(Time::secs(1)),
///     shelf: Stock::new(10).reorder(4, 10),
///     supplier: Delay::new(Time::millis(2500)),
/// });
/// sim.run_until(Time::millis(5500))?;
/// assert_eq!(sim.model().shelf.level(), 6);
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Stock<J: Prioritised + Payload + Sync = Job> {
    /// A job wants this many units.
    #[input]
    draw: (J, u64),
    /// This many units are delivered.
    #[input]
    fill: u64,
    /// A job has its units.
    #[output]
    depart: J,
    /// A job found too few, and does not wait.
    #[output]
    reject: J,
    /// A job has left, either way.
    #[output]
    visit: VisitRecord<J>,
    /// This many units are ordered.
    #[output]
    order: u64,
    /// This many units did not fit.
    #[output]
    overflow: u64,
    level: u64,
    capacity: u64,
    on_order: u64,
    /// The point, and the level to order up to.
    reorder: Option<(u64, u64)>,
    loses_sales: bool,
    claims: Claims<J>,
}

impl<J: Prioritised + Payload + Sync> Stock<J> {
    /// A stock that starts at `level` and has no bound. Jobs wait, first come first served.
    #[must_use]
    pub fn new(level: u64) -> Self {
        let (capacity, claims) = (u64::MAX, Claims::new());
        Self { level, capacity, on_order: 0, reorder: None, loses_sales: false, claims }
    }

    /// Holds at most `units`. What is left of a delivery after the jobs are served goes to `overflow`.
    /// A job that would wait for more than `units` fails the run.
    ///
    /// # Panics
    /// If it starts with more.
    #[must_use]
    #[track_caller]
    pub fn capacity(self, units: u64) -> Self {
        assert!(self.level <= units, "a stock of {} does not fit in {units}", self.level);
        Self { capacity: units, ..self }
    }

    /// Sends an `order` whenever the position is at most `point`, to bring it to `up_to`. The position
    /// is the level and what is on order, less the backlog. Each `fill` counts against the orders.
    ///
    /// # Panics
    /// If `up_to` is not above `point`.
    #[must_use]
    #[track_caller]
    pub fn reorder(self, point: u64, up_to: u64) -> Self {
        assert!(point < up_to, "an order up to {up_to} must be above its point, {point}");
        Self { reorder: Some((point, up_to)), ..self }
    }

    /// Rejects a job that cannot have its units at once.
    #[must_use]
    pub fn lost_sales(self) -> Self {
        Self { loses_sales: true, ..self }
    }

    /// Serves the lowest [rank](Prioritised::rank) first.
    #[must_use]
    pub fn by_priority(mut self) -> Self {
        self.claims.by_rank = true;
        self
    }

    fn serve(&mut self, cx: &mut Cx<Self>) {
        loop {
            if let Some(visit) = self.claims.serve(&mut self.level, cx.now()) {
                cx.send(StockOutput::Depart(visit.job.clone()));
                cx.send(StockOutput::Visit(visit));
            } else if self.loses_sales
                && let Some(visit) = self.claims.pop(VisitOutcome::Rejected, cx.now())
            {
                cx.send(StockOutput::Reject(visit.job.clone()));
                cx.send(StockOutput::Visit(visit));
            } else {
                break;
            }
        }
    }

    fn review(&mut self, cx: &mut Cx<Self>) {
        let Some((point, up_to)) = self.reorder else { return };
        let position =
            i128::from(self.level) + i128::from(self.on_order) - i128::from(self.claims.units);
        if position <= point.into() {
            let units = u64::try_from(i128::from(up_to) - position).unwrap_or(u64::MAX);
            self.on_order = self.on_order.saturating_add(units);
            cx.send(StockOutput::Order(units));
        }
    }
}

#[atomic(uses(send))]
impl<J: Prioritised + Payload + Sync> Atomic for Stock<J> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.review(cx);
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                StockInput::Draw((job, units)) if units > self.capacity && !self.loses_sales => {
                    let most = self.capacity;
                    cx.fail(format!("{job:?} wants {units} units of a stock that holds {most}"));
                }
                StockInput::Draw((job, units)) => self.claims.push(job, units, cx.now()),
                StockInput::Fill(units) => {
                    self.level = self.level.checked_add(units).expect("a level must fit in a u64");
                    self.on_order = self.on_order.saturating_sub(units);
                }
            }
        }
        self.serve(cx);
        if self.level > self.capacity {
            cx.send(StockOutput::Overflow(self.level - self.capacity));
            self.level = self.capacity;
        }
        self.review(cx);
        Next::Keep
    }

    /// How many units are in stock.
    #[observe]
    pub fn level(&self) -> u64 {
        self.level
    }

    /// How many jobs wait.
    #[observe]
    pub fn waiting(&self) -> usize {
        self.claims.len()
    }

    /// How many units they want.
    #[observe]
    pub fn backlog(&self) -> u64 {
        self.claims.units
    }

    /// How many units are ordered and not delivered.
    #[observe]
    pub fn on_order(&self) -> u64 {
        self.on_order
    }
}
