//! The root coordinator: one step of the top model, in its two halves.
//!
//! With `INLINE` the top model's part is copied into the caller, who knows more of the step.

use super::protocol::{InputTo, OutputFrom, Simulator};
use super::step::Step;
use crate::simulation::inputs::Inputs;
use crate::{BoxError, Time};

/// Takes the top model's outputs.
pub(crate) type OutputSink<'a, O> = dyn FnMut(Time, O) -> Result<(), BoxError> + 'a;

/// The first half: the imminent atomics output, and each message reaches its bags or `sink`.
/// Tells whether any was imminent.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn outputs<S: Simulator, const PLAIN: bool, const INLINE: bool>(
    top: &mut S,
    step: &mut Step<'_, PLAIN>,
    sink: &mut OutputSink<'_, OutputFrom<S>>,
) -> bool {
    let (now, fires) = (step.now, top.next() == step.now);
    if fires {
        if INLINE {
            top.prepare_inline(step)
        } else {
            top.prepare(step)
        }
        if let (Some(first), more) = top.emit(step) {
            let rest = core::iter::from_fn(|| if more { top.emit_more() } else { None });
            if !step.signals.has_fault()
                && let Err(error) =
                    core::iter::once(first).chain(rest).try_for_each(|output| sink(now, output))
            {
                step.signals.monitor_failed(error);
            }
        }
    }
    fires
}

/// The second half: the injected inputs join the bags if any are `due`, and the transitions run.
/// A step with no event at all answers the waiting questions.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn transitions<S: Simulator, const PLAIN: bool, const INLINE: bool>(
    top: &mut S,
    step: &mut Step<'_, PLAIN>,
    fires: bool,
    due: Option<&mut Inputs<InputTo<S>>>,
) {
    if let Some(inputs) = due {
        core::hint::cold_path();
        // Classic DEVS takes one input, and only when nothing is imminent.
        while !(step.classic() && fires)
            && let Some(input) = inputs.pop(step.now)
        {
            top.deliver(step, input);
            if step.classic() {
                break;
            }
        }
    } else if !fires {
        let round = step.signals.next_round::<PLAIN>();
        top.answer(step, round);
    }
    if INLINE { top.transition_inline(step, fires) } else { top.transition(step, fires) }
}
