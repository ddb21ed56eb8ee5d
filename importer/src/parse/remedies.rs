//! Changes to an invocation that may get rid of clang's errors. Headers that need none never pay for them.

use std::path::PathBuf;

use forthbind_common::encoding::Utf16;

use super::{Invocation, compiler_folders, diagnose, standard};
use crate::clang::{CursorKind, Diagnostic, Unit};

/// The name that clang and gcc both take for C23, before and after it was finished.
const C23: &str = "-std=gnu2x";

/// The types that gcc knows without a header, each with the condition under which clang has its like, and that one.
/// The C library declares them in the same way for compilers that lack them, which C allows twice.
const GCC_TYPES: [(&str, &str, &str); 8] = [
    ("_Float32", "1", "float"),
    ("_Float64", "1", "double"),
    ("_Float32x", "1", "double"),
    ("_Float64x", "__LDBL_MANT_DIG__ >= 64", "long double"),
    ("_Float128", "__LDBL_MANT_DIG__ == 113", "long double"),
    ("_Float128", "__LDBL_MANT_DIG__ != 113 && defined __SIZEOF_FLOAT128__", "__float128"),
    ("__builtin_sysv_va_list", "defined __x86_64__ && !defined _WIN64", "__builtin_va_list"),
    ("__float80", "__LDBL_MANT_DIG__ == 64", "long double"),
];

impl Invocation {
    /// Applies the first remedy that fits the errors, and tells whether there was one. Each serves only once for one
    /// cause, so the attempts come to an end.
    pub(super) fn apply_remedy(&mut self, unit: &Unit) -> bool {
        let errors = unit.errors();
        self.drop_package_args(&errors)
            || self.convert_utf16(unit, &errors)
            || self.add_compilers_folder(unit, &errors)
            || self.add_standard_headers(&errors)
            || self.add_gcc_types(&errors)
            || self.forget_builtins(&errors)
            || self.change_to_c23(&errors)
    }

    /// A package's flags are meant for gcc, and its user cannot change them.
    fn drop_package_args(&mut self, errors: &[Diagnostic]) -> bool {
        let is_refused = |arg: &String| {
            let mut about_arguments = errors.iter().filter(|error| error.location.file.is_none());
            about_arguments.any(|error| error.message.contains(&format!("'{arg}'")))
        };
        let refused: Vec<_> = self.package_args.extract_if(.., |arg| is_refused(arg)).collect();
        self.args.retain(|arg| !refused.contains(arg));
        let warning = |arg| format!("clang does not take {arg} from pkg-config, so the headers were read without it");
        self.warnings.extend(refused.iter().map(warning));
        !refused.is_empty()
    }

    fn convert_utf16(&mut self, unit: &Unit, errors: &[Diagnostic]) -> bool {
        let known = self.replaced.len();
        let included = unit.cursors().into_iter().filter(|it| it.kind() == CursorKind::InclusionDirective);
        let unreadable = errors.iter().filter_map(|error| {
            let path = error.message.split_once("byte order mark detected in '")?.1.rsplit_once("', but")?.0;
            Some(PathBuf::from(path))
        });
        for path in included.filter_map(|it| Some(it.included_file()?.path())).chain(unreadable) {
            if path.is_file() && self.replaced.iter().all(|(done, _)| *done != path) {
                let bytes = std::fs::read(&path).unwrap_or_default();
                let text = Utf16::detect(&bytes).map(|utf16| utf16.decode_lossy(&bytes));
                self.replaced.extend(text.map(|text| (path, text.into_bytes())));
            }
        }
        self.replaced.len() > known
    }

    /// Searches a folder of the C compiler's last, if it has a header that is missing: its own, for `quadmath.h` or
    /// `omp.h`, or a C library's that libclang does not know of.
    fn add_compilers_folder(&mut self, unit: &Unit, errors: &[Diagnostic]) -> bool {
        let Some(name) = errors.iter().find_map(|error| diagnose::missing_file(&error.message)) else { return false };
        let is_confined = |arg: &String| ["-nostd", "--sysroot", "-isysroot"].iter().any(|it| arg.starts_with(it));
        let is_native = super::is_host(&unit.triple()) && !self.args.iter().any(is_confined);
        let Some(folder) = compiler_folders::folder_with(name) else { return false };
        let (is_own, text) = (compiler_folders::is_compilers_own(&folder), folder.display().to_string());
        let suits_any_target = is_own && (self.clang_headers.is_none() || !standard::is_standard(name));
        if self.args.contains(&text) || !(is_native || suits_any_target) {
            return false;
        }
        // Where libclang came without its own headers, these take their place, ahead of the C library's.
        let option = if is_own && self.clang_headers.is_none() { "-isystem" } else { "-idirafter" };
        self.args.extend([option.into(), text]);
        if !is_own {
            return true;
        }
        // clang's stdatomic.h hands over to any other that it finds, and gcc's is for gcc alone.
        let clangs = self.clang_headers.as_ref().and_then(|it| std::fs::read(it.join("stdatomic.h")).ok());
        let again = clangs.map(|text| [&b"#undef __CLANG_STDATOMIC_H\n"[..], &text].concat());
        self.replaced.extend(again.map(|text| (folder.join("stdatomic.h"), text)));
        self.gcc_headers = Some(folder);
        true
    }

    fn add_standard_headers(&mut self, errors: &[Diagnostic]) -> bool {
        let known = self.prelude.len();
        for error in errors {
            let header = diagnose::unknown_name(&error.message).and_then(standard::header_that_declares);
            self.prelude.extend(header.filter(|header| !self.prelude.contains(header)));
        }
        self.prelude.len() > known
    }

    fn add_gcc_types(&mut self, errors: &[Diagnostic]) -> bool {
        let mentions = |name: &str| errors.iter().any(|error| error.message.contains(&format!("'{name}'")));
        if !self.gcc_types.is_empty() || !GCC_TYPES.iter().any(|(name, ..)| mentions(name)) {
            return false;
        }
        let typedef =
            |(name, condition, ty)| format!("#if defined __clang__ && {condition}\ntypedef {ty} {name};\n#endif\n");
        self.gcc_types = GCC_TYPES.map(typedef).concat();
        true
    }

    /// gcc lets a header use the name of a function that it has built in, such as `index` or `y1`, for something else.
    fn forget_builtins(&mut self, errors: &[Diagnostic]) -> bool {
        let known = self.args.len();
        for error in errors {
            let name =
                error.message.strip_prefix("redefinition of '").and_then(|rest| rest.split_once("' as different"));
            let option = name.map(|it| format!("-fno-builtin-{}", it.0));
            self.args.extend(option.filter(|option| !self.args.contains(option)));
        }
        self.args.len() > known
    }

    /// C23 is gcc's default from release 15 on, and not clang's. It is taken if it makes sense of more.
    fn change_to_c23(&mut self, errors: &[Diagnostic]) -> bool {
        if self.names_standard() || !self.run(&[C23]).is_ok_and(|unit| unit.errors().len() < errors.len()) {
            return false;
        }
        self.chosen_standard = Some(C23);
        self.args.push(C23.into());
        // `bool` no longer needs a header. The others are found again.
        self.prelude.clear();
        true
    }
}
