//! The functions of C's standard library. The machine runs them, in `machine/libc/`.
//!
//! Their prototypes are in `front/c/include/library.h`, and each argument has been converted to the
//! type that is given there. After its fixed arguments, a variadic function gets a text with a
//! letter for each further argument, and then those arguments. The letters are `i` for an `int` or
//! an `unsigned`, `l` for an integer of 64 bits, `d` for a `double`, `L` for a `long double`, and
//! `p` for a pointer.
//!
//! `qsort` and `bsearch` call the program back, through real frames. So they get no function, and
//! only start a search, which the code goes on with:
//!
//! ```text
//! while (ComparisonIsDue())
//!     ComparisonAnswer(compare(ComparisonLeft(), ComparisonRight()));
//! result = ComparisonsDone();
//! ```

use crate::settings::{Choice, choice};

choice! {
    /// A function of C's library, with the name that C gives it.
    CFunction {
        // <stdio.h>
        Printf = "printf",
        Fprintf = "fprintf",
        Sprintf = "sprintf",
        Snprintf = "snprintf",
        Puts = "puts",
        Fputs = "fputs",
        Putchar = "putchar",
        Putc = "putc",
        Fputc = "fputc",
        Fwrite = "fwrite",
        Fflush = "fflush",
        Setbuf = "setbuf",
        Setvbuf = "setvbuf",
        Perror = "perror",
        Scanf = "scanf",
        Fscanf = "fscanf",
        Sscanf = "sscanf",
        Getchar = "getchar",
        Getc = "getc",
        Fgetc = "fgetc",
        Ungetc = "ungetc",
        Fgets = "fgets",
        Gets = "gets",
        Feof = "feof",
        Ferror = "ferror",

        // <string.h>
        Strlen = "strlen",
        Strnlen = "strnlen",
        Strcpy = "strcpy",
        Strncpy = "strncpy",
        Strcat = "strcat",
        Strncat = "strncat",
        Strdup = "strdup",
        Strndup = "strndup",
        Strcmp = "strcmp",
        Strncmp = "strncmp",
        Strcasecmp = "strcasecmp",
        Strncasecmp = "strncasecmp",
        Strchr = "strchr",
        Strrchr = "strrchr",
        Strstr = "strstr",
        Strpbrk = "strpbrk",
        Strspn = "strspn",
        Strcspn = "strcspn",
        Strtok = "strtok",
        Memcpy = "memcpy",
        Memmove = "memmove",
        Memset = "memset",
        Memcmp = "memcmp",
        Memchr = "memchr",

        // <ctype.h>
        Isalnum = "isalnum",
        Isalpha = "isalpha",
        Isascii = "isascii",
        Isblank = "isblank",
        Iscntrl = "iscntrl",
        Isdigit = "isdigit",
        IsdigitMacro = "__isdigit",
        Isgraph = "isgraph",
        Islower = "islower",
        Isprint = "isprint",
        Ispunct = "ispunct",
        Isspace = "isspace",
        Isupper = "isupper",
        Isxdigit = "isxdigit",
        Tolower = "tolower",
        Toupper = "toupper",

        // <stdlib.h>
        Abort = "abort",
        Atoi = "atoi",
        Atol = "atol",
        Atoll = "atoll",
        Atof = "atof",
        Strtol = "strtol",
        Strtoll = "strtoll",
        Strtoul = "strtoul",
        Strtoull = "strtoull",
        Strtod = "strtod",
        Strtof = "strtof",
        Abs = "abs",
        Labs = "labs",
        Llabs = "llabs",
        Rand = "rand",
        Srand = "srand",
        Qsort = "qsort",
        Bsearch = "bsearch",

        // <assert.h>
        AssertFail = "__assert_fail",

        // <time.h>
        Time = "time",
        Clock = "clock",
        Difftime = "difftime",

        // <math.h>
        Fabs = "fabs",
        Floor = "floor",
        Ceil = "ceil",
        Round = "round",
        Trunc = "trunc",
        Rint = "rint",
        Sqrt = "sqrt",
        Cbrt = "cbrt",
        Exp = "exp",
        Exp2 = "exp2",
        Log = "log",
        Log2 = "log2",
        Log10 = "log10",
        Sin = "sin",
        Cos = "cos",
        Tan = "tan",
        Asin = "asin",
        Acos = "acos",
        Atan = "atan",
        Sinh = "sinh",
        Cosh = "cosh",
        Tanh = "tanh",
        Pow = "pow",
        Atan2 = "atan2",
        Hypot = "hypot",
        Fmod = "fmod",
        Fmin = "fmin",
        Fmax = "fmax",
        Copysign = "copysign",
        Lround = "lround",
        Nan = "nan",
        Fabsf = "fabsf",
        Floorf = "floorf",
        Ceilf = "ceilf",
        Roundf = "roundf",
        Truncf = "truncf",
        Rintf = "rintf",
        Sqrtf = "sqrtf",
        Cbrtf = "cbrtf",
        Expf = "expf",
        Exp2f = "exp2f",
        Logf = "logf",
        Log2f = "log2f",
        Log10f = "log10f",
        Sinf = "sinf",
        Cosf = "cosf",
        Tanf = "tanf",
        Asinf = "asinf",
        Acosf = "acosf",
        Atanf = "atanf",
        Sinhf = "sinhf",
        Coshf = "coshf",
        Tanhf = "tanhf",
        Powf = "powf",
        Atan2f = "atan2f",
        Hypotf = "hypotf",
        Fmodf = "fmodf",
        Fminf = "fminf",
        Fmaxf = "fmaxf",
        Copysignf = "copysignf",
        Lroundf = "lroundf",
        Nanf = "nanf",
        Llround = "llround",
        Ldexp = "ldexp",
        Frexp = "frexp",
        Modf = "modf",
        Isnan = "isnan",
        Isinf = "isinf",
        Isfinite = "isfinite",

        // The steps of `qsort` and `bsearch`, which no program can name.
        ComparisonIsDue = "comparison-due",
        ComparisonLeft = "comparison-left",
        ComparisonRight = "comparison-right",
        ComparisonAnswer = "comparison-answer",
        ComparisonsDone = "comparisons-done",
    }
}

