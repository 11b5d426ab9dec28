//! A program that was written against the release d1c6c86. It is never edited, only added to.
//!
//! The first argument picks a model. Then come the arguments of its command line, or
//! `save DATE [classic]`, which prints the simulation as JSON, or `load FILE DATE`, which goes on.

mod contexts;
mod kinds;
mod shop;
mod stock;

use std::process::ExitCode;

use devs::prelude::*;
use devs::{BoxError, Input};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn through_serde<M: Model>(
    model: M,
    inputs: Vec<(Time, Input<M>)>,
    words: &[String],
) -> Result<(), BoxError>
where
    Simulation<M>: Serialize + DeserializeOwned,
{
    if words[0] == "save" {
        let settings = Settings::default().seed(11);
        let classic = words.len() > 2;
        let mut sim = Simulation::with(model, if classic { settings.classic() } else { settings });
        inputs.into_iter().try_for_each(|(date, input)| sim.inject(date, input))?;
        sim.run_before(words[1].parse()?)?;
        // Within a date, messages and questions are still waiting.
        sim.step()?;
        std::fs::write("saved.json", serde_json::to_string(&sim)?)?;
    } else {
        let mut sim: Simulation<M> = serde_json::from_str(&std::fs::read_to_string(&words[1])?)?;
        sim.run_until_with(words[2].parse()?, |date, output| println!("{date} {output:?}"))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args().skip(1).collect();
    macro_rules! stored {
        ($build:path, $inputs:expr) => {
            if matches!(&*words[1], "save" | "load") {
                through_serde($build(), $inputs, &words[1..]).unwrap();
                ExitCode::SUCCESS
            } else {
                devs::lab::program!($build).main_with(&words)
            }
        };
    }
    match &*words[0] {
        "contexts" => stored!(contexts::contexts, contexts::inputs()),
        "kinds" => stored!(kinds::works, kinds::inputs()),
        "queues" => stored!(stock::queues, Vec::new()),
        "equations" => stored!(stock::equations, Vec::new()),
        "machines" => stored!(stock::machines, Vec::new()),
        "spaces" => stored!(stock::spaces, Vec::new()),
        "shop" => devs::lab::program!(shop::shop).about("A shop").main_with(&words),
        "door" => devs::lab::program!(shop::Door::default).main_with(&words),
        other => panic!("there is no model `{other}`"),
    }
}
