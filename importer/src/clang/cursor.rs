//! Cursors: declarations, statements, expressions and preprocessor lines.

use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::null_mut;
use std::rc::Rc;

use clang_sys::*;

use super::unit::{byte_range, file_and_offset};
use super::{CType, CursorKind, File, Location, Unit, take_string};

#[derive(Clone, Copy)]
pub struct Cursor<'u>(pub(super) CXCursor, PhantomData<&'u Unit>);

/// A value that clang worked out.
#[derive(Debug, Clone, Copy)]
pub enum Number {
    Int(i128),
    Float(f64),
}

/// Adds a cursor to the `Vec<Cursor>` at `list`.
pub(super) fn collect(raw: CXCursor, list: CXClientData) {
    // SAFETY: the callers' visitors are given the address of a vector that nothing else uses during the visit.
    unsafe { &mut *list.cast::<Vec<Cursor>>() }.push(Cursor::new(raw));
}

impl<'u> Cursor<'u> {
    pub(super) fn new(raw: CXCursor) -> Self {
        Self(raw, PhantomData)
    }

    fn checked(raw: CXCursor) -> Option<Self> {
        let invalid = (CXCursor_InvalidFile..=CXCursor_InvalidCode).contains(&raw.kind);
        (!invalid && call!(clang_Cursor_isNull(raw)) == 0).then(|| Self::new(raw))
    }

    #[inline]
    pub fn kind(self) -> CursorKind {
        CursorKind::of(self.0.kind)
    }

    pub fn is_expression(self) -> bool {
        call!(clang_isExpression(self.0.kind)) != 0
    }

    pub fn is_declaration(self) -> bool {
        call!(clang_isDeclaration(self.0.kind)) != 0
    }

    /// Whether an error has left this declaration without a sound type.
    pub fn is_invalid(self) -> bool {
        call!(clang_isInvalidDeclaration(self.0)) != 0
    }

    /// The symbol that clang would give it, where that is not its name.
    pub fn mangled_name(self) -> String {
        take_string(call!(clang_Cursor_getMangling(self.0)))
    }

    /// The same number for every declaration of one thing in one unit.
    pub fn identity(self) -> usize {
        call!(clang_getCanonicalCursor(self.0)).data[0] as usize
    }

    pub fn spelling(self) -> String {
        take_string(call!(clang_getCursorSpelling(self.0)))
    }

    /// The tag of a struct, union or enum, if it has one.
    pub fn tag(self) -> Option<String> {
        // Newer libclangs spell an untagged type as its typedef or its position, so ask for the type instead.
        let spelling = self.ty().spelling();
        let (_, tag) = spelling.split_once(' ').filter(|(keyword, _)| ["struct", "union", "enum"].contains(keyword))?;
        (!tag.contains('(')).then(|| tag.to_owned())
    }

    pub fn children(self) -> Vec<Self> {
        extern "C" fn visit(child: CXCursor, _: CXCursor, list: CXClientData) -> CXChildVisitResult {
            collect(child, list);
            CXChildVisit_Continue
        }
        let mut children: Vec<Self> = Vec::new();
        call!(clang_visitChildren(self.0, visit, (&raw mut children).cast()));
        children
    }

    /// Its children, theirs, and so on, parents first.
    pub fn descendants(self) -> Vec<Self> {
        extern "C" fn visit(child: CXCursor, _: CXCursor, list: CXClientData) -> CXChildVisitResult {
            collect(child, list);
            CXChildVisit_Recurse
        }
        let mut descendants: Vec<Self> = Vec::new();
        call!(clang_visitChildren(self.0, visit, (&raw mut descendants).cast()));
        descendants
    }

    /// The file and offset of its location, which is quicker to find than its line.
    pub fn file_and_offset(self) -> Option<(File<'u>, usize)> {
        let (file, offset) = file_and_offset(call!(clang_getCursorLocation(self.0)));
        Some((file?, offset))
    }

