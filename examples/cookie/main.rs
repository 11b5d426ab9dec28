//! Someone hides a cookie, and soon comes back eating one. Can it be the same? A search for the
//! inputs that reach "eating" soonest says whether there was time.
//!
//! ```text
//! cargo run --example cookie -- [SECONDS_AWAY]
//! ```

mod model;

use std::process::ExitCode;

use devs::models::automata::MachineInput;
use devs::{BoxError, Time};
use model::Cookie;

fn reason() -> Result<(), BoxError> {
    let away: Time = std::env::args().nth(1).as_deref().unwrap_or("1").parse()?;
    for hidden in [Cookie::Unwrapped, Cookie::Wrapped] {
        println!("The cookie is hidden {}.", format!("{hidden:?}").to_lowercase());
        let course = model::quickest_bite(hidden)?.ok_or("it can never be eaten")?;
        for (at, MachineInput::Input(start)) in &course.inputs {
            println!("  at {at} s, start {}", format!("{start:?}").to_lowercase());
        }
        let verdict = if course.reached <= away { "may be" } else { "cannot be" };
        println!("  Back after {away} s, they {verdict} eating this one.");
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = reason() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}\nusage: cookie [SECONDS_AWAY]");
    ExitCode::FAILURE
}
