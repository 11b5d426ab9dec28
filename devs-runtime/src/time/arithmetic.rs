//! Sums, differences and multiples of times.

use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::error::{Problem, or_panic};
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
        self.finite_sum(other).or(never).ok_or_else(|| refused(Problem::Overflow, self, '+', other))
    }

    /// The difference. `NEVER` minus a finite time is `NEVER`.
    ///
    /// # Errors
    /// If `other` is the greater, or both are `NEVER`.
    #[inline]
    pub fn checked_sub(self, other: Self) -> Result<Self, TimeError> {
        match self.finite_difference(other) {
            Some(difference) => Ok(difference),
            None if other > self => Err(refused(Problem::Negative, self, '-', other)),
            None if other.is_never() => Err(refused(Problem::NotANumber, self, '-', other)),
            None => Ok(Self::NEVER),
        }
    }

    /// The sum, or `NEVER` if that is beyond [`MAX`](Self::MAX).
    ///
    /// ```
    /// # use devs::Time;
    /// assert_eq!(Time::secs(1).saturating_add(Time::secs(2)), Time::secs(3));
    /// assert_eq!(Time::MAX.saturating_add(Time::secs(2)), Time::NEVER);
    /// ```
    #[must_use]
    #[inline(always)]
    pub const fn saturating_add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    /// The difference, or `ZERO` if `other` is at least as great.
    #[must_use]
    #[inline]
    pub fn saturating_sub(self, other: Self) -> Self {
        if self.is_never() && other < self { self } else { Self(self.0.saturating_sub(other.0)) }
    }

    /// The multiple.
    ///
    /// # Errors
    /// If a finite product is beyond [`MAX`](Self::MAX), and for `NEVER` times zero.
    #[inline]
    pub fn checked_mul(self, factor: u64) -> Result<Self, TimeError> {
        match self.finite_product(factor) {
            Some(product) => Ok(product),
            None if factor == 0 => Err(refused(Problem::NotANumber, self, '*', factor)),
            None if self.is_never() => Ok(Self::NEVER),
            None => Err(refused(Problem::Overflow, self, '*', factor)),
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
            .ok_or_else(|| refused(Problem::NotANumber, self, '/', divisor))
    }

    /// The multiple by a fraction, to the nearest tick as far as an `f64` resolves it. A product
    /// beyond the horizon is `NEVER`, since no run gets there.
    ///
    /// ```
    /// # use devs::Time;
    /// assert_eq!(Time::secs(3).mul_f64(0.5), Time::millis(1500));
    /// ```
    ///
    /// # Panics
    /// If `factor` is negative or NaN, and for `NEVER` times zero or zero times infinity.
    #[must_use]
    #[inline]
    #[track_caller]
    pub fn mul_f64(self, factor: f64) -> Self {
        let ticks = if self.is_never() { f64::INFINITY } else { self.0 as f64 };
        match ticks * factor {
            _ if factor == 1.0 => self,
            product if product >= 0.0 && factor >= 0.0 => Self((product + 0.5) as u64),
            product if product.is_nan() => {
                or_panic(Err(refused(Problem::NotANumber, self, '*', factor)))
            }
            _ => or_panic(Err(refused(Problem::Negative, self, '*', factor))),
        }
    }

    /// How many times `other` goes into this time. As for floats, `NEVER` is infinity, and zero over
    /// zero is NaN.
    ///
    /// ```
    /// # use devs::Time;
    /// assert_eq!(Time::mins(45).ratio(Time::hours(1)), 0.75);
    /// ```
    #[must_use]
    #[inline]
    pub fn ratio(self, other: Self) -> f64 {
        let ticks = |time: Self| if time.is_never() { f64::INFINITY } else { time.0 as f64 };
        ticks(self) / ticks(other)
    }

    /// What is left after the whole periods.
    ///
    /// # Errors
    /// If `period` is zero, or `self` is `NEVER`.
    #[inline]
    pub fn checked_rem(self, period: Self) -> Result<Self, TimeError> {
        self.finite_remainder(period).ok_or_else(|| refused(Problem::NotANumber, self, '%', period))
    }
}

#[cold]
fn refused(fault: Problem, left: Time, sign: char, right: impl core::fmt::Display) -> TimeError {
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
