//! The standard headers, at which the default scope stops.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const ISO_C: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign \
    stdarg stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar \
    wchar wctype";

const POSIX: &str = "aio arpa/inet cpio devctl dirent dlfcn endian fcntl fmtmsg fnmatch ftw glob grp iconv langinfo \
    libgen libintl monetary mqueue ndbm net/if netdb netinet/in netinet/tcp nl_types poll pthread pwd regex sched \
    search semaphore spawn strings stropts sys/ipc sys/mman sys/msg sys/resource sys/select sys/sem sys/shm sys/socket \
    sys/stat sys/statvfs sys/time sys/times sys/types sys/uio sys/un sys/utsname sys/wait syslog tar termios trace \
    ulimit unistd utime utmpx wordexp";

/// Names that headers often use without including what declares them.
const OFTEN_ASSUMED: [(&str, &str); 11] = [
    ("stddef.h", "size_t,ptrdiff_t,wchar_t,NULL"),
    ("stdint.h", "int8_t,int16_t,int32_t,int64_t,uint8_t,uint16_t,uint32_t,uint64_t,intptr_t,uintptr_t"),
    ("stdbool.h", "bool,true,false"),
    ("stdarg.h", "va_list"),
    ("stdio.h", "FILE"),
    ("limits.h", "INT_MAX,INT_MIN,UINT_MAX,CHAR_BIT,PATH_MAX,NAME_MAX"),
    ("setjmp.h", "jmp_buf"),
    ("time.h", "time_t,struct timespec,struct tm"),
    ("sys/time.h", "struct timeval"),
    ("sys/types.h", "ssize_t,off_t,pid_t,uid_t,gid_t,mode_t,dev_t,ino_t,u_char,u_short,u_int,u_long,caddr_t"),
    ("sys/socket.h", "socklen_t,sa_family_t,struct sockaddr,struct sockaddr_storage"),
];

pub fn is_standard(header: &str) -> bool {
    static STEMS: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| ISO_C.split_whitespace().chain(POSIX.split_whitespace()).collect());
    header.strip_suffix(".h").is_some_and(|stem| STEMS.contains(stem))
}

pub fn header_that_declares(name: &str) -> Option<&'static str> {
    OFTEN_ASSUMED.iter().find(|(_, names)| names.split(',').any(|known| known == name)).map(|entry| entry.0)
}
