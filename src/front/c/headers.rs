//! The standard headers, which are built in.
//!
//! They hold only macros and typedefs. The prototypes are all in `library.h`, which the checker
//! knows whatever a program includes.

/// The text of the header that `#include <name>` asks for, under its name in C or in C++.
pub fn text(name: &str) -> Option<&'static str> {
    Some(match name {
        "assert.h" | "cassert" => include_str!("include/assert.h"),
        "bits/size.h" => include_str!("include/bits/size.h"),
        "ctype.h" | "cctype" => include_str!("include/ctype.h"),
        "errno.h" | "cerrno" => include_str!("include/errno.h"),
        "float.h" | "cfloat" => include_str!("include/float.h"),
        "inttypes.h" | "cinttypes" => include_str!("include/inttypes.h"),
        "iso646.h" | "ciso646" => include_str!("include/iso646.h"),
        "library.h" => include_str!("include/library.h"),
        "limits.h" | "climits" => include_str!("include/limits.h"),
        "math.h" | "cmath" => include_str!("include/math.h"),
        "stdbool.h" | "cstdbool" => include_str!("include/stdbool.h"),
        "stddef.h" | "cstddef" => include_str!("include/stddef.h"),
        "stdint.h" | "cstdint" => include_str!("include/stdint.h"),
        "stdio.h" | "cstdio" => include_str!("include/stdio.h"),
        "stdlib.h" | "cstdlib" | "malloc.h" => include_str!("include/stdlib.h"),
        "string.h" | "cstring" | "strings.h" | "memory.h" => include_str!("include/string.h"),
        "time.h" | "ctime" => include_str!("include/time.h"),
        "unistd.h" | "sys/types.h" => include_str!("include/unistd.h"),
        "algorithm" | "exception" | "iomanip" | "ios" | "iostream" | "istream" | "limits"
        | "new" | "ostream" | "stdexcept" | "string" | "utility" => {
            include_str!("include/iostream.h")
        }
        "bits/stdc++.h" => {
            "#include <iostream>\n#include <cassert>\n#include <cfloat>\n\
            #include <climits>\n#include <cmath>\n#include <ctime>"
        }
        _ => return None,
    })
}

/// Well-known names that are not provided, under their headers.
const ABSENT: &[(&str, &str)] = &[
    (
        "stdio.h",
        "fopen freopen fdopen fclose fread fseek ftell rewind fgetpos fsetpos fpos_t remove rename \
         tmpfile tmpnam clearerr fileno popen pclose getline getdelim asprintf dprintf vprintf \
         vfprintf vsprintf vsnprintf vscanf vfscanf vsscanf",
    ),
    (
        "stdlib.h",
        "system getenv setenv putenv atexit _Exit quick_exit div ldiv lldiv div_t ldiv_t strtold \
         aligned_alloc posix_memalign reallocarray alloca random srandom rand_r drand48 srand48 \
         lrand48 qsort_r mblen mbtowc wctomb mbstowcs wcstombs",
    ),
    (
        "string.h",
        "strerror strcoll strxfrm strtok_r strsep stpcpy stpncpy strcasestr memccpy mempcpy memrchr",
    ),
    ("strings.h", "bzero bcopy bcmp ffs"),
    (
        "math.h",
        "asinh acosh atanh expm1 log1p logb ilogb erf erfc tgamma lgamma fma fdim remainder remquo \
         nearbyint lrint llrint nextafter scalbn signbit fpclassify isnormal modff frexpf ldexpf \
         fabsl floorl ceill roundl truncl sqrtl cbrtl expl logl log2l log10l sinl cosl tanl asinl \
         acosl atanl atan2l powl fmodl hypotl",
    ),
    ("float.h", "LDBL_MIN LDBL_MAX LDBL_TRUE_MIN"),
    ("errno.h", "errno"),
    (
        "time.h",
        "localtime gmtime mktime asctime ctime strftime nanosleep clock_gettime timespec_get",
    ),
    ("stdarg.h", "va_list va_start va_arg va_end va_copy"),
    ("setjmp.h", "jmp_buf setjmp longjmp"),
    ("signal.h", "signal raise kill sigaction"),
    ("locale.h", "setlocale localeconv"),
    ("wchar.h", "wchar_t wprintf wscanf wcslen wcscpy wcscmp"),
    (
        "unistd.h",
        "read write close fork execl execlp execv execvp pipe dup dup2 getpid getppid sleep usleep \
         sbrk brk getopt _exit",
    ),
    ("pthread.h", "pthread_t pthread_create pthread_join pthread_exit pthread_mutex_t"),
    ("conio.h", "getch getche clrscr kbhit gotoxy"),
];

/// The header of `name`, if it is a well-known part of a C library that is not provided.
pub fn absent(name: &str) -> Option<&'static str> {
    let has_name = |names: &str| names.split(' ').any(|it| it == name);
    ABSENT.iter().find(|(_, names)| has_name(names)).map(|&(header, _)| header)
}
