//! Models of other simulators, against the results that those simulators gave.

mod checkout_line;
mod classic_select;
mod devstone;
mod token_ring;

/// A file of the reference cases.
fn read(path: &str) -> String {
    let folder = std::env::var_os("DEVS_CASES")
        .expect("DEVS_CASES must name the folder of the reference cases");
    let path = std::path::Path::new(&folder).join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}