impl CFunction {
    /// The function that C calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|function| function.name() == name)
    }

    /// How many fixed arguments it has, if it is variadic.
    pub fn fixed_arguments(self) -> Option<usize> {
        match self {
            Self::Printf | Self::Scanf => Some(1),
            Self::Fprintf | Self::Sprintf | Self::Fscanf | Self::Sscanf => Some(2),
            Self::Snprintf => Some(3),
            _ => None,
        }
    }

    /// Whether it may give a pointer into its first argument, which must then be a real object,
    /// even if it is a literal.
    pub fn points_into_first_argument(self) -> bool {
        use CFunction::*;

        matches!(self, Strchr | Strrchr | Strstr | Strpbrk | Strtok | Memchr)
            || matches!(self, Strtol | Strtoll | Strtoul | Strtoull | Strtod | Strtof)
    }

    /// Whether it may change memory or the library's own state, read input, print or end the run.
    pub fn has_effects(self) -> bool {
        use CFunction::*;

        let prints = matches!(self, Puts | Fputs | Putchar | Putc | Fputc | Fwrite | Perror);
        let reads = matches!(self, Getchar | Getc | Fgetc | Ungetc | Fgets | Gets | Fflush);
        let copies = matches!(self, Strcpy | Strncpy | Strcat | Strncat | Strdup | Strndup)
            || matches!(self, Memcpy | Memmove | Memset);
        let stores = matches!(self, Strtol | Strtoll | Strtoul | Strtoull | Strtod | Strtof)
            || matches!(self, Frexp | Modf | Time);
        let has_state = matches!(self, Strtok | Rand | Srand | Qsort | Bsearch)
            || matches!(self, ComparisonIsDue | ComparisonAnswer | ComparisonsDone);
        let ends = matches!(self, Abort | AssertFail);

        self.fixed_arguments().is_some() || prints || reads || copies || stores || has_state || ends
    }
}
