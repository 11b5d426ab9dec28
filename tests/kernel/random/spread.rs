//! The same trace on threads, on ranks, and across a checkpoint.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};
use devs::{BoxError, Error};
use devs_runtime::ranks::{Codec, Shareable, Transport};

use super::network::{self, Atom, Net, Style};
use super::{END, case, plain, run, start};
use crate::parts::{Pipe, PipeInput, PipeOutput, Relay, modes, relay, secs};

#[test]
#[cfg(feature = "threads")]
fn any_number_of_threads_gives_the_same_trace() {
    for (seed, threads) in (0..40).zip([2, 3, 4].into_iter().cycle()) {
        let (plan, inputs) = case(seed, Style { asks: true, draws: true, ..Style::default() });
        let spread = Settings::default().threads(threads).eager();
        assert_eq!(
            run(&plan, &inputs, &spread),
            run(&plan, &inputs, &Settings::default()),
            "seed {seed}"
        );
    }
}

#[test]
fn a_simulation_saved_at_any_step_goes_on_as_if_unbroken() {
    for (seed, settings) in (0..60).zip(modes().iter().cycle()) {
        let (plan, inputs) = case(seed, Style { asks: true, draws: true, ..Style::default() });
        let (mut sim, mut outputs) = (start(&plan, &inputs, settings), Vec::new());
        let mut rng = SmallRng::seed_from_u64(seed);
        for _ in 0..3 {
            for _ in 0..rng.random_range(0..30) {
                if sim.next_event() <= secs(END) {
                    outputs.extend(sim.step().unwrap().unwrap());
                }
            }
            sim = serde_json::from_str::<Simulation<Net>>(&serde_json::to_string(&sim).unwrap())
                .unwrap();
        }
        outputs.extend(sim.run_until(secs(END)).unwrap());
        assert_eq!(
            (plain(outputs), network::logs(sim.model())),
            run(&plan, &inputs, settings),
            "seed {seed}"
        );
    }
}

struct Json;

impl Codec for Json {
    fn encode<T: serde::Serialize + ?Sized>(value: &T) -> Result<Vec<u8>, BoxError> {
        Ok(serde_json::to_vec(value)?)
    }

    fn decode<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T, BoxError> {
        Ok(serde_json::from_slice(bytes)?)
    }
}

/// Ranks as threads, with a channel for each pair.
struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Mutex<Vec<Receiver<Vec<u8>>>>,
    meetings: Mutex<usize>,
}

impl Transport for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.to.len()
    }

    fn exchange(&self, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, BoxError> {
        *self.meetings.lock().unwrap() += 1;
        self.to.iter().zip(parcels).for_each(|(to, parcel)| drop(to.send(parcel)));
        self.from.lock().unwrap().iter().map(|from| Ok(from.recv()?)).collect()
    }

    fn mark(&self) {}

    fn fails_at(&self, _: usize) {}
}

/// What `work` gives on each of `size` ranks, and how often they met.
fn on_ranks<M: Shareable<Json>, R: Send>(
    size: usize,
    model: impl Fn() -> M + Sync,
    work: impl Fn(&mut Simulation<M>) -> R + Sync,
) -> (Vec<R>, usize) {
    let mut links: Vec<_> = (0..size)
        .map(|rank| Channels {
            rank,
            to: Vec::new(),
            from: Mutex::default(),
            meetings: Mutex::new(0),
        })
        .collect();
    for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        links[from].to.push(sender);
        links[to].from.get_mut().unwrap().push(receiver);
    }
    let rank = |link| {
        let link = Arc::new(link);
        let shared: Arc<dyn Transport> = Arc::<Channels>::clone(&link);
        let result = work(&mut model().start_on_ranks(Settings::default(), &shared));
        (result, *link.meetings.lock().unwrap())
    };
    let (results, meetings): (Vec<_>, Vec<_>) = std::thread::scope(|scope| {
        let threads: Vec<_> = links.into_iter().map(|link| scope.spawn(|| rank(link))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).unzip()
    });
    (results, meetings[0])
}

