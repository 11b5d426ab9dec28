//! Who reads which variable. Readers are numbered: the equations first, and then the thresholds.

use std::collections::BTreeSet;
use std::ops::Range;

use super::SparseSystem;
use crate::qss::Threshold;

/// A list of numbers for each of some others, all in one allocation.
#[derive(Clone)]
pub(super) struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    /// From pairs of a list and an item. Each list keeps the order of its items.
    fn new(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let (mut items, mut next) = (vec![0; starts[count]], starts.clone());
        for (list, item) in pairs {
            items[next[list as usize]] = item;
            next[list as usize] += 1;
        }
        Self { starts, items }
    }

    #[inline(always)]
    pub(super) fn of(&self, list: usize) -> impl Iterator<Item = usize> {
        self.items[self.places(list)].iter().map(|&item| item as usize)
    }

    /// Where a list's items are, for a loop that cannot borrow them.
    #[inline(always)]
    pub(super) fn places(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    #[inline(always)]
    pub(super) fn item(&self, place: usize) -> usize {
        self.items[place] as usize
    }
}

#[derive(Clone)]
pub(super) struct Dependencies {
    size: usize,
    pub(super) thresholds: Vec<Threshold>,
    /// The variables of each reader. An equation's include its own.
    pub(super) inputs: Lists,
    /// The other equations that read each variable.
    pub(super) dependents: Lists,
    /// The thresholds that read each variable, by their positions.
    pub(super) watchers: Lists,
}

impl Dependencies {
    pub(super) fn new(system: &impl SparseSystem, size: usize) -> Result<Self, String> {
        let thresholds = system.thresholds();
        let readers = size + thresholds.len();
        if readers >= u32::MAX as usize {
            return Err(format!(
                "{readers} variables and thresholds are more than 32 bits can count"
            ));
        }
        let (mut pairs, mut inputs) = (Vec::new(), Vec::new());
        for reader in 0..readers {
            match reader.checked_sub(size).map(|position| thresholds[position]) {
                None => inputs.extend(system.dependencies(reader).into_iter().chain([reader])),
                Some(Threshold { is_indicator: false, watched, .. }) => inputs.push(watched),
                Some(each) => inputs.extend(system.indicator_dependencies(each.watched)),
            }
            inputs.sort_unstable();
            inputs.dedup();
            if let Some(beyond) = inputs.last().filter(|&&last| last >= size) {
                let name = name(reader, size, &thresholds);
                return Err(format!("{name} depends on variable {beyond} of a system of {size}"));
            }
            pairs.extend(inputs.drain(..).map(|input| (reader as u32, input as u32)));
        }
        let first = size as u32;
        let (equations, watches) = pairs.split_at(pairs.partition_point(|pair| pair.0 < first));
        Ok(Self {
            size,
            thresholds,
            inputs: Lists::new(readers, pairs.iter().copied()),
            dependents: Lists::new(
                size,
                equations
                    .iter()
                    .filter(|pair| pair.0 != pair.1)
                    .map(|&(reader, input)| (input, reader)),
            ),
            watchers: Lists::new(
                size,
                watches.iter().map(|&(reader, input)| (input, reader - first)),
            ),
        })
    }

    /// The equations that read any of these variables, their own included.
    pub(super) fn equations_of(
        &self,
        variables: impl IntoIterator<Item = usize>,
    ) -> BTreeSet<usize> {
        variables.into_iter().flat_map(|each| self.dependents.of(each).chain([each])).collect()
    }

    #[cold]
    pub(super) fn undeclared(&self, reader: usize, position: usize) -> ! {
        let (size, name) = (self.size, name(reader, self.size, &self.thresholds));
        assert!(position < size, "{name} reads variable {position} of a system of {size}");
        let list = if reader < size { "dependencies" } else { "indicator_dependencies" };
        panic!("{name} reads variable {position}, which is not among its `{list}`")
    }
}

fn name(reader: usize, size: usize, thresholds: &[Threshold]) -> String {
    match reader.checked_sub(size).map(|position| (position, thresholds[position])) {
        None => format!("the derivative of variable {reader}"),
        Some((_, Threshold { is_indicator: true, watched, .. })) => format!("indicator {watched}"),
        Some((position, _)) => format!("threshold {position}"),
    }
}
