//! Exact simulated time.

mod arithmetic;
mod error;
#[cfg(feature = "serde")]
pub(crate) mod stored;
mod text;

use error::Problem;
pub use error::TimeError;

const TICKS_PER_SEC: u64 = 1_000_000_000;

/// A date or a delay: an exact count of ticks, each 10⁻⁹ of the unit of time.
///
/// The constructors call the unit a second, which gives a horizon of 584 years. Nothing wraps or
/// clamps: a plain form panics with the offending value, and its `try_` or `checked_` form returns
/// a [`TimeError`].
///
/// ```
/// # use devs::Time;
/// let tenth: Time = "0.1".parse()?;
/// assert_eq!(tenth * 10, Time::secs(1));
/// assert_eq!((Time::secs(1) + Time::millis(500)).to_string(), "1.5");
/// assert_eq!(Time::NEVER - tenth, Time::NEVER);
/// # Ok::<(), devs::TimeError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// No delay, and the date at which every run starts.
    pub const ZERO: Self = Self(0);
    /// The smallest delay above zero.
    pub const TICK: Self = Self(1);
    /// The last finite date: the horizon.
    pub const MAX: Self = Self(u64::MAX - 1);
    /// Later than every date: the time advance of a passive model.
    pub const NEVER: Self = Self(u64::MAX);

    /// A count of ticks. This is the inverse of [`ticks`](Self::ticks), so `u64::MAX` is `NEVER`.
    #[must_use]
    #[inline]
    pub const fn from_ticks(ticks: u64) -> Self {
        Self(ticks)
    }

    /// A count of hours. Panics beyond [`MAX`](Self::MAX).
    #[must_use]
    #[inline]
    #[track_caller]
    pub const fn hours(hours: u64) -> Self {
        Self::scaled(hours, 3600 * TICKS_PER_SEC, " hours")
    }

    /// A count of minutes. Panics beyond [`MAX`](Self::MAX).
    #[must_use]
    #[inline]
    #[track_caller]
    pub const fn mins(mins: u64) -> Self {
        Self::scaled(mins, 60 * TICKS_PER_SEC, " minutes")
    }

    /// A count of seconds. Panics beyond [`MAX`](Self::MAX).
    #[must_use]
    #[inline]
    #[track_caller]
    pub const fn secs(secs: u64) -> Self {
        Self::scaled(secs, TICKS_PER_SEC, " seconds")
    }

    /// A count of milliseconds. Panics beyond [`MAX`](Self::MAX).
    #[must_use]
    #[inline]
    #[track_caller]
    pub const fn millis(millis: u64) -> Self {
        Self::scaled(millis, 1_000_000, " milliseconds")
    }

    /// A count of microseconds. Panics beyond [`MAX`](Self::MAX).
    #[must_use]
    #[inline]
    #[track_caller]
    pub const fn micros(micros: u64) -> Self {
        Self::scaled(micros, 1_000, " microseconds")
    }

    #[inline]
    #[track_caller]
    const fn scaled(count: u64, ticks_each: u64, unit: &str) -> Self {
        match count.checked_mul(ticks_each) {
            Some(ticks) if ticks != u64::MAX => Self(ticks),
            _ => error::too_many(count, unit),
        }
    }

    /// The tick nearest to `secs`; infinity is `NEVER`.
    ///
    /// # Panics
    /// If `secs` is negative, NaN, or finite and beyond [`MAX`](Self::MAX).
    #[must_use]
    #[inline]
    #[track_caller]
    pub fn from_secs_f64(secs: f64) -> Self {
        error::or_panic(Self::try_from_secs_f64(secs))
    }

    /// As [`from_secs_f64`](Self::from_secs_f64).
    ///
    /// # Errors
    /// Where that panics.
    #[inline]
    pub fn try_from_secs_f64(secs: f64) -> Result<Self, TimeError> {
        // Below this a product with 10⁹ still resolves a small part of a tick.
        const FINE: f64 = 65_536.0;
        if (0.0..FINE).contains(&secs) {
            Ok(Self((secs * 1e9 + 0.5) as i64 as u64))
        } else {
            Self::from_coarse_secs(secs)
        }
    }

    fn from_coarse_secs(secs: f64) -> Result<Self, TimeError> {
        if secs.is_nan() {
            return Err(TimeError::new(Problem::NotANumber, secs));
        }
        if secs < 0.0 {
            return Err(TimeError::new(Problem::Negative, format_args!("{secs:?}")));
        }
        if secs.is_infinite() {
            return Ok(Self::NEVER);
        }
        // The casts round down, and unlike `fract` and `round` they need no `std`.
        let halves = ((secs - (secs as u64) as f64) * 1e9 * 2.0) as u64;
        (secs as u64)
            .checked_mul(TICKS_PER_SEC)
            .and_then(|whole| whole.checked_add(halves.div_ceil(2)))
            .and_then(Self::finite)
            .ok_or_else(|| TimeError::new(Problem::Overflow, format_args!("{secs:?}")))
    }

    /// The first tick that is not before `secs`, or `NEVER` beyond the horizon.
    ///
    /// Use it for a predicted crossing, so that the threshold is reached when the event comes.
    ///
    /// # Panics
    /// If `secs` is negative or NaN.
    #[must_use]
    #[inline]
    #[track_caller]
    pub fn at_least_secs_f64(secs: f64) -> Self {
        error::or_panic(Self::try_at_least_secs_f64(secs))
    }

    /// As [`at_least_secs_f64`](Self::at_least_secs_f64).
    ///
    /// # Errors
    /// Where that panics.
    #[inline]
    pub fn try_at_least_secs_f64(secs: f64) -> Result<Self, TimeError> {
        if secs >= Self::MAX.as_secs_f64() {
            return Ok(Self::NEVER);
        }
        let nearest = Self::try_from_secs_f64(secs)?;
        Ok(Self(nearest.0 + u64::from(nearest.as_secs_f64() < secs)))
    }

    /// The count of ticks; `u64::MAX` for `NEVER`.
    #[must_use]
    #[inline]
    pub const fn ticks(self) -> u64 {
        self.0
    }

    /// The time in seconds, as near as an `f64` comes; infinity for `NEVER`.
    #[must_use]
    #[inline]
    pub const fn as_secs_f64(self) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        if self.0 < EXACT {
            self.0 as i64 as f64 / 1e9
        } else if self.is_never() {
            f64::INFINITY
        } else {
            (self.0 / TICKS_PER_SEC) as f64 + (self.0 % TICKS_PER_SEC) as f64 / 1e9
        }
    }

    /// Whether this is `NEVER`.
    #[must_use]
    #[inline]
    pub const fn is_never(self) -> bool {
        self.0 == u64::MAX
    }

    #[inline]
    fn finite(ticks: u64) -> Option<Self> {
        (ticks != u64::MAX).then_some(Self(ticks))
    }
}
