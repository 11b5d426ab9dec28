//! Sums, differences and multiples of times.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::error::{Fault, or_panic};
use super::{Time, TimeError};

impl Time {
    // The usual cases, which are all that an operator has inline.

    #[inline(always)]
    pub(crate) fn finite_sum(self, other: Self) -> Option<Self> {
        // One comparison rules out both an overflow and `NEVER`.
        (other.0 < u64::MAX - self.0).then(|| Self(self.0 + other.0))
    }

    #[inline(always)]
    fn finite_difference(self, other: Self) -> Option<Self> {
        self.0.checked_sub(other.0).filter(|_| !self.is_never()).map(Self)
    }

    #[inline(always)]
    fn finite_product(self, factor: u64) -> Option<Self> {
        self.0.checked_mul(factor).filter(|_| !self.is_never()).and_then(Self::finite)
    }

    #[inline(always)]
    fn finite_quotient(self, divisor: u64) -> Option<Self> {
        self.0.checked_div(divisor).filter(|_| !self.is_never()).map(Self)
    }

    #[inline(always)]
    fn finite_remainder(self, period: Self) -> Option<Self> {
        self.0.checked_rem(period.0).filter(|_| !self.is_never()).map(Self)
    }

    /// The sum, which is `NEVER` if either term is.
    ///
    /// # Errors
    /// If a finite sum is beyond [`MAX`](Self::MAX).
    #[inline]
    pub fn checked_add(self, other: Self) -> Result<Self, TimeError> {
        let never = (self.is_never() || other.is_never()).then_some(Self::NEVER);
        self.finite_sum(other).or(never).ok_or_else(|| refused(Fault::Overflow, self, '+', other))
    }

    /// The difference. `NEVER` minus a finite time is `NEVER`.
    ///
    /// # Errors
    /// If `other` is the greater, or both are `NEVER`.
    #[inline]
    pub fn checked_sub(self, other: Self) -> Result<Self, TimeError> {
        match self.finite_difference(other) {
            Some(difference) => Ok(difference),
            None if other > self => Err(refused(Fault::Negative, self, '-', other)),
            None if other.is_never() => Err(refused(Fault::NotANumber, self, '-', other)),
            None => Ok(Self::NEVER),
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
        match self.finite_product(factor) {
            Some(product) => Ok(product),
            None if factor == 0 => Err(refused(Fault::NotANumber, self, '*', factor)),
            None if self.is_never() => Ok(Self::NEVER),
            None => Err(refused(Fault::Overflow, self, '*', factor)),
        }
    }

    /// The quotient, rounded down to a tick.
    ///
    /// # Errors
    /// If `divisor` is zero.
    #[inline]
    pub fn checked_div(self, divisor: u64) -> Result<Self, TimeError> {
        let never = (divisor != 0).then_some(Self::NEVER);
        self.finite_quotient(divisor)
            .or(never)
            .ok_or_else(|| refused(Fault::NotANumber, self, '/', divisor))
    }

    /// What is left after the whole periods.
    ///
    /// # Errors
    /// If `period` is zero, or `self` is `NEVER`.
    #[inline]
    pub fn checked_rem(self, period: Self) -> Result<Self, TimeError> {
        self.finite_remainder(period).ok_or_else(|| refused(Fault::NotANumber, self, '%', period))
    }
}

#[cold]
fn refused(fault: Fault, left: Time, sign: char, right: impl std::fmt::Display) -> TimeError {
    TimeError::new(fault, format_args!("{left} {sign} {right}"))
}

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident $Right:ident $usual:ident $checked:ident;)*) => {$(
        impl $Op<$Right> for Time {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn $op(self, right: $Right) -> Self {
                #[cold]
                #[inline(never)]
                #[track_caller]
                fn unusual(left: Time, right: $Right) -> Time {
                    or_panic(left.$checked(right))
                }
                match self.$usual(right) {
                    Some(result) => result,
                    None => unusual(self, right),
                }
            }
        }

        impl $Assign<$Right> for Time {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, right: $Right) {
                *self = $Op::$op(*self, right);
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign Time finite_sum checked_add;
    Sub sub SubAssign sub_assign Time finite_difference checked_sub;
    Mul mul MulAssign mul_assign u64 finite_product checked_mul;
    Div div DivAssign div_assign u64 finite_quotient checked_div;
    Rem rem RemAssign rem_assign Time finite_remainder checked_rem;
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
