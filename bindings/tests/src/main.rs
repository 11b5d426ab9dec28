//! The first argument picks the model.

use devs::lab::program;

fn main() -> std::process::ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match &*arguments[0] {
        "depot" => program!(fixtures::depot).main_with(arguments),
        _ => program!(fixtures::ticker::<fixtures::Storable>).main_with(arguments),
    }
}
