//! The state of the layers above, found by its type.

use std::any::{Any, TypeId};
use std::cell::UnsafeCell;

/// At most one value of each type, made when it is first asked for. Those of the text interpreter are asked for first,
/// so the search for them is short.
#[derive(Default)]
pub struct States(UnsafeCell<Vec<(TypeId, *mut (dyn Any + Send))>>);

// SAFETY: the pointers are boxes of values that are `Send`, and only this value has them.
unsafe impl Send for States {}

impl States {
    #[inline]
    fn find<T: Default + Send + 'static>(&self) -> *mut T {
        // SAFETY: the type is not `Sync`, and no reference to the list outlives the method that makes it.
        let known = unsafe { &*self.0.get() }.iter().find(|(kind, _)| *kind == TypeId::of::<T>());
        known.map(|&(_, value)| value.cast()).unwrap_or_else(|| self.add())
    }

    #[cold]
    fn add<T: Default + Send + 'static>(&self) -> *mut T {
        let value = Box::into_raw(Box::<T>::default());
        // SAFETY: as in `find`.
        unsafe { &mut *self.0.get() }.push((TypeId::of::<T>(), value));
        value
    }

    #[inline]
    pub fn get<T: Default + Send + 'static>(&self) -> &T {
        // SAFETY: the box holds a `T`, and stays in place until `self` is dropped.
        unsafe { &*self.find() }
    }

    #[inline]
    pub fn get_mut<T: Default + Send + 'static>(&mut self) -> &mut T {
        // SAFETY: as in `get`, and `self` is borrowed mutably.
        unsafe { &mut *self.find() }
    }
}

impl Drop for States {
    fn drop(&mut self) {
        // SAFETY: each pointer came from a box.
        self.0.get_mut().drain(..).for_each(|(_, value)| drop(unsafe { Box::from_raw(value) }));
    }
}
