//! One witness, however it is replayed.

use devs::prelude::*;
use devs::verify::Witness;
use devs::{DynOptions, DynSimulation, Error, Value};
use devs_explore::verify::Script;
use devs_runtime::driver::Driver;

use super::players::{BandOutput, Dice, band, cues};
use super::{MODES, verifier};

type Samples = Vec<(Time, String, Value)>;

fn views(samples: &mut Samples) -> impl devs::inspect::Monitor {
    let view = |path| View::new(path).unwrap();
    let all = [view("players[*].phase"), view("players[*].mood").every(Time::TICK)];
    Views::new(all, |sample| {
        samples.push((sample.date, sample.path.into(), sample.value.clone()));
        Ok(())
    })
}

/// As the command `run` does it, but on threads, in slices and through copies.
fn replay_erased(seed: u64, witness: &Witness, samples: &mut Samples) -> Result<(), Error> {
    let (script, cues) = (Script::new(witness.clone()), cues(seed));
    let settings = witness.settings().threads(3).eager();
    let mut sim = Driver::start(band(seed), settings, Some(&script)).into_simulation();
    for &(cue, date) in &witness.inputs {
        sim.inject(date, cues[cue].1.clone())?;
    }
    let mut sim = DynSimulation::with(sim, DynOptions::default().cloneable());
    sim.run_before(Time::ZERO)?;
    script.bind(sim.part()).unwrap();
    sim.steer(script.clone());

    let (mut views, mut dice) = (views(samples), Dice::new(seed));
    while sim.now() < witness.end && !sim.stopped() {
        let end = witness.end.min(sim.now() + Time::from_ticks(dice.below(3)));
        match dice.below(4) {
            0 => {
                sim = sim.try_clone()?;
                sim.steer(script.clone());
            }
            1 => sim.watched(&mut views).run_before_with(end, |_, _| Ok(()))?,
            2 => _ = sim.watched(&mut views).run_to_output_with(None, end, |_, _| Ok(()))?,
            _ => sim.watched(&mut views).run_until_with(end, |_, _| Ok(()))?,
        }
    }
    sim.watched(&mut views).run_until_with(witness.end, |_, _| Ok(()))?;
    assert!(script.is_spent());
    Ok(())
}

#[test]
fn threads_slices_and_copies_change_no_replay() {
    let (mut decisions, mut failures) = (0, 0);
    for (seed, mode) in (0..12).flat_map(|seed| MODES.map(|mode| (seed, mode))) {
        let says = |word| move |BandOutput::Said((_, said)): &BandOutput| *said == word;
        let verifier = verifier(band(seed), mode)
            .inputs(cues(seed))
            .possibly("all late", |band| band.players.iter().all(|each| each.phase() == 2))
            .never_rests("alive")
            .time_between("rise", says(0), says(2))
            .max_memory(300_000);
        let report = verifier.run().unwrap();
        let times = report.times_between.iter().flat_map(|each| [&each.shortest, &each.longest]);
        let traces = report.conclusions.iter().map(|each| &each.trace).chain(times).flatten();
        for trace in traces.chain(report.failure.iter().map(|failure| &failure.trace)) {
            let (witness, mut expected, mut found) = (&trace.witness, Vec::new(), Vec::new());
            let plain = verifier.replay(witness, &mut views(&mut expected)).map(drop);
            let erased = replay_erased(seed, witness, &mut found);
            let [plain, erased] = [plain, erased].map(|end| end.map_err(|it| it.to_string()));
            assert_eq!((&erased, found), (&plain, expected), "seed {seed}, {witness:?}");
            decisions += witness.delays.len() + witness.choices.len() + witness.order.len();
            failures += usize::from(plain.is_err());
        }
    }
    assert!(decisions > 200 && failures > 1, "{decisions} {failures}");
}