    pub fn location(self) -> Location<'u> {
        Location::new(call!(clang_getCursorLocation(self.0)))
    }

    /// Its bytes in its file.
    pub fn extent(self) -> Range<usize> {
        byte_range(call!(clang_getCursorExtent(self.0)))
    }

    /// The file that it starts in, and its bytes there.
    pub fn file_and_extent(self) -> Option<(File<'u>, Range<usize>)> {
        let extent = call!(clang_getCursorExtent(self.0));
        let (file, start) = file_and_offset(call!(clang_getRangeStart(extent)));
        Some((file?, start..file_and_offset(call!(clang_getRangeEnd(extent))).1))
    }

    /// Whether an expression adds no token to its operand.
    pub fn has_extent_of(self, other: Self) -> bool {
        // An extent is dear, since clang reads its last token again. A location is not, and nearly always tells.
        let (own, others) = (call!(clang_getCursorLocation(self.0)), call!(clang_getCursorLocation(other.0)));
        if call!(clang_equalLocations(own, others)) != 0 && !other.ty().may_have_lanes() {
            return true;
        }
        let (own, others) = (call!(clang_getCursorExtent(self.0)), call!(clang_getCursorExtent(other.0)));
        call!(clang_equalRanges(own, others)) != 0
    }

    pub fn ty(self) -> CType<'u> {
        CType::new(call!(clang_getCursorType(self.0)))
    }

    pub fn referenced(self) -> Option<Self> {
        Self::checked(call!(clang_getCursorReferenced(self.0)))
    }

    pub fn definition(self) -> Option<Self> {
        Self::checked(call!(clang_getCursorDefinition(self.0)))
    }

    pub fn parent(self) -> Option<Self> {
        Self::checked(call!(clang_getCursorSemanticParent(self.0)))
    }

    /// Whether it is declared inside a function.
    pub fn is_local(self) -> bool {
        std::iter::successors(self.parent(), |it| it.parent()).any(|it| it.kind() == CursorKind::FunctionDecl)
    }

    pub fn included_file(self) -> Option<File<'u>> {
        File::new(call!(clang_getIncludedFile(self.0)))
    }

    pub fn has_external_linkage(self) -> bool {
        call!(clang_getCursorLinkage(self.0)) == CXLinkage_External
    }

    pub fn has_static_storage(self) -> bool {
        call!(clang_Cursor_hasVarDeclGlobalStorage(self.0)) == 1
    }

    pub fn is_thread_local(self) -> bool {
        call!(clang_getCursorTLSKind(self.0)) != CXTLS_None
    }

    pub fn is_function_like_macro(self) -> bool {
        call!(clang_Cursor_isMacroFunctionLike(self.0)) != 0
    }

    /// A function's parameters, or a call's arguments.
    pub fn arguments(self) -> Vec<Self> {
        let count = call!(clang_Cursor_getNumArguments(self.0)).max(0) as u32;
        (0..count).map(|index| Self::new(call!(clang_Cursor_getArgument(self.0, index)))).collect()
    }

    pub fn initializer(self) -> Option<Self> {
        Self::checked(call!(clang_Cursor_getVarDeclInitializer(self.0)))
    }

    /// A field's offset in its own record, in bits.
    pub fn bit_offset(self) -> u64 {
        call!(clang_Cursor_getOffsetOfField(self.0)).max(0) as u64
    }

    pub fn bit_width(self) -> Option<u32> {
        call!(clang_getFieldDeclBitWidth(self.0)).try_into().ok()
    }

    pub fn enum_integer_type(self) -> CType<'u> {
        CType::new(call!(clang_getEnumDeclIntegerType(self.0)))
    }

    /// An enumerator's bits, sign-extended from the width of its type.
    pub fn enumerator_bits(self) -> i64 {
        call!(clang_getEnumConstantDeclValue(self.0))
    }

    pub fn underlying_type(self) -> CType<'u> {
        CType::new(call!(clang_getTypedefDeclUnderlyingType(self.0)))
    }

    pub fn has_attributes(self) -> bool {
        call!(clang_Cursor_hasAttrs(self.0)) != 0
    }

    /// Its children that are attributes. They come first, so the others need not be visited.
    pub(super) fn attribute_children(self) -> Vec<Self> {
        extern "C" fn visit(child: CXCursor, _: CXCursor, list: CXClientData) -> CXChildVisitResult {
            if call!(clang_isAttribute(child.kind)) == 0 {
                return CXChildVisit_Break;
            }
            collect(child, list);
            CXChildVisit_Continue
        }
        let mut attributes: Vec<Self> = Vec::new();
        if self.has_attributes() {
            call!(clang_visitChildren(self.0, visit, (&raw mut attributes).cast()));
        }
        attributes
    }

    /// The text of its attribute of this kind: an asm label, or an annotation.
    pub fn attribute_text(self, kind: CursorKind) -> Option<String> {
        self.attribute_children().into_iter().find(|child| child.kind() == kind).map(Self::spelling)
    }

    /// The declaration as C, without body, initializer or attributes.
    pub fn declaration(self) -> String {
        self.printed(false)
    }

    pub(super) fn printed_with_attributes(self) -> String {
        self.printed(true)
    }

    fn printed(self, with_attributes: bool) -> String {
        let policy = call!(clang_getCursorPrintingPolicy(self.0));
        for (property, value) in [
            (CXPrintingPolicy_TerseOutput, 1),
            (CXPrintingPolicy_PolishForDeclaration, u32::from(!with_attributes)),
            (CXPrintingPolicy_SuppressInitializers, u32::from(self.kind() == CursorKind::VarDecl)),
            (CXPrintingPolicy_AnonymousTagLocations, 0),
            (CXPrintingPolicy_UseVoidForZeroParams, 1),
        ] {
            call!(clang_PrintingPolicy_setProperty(policy, property, value));
        }
        let text = take_string(call!(clang_getCursorPrettyPrinted(self.0, policy)));
        call!(clang_PrintingPolicy_dispose(policy));
        text
    }

    /// Its value, if clang can fold it. Side effects are ignored, and integers are cut to 64 bits.
    pub fn evaluate(self) -> Option<Number> {
        let result = call!(clang_Cursor_Evaluate(self.0));
        if result.is_null() {
            return None;
        }
        let number = match call!(clang_EvalResult_getKind(result)) {
            CXEval_Int if call!(clang_EvalResult_isUnsignedInt(result)) != 0 => {
                Some(Number::Int(call!(clang_EvalResult_getAsUnsigned(result)).into()))
            }
            CXEval_Int => Some(Number::Int(call!(clang_EvalResult_getAsLongLong(result)).into())),
            CXEval_Float => Some(Number::Float(call!(clang_EvalResult_getAsDouble(result)))),
            _ => None,
        };
        call!(clang_EvalResult_dispose(result));
        number
    }

    /// Its tokens, less comments.
    pub fn tokens(self) -> Vec<Rc<str>> {
        self.tokens_in(call!(clang_getCursorExtent(self.0)))
    }

    /// The token that it starts with, wherever a macro took that from.
    pub fn first_token(self) -> Rc<str> {
        let extent = call!(clang_getCursorExtent(self.0));
        let start = call!(clang_getRangeStart(extent));
        self.tokens_in(call!(clang_getRange(start, start))).into_iter().next().unwrap_or_default()
    }

    fn tokens_in(self, range: CXSourceRange) -> Vec<Rc<str>> {
        let unit = call!(clang_Cursor_getTranslationUnit(self.0));
        let (mut tokens, mut count) = (null_mut(), 0);
        call!(clang_tokenize(unit, range, &mut tokens, &mut count));
        // SAFETY: libclang has made `count` tokens, which live until they are disposed of below.
        let all = (0..count as usize).map(|index| unsafe { *tokens.add(index) });
        let mut spellings = Vec::with_capacity(all.len());
        for token in all.filter(|&token| call!(clang_getTokenKind(token)) != CXToken_Comment) {
            spellings.push(without_splices(take_string(call!(clang_getTokenSpelling(unit, token)))));
        }
        call!(clang_disposeTokens(unit, tokens, count));
        spellings
    }
}

/// libclang leaves a backslash and its line end in the token that follows them.
fn without_splices(token: Rc<str>) -> Rc<str> {
    if !token.bytes().any(|byte| byte == b'\n' || byte == b'\r') {
        return token;
    }
    let mut lines: Vec<_> = token.split(['\n', '\r']).collect();
    let last = lines.pop();
    lines.iter().map(|line| line.trim_end().strip_suffix('\\').unwrap_or(line)).chain(last).collect::<String>().into()
}
