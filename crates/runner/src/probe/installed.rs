//! What any program may need in order to start.

use std::env;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const SYSTEM: &str = "/bin /sbin /lib /lib32 /lib64 /nix/store /gnu/store \
    /usr/bin /usr/sbin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec /usr/share \
    /usr/local/bin /usr/local/lib /usr/local/lib64 /usr/local/libexec /usr/local/share \
    /etc/ld.so.cache /etc/localtime /etc/passwd /etc/group /etc/nsswitch.conf /etc/perl /etc/ssl/openssl.cnf \
    /dev/zero /dev/random /dev/urandom \
    /proc/self/exe /proc/cpuinfo /proc/meminfo /sys/devices/system/cpu /sys/fs/cgroup";

/// The system's programs and libraries, and the installations on the search paths, such as a
/// Python under the home folder. Some may not exist.
pub fn software() -> Vec<PathBuf> {
    // A folder above any of these holds the user's data too.
    let places = [env::home_dir(), env::current_dir().ok(), Some(env::temp_dir())];
    let mut places: Vec<_> = places.iter().flatten().flat_map(|path| path.canonicalize()).collect();
    places.push("/usr/local".into());
    let is_only_software = |folder: &Path| !places.iter().any(|place| place.starts_with(folder));

    let mut found: Vec<PathBuf> = SYSTEM.split(' ').map(Into::into).collect();
    for list in ["PATH", "LD_LIBRARY_PATH"].into_iter().filter_map(env::var_os) {
        for folder in env::split_paths(&list).flat_map(|folder| folder.canonicalize()) {
            let is_in_installation = folder.ends_with("bin") || folder.ends_with("shims");
            let installation = folder.parent().filter(|_| is_in_installation);
            let candidates = installation.into_iter().chain([folder.as_path()]);
            found.extend(candidates.filter(|path| is_only_software(path)).map(Path::to_owned));
        }
    }
    found
}

pub fn is_32_bit_executable(path: &Path) -> bool {
    let mut start = [0; 5];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"\x7fELF\x01"
}
