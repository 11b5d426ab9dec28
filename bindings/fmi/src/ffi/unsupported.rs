//! The functions that the standard wants exported, though this FMU lacks their capability.
//!
//! In C's convention the caller clears the arguments, so these need not declare those that they ignore.

use std::ffi::c_void;

use super::functions;

macro_rules! unsupported {
    ($($name:ident)*) => {functions! {$(
        fn $name(_handle) { Err("this FMU does not have that capability".into()) }
    )*}};
}

unsupported! {
    fmi3EnterConfigurationMode fmi3ExitConfigurationMode
    fmi3GetNumberOfVariableDependencies fmi3GetVariableDependencies
    fmi3GetDirectionalDerivative fmi3GetAdjointDerivative fmi3GetOutputDerivatives
    fmi3GetShiftDecimal fmi3GetShiftFraction fmi3SetShiftDecimal fmi3SetShiftFraction
    fmi3SetIntervalDecimal fmi3SetIntervalFraction
    fmi3EnterContinuousTimeMode fmi3CompletedIntegratorStep fmi3SetTime fmi3SetContinuousStates
    fmi3GetContinuousStateDerivatives fmi3GetEventIndicators fmi3GetContinuousStates
    fmi3GetNominalsOfContinuousStates fmi3GetNumberOfEventIndicators fmi3GetNumberOfContinuousStates
    fmi3ActivateModelPartition
}

#[unsafe(no_mangle)]
extern "C" fn fmi3InstantiateModelExchange() -> *mut c_void {
    std::ptr::null_mut()
}

#[unsafe(no_mangle)]
extern "C" fn fmi3InstantiateScheduledExecution() -> *mut c_void {
    std::ptr::null_mut()
}
