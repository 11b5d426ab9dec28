//! The passes of a collection, on threads.

use super::crew::{Crew, Pace};
use super::shard::{Routes, Sent, Shard, Sorter, each_output};
use crate::kernel::collection::Collection;
use crate::kernel::fault::{Blame, Fault};
use crate::kernel::node::{Node, NodeOutput};
use crate::kernel::numbering::{Numbering, extent};
use crate::kernel::step::Step;

/// Where to cut so that each shard has as many of `active`, which is sorted, as the others.
fn cuts(crew: &Crew, active: &[u32], places: usize) -> Vec<usize> {
    let inner = (1..crew.shards).map(|shard| active[active.len() * shard / crew.shards] as usize);
    std::iter::once(0).chain(inner).chain([places]).collect()
}

/// The part of `sorted` that lies in `shard`.
fn among<'a, S>(sorted: &'a [u32], shard: &Shard<'_, S>) -> &'a [u32] {
    let from = |place: usize| sorted.partition_point(|&item| (item as usize) < place);
    &sorted[from(shard.place)..from(shard.place + shard.members.len())]
}

impl<S: Node, N: Numbering> Collection<S, N> {
    /// Runs `work` on each shard with its input, and returns the results in order.
    fn on_shards<I: Send, R: Send, const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        (crew, cuts): (&Crew, &[usize]),
        inputs: impl IntoIterator<Item = I>,
        work: impl Fn(&mut Shard<'_, S>, &mut Step<'_, PLAIN>, &[u32], I) -> R + Sync,
    ) -> Vec<R> {
        let (extent, now, work, firing) = (extent(self), step.now, &work, &self.firing);
        let mut rest = self.members.as_mut_slice();
        let shard = |(cut, input): (&[usize], I)| {
            let members = rest.split_off_mut(..cut[1] - cut[0]).unwrap_or_default();
            let index = if N::DYNAMIC { 0 } else { self.numbering.index(cut[0]) };
            (
                Shard { members, place: cut[0], index, extent, woken: Vec::new() },
                step.signals.clone(),
                Some(input),
                None,
            )
        };
        let mut shards: Vec<_> = cuts.windows(2).zip(inputs).map(shard).collect();
        let mut jobs: Vec<_> = (shards.iter_mut())
            .map(|(shard, signals, input, result)| {
                move || {
                    let (mut step, firing) = (Step::alone(now, signals), among(firing, shard));
                    *result = input
                        .take()
                        .map(|input| Fault::catch(|| work(shard, &mut step, firing, input)));
                }
            })
            .collect();
        crew.run(
            &mut jobs.iter_mut().map(|job| job as &mut (dyn FnMut() + Send)).collect::<Vec<_>>(),
        );
        drop(jobs);
        let mut results = Vec::new();
        for (shard, signals, _, result) in shards {
            self.woken.extend(shard.woken);
            step.signals.merge(signals);
            match result {
                Some(Ok(result)) => results.push(result),
                Some(Err(panic)) => Fault::resume(panic),
                None => {}
            }
        }
        results
    }

    /// Decides whether this step's outputs are spread, and if so prepares the members that fire.
    #[inline(never)]
    pub(crate) fn prepare_on_threads<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        crew: &Crew,
    ) {
        self.spread = self.paces.get_or_insert_default()[0].begin(crew, self.firing.len());
        if self.spread && !S::IS_ATOMIC {
            let cuts = cuts(crew, &self.firing, self.members.len());
            let asking = self.on_shards(
                step,
                (crew, &cuts),
                std::iter::repeat(()),
                |shard, step, firing, ()| {
                    let newly_asking = firing.iter().copied().filter(|&item| {
                        let member = &mut shard.members[item as usize - shard.place];
                        let was_asking = member.asking();
                        member.prepare(step);
                        member.asking() && !was_asking
                    });
                    newly_asking.collect::<Vec<_>>()
                },
            );
            self.asking.extend(asking.into_iter().flatten());
        }
    }

    pub(super) fn scatter_on_threads<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        routes: &impl Routes<S, PLAIN>,
    ) -> Vec<Sent<NodeOutput<S>>> {
        let Some(crew) = step.crew() else { return Vec::new() };
        let cuts = cuts(crew, &self.firing, self.members.len());
        let mut sorted = self.on_shards(step, (crew, &cuts), 0.., |shard, step, firing, own| {
            let (mut sorter, blame) =
                (Sorter::new(&cuts, own, false), Blame::new(shard.extent.identity));
            sorter.lists[own].reserve(firing.len());
            for &item in firing {
                let member = &mut shard.members[item as usize - shard.place];
                each_output(member, step, |step, message| {
                    sorter.sort(routes, step, item as usize, message)
                });
            }
            blame.acquit();
            sorter.lists
        });
        let inboxes = (0..crew.shards).map(|shard| {
            sorted.iter_mut().map(|lists| std::mem::take(&mut lists[shard])).collect()
        });
        let leaving = self.on_shards(step, (crew, &cuts), inboxes, |shard, step, _, lists| {
            shard.route(routes, step, lists)
        });
        leaving
            .into_iter()
            .reduce(|mut all, more| {
                all.extend(more);
                all
            })
            .unwrap_or_default()
    }

    /// The transitions of a step that is large enough to think of threads.
    #[inline(never)]
    pub(crate) fn transition_on_threads<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        crew: &Crew,
    ) {
        let [outputs, transitions]: &mut [Pace; 2] = self.paces.get_or_insert_default();
        outputs.end();
        self.spread = false;
        if transitions.begin(crew, self.firing.len() + self.woken.len()) {
            self.spread_transitions(step, crew);
        } else {
            self.transition_plainly(step);
        }
        self.paces.get_or_insert_default()[1].end();
    }

    fn spread_transitions<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, crew: &Crew) {
        let mut woken = std::mem::take(&mut self.woken);
        if !woken.is_sorted() {
            woken.sort_unstable();
        }
        let cuts = cuts(
            crew,
            if woken.len() > self.firing.len() { &woken } else { &self.firing },
            self.members.len(),
        );
        let moves = self.on_shards(
            step,
            (crew, &cuts),
            std::iter::repeat(()),
            |shard, step, firing, ()| {
                let mut moves = Vec::with_capacity(firing.len());
                for (items, fires) in [(firing, true), (among(&woken, shard), false)] {
                    for &item in items {
                        let member = &mut shard.members[item as usize - shard.place];
                        let before = member.next();
                        member.transition(step, fires);
                        if fires || member.next() != before {
                            moves.push((item, member.next()));
                        }
                    }
                }
                moves
            },
        );
        self.woken = woken;
        self.firing.clear();
        for (item, next) in moves.into_iter().flatten() {
            if Self::file(&mut self.schedule, step, item, next) {
                self.firing.push(item);
            }
        }
    }
}
