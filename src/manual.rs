//! The pages of the manual, so that `cargo test` compiles and runs their code.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    dsl: "docs/dsl.md",
    real_time_and_checkpoints: "docs/real-time-and-checkpoints.md",
    requests: "docs/requests.md",
    sending_and_timers: "docs/sending-and-timers.md",
    tutorial: "docs/tutorial.md",
    views: "docs/views.md",
    changing_structure: "docs/changing-structure.md",
    model_base: "docs/model-base.md",
    automata: "docs/models/automata.md",
    cells: "docs/models/cells.md",
    facilities: "docs/models/facilities.md",
    families: "docs/models/families.md",
    papers: "docs/models/papers.md",
    petri: "docs/models/petri.md",
    planning: "docs/models/planning.md",
    qss: "docs/models/qss.md",
    qss_large: "docs/models/qss-large.md",
    queueing: "docs/models/queueing.md",
    signatures: "docs/models/signatures.md",
    command_line: "docs/command-line.md",
    input_files: "docs/input-files.md",
    reports: "docs/reports.md",
    experiments: "docs/experiments.md",
    metrics: "docs/metrics.md",
    optimising: "docs/optimising.md",
    uncertain_inputs: "docs/uncertain-inputs.md",
    verification: "docs/verification.md",
    environment: "docs/models/environment.md",
    architecture: "docs/architecture.md",
    coming_from: "docs/coming-from.md",
    performance: "docs/performance.md",
    scaling: "docs/scaling.md",
    serve: "docs/serve.md",
    chips: "docs/chips.md",
    python: "docs/python.md",
    fmi: "docs/fmi.md",
    semantics: "docs/semantics.md",
}
