//! The token rings of adevs.

use devs::ErrorKind;
use devs::prelude::*;

use crate::parts::{Pipe, PipeInput, PipeOutput};

#[atomic(ports = Pipe)]
#[derive(Debug)]
struct Station {
    hold: Time,
    newest: Option<u32>,
    outgoing: Option<u32>,
    log: Vec<String>,
}

impl Station {
    fn note(&mut self, verb: &str, token: Option<u32>, cx: &Cx<Self>) {
        self.log.push(format!("{verb} {} @ t = {}", token.unwrap(), cx.now()));
    }
}

#[atomic]
impl Atomic for Station {
    fn start(&mut self) -> Time {
        self.newest.map_or(Time::NEVER, |_| self.hold)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.outgoing.map(PipeOutput::Leave));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.note("sent", self.outgoing, cx);
        self.outgoing = self.newest;
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.newest = bag.last().map(|PipeInput::Enter(token)| token);
        self.outgoing = self.outgoing.or(self.newest);
        self.note("got", self.newest, cx);
        Next::After(self.hold)
    }

    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        self.note("sent", self.newest, cx);
        self.outgoing = None;
        self.external(bag, cx).or(self.hold)
    }
}

coupled! {
    struct Ring { stations: Vec<Station> }
    couplings { stations[i].leave -> stations[(i + 1) % stations.len()].enter; }
}

const RINGS: [&[(u64, Option<u32>)]; 7] = [
    &[(1, Some(0)), (1, None)],
    &[(1, Some(0)), (0, None)],
    &[(1, Some(0)), (1, Some(1))],
    &[(0, Some(0)), (0, Some(1))],
    &[(0, Some(0)), (0, None)],
    &[(1, Some(0)), (1, Some(1)), (3, None)],
    &[(1, None), (1, None)],
];

fn ring(number: usize) -> Ring {
    let station = |&(hold, token)| Station {
        hold: Time::secs(hold),
        newest: token,
        outgoing: token,
        log: Vec::new(),
    };
    Ring { stations: RINGS[number - 1].iter().map(station).collect() }
}

#[test]
#[ignore = "needs the reference cases in DEVS_CASES"]
fn each_ring_takes_the_steps_of_adevs() {
    for number in 1..=7 {
        let (mut sim, mut steps, mut seen) = (Simulation::new(ring(number)), Vec::new(), [0; 3]);
        while steps.len() < 10 && sim.step().unwrap().is_some() {
            let mut lines = Vec::new();
            for (index, station) in sim.model().stations.iter().enumerate() {
                lines.extend(
                    station.log[seen[index]..].iter().map(|line| format!("{index} {line}")),
                );
                seen[index] = station.log.len();
            }
            steps.push(lines);
        }
        let text = super::read(&format!("token-ring/test{number}.ok"));
        let blocks = text.split("\n\n").filter(|block| !block.contains("End of run"));
        let mut expected: Vec<Vec<_>> =
            blocks.map(|block| block.trim().lines().collect()).collect();
        expected.iter_mut().for_each(|lines| lines.sort_by_key(|line| line.as_bytes()[0]));
        assert_eq!(steps, expected, "ring {number}");
    }
}

#[test]
fn the_rings_that_never_leave_their_date_end_in_the_zero_delay_error() {
    for number in [4, 5] {
        let mut sim = Simulation::with(ring(number), Settings::default().max_steps_per_date(1000));
        let error = sim.run_until(Time::secs(1)).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::ZeroDelayCycle { models, .. } if *models == ["stations[0]", "stations[1]"])
        );
        assert_eq!(error.date(), Time::ZERO);
    }
}
