//! The functions of libclang that the importer calls.
//!
//! clang-sys gives the types. Its loader is not used: it cannot be told which file to open, searches the disk at
//! every start, and keeps its table for one thread only.

use std::ffi::{c_char, c_int, c_longlong, c_uint, c_ulonglong};
use std::path::Path;
use std::sync::OnceLock;

use clang_sys::*;
use libloading::Library;

use crate::Error;

macro_rules! functions {
    (required { $($name:ident($($param:ty),*) $(-> $result:ty)?;)* } optional { $($newer:ident;)* }) => {
        #[allow(non_snake_case)]
        pub struct Api {
            $(pub $name: unsafe extern "C" fn($($param),*) $(-> $result)?,)*
            $(pub $newer: Option<unsafe extern "C" fn(CXCursor) -> c_int>,)*
            _library: Library,
        }

        impl Api {
            fn open(path: &Path) -> Result<Self, libloading::Error> {
                // SAFETY: libclang's initializers are sound to run, each symbol has the type that its header
                // declares, and the table keeps the library open.
                unsafe {
                    let library = Library::new(path)?;
                    Ok(Self {
                        $($name: *library.get(stringify!($name).as_bytes())?,)*
                        $($newer: library.get(stringify!($newer).as_bytes()).ok().map(|symbol| *symbol),)*
                        _library: library,
                    })
                }
            }
        }
    };
}

