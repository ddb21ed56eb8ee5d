//! A signature in libffi's terms.

use super::{CType, Real, Signature};
use crate::sys::arch::{Correction, MICROSOFT_ABI};
use libffi::raw::{self, ffi_cif, ffi_type};
use std::ptr::null_mut;

/// libffi's type codes.
const VOID: u16 = 0;
const FLOAT: u16 = 2;
const DOUBLE: u16 = 3;
const LONG_DOUBLE: u16 = 4;
const UINT8: u16 = 5;
const STRUCT: u16 = 13;
const COMPLEX: u16 = 15;
const UINT128: u16 = 16;

/// Owns everything that the call interface points to.
#[derive(Default)]
pub struct Interface {
    cif: Box<ffi_cif>,
    #[expect(clippy::vec_box, reason = "libffi keeps their addresses")]
    types: Vec<Box<ffi_type>>,
    lists: Vec<Vec<*mut ffi_type>>,
}

// SAFETY: nothing changes after `new`, and the pointers lead only into the value's own boxes.
unsafe impl Send for Interface {}
// SAFETY: as above; libffi only reads a prepared interface.
unsafe impl Sync for Interface {}

impl Interface {
    pub fn new(signature: &Signature) -> Self {
        let mut interface = Self::default();
        let passed = |kinds: &[CType]| kinds.iter().filter(|kind| !kind.is_empty()).count() as u32;
        let arguments = signature.arguments.iter().zip(&signature.corrections).filter(|(kind, _)| !kind.is_empty());
        let arguments = arguments.map(|(kind, &correction)| interface.describe_argument(kind, correction)).collect();
        let arguments = interface.keep_list(arguments);
        let result = match signature.result.as_ref().filter(|kind| !kind.is_empty()) {
            Some(kind) => interface.describe(kind),
            None => interface.keep(VOID, 1, 1, Vec::new()),
        };
        let abi = MICROSOFT_ABI.filter(|_| signature.declared.is_microsoft).unwrap_or(raw::ffi_abi_FFI_DEFAULT_ABI);
        let (cif, total) = (&raw mut *interface.cif, passed(&signature.arguments));
        // SAFETY: the types are complete, and live as long as the interface.
        let status = unsafe {
            match signature.declared.fixed {
                Some(fixed) => {
                    raw::ffi_prep_cif_var(cif, abi, passed(&signature.arguments[..fixed]), total, result, arguments)
                }
                None => raw::ffi_prep_cif(cif, abi, total, result, arguments),
            }
        };
        assert_eq!(status, raw::ffi_status_FFI_OK, "libffi refuses the signature");
        interface
    }

    pub fn address(&self) -> usize {
        &raw const *self.cif as usize
    }

    fn keep_list(&mut self, mut list: Vec<*mut ffi_type>) -> *mut *mut ffi_type {
        list.push(null_mut());
        self.lists.push_mut(list).as_mut_ptr()
    }

    /// With its size given, libffi takes a type's layout on trust.
    fn keep(&mut self, type_: u16, size: usize, alignment: u16, elements: Vec<*mut ffi_type>) -> *mut ffi_type {
        let elements = self.keep_list(elements);
        &raw mut **self.types.push_mut(Box::new(ffi_type { size, alignment, type_, elements }))
    }

    fn scalar(&mut self, code: u16, bytes: u8) -> *mut ffi_type {
        self.keep(code, bytes.into(), bytes.into(), Vec::new())
    }

    fn describe_argument(&mut self, kind: &CType, correction: Correction) -> *mut ffi_type {
        match correction {
            Correction::Integer128 => self.scalar(UINT128, 16),
            Correction::Address => self.describe(&CType::Integer { bytes: 8, is_signed: false }),
            Correction::None | Correction::FirstHalf => self.describe(kind),
        }
    }

    fn describe(&mut self, kind: &CType) -> *mut ffi_type {
        match *kind {
            CType::Integer { bytes, is_signed } => {
                self.scalar(UINT8 + 2 * bytes.ilog2() as u16 + u16::from(is_signed), bytes)
            }
            CType::Bool => self.scalar(UINT8, 1),
            CType::FunctionPointer => self.describe(&CType::Integer { bytes: 8, is_signed: false }),
            CType::Real(Real::Float) => self.scalar(FLOAT, 4),
            CType::Real(Real::Double) => self.scalar(DOUBLE, 8),
            CType::Real(Real::LongDouble) => self.scalar(LONG_DOUBLE, 16),
            CType::Wide => {
                let half = self.describe(&kind.half().0);
                self.keep(STRUCT, 16, 16, vec![half, half])
            }
            CType::Complex(_) => {
                let (part, size) = kind.half();
                let part = self.describe(&part);
                self.keep(COMPLEX, 2 * size as usize, size as u16, vec![part])
            }
            // The ABI treats it as the scalar, and libffi would look for it in the wrong register.
            CType::Record(ref record) if record.size == 16 && record.elements == [CType::Real(Real::LongDouble)] => {
                self.keep(LONG_DOUBLE, 16, record.alignment, Vec::new())
            }
            CType::Record(ref record) => {
                let mut elements: Vec<_> = record.elements.iter().map(|element| self.describe(element)).collect();
                if elements.is_empty() {
                    // A member too large for registers sends the whole record to memory.
                    let byte = self.scalar(UINT8, 1);
                    elements.push(self.keep(STRUCT, 128, 1, vec![byte]));
                }
                self.keep(STRUCT, record.passed_size as usize, record.alignment, elements)
            }
        }
    }
}

/// A function with the signature, which passes its calls to `handler`. It is never freed.
pub fn closure(signature: &Signature, handler: usize) -> Option<usize> {
    type Handler = unsafe extern "C" fn(*mut ffi_cif, *mut libc::c_void, *mut *mut libc::c_void, *mut libc::c_void);
    let mut code = null_mut();
    // SAFETY: `handler` was compiled with libffi's handler signature, and a VM that has callbacks keeps its signatures.
    unsafe {
        let closure = raw::ffi_closure_alloc(size_of::<raw::ffi_closure>(), &mut code);
        let (cif, handler) = (signature.interface() as *mut ffi_cif, std::mem::transmute::<usize, Handler>(handler));
        let is_ready = !closure.is_null()
            && raw::ffi_prep_closure_loc(closure.cast(), cif, Some(handler), null_mut(), code)
                == raw::ffi_status_FFI_OK;
        is_ready.then_some(code as usize)
    }
}
