//! Sums, differences and multiples of times.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::error::{Fault, or_panic};
use super::{Time, TimeError};

impl Time {
    /// The sum, which is `NEVER` if either term is.
    ///
    /// # Errors
    /// If a finite sum is beyond [`MAX`](Self::MAX).
    #[inline]
    pub fn checked_add(self, other: Self) -> Result<Self, TimeError> {
        match Self::finite(self.0.saturating_add(other.0)) {
            Some(sum) => Ok(sum),
            None if self.is_never() || other.is_never() => Ok(Self::NEVER),
            None => Err(refused(Fault::Overflow, self, '+', other)),
        }
    }

    /// The difference. `NEVER` minus a finite time is `NEVER`.
    ///
    /// # Errors
    /// If `other` is the greater, or both are `NEVER`.
    #[inline]
    pub fn checked_sub(self, other: Self) -> Result<Self, TimeError> {
        if other > self {
            Err(refused(Fault::Negative, self, '-', other))
        } else if !self.is_never() {
            Ok(Self(self.0 - other.0))
        } else if other.is_never() {
            Err(refused(Fault::NotANumber, self, '-', other))
        } else {
            Ok(Self::NEVER)
        }
    }

    /// The difference, or `ZERO` if `other` is at least as great.
    #[must_use]
    #[inline]
    pub fn saturating_sub(self, other: Self) -> Self {
        if other >= self { Self::ZERO } else { self - other }
    }

    /// The multiple.
    ///
    /// # Errors
    /// If a finite product is beyond [`MAX`](Self::MAX), and for `NEVER` times zero.
    #[inline]
    pub fn checked_mul(self, factor: u64) -> Result<Self, TimeError> {
        match (self.is_never(), factor) {
            (true, 0) => Err(refused(Fault::NotANumber, self, '*', factor)),
            (true, _) => Ok(Self::NEVER),
            (false, _) => Self::finite(self.0.saturating_mul(factor))
                .ok_or_else(|| refused(Fault::Overflow, self, '*', factor)),
        }
    }

    /// The quotient, rounded down to a tick.
    ///
    /// # Errors
    /// If `divisor` is zero.
    #[inline]
    pub fn checked_div(self, divisor: u64) -> Result<Self, TimeError> {
        match self.0.checked_div(divisor) {
            None => Err(refused(Fault::NotANumber, self, '/', divisor)),
            Some(_) if self.is_never() => Ok(Self::NEVER),
            Some(ticks) => Ok(Self(ticks)),
        }
    }

    /// What is left after the whole periods.
    ///
    /// # Errors
    /// If `period` is zero, or `self` is `NEVER`.
    #[inline]
    pub fn checked_rem(self, period: Self) -> Result<Self, TimeError> {
        match self.0.checked_rem(period.0) {
            Some(ticks) if !self.is_never() => Ok(Self(ticks)),
            _ => Err(refused(Fault::NotANumber, self, '%', period)),
        }
    }
}

#[cold]
fn refused(fault: Fault, left: Time, sign: char, right: impl std::fmt::Display) -> TimeError {
    TimeError::new(fault, format_args!("{left} {sign} {right}"))
}

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident $Right:ident $checked:ident;)*) => {$(
        impl $Op<$Right> for Time {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn $op(self, right: $Right) -> Self {
                or_panic(self.$checked(right))
            }
        }

        impl $Assign<$Right> for Time {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, right: $Right) {
                *self = or_panic(self.$checked(right));
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign Time checked_add;
    Sub sub SubAssign sub_assign Time checked_sub;
    Mul mul MulAssign mul_assign u64 checked_mul;
    Div div DivAssign div_assign u64 checked_div;
    Rem rem RemAssign rem_assign Time checked_rem;
}

impl Mul<Time> for u64 {
    type Output = Time;

    #[inline]
    #[track_caller]
    fn mul(self, time: Time) -> Time {
        time * self
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

impl<'a> Sum<&'a Self> for Time {
    fn sum<I: Iterator<Item = &'a Self>>(times: I) -> Self {
        times.copied().sum()
    }
}