functions! {
    required {
        clang_getClangVersion() -> CXString;
        clang_getCString(CXString) -> *const c_char;
        clang_disposeString(CXString);
        clang_createIndex(c_int, c_int) -> CXIndex;
        clang_disposeIndex(CXIndex);
        clang_toggleCrashRecovery(c_uint);
        clang_parseTranslationUnit2(
            CXIndex, *const c_char, *const *const c_char, c_int, *mut CXUnsavedFile, c_uint, c_int,
            *mut CXTranslationUnit
        ) -> CXErrorCode;
        clang_saveTranslationUnit(CXTranslationUnit, *const c_char, c_uint) -> c_int;
        clang_disposeTranslationUnit(CXTranslationUnit);
        clang_getTranslationUnitCursor(CXTranslationUnit) -> CXCursor;
        clang_getTranslationUnitTargetInfo(CXTranslationUnit) -> CXTargetInfo;
        clang_TargetInfo_getTriple(CXTargetInfo) -> CXString;
        clang_TargetInfo_dispose(CXTargetInfo);
        clang_getDiagnosticSetFromTU(CXTranslationUnit) -> CXDiagnosticSet;
        clang_getNumDiagnosticsInSet(CXDiagnosticSet) -> c_uint;
        clang_getDiagnosticInSet(CXDiagnosticSet, c_uint) -> CXDiagnostic;
        clang_getDiagnosticSeverity(CXDiagnostic) -> CXDiagnosticSeverity;
        clang_getDiagnosticSpelling(CXDiagnostic) -> CXString;
        clang_getDiagnosticLocation(CXDiagnostic) -> CXSourceLocation;
        clang_getFileName(CXFile) -> CXString;
        clang_getFileContents(CXTranslationUnit, CXFile, *mut usize) -> *const c_char;
        clang_getIncludedFile(CXCursor) -> CXFile;
        clang_getLocationForOffset(CXTranslationUnit, CXFile, c_uint) -> CXSourceLocation;
        clang_Location_isInSystemHeader(CXSourceLocation) -> c_int;
        clang_getExpansionLocation(CXSourceLocation, *mut CXFile, *mut c_uint, *mut c_uint, *mut c_uint);
        clang_getSkippedRanges(CXTranslationUnit, CXFile) -> *mut CXSourceRangeList;
        clang_disposeSourceRangeList(*mut CXSourceRangeList);
        clang_getRange(CXSourceLocation, CXSourceLocation) -> CXSourceRange;
        clang_getRangeStart(CXSourceRange) -> CXSourceLocation;
        clang_getRangeEnd(CXSourceRange) -> CXSourceLocation;
        clang_equalRanges(CXSourceRange, CXSourceRange) -> c_uint;
        clang_tokenize(CXTranslationUnit, CXSourceRange, *mut *mut CXToken, *mut c_uint);
        clang_disposeTokens(CXTranslationUnit, *mut CXToken, c_uint);
        clang_getTokenKind(CXToken) -> CXTokenKind;
        clang_getTokenSpelling(CXTranslationUnit, CXToken) -> CXString;
        clang_visitChildren(CXCursor, CXCursorVisitor, CXClientData) -> c_uint;
        clang_Cursor_isNull(CXCursor) -> c_int;
        clang_Cursor_getTranslationUnit(CXCursor) -> CXTranslationUnit;
        clang_isExpression(CXCursorKind) -> c_uint;
        clang_getCursorSpelling(CXCursor) -> CXString;
        clang_getCursorLocation(CXCursor) -> CXSourceLocation;
        clang_getCursorExtent(CXCursor) -> CXSourceRange;
        clang_getCursorType(CXCursor) -> CXType;
        clang_getCursorReferenced(CXCursor) -> CXCursor;
        clang_getCursorDefinition(CXCursor) -> CXCursor;
        clang_getCanonicalCursor(CXCursor) -> CXCursor;
        clang_getCursorSemanticParent(CXCursor) -> CXCursor;
        clang_getCursorLinkage(CXCursor) -> CXLinkageKind;
        clang_Cursor_hasAttrs(CXCursor) -> c_uint;
        clang_Cursor_isMacroFunctionLike(CXCursor) -> c_uint;
        clang_Cursor_getNumArguments(CXCursor) -> c_int;
        clang_Cursor_getArgument(CXCursor, c_uint) -> CXCursor;
        clang_Cursor_getVarDeclInitializer(CXCursor) -> CXCursor;
        clang_Cursor_hasVarDeclGlobalStorage(CXCursor) -> c_int;
        clang_Cursor_getOffsetOfField(CXCursor) -> c_longlong;
        clang_getFieldDeclBitWidth(CXCursor) -> c_int;
        clang_getEnumDeclIntegerType(CXCursor) -> CXType;
        clang_getEnumConstantDeclValue(CXCursor) -> c_longlong;
        clang_getTypedefDeclUnderlyingType(CXCursor) -> CXType;
        clang_getCursorPrintingPolicy(CXCursor) -> CXPrintingPolicy;
        clang_PrintingPolicy_setProperty(CXPrintingPolicy, CXPrintingPolicyProperty, c_uint);
        clang_PrintingPolicy_dispose(CXPrintingPolicy);
        clang_getCursorPrettyPrinted(CXCursor, CXPrintingPolicy) -> CXString;
        clang_Cursor_Evaluate(CXCursor) -> CXEvalResult;
        clang_EvalResult_getKind(CXEvalResult) -> CXEvalResultKind;
        clang_EvalResult_isUnsignedInt(CXEvalResult) -> c_uint;
        clang_EvalResult_getAsUnsigned(CXEvalResult) -> c_ulonglong;
        clang_EvalResult_getAsLongLong(CXEvalResult) -> c_longlong;
        clang_EvalResult_getAsDouble(CXEvalResult) -> f64;
        clang_EvalResult_dispose(CXEvalResult);
        clang_getTypeSpelling(CXType) -> CXString;
        clang_getCanonicalType(CXType) -> CXType;
        clang_equalTypes(CXType, CXType) -> c_uint;
        clang_isConstQualifiedType(CXType) -> c_uint;
        clang_getTypeDeclaration(CXType) -> CXCursor;
        clang_getPointeeType(CXType) -> CXType;
        clang_getElementType(CXType) -> CXType;
        clang_getArraySize(CXType) -> c_longlong;
        clang_getResultType(CXType) -> CXType;
        clang_getNumArgTypes(CXType) -> c_int;
        clang_getArgType(CXType, c_uint) -> CXType;
        clang_isFunctionTypeVariadic(CXType) -> c_uint;
        clang_getFunctionTypeCallingConv(CXType) -> CXCallingConv;
        clang_Type_getNamedType(CXType) -> CXType;
        clang_Type_getValueType(CXType) -> CXType;
        clang_Type_getSizeOf(CXType) -> c_longlong;
        clang_Type_getAlignOf(CXType) -> c_longlong;
        clang_Type_visitFields(CXType, CXFieldVisitor, CXClientData) -> c_uint;
    }
    optional {
        clang_getCursorBinaryOperatorKind;
        clang_getCursorUnaryOperatorKind;
    }
}

static API: OnceLock<Api> = OnceLock::new();

pub fn load(path: &Path) -> Result<(), Error> {
    let api = Api::open(path).map_err(|error| {
        Error::Libclang(format!(
            "cannot use {} as libclang: {error}\nInstall libclang 12 or later (Debian, Ubuntu: apt install \
             libclang-dev), or set LIBCLANG_PATH to it",
            path.display()
        ))
    })?;
    API.get_or_init(|| api);
    Ok(())
}

pub fn loaded() -> &'static Api {
    API.get().expect("libclang is loaded before it is used")
}
