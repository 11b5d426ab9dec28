//! Plain steps take short ways through a broadcast, and through a large `Many` whose members get
//! several inputs. A run that is followed takes none, and is the reference.

use devs::inspect::Monitor;
use devs::prelude::*;

/// Its digest depends on the order of its inputs, and decides all that it does.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq)]
struct Mixer {
    #[input]
    take: u64,
    #[output]
    give: u64,
    digest: u64,
    /// How it goes wrong at its next bag of several, if it is to: by a panic, or else by a failure.
    panics: Option<bool>,
}

impl Mixer {
    fn mix(&mut self, value: u64) -> u64 {
        self.digest = (self.digest ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) + 1;
        self.digest
    }
}

#[atomic]
impl Atomic for Mixer {
    fn start(&mut self) -> Time {
        if self.digest == 0 { Time::secs(1) } else { Time::NEVER }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend((0..1 + self.digest % 2).map(|nth| MixerOutput::Give(self.digest / 2 + nth)));
    }

    fn internal(&mut self) -> Time {
        self.mix(7);
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        match self.panics.filter(|_| bag.len() > 1 || self.digest.is_multiple_of(2)) {
            Some(true) => panic!("as planned"),
            Some(false) => cx.fail("as planned"),
            None => {}
        }
        match bag.fold(0, |_, MixerInput::Take(value)| self.mix(value)) % 16 {
            0 => Next::After(Time::ZERO),
            1..=3 => Next::After(Time::secs(1)),
            4 => Next::After(Time::NEVER),
            _ => Next::Keep,
        }
    }
}

coupled! {
    struct Crowd {
        #[input] all: u64,
        #[input] one: (usize, u64),
        members: Many<Mixer>,
    }
    couplings {
        self.all -> members[*].take;
        self.one((i, value)) -> members[i].take(value);
        members[i].give(value) -> members[j in [(i + 1) % members.len(), i / 2]].take(value);
    }
}

struct Follower;

impl Monitor for Follower {}

/// The members at the end, or the error. One in `period` starts by itself.
fn outcome(
    (count, period, panics): (usize, usize, Option<bool>),
    inputs: &[(u64, Option<usize>)],
    mut monitor: Option<Follower>,
) -> Result<Vec<(u64, Time)>, String> {
    let member = move |index: usize| Mixer {
        digest: (index % period != period - 1) as u64 * (index as u64 + 1),
        panics: panics.filter(|_| index % 7 == 5),
    };
    let mut sim = Simulation::new(Crowd { members: Many::from_fn(count, member) });
    for (&(date, to), value) in inputs.iter().zip(1..) {
        let input = to.map_or(CrowdInput::All(value), |index| CrowdInput::One((index, value)));
        sim.inject(Time::millis(date), input).unwrap();
    }
    sim.watched(&mut monitor).run_until(Time::secs(3)).map_err(|error| error.to_string())?;
    Ok(sim.model().members.iter().map(|member| (member.digest, sim.next_event())).collect())
}

#[test]
fn a_plain_run_gives_the_bags_and_names_the_culprit_that_a_followed_one_does() {
    let (all, one) = (|date| (date, None), |date, index| (date, Some(index)));
    let scripts: [&[_]; 5] = [
        &[one(500, 12), one(500, 12), one(500, 5), one(500, 5), one(500, 12)],
        &[all(500), all(1000), all(2500)],
        &[all(500), one(500, 3), one(500, 19), one(500, 3)],
        &[one(500, 3), one(500, 3), all(500), one(500, 3)],
        &[all(500), all(500)],
    ];
    let mut failures = 0;
    for (count, period) in [(20, 9), (4100, 2), (4100, 50)] {
        for (inputs, panics) in scripts
            .into_iter()
            .flat_map(|inputs| [None, Some(false), Some(true)].map(|panics| (inputs, panics)))
        {
            let model = (count, period, panics);
            let plain = outcome(model, inputs, None);
            assert!(plain == outcome(model, inputs, Some(Follower)), "{model:?} {inputs:?}");
            failures += usize::from(plain.is_err());
        }
    }
    assert_eq!(failures, 30);
}
