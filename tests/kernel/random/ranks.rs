//! Ranks as threads of the test.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use devs::BoxError;
use devs::prelude::*;
use devs_runtime::ranks::{Codec, Shareable, Transport};

pub struct Json;

impl Codec for Json {
    fn encode<T: serde::Serialize + ?Sized>(value: &T) -> Result<Vec<u8>, BoxError> {
        Ok(serde_json::to_vec(value)?)
    }

    fn decode<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T, BoxError> {
        Ok(serde_json::from_slice(bytes)?)
    }
}

/// Ranks as threads, with a channel for each pair.
#[derive(Default)]
struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Mutex<Vec<Receiver<Vec<u8>>>>,
    meetings: AtomicUsize,
    marks: AtomicUsize,
    failed_at: AtomicUsize,
    /// Whether this rank has found another gone.
    abandoned: AtomicBool,
}

impl Transport for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.to.len()
    }

    fn exchange(&self, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, BoxError> {
        self.meetings.fetch_add(1, Relaxed);
        self.to.iter().zip(parcels).for_each(|(to, parcel)| drop(to.send(parcel)));
        let parcels: Result<_, _> = self.from.lock().unwrap().iter().map(Receiver::recv).collect();
        Ok(parcels.inspect_err(|_| self.abandoned.store(true, Relaxed))?)
    }

    fn mark(&self) {
        self.marks.fetch_add(1, Relaxed);
    }

    fn fails_at(&self, index: usize) {
        self.failed_at.store(index, Relaxed);
    }
}

/// What `work` gives on each of `size` ranks, and how often they met.
pub fn on_ranks<M: Shareable<Json>, R: Send>(
    size: usize,
    model: impl Fn() -> M + Sync,
    work: impl Fn(&mut Simulation<M>) -> R + Sync,
) -> (Vec<R>, usize) {
    let ends = run_ranks(size, &Settings::default(), model, work);
    let meetings = ends[0].meetings;
    (ends.into_iter().map(|end| end.result).collect(), meetings)
}

/// How one rank ended.
pub struct End<R> {
    pub result: R,
    meetings: usize,
    /// Of the ranks that failed, the least has the error of a single process.
    pub progress: (bool, usize, usize),
}

pub fn run_ranks<M: Shareable<Json>, R: Send>(
    size: usize,
    settings: &Settings,
    model: impl Fn() -> M + Sync,
    work: impl Fn(&mut Simulation<M>) -> R + Sync,
) -> Vec<End<R>> {
    let mut links: Vec<_> =
        (0..size).map(|rank| Channels { rank, ..Channels::default() }).collect();
    for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        links[from].to.push(sender);
        links[to].from.get_mut().unwrap().push(receiver);
    }
    let rank = |link| {
        let link = Arc::new(link);
        let shared: Arc<dyn Transport> = Arc::<Channels>::clone(&link);
        let result = work(&mut model().start_on_ranks(settings.clone(), &shared));
        let Channels { meetings, marks, failed_at, abandoned, .. } = &*link;
        let progress = (abandoned.load(Relaxed), marks.load(Relaxed), failed_at.load(Relaxed));
        End { result, meetings: meetings.load(Relaxed), progress }
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = links.into_iter().map(|link| scope.spawn(|| rank(link))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
