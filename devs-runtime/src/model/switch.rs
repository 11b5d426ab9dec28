//! Storage that an atomic pays for only if it uses it.

/// Whether a feature is in use, as a type.
pub trait Switch {
    /// Holds a `T` if the feature is on, and has no size if it is off.
    type Of<T: Send + Clone>: Optional<T> + Send + Clone;
}

/// The feature is used.
pub enum On {}
/// The feature is not used.
pub enum Off {}

impl Switch for On {
    type Of<T: Send + Clone> = Kept<T>;
}

impl Switch for Off {
    type Of<T: Send + Clone> = Absent;
}

/// An `Option` that is decided at compile time.
pub trait Optional<T>: Sized {
    /// Keeps `value`, or drops it.
    fn with(make: impl FnOnce() -> T) -> Self;
    /// The same, for a value that costs nothing to make.
    #[inline(always)]
    fn new(value: T) -> Self {
        Self::with(|| value)
    }
    /// The value, if kept.
    fn get(&self) -> Option<&T>;
    /// The value, if kept.
    fn get_mut(&mut self) -> Option<&mut T>;
}

/// A value that is kept.
#[derive(Clone)]
pub struct Kept<T>(pub(crate) T);

/// A value that is not.
#[derive(Clone)]
pub struct Absent;

impl<T> Optional<T> for Kept<T> {
    #[inline(always)]
    fn with(make: impl FnOnce() -> T) -> Self {
        Self(make())
    }
    #[inline(always)]
    fn get(&self) -> Option<&T> {
        Some(&self.0)
    }
    #[inline(always)]
    fn get_mut(&mut self) -> Option<&mut T> {
        Some(&mut self.0)
    }
}

impl<T> Optional<T> for Absent {
    #[inline(always)]
    fn with(_: impl FnOnce() -> T) -> Self {
        Self
    }
    #[inline(always)]
    fn get(&self) -> Option<&T> {
        None
    }
    #[inline(always)]
    fn get_mut(&mut self) -> Option<&mut T> {
        None
    }
}
