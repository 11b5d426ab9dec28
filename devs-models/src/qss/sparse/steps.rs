//! The steps of a [`SparseOde`]. The order is a constant here, since this is all of its time.

use devs_runtime::Time;

use super::outlook::Outlook;
use super::{SparseOde, SparseSystem};
use crate::qss::forecast::Rates;

impl<S: SparseSystem> SparseOde<S> {
    pub(super) fn begin<const ORDER: usize>(&mut self, now: Time) {
        let size = self.unknowns.len();
        self.unknowns.iter_mut().for_each(|unknown| unknown.last = now);
        // A threshold that reads many variables is planned once, and not with each of them.
        self.lookouts.iter_mut().for_each(|each| (each.last, each.is_held) = (now, true));
        self.restart::<ORDER>(0..size, now);
        (0..size).for_each(|position| self.plan::<ORDER>(position, now));
        self.release::<ORDER>(0..self.lookouts.len(), now);
    }

    /// Does all that is due at `now`, and gives the positions of the thresholds reached to `send`.
    #[inline]
    pub(super) fn take_events<const ORDER: usize>(
        &mut self,
        now: Time,
        mut send: impl FnMut(usize),
    ) -> Result<(), String> {
        loop {
            let (date, number) = self.dates.first();
            if date != now {
                return Ok(());
            }
            match self.unknowns.get(number) {
                Some(unknown) if unknown.is_step => self.step::<ORDER>(number, now),
                Some(_) => self.go_on::<ORDER>(number, now),
                None => self.visit::<ORDER>(number - self.unknowns.len(), now, &mut send)?,
            }
        }
    }

    #[inline(always)]
    fn step<const ORDER: usize>(&mut self, position: usize, now: Time) {
        self.steps += 1;
        let since = self.bring_up::<ORDER>(position, now);
        if self.method.is_implicit() {
            let reader = self.reader::<ORDER>(position, now, since);
            let derivative = reader.sketch_now();
            let jacobian = reader.jacobian(0, 0.0, derivative.value);
            let variable = &mut self.unknowns[position].variable;
            if derivative.is_finite() {
                variable.drive(derivative);
            }
            variable.quantise_implicitly(ORDER, jacobian);
        } else {
            self.unknowns[position].variable.quantise();
        }
        self.shown[position].course = self.unknowns[position].variable.quantised;
        let Some(date) = self.replan::<ORDER>(position, now, since) else {
            return self.recover::<ORDER>(position, now);
        };
        let mut pending = (position, date);
        for place in self.tables.dependents.places(position) {
            let dependent = self.tables.dependents.item(place);
            let since = self.bring_up::<ORDER>(dependent, now);
            let Some(date) = self.replan::<ORDER>(dependent, now, since) else {
                return self.recover::<ORDER>(dependent, now);
            };
            // One behind, so that the heap's branches do not wait for the arithmetic.
            self.dates.set(pending.0, pending.1);
            pending = (dependent, date);
        }
        self.dates.set(pending.0, pending.1);
    }

    /// A quantised value may leave an equation's domain, as below the zero of a root. This puts
    /// those of an equation back on their variables, and plans all that reads them.
    #[cold]
    fn recover<const ORDER: usize>(&mut self, position: usize, now: Time) {
        let inputs: Vec<_> = self.tables.inputs.of(position).collect();
        for &input in &inputs {
            self.unknowns[input].advance(ORDER, now);
            self.unknowns[input].variable.quantise();
        }
        for equation in self.tables.equations_of(inputs) {
            self.plan::<ORDER>(equation, now);
        }
    }

    /// Advances a variable and admits its equation. Gives the time since the last plan.
    #[inline(always)]
    fn bring_up<const ORDER: usize>(&mut self, position: usize, now: Time) -> f64 {
        let since = self.unknowns[position].advance(ORDER, now);
        self.admit::<ORDER>(position, now);
        since
    }

    /// Gives the next date of an equation that has been brought up, unless its rate is not finite.
    #[inline(never)]
    fn replan<const ORDER: usize>(
        &mut self,
        position: usize,
        now: Time,
        since: f64,
    ) -> Option<Time> {
        let reader = self.reader::<ORDER>(position, now, since);
        let first = reader.rates(0.0);
        match reader.glance(first) {
            Some(outlook) => Some(self.follow::<ORDER>(position, now, outlook)),
            None => first[0].is_finite().then(|| self.look_far::<ORDER>(position, now, since)),
        }
    }

    /// An equation has come to the end of what is known of its polynomial.
    #[inline(never)]
    fn go_on<const ORDER: usize>(&mut self, position: usize, now: Time) {
        let since = self.bring_up::<ORDER>(position, now);
        let reader = self.reader::<ORDER>(position, now, since);
        let first = reader.rates(0.0);
        if !first[0].is_finite() {
            return self.recover::<ORDER>(position, now);
        }
        let outlook = reader.extension(first).unwrap_or_else(|| reader.outlook(first));
        let date = self.follow::<ORDER>(position, now, outlook);
        self.dates.set(position, date);
    }

    /// Evaluates an equation, and dates its variable's next step or new fit.
    pub(super) fn plan<const ORDER: usize>(&mut self, position: usize, now: Time) {
        let since = self.bring_up::<ORDER>(position, now);
        let date = self.look_far::<ORDER>(position, now, since);
        self.dates.set(position, date);
    }

    #[inline(never)]
    fn look_far<const ORDER: usize>(&mut self, position: usize, now: Time, since: f64) -> Time {
        let reader = self.reader::<ORDER>(position, now, since);
        let outlook = reader.outlook(reader.rates(0.0));
        self.follow::<ORDER>(position, now, outlook)
    }

    /// Puts a variable on a new course, and gives its next date.
    #[inline(always)]
    fn follow<const ORDER: usize>(&mut self, position: usize, now: Time, outlook: Outlook) -> Time {
        let unknown = &mut self.unknowns[position];
        unknown.variable.drive(outlook.derivative);
        (unknown.span, unknown.is_step) = (outlook.span, outlook.is_step);
        if unknown.is_watched {
            for place in self.tables.watchers.places(position) {
                self.plan_threshold::<ORDER>(self.tables.watchers.item(place), now);
            }
        }
        now.saturating_add(outlook.delay)
    }

    /// Starts the quantised polynomials of some variables anew, one derivative after another.
    pub(super) fn restart<const ORDER: usize>(
        &mut self,
        positions: impl Iterator<Item = usize> + Clone,
        now: Time,
    ) {
        for _ in 1..ORDER {
            for position in positions.clone() {
                self.admit::<ORDER>(position, now);
                let derivative = self.reader::<ORDER>(position, now, 0.0).sketch_now();
                self.unknowns[position].variable.drive(derivative);
            }
            positions.clone().for_each(|position| self.unknowns[position].variable.quantise());
        }
    }
}
