//! Servers that fail and are repaired, each on its own clock.

use devs_runtime::{RandomStream, Time};

use super::OnInterrupt;
use crate::queueing::RandomTime;

/// The most servers that can fail. Each has a state of its own, and an event looks at all.
pub(super) const MOST_SERVERS: usize = 100_000;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Failures {
    uptime: RandomTime,
    repair: RandomTime,
    pub(super) rule: OnInterrupt,
    /// Every server that has ever been on duty.
    servers: Vec<FallibleServer>,
    on_duty: usize,
    /// The earliest `change`.
    pub(super) next: Time,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct FallibleServer {
    is_on_duty: bool,
    is_down: bool,
    has_job: bool,
    /// When it fails, or is repaired.
    change: Time,
}

impl Failures {
    pub(super) fn new(uptime: RandomTime, repair: RandomTime, rule: OnInterrupt) -> Self {
        Self { uptime, repair, rule, servers: Vec::new(), on_duty: 0, next: Time::NEVER }
    }

    /// Brings the number on duty to `wanted`, as far as servers with no job allow. The lowest
    /// numbers come first, and go last.
    #[inline]
    pub(super) fn staff(&mut self, wanted: usize, now: Time, rng: &mut RandomStream) {
        if self.on_duty == wanted {
            return;
        }
        for server in self.servers.iter_mut().rev().filter(|it| it.is_on_duty && !it.has_job) {
            if self.on_duty > wanted {
                (server.is_on_duty, self.on_duty) = (false, self.on_duty - 1);
            }
        }
        for server in self.servers.iter_mut().filter(|server| !server.is_on_duty) {
            if self.on_duty < wanted {
                (server.is_on_duty, self.on_duty) = (true, self.on_duty + 1);
            }
        }
        while self.on_duty < wanted {
            let change = now.saturating_add(self.uptime.sample(rng));
            let server =
                FallibleServer { is_on_duty: true, is_down: false, has_job: false, change };
            self.servers.push(server);
            (self.on_duty, self.next) = (self.on_duty + 1, self.next.min(change));
        }
    }

    /// The first server that can take a job.
    #[inline]
    pub(super) fn free(&self) -> Option<usize> {
        self.servers.iter().position(|it| it.is_on_duty && !it.is_down && !it.has_job)
    }

    #[inline]
    pub(super) fn set_has_job(&mut self, server: usize, has_job: bool) {
        self.servers[server].has_job = has_job;
    }

    /// Fails or repairs the first server that is due, and gives its number and whether it is now down.
    pub(super) fn change(&mut self, now: Time, rng: &mut RandomStream) -> Option<(usize, bool)> {
        let number = self.servers.iter().position(|server| server.change == now)?;
        let server = &mut self.servers[number];
        let is_down = !server.is_down;
        let lasts = if is_down { &self.repair } else { &self.uptime }.sample(rng);
        (server.is_down, server.change) = (is_down, now.saturating_add(lasts));
        self.next = self.servers.iter().fold(Time::NEVER, |next, server| next.min(server.change));
        Some((number, is_down))
    }

    /// How many servers on duty are under repair.
    pub(super) fn down(&self) -> usize {
        self.servers.iter().filter(|server| server.is_on_duty && server.is_down).count()
    }
}
