//! The command line of one run of a study.

use devs_runtime::Time;

use super::Experiment;
use super::job::StudyJob;
use super::plan::{Role, parameter_name};

impl Experiment<'_> {
    /// The arguments with which `run` repeats the job.
    pub(crate) fn repeat(&self, job: &StudyJob) -> Vec<String> {
        let mut words = vec!["run".to_owned()];
        let level = self.design.level(Role::Input, &job.levels).filter(|level| !level.is_empty());
        let input = level.map(|level| self.plan.folder.join(level)).or(self.plan.input.clone());
        words.extend(input.map(|path| path.display().to_string()));
        words.extend(self.plan.input_options.flags());
        words.extend(self.plan.classic.then(|| "--classic".into()));
        words.extend(self.plan.max_steps_per_date.map(|n| format!("--max-steps-per-date={n}")));
        words.push(format!("--seed={}", job.seed));
        let (until, warmup) = self.design.dates(self.plan, &job.levels);
        words.extend((!until.is_never()).then(|| format!("--until={until}")));
        words.extend(
            (warmup > Time::ZERO && self.reads_warmup).then(|| format!("--warmup={warmup}")),
        );
        let fixed = self
            .plan
            .fixed
            .iter()
            .map(|entry| (parameter_name(&self.design.base, &entry.name), &entry.value));
        let factors = self.design.factors.iter().zip(&*job.levels);
        let factors = factors.filter(|(factor, _)| factor.role == Role::Parameter);
        let all = fixed.chain(factors.map(|(factor, level)| (factor.name.clone(), level)));
        // `run` has no plan, beside which to look for a table.
        let tables = self.tables.digests();
        words.extend(all.map(|(name, value)| match tables.contains_key(value) {
            true => format!("--set={name}={}", self.tables.resolve(value.as_ref()).display()),
            false => format!("--set={name}={value}"),
        }));
        words
    }
}
