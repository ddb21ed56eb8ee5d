//! What a cursor or a type is. The names are libclang's, so that its documentation can be searched for them.

use clang_sys::*;

/// Declares an enum of libclang's kinds. To tell a further kind from `Other`, add its line.
macro_rules! kinds {
    ($(#[$about:meta])* $name:ident($raw:ty) { $($(#[$note:meta])* $kind:ident = $codes:pat,)* }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name {
            $($(#[$note])* $kind,)*
            /// Any kind that the importer does not ask about.
            Other,
        }

        impl $name {
            #[inline]
            pub(super) fn of(raw: $raw) -> Self {
                match raw {
                    $($codes => Self::$kind,)*
                    _ => Self::Other,
                }
            }
        }
    };
}

kinds! {
    /// A declaration, a statement, an expression, an attribute or a preprocessor line.
    CursorKind(CXCursorKind) {
        StructDecl = CXCursor_StructDecl,
        UnionDecl = CXCursor_UnionDecl,
        EnumDecl = CXCursor_EnumDecl,
        FieldDecl = CXCursor_FieldDecl,
        EnumConstantDecl = CXCursor_EnumConstantDecl,
        FunctionDecl = CXCursor_FunctionDecl,
        VarDecl = CXCursor_VarDecl,
        ParmDecl = CXCursor_ParmDecl,
        TypedefDecl = CXCursor_TypedefDecl,

        TypeRef = CXCursor_TypeRef,
        /// A member's name in a designator or in `offsetof`.
        MemberRef = CXCursor_MemberRef,
        LabelRef = CXCursor_LabelRef,

        /// An implicit conversion, or anything else that libclang has no kind for.
        UnexposedDecl = CXCursor_UnexposedDecl,
        UnexposedExpr = CXCursor_UnexposedExpr,
        DeclRefExpr = CXCursor_DeclRefExpr,
        MemberRefExpr = CXCursor_MemberRefExpr,
        CallExpr = CXCursor_CallExpr,
        IntegerLiteral = CXCursor_IntegerLiteral,
        FloatingLiteral = CXCursor_FloatingLiteral,
        ImaginaryLiteral = CXCursor_ImaginaryLiteral,
        StringLiteral = CXCursor_StringLiteral,
        CharacterLiteral = CXCursor_CharacterLiteral,
        /// C23's `true` or `false`.
        BoolLiteral = CXCursor_CXXBoolLiteralExpr,
        /// C23's `nullptr`.
        NullLiteral = CXCursor_CXXNullPtrLiteralExpr,
        ParenExpr = CXCursor_ParenExpr,
        UnaryOperator = CXCursor_UnaryOperator,
        ArraySubscriptExpr = CXCursor_ArraySubscriptExpr,
        BinaryOperator = CXCursor_BinaryOperator,
        CompoundAssignOperator = CXCursor_CompoundAssignOperator,
        ConditionalOperator = CXCursor_ConditionalOperator,
        CStyleCastExpr = CXCursor_CStyleCastExpr,
        CompoundLiteralExpr = CXCursor_CompoundLiteralExpr,
        InitListExpr = CXCursor_InitListExpr,
        StmtExpr = CXCursor_StmtExpr,
        GenericSelectionExpr = CXCursor_GenericSelectionExpr,
        /// `sizeof` or `_Alignof`.
        UnaryExpr = CXCursor_UnaryExpr,

        /// A statement with an attribute or a pragma.
        UnexposedStmt = CXCursor_UnexposedStmt,
        LabelStmt = CXCursor_LabelStmt,
        CompoundStmt = CXCursor_CompoundStmt,
        CaseStmt = CXCursor_CaseStmt,
        DefaultStmt = CXCursor_DefaultStmt,
        IfStmt = CXCursor_IfStmt,
        SwitchStmt = CXCursor_SwitchStmt,
        WhileStmt = CXCursor_WhileStmt,
        DoStmt = CXCursor_DoStmt,
        ForStmt = CXCursor_ForStmt,
        GotoStmt = CXCursor_GotoStmt,
        IndirectGotoStmt = CXCursor_IndirectGotoStmt,
        ContinueStmt = CXCursor_ContinueStmt,
        BreakStmt = CXCursor_BreakStmt,
        ReturnStmt = CXCursor_ReturnStmt,
        AsmStmt = CXCursor_AsmStmt,
        NullStmt = CXCursor_NullStmt,
        DeclStmt = CXCursor_DeclStmt,

        UnexposedAttr = CXCursor_UnexposedAttr,
        AlignedAttr = CXCursor_AlignedAttr,
        PackedAttr = CXCursor_PackedAttr,
        PureAttr = CXCursor_PureAttr,
        ConstAttr = CXCursor_ConstAttr,
        AsmLabelAttr = CXCursor_AsmLabelAttr,

        MacroDefinition = CXCursor_MacroDefinition,
        MacroExpansion = CXCursor_MacroExpansion,
        InclusionDirective = CXCursor_InclusionDirective,
    }
}

kinds! {
    TypeKind(CXTypeKind) {
        Void = CXType_Void,
        Bool = CXType_Bool,
        /// Any unsigned integer or character.
        Unsigned = CXType_Char_U..=CXType_UInt128,
        /// Any signed integer or character.
        Signed = CXType_Char_S..=CXType_Int128,
        Float = CXType_Float,
        Double = CXType_Double,
        LongDouble = CXType_LongDouble,
        Complex = CXType_Complex,
        Pointer = CXType_Pointer,
        /// The type of `nullptr`.
        NullPointer = CXType_NullPtr,
        Record = CXType_Record,
        Enum = CXType_Enum,
        Typedef = CXType_Typedef,
        Atomic = CXType_Atomic,
        FunctionProto = CXType_FunctionProto,
        /// `int f()`, before C23.
        FunctionNoProto = CXType_FunctionNoProto,
        ConstantArray = CXType_ConstantArray,
        IncompleteArray = CXType_IncompleteArray,
        VariableArray = CXType_VariableArray,
    }
}
