//! The manual. Start with the [tutorial].
//!
//! These are the pages of the package's `docs` folder.

// Being here also has `cargo test` compile and run their code.
#![allow(rustdoc::broken_intra_doc_links, rustdoc::invalid_html_tags)]
#![allow(rustdoc::invalid_rust_codeblocks, reason = "the tutorial shows an `impl` in pieces")]

macro_rules! pages {
    ($($(#[picture = $picture:literal])* $name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../", $path))]
        $(#[doc = include_str!(concat!(env!("OUT_DIR"), "/", $picture, ".html"))])*
        #[doc = include_str!("manual.html")]
        pub mod $name {}
    )*};
}

#[cfg(doctest)]
#[doc = include_str!(concat!("../", "README.md"))]
mod readme {}

#[cfg(all(doctest, checkout))]
#[doc = include_str!("../devs-macros/src/examples/atomic.md")]
#[doc = include_str!("../devs-macros/src/examples/choice.md")]
#[doc = include_str!("../devs-macros/src/examples/coupled.md")]
#[doc = include_str!("../devs-macros/src/examples/ports.md")]
mod macro_examples {}

#[cfg(doctest)]
#[doc = include_str!("../PACKAGE.md")]
mod package {}

pages! {
    dsl: "docs/dsl.md",
    mistakes: "docs/mistakes.md",
    real_time_and_checkpoints: "docs/real-time-and-checkpoints.md",
    requests: "docs/requests.md",
    sending_and_timers: "docs/sending-and-timers.md",
    tutorial: "docs/tutorial.md",
    views: "docs/views.md",
    changing_structure: "docs/changing-structure.md",
    model_base: "docs/model-base.md",
    automata: "docs/models/automata.md",
    #[picture = "wildfire.png"]
    cells: "docs/models/cells.md",
    facilities: "docs/models/facilities.md",
    families: "docs/models/families.md",
    papers: "docs/models/papers.md",
    petri: "docs/models/petri.md",
    planning: "docs/models/planning.md",
    #[picture = "reactor.png"]
    qss: "docs/models/qss.md",
    qss_large: "docs/models/qss-large.md",
    queueing: "docs/models/queueing.md",
    signatures: "docs/models/signatures.md",
    command_line: "docs/command-line.md",
    input_files: "docs/input-files.md",
    #[picture = "report.png"]
    #[picture = "study.png"]
    reports: "docs/reports.md",
    experiments: "docs/experiments.md",
    metrics: "docs/metrics.md",
    optimising: "docs/optimising.md",
    uncertain_inputs: "docs/uncertain-inputs.md",
    verification: "docs/verification.md",
    environment: "docs/models/environment.md",
    architecture: "docs/architecture.md",
    coming_from: "docs/coming-from.md",
    #[picture = "performance.svg"]
    performance: "docs/performance.md",
    scaling: "docs/scaling.md",
    serve: "docs/serve.md",
    chips: "docs/chips.md",
    python: "docs/python.md",
    fmi: "docs/fmi.md",
    semantics: "docs/semantics.md",
}
