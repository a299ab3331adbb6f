//! Loads a library, and finds its functions.

#![expect(unsafe_code, reason = "a library is foreign code")]

use std::collections::BTreeSet;
use std::error::Error;
use std::ffi::{CStr, CString, OsString, c_char, c_int, c_void};
use std::fs;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::OnceLock;

#[cfg(unix)]
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

use super::{Description, Keys};

const MAX_VERSION: usize = 200;

type Compress = unsafe extern "C" fn(*mut u8, usize, *const u8, usize, c_int) -> i64;
type Decompress = unsafe extern "C" fn(*mut u8, usize, *const u8, usize) -> i64;

/// The functions that are called on data. The library is never unloaded, so they stay valid.
#[derive(Clone, Copy)]
pub struct Exports {
    pub compress: Compress,
    pub decompress: Decompress,
    pub bound: Option<unsafe extern "C" fn(usize) -> usize>,
    pub contexts: Option<Contexts>,
}

#[derive(Clone, Copy)]
pub struct Contexts {
    pub create: unsafe extern "C" fn(c_int) -> *mut c_void,
    pub destroy: unsafe extern "C" fn(*mut c_void),
    pub compress: unsafe extern "C" fn(*mut c_void, *mut u8, usize, *const u8, usize, c_int) -> i64,
    pub decompress: unsafe extern "C" fn(*mut c_void, *mut u8, usize, *const u8, usize) -> i64,
}

struct Loaded(ManuallyDrop<libloading::Library>);

impl Loaded {
    fn new(path: &Path) -> Result<Self, String> {
        // Every function that it calls is found now, and not in the middle of a run.
        #[cfg(unix)]
        // SAFETY: this runs the user's own code at their request, in a process that may be lost.
        let library = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) };
        #[cfg(not(unix))]
        // SAFETY: as above.
        let library = unsafe { libloading::Library::new(path) };
        library.map(|library| Self(ManuallyDrop::new(library.into()))).map_err(|error| {
            let cause = error.source().map_or(error.to_string(), ToString::to_string);
            format!(
                "cannot load it: {cause}. Build it with `cc -shared -fPIC`, and link what it calls"
            )
        })
    }

    /// `F` is the type that the header gives `name`.
    fn function<F: Copy>(&self, name: &str) -> Result<F, String> {
        // SAFETY: a library that exports this name promises the header's type for it.
        let symbol = unsafe { self.0.get::<F>(name) };
        symbol.map(|symbol| *symbol).map_err(|_| {
            format!("it does not export `{name}`. In C++, include ltcb.h or write extern \"C\"")
        })
    }

    fn exports(&self) -> Result<Exports, String> {
        let contexts = self.function("ltcb_create").ok().map(|create| {
            Ok::<_, String>(Contexts {
                create,
                destroy: self.function("ltcb_destroy")?,
                compress: self.function("ltcb_compress_with")?,
                decompress: self.function("ltcb_decompress_with")?,
            })
        });
        Ok(Exports {
            compress: self.function("ltcb_compress")?,
            decompress: self.function("ltcb_decompress")?,
            bound: self.function("ltcb_bound").ok(),
            contexts: contexts.transpose()?,
        })
    }

    fn set(&self, keys: &Keys) -> Result<(), String> {
        type Set = unsafe extern "C" fn(*const c_char, *const c_char) -> c_int;
        keys.iter().try_for_each(|(key, value)| {
            let set = self.function::<Set>("ltcb_set");
            let set =
                set.map_err(|_| "the library takes no keys, since it does not export `ltcb_set`")?;
            let texts = CString::new(&**key).ok().zip(CString::new(&**value).ok());
            // SAFETY: both are C strings, which the header promises only for the call.
            match texts.map(|(key, value)| unsafe { set(key.as_ptr(), value.as_ptr()) }) {
                Some(0) => Ok(()),
                _ => Err(format!("the library's `ltcb_set` refuses `{key}={value}`")),
            }
        })
    }

    fn version(&self) -> Option<String> {
        let version =
            self.function::<unsafe extern "C" fn() -> *const c_char>("ltcb_version").ok()?;
        // SAFETY: the header promises null or a C string.
        let text =
            unsafe { version().as_ref().map(|start| CStr::from_ptr(start)) }?.to_string_lossy();
        let line = String::from_iter(text.lines().next()?.trim().chars().take(MAX_VERSION));
        (!line.is_empty()).then_some(line)
    }

    fn levels(&self) -> Option<[i32; 3]> {
        type Levels = unsafe extern "C" fn(&mut c_int, &mut c_int, &mut c_int);
        let levels = self.function::<Levels>("ltcb_levels").ok()?;
        let [mut lowest, mut highest, mut default] = [0; 3];
        // SAFETY: the header lets it store one number through each.
        unsafe { levels(&mut lowest, &mut highest, &mut default) };
        Some([lowest, highest, default])
    }
}

/// A worker serves one spec of a library, so the keys are set once, before any thread's first call.
pub fn load(path: &Path, keys: &Keys) -> Result<Exports, String> {
    static KEYS_SET: OnceLock<Result<(), String>> = OnceLock::new();
    let loaded = Loaded::new(path)?;
    KEYS_SET.get_or_init(|| loaded.set(keys)).clone()?;
    loaded.exports()
}

/// Loads the library, which this process must not have done before.
pub fn describe(path: &Path, keys: &Keys) -> Result<Description, String> {
    let mut known = mapped_code();
    known.extend(fs::canonicalize(path).map(OsString::from));
    let loaded = Loaded::new(path)?;
    loaded.exports()?;
    loaded.set(keys)?;
    let linked = mapped_code().difference(&known).cloned().collect();
    Ok(Description { version: loaded.version(), levels: loaded.levels(), linked })
}

/// The files whose code is in this process, where the system tells.
fn mapped_code() -> BTreeSet<OsString> {
    let maps = fs::read("/proc/self/maps").unwrap_or_default();
    let file = |line: &str| {
        let (columns, path) = line.split_at(line.find('/')?);
        (columns.split(' ').nth(1)?.contains('x') && Path::new(path).is_file()).then(|| path.into())
    };
    String::from_utf8_lossy(&maps).lines().filter_map(file).collect()
}
