//! The passes of a collection, on threads.

use alloc::vec;
use alloc::vec::Vec;

use super::failure::RankFailure;
use super::pool::{Paces, ThreadPool};
use super::shard::{Leaving, Routes, Shard, Sorter, each_output};
use crate::simulator::collection::Collection;
use crate::simulator::fault::catch;
use crate::simulator::numbering::{Numbering, extent};
use crate::simulator::protocol::{OutputFrom, Simulator};
use crate::simulator::step::Step;

/// Where to cut so that each shard has as many of `active`, which is sorted, as the others.
fn cuts(pool: &ThreadPool, active: &[u32], places: usize) -> Vec<usize> {
    let inner = (1..pool.shards).map(|shard| active[active.len() * shard / pool.shards] as usize);
    core::iter::once(0).chain(inner).chain([places]).collect()
}

/// The part of `sorted` that lies in `shard`.
fn among<'a, S>(sorted: &'a [u32], shard: &Shard<'_, S>) -> &'a [u32] {
    let from = |place: usize| sorted.partition_point(|&item| (item as usize) < place);
    &sorted[from(shard.place)..from(shard.place + shard.members.len())]
}

impl<S: Simulator, N: Numbering> Collection<S, N> {
    pub(super) fn paces(&mut self) -> &mut Paces {
        self.paces.get_or_insert_default()
    }

    /// Runs `work` on each shard with its input, and returns the results in order. Of several shards
    /// that fail, the first counts.
    fn on_shards<I: Send, R: Send, const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        (pool, cuts): (&ThreadPool, &[usize]),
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
                step.signals.fork(),
                Some(input),
                None,
            )
        };
        let mut shards: Vec<_> = cuts.windows(2).zip(inputs).map(shard).collect();
        let mut jobs: Vec<_> = (shards.iter_mut())
            .map(|(shard, signals, input, result)| {
                move || {
                    let (mut step, firing) = (Step::alone(now, signals), among(firing, shard));
                    *result = input.take().map(|input| {
                        catch(|| work(shard, &mut step, firing, input))
                            .map_err(|panic| panic.in_order(shard.members, &mut step.copy()))
                    });
                }
            })
            .collect();
        pool.run(
            &mut jobs.iter_mut().map(|job| job as &mut (dyn FnMut() + Send)).collect::<Vec<_>>(),
        );
        drop(jobs);
        let mut results = Vec::new();
        for (shard, signals, _, result) in shards {
            self.woken.extend(shard.woken);
            step.signals.merge(signals);
            match result {
                Some(Ok(result)) => results.push(result),
                Some(Err(panic)) => panic.resume(),
                None => {}
            }
        }
        results
    }

    /// Prepares the coupled members that fire, in a step that is large enough to think of threads.
    #[inline(never)]
    pub(crate) fn prepare_on_threads<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        pool: &ThreadPool,
    ) {
        let members = self.firing.len();
        let pass = self.paces().prepare.begin(pool, members);
        let prepare = |shard: &mut [S], first, step: &mut Step<'_, PLAIN>, firing: &[u32]| {
            let newly_asking = firing.iter().copied().filter(|&item| {
                let member: &mut S = &mut shard[item as usize - first];
                let was_asking = member.asking();
                member.prepare(step);
                member.asking() && !was_asking
            });
            newly_asking.collect::<Vec<_>>()
        };
        let asking = if pass.parallel {
            let cuts = cuts(pool, &self.firing, self.members.len());
            self.on_shards(step, (pool, &cuts), 0.., |shard, step, firing, _| {
                prepare(shard.members, shard.place, step, firing)
            })
        } else {
            vec![prepare(&mut self.members, 0, step, &self.firing)]
        };
        self.asking.extend(asking.into_iter().flatten());
        self.paces().prepare.end(pass);
    }

    /// Routing on threads takes a member's place for its index, so it is not for a `Dynamic`.
    pub(super) fn scatter_on_threads<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        pool: &ThreadPool,
        routes: &impl Routes<S, PLAIN>,
    ) -> Leaving<OutputFrom<S>> {
        let cuts = cuts(pool, &self.firing, self.members.len());
        let mut sorted = self.on_shards(step, (pool, &cuts), 0.., |shard, step, firing, own| {
            let (mut sorter, owner) = (Sorter::new(&cuts, own, false), shard.extent.identity);
            sorter.lists[own].reserve(firing.len());
            let senders = firing.iter().map(|&item| item as usize);
            let failure = RankFailure::first(
                step,
                owner,
                senders,
                |&index| index,
                |step, index| {
                    each_output(&mut shard.members[index - shard.place], step, |step, message| {
                        sorter.sort(routes, step, index, message);
                    });
                },
            );
            (sorter.lists, failure)
        });
        let inboxes = (0..pool.shards).map(|shard| {
            sorted.iter_mut().map(|(lists, _)| core::mem::take(&mut lists[shard])).collect()
        });
        let routed = self.on_shards(step, (pool, &cuts), inboxes, |shard, step, _, lists| {
            shard.route(routes, step, lists)
        });
        let (mut outputs, mut failures) = (Vec::new(), Vec::new());
        for leaving in routed {
            outputs.extend(leaving.outputs);
            failures.push(leaving.failure);
        }
        let sorting = sorted.into_iter().map(|(_, failure)| failure);
        Leaving { outputs, failure: RankFailure::earliest(failures.into_iter().chain(sorting)) }
    }

    /// The transitions of a step that is large enough to think of threads.
    #[inline(never)]
    pub(crate) fn transition_on_threads<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        pool: &ThreadPool,
    ) {
        let members = self.firing.len() + self.woken.len();
        let pass = self.paces().transitions.begin(pool, members);
        if pass.parallel {
            self.parallel_transitions(step, pool);
        } else {
            self.transition_plainly(step);
        }
        self.paces().transitions.end(pass);
    }

    fn parallel_transitions<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        pool: &ThreadPool,
    ) {
        let mut woken = core::mem::take(&mut self.woken);
        if !woken.is_sorted() {
            woken.sort_unstable();
        }
        let most = if woken.len() > self.firing.len() { &woken } else { &self.firing };
        let cuts = cuts(pool, most, self.members.len());
        let moves = self.on_shards(step, (pool, &cuts), 0.., |shard, step, firing, _| {
            let (mut firing, mut woken) = (firing, among(&woken, shard));
            let mut moves = Vec::with_capacity(firing.len());
            // By index, so that the first to fail is the one that fails first on one thread.
            while let Some(&item) = firing.first().into_iter().chain(woken.first()).min() {
                let fires = firing.first() == Some(&item);
                (firing, woken) = (&firing[usize::from(fires)..], &woken[usize::from(!fires)..]);
                let member = &mut shard.members[item as usize - shard.place];
                let before = member.next();
                member.transition(step, fires);
                if fires || member.next() != before {
                    moves.push((item, member.next()));
                }
            }
            moves
        });
        self.woken = woken;
        self.firing.clear();
        for (item, next) in moves.into_iter().flatten() {
            if Self::file(&mut self.schedule, step, item, next) {
                self.firing.push(item);
            }
        }
    }
}
