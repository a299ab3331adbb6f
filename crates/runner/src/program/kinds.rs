//! The commands that a survey knows something about, as lists of words.

/// Words after which a command starts.
pub const KEYWORDS: &str = "! { } if then elif else fi while until do done esac";
/// What a shell does by itself, whether or not there is an executable of that name.
pub const BUILT_IN: &str = ". : [ [[ alias break case cd command continue declare echo eval exec exit \
    export false for function getopts hash kill local printf pwd read readonly return set shift \
    source test times trap true type ulimit umask unset wait";
pub const SHELLS: &str = "sh ash bash dash ksh zsh";
/// Programs that run the first command among their arguments.
pub const WRAPPERS: &str = "busybox chrt command env exec flock ionice nice nohup numactl prlimit \
    setarch setsid stdbuf taskset time timeout unshare valgrind xargs";
/// Programs that load more code than their command names.
pub const INTERPRETERS: &str = "Rscript bun cargo deno docker dotnet go java julia lua luajit make mono \
    node nodejs npx perl php podman pypy python ruby uv wine";
/// Programs whose arguments are files that they make or remove.
pub const WRITERS: &str = "mkdir mkfifo rm rmdir tee touch";
/// Programs that take options from a variable of their own name.
pub const READ_OPTIONS: &str = "bzip2 gzip lbzip2 lrzip lz4 lzop pigz xz zip zstd";
/// Variables that say where things are, which differs between machines with the same program.
pub const PLACES: &str = "HOME PATH TMPDIR LD_LIBRARY_PATH";

pub fn is_in(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}

/// Whether the variable changes with each login or allocation, and so would spoil every `--resume`.
pub fn describes_session(name: &str) -> bool {
    is_in("_ COLUMNS DISPLAY HOSTNAME LINES OLDPWD SHLVL TERM TMUX", name)
        || ["SLURM_", "SSH_", "XDG_"].iter().any(|prefix| name.starts_with(prefix))
}

/// Whether only a shell knows the command `name`.
pub fn is_shell_word(name: &str) -> bool {
    is_in(KEYWORDS, name) || is_in(BUILT_IN, name)
}
