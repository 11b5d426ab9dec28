//! The present values of some observations, member by member, as their samples come.

use std::collections::HashMap;

use devs_runtime::Value;
use devs_runtime::view::Sample;

use super::plan::{FilteredFormula, SignalInput, SignalPlan};
use crate::studies::expression::{Doubts, Operand, Scope, field};

/// What a sample has done, by the members' places. A place is used again after it is left.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    Nothing,
    Changed(usize),
    ChangedAll,
    Left(usize),
}

/// Without `[*]` there is one member, which has no name and never leaves.
pub(super) struct ObservedSignal<'a> {
    plan: &'a SignalPlan,
    /// By input, the values that are no member's own. `None` is a field that is not there.
    shared: Vec<Option<Value>>,
    totals: Vec<Total<'a>>,
    members: Vec<SignalMember>,
    free: Vec<usize>,
    by_name: HashMap<String, usize>,
    /// By input and then by the series of its view, the member's place.
    by_series: Vec<Vec<Option<usize>>>,
}

#[derive(Default)]
struct SignalMember {
    name: String,
    values: Vec<Option<Value>>,
    is_present: bool,
    /// How many of its inputs are still to tell that it has gone.
    inputs_left: usize,
}

struct Total<'a> {
    input: usize,
    is_count: bool,
    term: &'a FilteredFormula,
    signal: ObservedSignal<'a>,
    /// A tree of partial sums with the members as its leaves, so that no rounding piles up.
    sums: Vec<f64>,
}

impl<'a> ObservedSignal<'a> {
    pub(super) fn new(plan: &'a SignalPlan) -> Self {
        let (mut shared, mut totals) = (vec![None; plan.inputs.len()], Vec::new());
        for (input, each) in plan.inputs.iter().enumerate() {
            if let SignalInput::Total { is_count, term, signal } = each {
                let (is_count, signal) = (*is_count, Self::new(signal));
                totals.push(Total { input, is_count, term, signal, sums: vec![0.0; 2] });
                shared[input] = Some(Value::Float(0.0));
            }
        }
        let only = plan
            .members
            .is_none()
            .then(|| SignalMember { is_present: true, ..SignalMember::default() });
        Self {
            plan,
            by_series: vec![Vec::new(); shared.len()],
            shared,
            totals,
            members: only.into_iter().collect(),
            free: Vec::new(),
            by_name: HashMap::new(),
        }
    }

    /// The places of the members that are there.
    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        self.members.iter().enumerate().filter(|(_, it)| it.is_present).map(|(place, _)| place)
    }

    pub(super) fn name(&self, place: usize) -> &str {
        &self.members[place].name
    }

    pub(super) fn input(&self, place: usize, input: usize) -> Option<Operand<'_>> {
        let own = self.members[place].values.get(input).and_then(Option::as_ref);
        own.or(self.shared[input].as_ref()).map(Operand::from)
    }

    /// The place of the sample's member, if its series is known.
    #[inline(always)]
    pub(super) fn known_place(&self, input: usize, sample: &Sample<'_>) -> Option<usize> {
        *self.by_series[input].get(sample.series?)?
    }

    pub(super) fn take(
        &mut self,
        sample: &Sample<'_>,
        parameters: &[Value],
        doubts: &Doubts,
    ) -> Effect {
        let (mut own, mut is_shared) = (Effect::Nothing, false);
        for (input, each) in self.plan.inputs.iter().enumerate() {
            match each {
                SignalInput::Observation { view, field: name, of_member }
                    if *view == sample.view =>
                {
                    let value = field(sample.value, name);
                    if *of_member {
                        own = self.take_own(input, sample, value);
                    } else {
                        store(&mut self.shared[input], value);
                        is_shared = true;
                    }
                }
                _ => {}
            }
        }
        for total in &mut self.totals {
            if let Some(sum) = total.take(sample, parameters, doubts) {
                (self.shared[total.input], is_shared) = (Some(Value::Float(sum)), true);
            }
        }
        if is_shared { Effect::ChangedAll } else { own }
    }

    fn take_own(&mut self, input: usize, sample: &Sample<'_>, value: Option<&Value>) -> Effect {
        let place = self.known_place(input, sample).unwrap_or_else(|| self.admit(input, sample));
        let member = &mut self.members[place];
        store(&mut member.values[input], value);
        if !sample.removed {
            return Effect::Changed(place);
        }
        if let Some(series) = sample.series {
            self.by_series[input][series] = None;
        }
        member.inputs_left -= 1;
        if member.inputs_left > 0 {
            return Effect::Changed(place);
        }
        member.is_present = false;
        self.by_name.remove(&member.name);
        self.free.push(place);
        Effect::Left(place)
    }

    #[cold]
    fn admit(&mut self, input: usize, sample: &Sample<'_>) -> usize {
        let depth = self.plan.members.iter().flat_map(|path| path.split('.')).count();
        let end = sample.path.match_indices('.').nth(depth - 1).map_or(0, |(dot, _)| dot);
        let name = &sample.path[..end];
        let place = self.by_name.get(name).copied().unwrap_or_else(|| {
            let place = self.free.pop().unwrap_or(self.members.len());
            self.members.resize_with(self.members.len().max(place + 1), SignalMember::default);
            let is_own =
                |input: &&_| matches!(input, SignalInput::Observation { of_member: true, .. });
            self.members[place] = SignalMember {
                name: name.into(),
                values: vec![None; self.shared.len()],
                is_present: true,
                inputs_left: self.plan.inputs.iter().filter(is_own).count(),
            };
            self.by_name.insert(name.into(), place);
            place
        });
        if let Some(series) = sample.series {
            let places = &mut self.by_series[input];
            places.resize(places.len().max(series + 1), None);
            places[series] = Some(place);
        }
        place
    }
}

fn store(slot: &mut Option<Value>, value: Option<&Value>) {
    match (slot, value) {
        (Some(Value::Text(old)), Some(Value::Text(new))) => old.clone_from(new),
        (slot, _) => *slot = value.cloned(),
    }
}

impl Total<'_> {
    /// The new sum, if the sample is one of its own.
    fn take(&mut self, sample: &Sample<'_>, parameters: &[Value], doubts: &Doubts) -> Option<f64> {
        let effect = self.signal.take(sample, parameters, doubts);
        let Self { signal, sums, term, is_count, .. } = self;
        let value = |place| {
            let inputs = |input| signal.input(place, input);
            let value = term.value(&Scope { inputs: &inputs, parameters, doubts });
            let number = value.number().filter(|number| !number.is_nan());
            if *is_count { u8::from(value.counts()).into() } else { number.unwrap_or(0.0) }
        };
        match effect {
            Effect::Nothing => return None,
            Effect::Changed(place) => set_leaf(sums, place, value(place)),
            Effect::ChangedAll => signal.places().for_each(|at| set_leaf(sums, at, value(at))),
            Effect::Left(place) => set_leaf(sums, place, 0.0),
        }
        Some(sums[1])
    }
}

fn set_leaf(sums: &mut Vec<f64>, leaf: usize, value: f64) {
    if leaf >= sums.len() / 2 {
        let leaves = sums.split_off(sums.len() / 2);
        *sums = vec![0.0; 2 * (leaf + 1).next_power_of_two()];
        leaves.into_iter().enumerate().for_each(|(leaf, value)| set_leaf(sums, leaf, value));
    }
    let mut node = sums.len() / 2 + leaf;
    sums[node] = value;
    while node > 1 {
        node /= 2;
        sums[node] = sums[2 * node] + sums[2 * node + 1];
    }
}
