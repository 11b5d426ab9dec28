mod parts;

use devs::prelude::*;
use parts::*;

/// Declares 256 sound couplings, and then those given.
macro_rules! store {
    ([$($tills:tt)*] $($more:tt)*) => { store!(@ [$($tills)*] [$($tills)*] $($more)*); };
    (@ [$($from:tt)*] $to:tt $($more:tt)*) => { store!(@@ [$($from $to)*] $($more)*); };
    (@@ [$($from:tt [$($to:tt)*])*] $($more:tt)*) => {
        coupled! {
            struct Store { clerks: Vec<Clerk>, clerk: Clerk, manager: Manager }
            couplings { $($(clerks[$from].depart -> clerks[$to].arrive;)*)* $($more)* }
        }
    };
}

store!([0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] manager.ask -> clerk.arrive;);

fn main() {}
