use std::path::Path;
use std::{env, io};

/// The hash of the running executable. On Linux it is right even after a rebuild replaces the file.
pub fn executable_sha256() -> io::Result<String> {
    let running = Path::new("/proc/self/exe");
    if cfg!(target_os = "linux") && running.exists() {
        return ltcb_corpus::sha256_file(running);
    }
    ltcb_corpus::sha256_file(&env::current_exe()?)
}
