//! Formulas, as a metric of a run and as the goal of an optimisation.
#![no_main]

libfuzzer_sys::fuzz_target!(|formula: &str| {
    // The command line is split at blanks.
    let formula = formula.replace(' ', "\t");
    devs_fuzz::write("in.csv", b"time,port,id,delay\n1,open,,\n2,put,7,1\n6,put,0,2\n");
    devs_fuzz::command(&format!("run in.csv --until 12 --metric=n=count(taken) --metric={formula}"));

    let plan = format!(
        "[factors]\nservers = [1, 2]\n[metrics]\nn = 'count(taken)'\n[optimize]\nbudget = 30\n\
         minimize = {formula:?}\nsubject_to = [{formula:?}]"
    );
    devs_fuzz::write("plan.toml", plan.as_bytes());
    // No folder can be made in a file, so the plan is only checked.
    devs_fuzz::command("optimize plan.toml --threads 1 --out plan.toml/results");
});
