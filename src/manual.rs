//! The pages of the manual, so that `cargo test` compiles and runs their code.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    command_line: "docs/command-line.md",
    experiments: "docs/experiments.md",
    uncertain_inputs: "docs/uncertain-inputs.md",
}
