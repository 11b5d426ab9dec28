//! How a plan wants a metric shown. None of this changes a run.

use super::keys::Key;
use crate::error::Result;

#[derive(Clone, Debug, Default)]
pub(crate) struct MetricStyle {
    pub(crate) label: Option<String>,
    /// `%` shows a share as a percentage.
    pub(crate) unit: String,
    pub(crate) target: Option<Target>,
}

impl MetricStyle {
    pub(crate) fn is_percent(&self) -> bool {
        self.unit == "%"
    }
}

/// A bound on a mean, in the metric's own numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub(crate) bound: f64,
    pub(crate) is_lower: bool,
    pub(crate) is_strict: bool,
}

/// A formula alone, or a table with `formula` in it.
pub(super) fn metric(metric: &Key<'_>) -> Result<(String, MetricStyle)> {
    let (mut formula, mut target, mut style) = (None, None, MetricStyle::default());
    let Ok(keys) = metric.table() else { return Ok((metric.read()?, style)) };
    for key in keys {
        match key.among("formula label unit target")? {
            "formula" => formula = Some(key.read()?),
            "label" => style.label = Some(key.read()?),
            "unit" => style.unit = key.read::<String>()?.trim().to_owned(),
            _ => target = Some(key),
        }
    }
    style.target = target.map(|key| read_target(&key, style.is_percent())).transpose()?;
    Ok((formula.ok_or_else(|| metric.refuse("it needs `formula`"))?, style))
}

fn read_target(key: &Key<'_>, is_percent: bool) -> Result<Target> {
    let text = key.read::<String>().unwrap_or_default().replace('≥', ">=").replace('≤', "<=");
    let misread = || key.refuse("write a bound, such as `\">= 0.8\"` or `\"<= 30\"`");
    let (sign, rest) = text.trim().split_at_checked(1).ok_or_else(misread)?;
    let number = rest.trim_start_matches('=').trim();
    let bound = match number.strip_suffix('%') {
        Some(hundredths) => format!("{}e-2", hundredths.trim()).parse(),
        None => number.parse(),
    };
    let bound = bound.ok().filter(|it: &f64| it.is_finite() && matches!(sign, "<" | ">"));
    let bound = bound.ok_or_else(misread)?;
    if is_percent && bound.abs() > 1.0 && !number.ends_with('%') {
        return Err(key.refuse(format_args!("for {number} per cent, write `{number}%`")));
    }
    Ok(Target { bound, is_lower: sign == ">", is_strict: !rest.starts_with('=') })
}
