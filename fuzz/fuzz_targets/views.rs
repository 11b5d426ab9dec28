//! The paths of views, which must print as they are read.
#![no_main]

use devs::prelude::*;
use devs::view::Pattern;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let sim = Simulation::new(devs_fuzz::depot(Default::default()));
    if let Ok(pattern) = text.parse::<Pattern>() {
        let printed = pattern.to_string();
        assert_eq!(printed.parse::<Pattern>().unwrap().to_string(), printed);
        pattern.visit(sim.part(), |path, _| assert!(pattern.covers(path)));
    }
    if let Ok(view) = View::new(text) {
        let again = View::new(&view.to_string()).unwrap();
        assert_eq!(again.check(sim.part()).is_ok(), view.check(sim.part()).is_ok());
    }
});
