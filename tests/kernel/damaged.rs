//! A saved simulation whose parts contradict one another.

use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[atomic]
#[derive(Debug, Serialize, Deserialize)]
struct Stone {}

#[atomic]
impl Atomic for Stone {}

coupled! {
    struct Wall { stones: Many<Stone> }
    couplings {}
}

#[test]
fn a_collection_that_is_not_whole_is_refused() {
    let sim = Simulation::new(Wall { stones: Many::from_fn(2, |_| Stone {}) });
    let saved = serde_json::to_string(&sim).unwrap();
    assert!(serde_json::from_str::<Simulation<Wall>>(&saved).is_ok());
    for (whole, part) in [("\"first\":0", "\"first\":1"), ("\"total\":2", "\"total\":3")] {
        let error =
            serde_json::from_str::<Simulation<Wall>>(&saved.replace(whole, part)).unwrap_err();
        assert!(error.to_string().contains("indices do not match its members"), "{error}");
    }
}