coupled! {
    /// Two shared collections, one of coupled models, and a part that every rank holds.
    struct Wide { #[input] put: u64, #[output] out: u64, hub: Atom, atoms: Many<Atom>, nets: Many<Net> }
    couplings {
        self.put(n) -> atoms[n as usize % atoms.len()].put;
        hub.out(0..30) -> atoms[*].put;
        atoms[*].out(n) -> atoms[j in [n as usize % 7, n as usize % 3]].put;
        atoms[*].out(0..10) -> atoms[*].put;
        atoms[2].out -> hub.put;
        atoms[i].out -> nets[i % 2].put if i > 4;
        atoms[*].out(90..) -> nets[*].put;
        nets[i].out -> nets[1 - i].put;
        nets[*].out -> self.out;
        atoms[0].out -> self.out;
    }
}

#[test]
fn any_number_of_ranks_gives_the_same_trace() {
    for (seed, size) in (0..30).zip([1, 2, 4].into_iter().cycle()) {
        let model = || {
            let net = move |index| {
                case(100 * seed + index as u64, Style { draws: true, ..Style::default() }).0
            };
            let atom = move |index| net(index).atom();
            Wide {
                hub: atom(9),
                atoms: Many::from_fn(7, move |index| atom(index + 2)),
                nets: Many::from_fn(2, move |index| net(index).build()),
            }
        };
        let work = |sim: &mut Simulation<Wide>| {
            (0..5).for_each(|nth| sim.inject(secs(nth * 3), WideInput::Put(nth)).unwrap());
            let outputs = format!("{:?}", sim.run_until(secs(END)).unwrap());
            let own = sim.model().atoms.iter().chain([&sim.model().hub]).map(|atom| atom.log());
            (
                outputs,
                own.chain(sim.model().nets.iter().flat_map(network::logs)).collect::<super::Logs>(),
                sim.model().atoms.len(),
            )
        };
        let (outputs, logs, _) = work(&mut Simulation::new(model()));
        let (results, _) = on_ranks(size, model, work);
        assert!(
            results.iter().all(|result| result.0 == outputs && result.2 <= 7_usize.div_ceil(size)),
            "seed {seed}"
        );
        assert_eq!(
            results.into_iter().flat_map(|result| result.1).collect::<super::Logs>(),
            logs,
            "seed {seed}"
        );
    }
}

coupled! {
    #[ports(Pipe)]
    struct Circle { relays: Many<Relay> }
    couplings {
        self.enter(n) -> relays[n as usize].enter;
        relays[i].leave(n) -> relays[(i + 1) % relays.len()].enter(n + 1);
        relays[0].leave -> self.leave;
    }
}

type Laps = Vec<(Time, PipeOutput)>;

/// Eight tokens, five relays apart, that move each second at different dates.
fn circle(size: usize, lookahead: Time) -> (Vec<Result<Laps, Error>>, usize) {
    on_ranks(
        size,
        || Circle { relays: Many::from_fn(40, |_| relay(1)).lookahead(lookahead) },
        |sim| {
            (0..8).try_for_each(|token| {
                sim.inject(Time::millis(100 * token), PipeInput::Enter(5 * token as u32))
            })?;
            sim.run_until(secs(100))
        },
    )
}

#[test]
fn lookahead_saves_meetings_and_changes_nothing() {
    let expected = circle(1, Time::ZERO).0.remove(0).unwrap();
    let ((_, in_step), (results, ahead)) = (circle(3, Time::ZERO), circle(3, secs(1)));
    assert!(expected.len() > 15 && results.into_iter().all(|result| result.unwrap() == expected));
    assert!(ahead * 6 < in_step, "{ahead} meetings against {in_step}");
}

#[test]
fn a_broken_lookahead_is_an_error_on_every_rank() {
    let errors: Vec<_> =
        circle(3, secs(2)).0.into_iter().map(|result| result.unwrap_err().to_string()).collect();
    assert!(
        errors.iter().any(|error| error.contains("the lookahead of `relays` is broken")),
        "{errors:?}"
    );
}

#[choice]
enum Round {
    Circle(Circle),
}

coupled! {
    struct Wrapped { inner: Option<Box<Round>> }
    couplings {}
}

#[test]
fn a_collection_is_shared_out_through_an_option_a_box_and_a_choice() {
    let circle = || Round::Circle(Circle { relays: Many::from_fn(6, |_| relay(1)) });
    let atomics = |sim: &mut Simulation<Wrapped>| {
        let mut count = 0;
        sim.part().walk(|_, part| count += usize::from(part.state().is_some()));
        count
    };
    assert_eq!(on_ranks(2, || Wrapped { inner: Some(Box::new(circle())) }, atomics).0, [3, 3]);
}

/// Each second, sends how many inputs it has had, in `burst` steps. It stops the run at `last`.
#[atomic(ports = Pipe)]
#[derive(Clone, Debug)]
struct Crier {
    burst: u32,
    last: Time,
    steps: u32,
    heard: u32,
}

#[atomic]
impl Atomic for Crier {
    fn start(&mut self) -> Time {
        secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PipeOutput::Leave(self.heard));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        if cx.now() == self.last {
            cx.stop();
        }
        self.steps += 1;
        if self.steps.is_multiple_of(self.burst) { secs(1) } else { Time::ZERO }
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.heard += bag.len() as u32;
        Next::Keep
    }
}

coupled! {
    #[ports(Pipe)]
    struct Square { criers: Many<Crier> }
    couplings { self.enter -> criers[1].enter; criers[*].leave -> self.leave; }
}

/// Two criers, of which the second is the louder and may stop the run.
fn square(last: Time, lookahead: Time) -> Square {
    let crier = move |index| {
        let (burst, last) = [(2, Time::NEVER), (3, last)][index];
        Crier { burst, last, steps: 0, heard: 0 }
    };
    Square { criers: Many::from_fn(2, crier).lookahead(lookahead) }
}

#[test]
fn a_member_on_one_rank_stops_them_all() {
    let end = |sim: &mut Simulation<Square>| (sim.run_until(secs(9)).unwrap().len(), sim.now());
    assert_eq!(on_ranks(2, || square(secs(2), Time::ZERO), end).0, [(10, secs(2)); 2]);
}

#[test]
fn several_steps_at_one_date_are_foreseen() {
    let count = |sim: &mut Simulation<Square>| sim.run_until(secs(9)).unwrap().len();
    assert_eq!(on_ranks(2, || square(Time::NEVER, secs(4)), count).0, [45; 2]);
}

#[test]
fn an_input_that_changes_only_an_output_breaks_the_lookahead() {
    let run = |sim: &mut Simulation<Square>| {
        sim.inject(Time::millis(1500), PipeInput::Enter(0)).unwrap();
        sim.run_until(secs(3))
    };
    let error = on_ranks(2, || square(Time::NEVER, secs(4)), run).0.remove(1).unwrap_err();
    assert!(error.to_string().contains("the lookahead of `criers` is broken"), "{error}");
}

#[test]
fn a_stop_within_a_span_of_lookahead_is_not_passed_over() {
    let run = |sim: &mut Simulation<Square>| sim.run_until(secs(9));
    let error = on_ranks(2, || square(secs(2), secs(4)), run).0.remove(1).unwrap_err();
    assert!(error.to_string().contains("the lookahead of `criers` is broken"), "{error}");
}
