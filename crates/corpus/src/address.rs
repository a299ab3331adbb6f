//! Where a file comes from: a URL or a local path.

use std::fmt;
use std::path::{Path, PathBuf};

use ltcb_files::hide_credentials;
use percent_encoding::percent_decode_str;
use url::Url;

use crate::names::is_inside;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Address {
    Local(PathBuf),
    Remote(Url),
}

impl Address {
    /// Reads a URL, or a path relative to `base`.
    pub(crate) fn parse(text: &str, base: &Path) -> Result<Address, String> {
        if text.trim().is_empty() {
            return Err("an address is empty".into());
        }
        if !text.contains("://") {
            return Ok(Address::Local(base.join(text)));
        }
        let url = Url::parse(text).map_err(|cause| format!("not a valid URL: {cause}"))?;
        match url.scheme() {
            "http" | "https" => Ok(Address::Remote(url)),
            "file" => {
                url.to_file_path().map(Address::Local).map_err(|()| "not a local file".into())
            }
            other => Err(format!("`{other}://` is not supported; use https, http or a path")),
        }
    }

    /// The upstream name: the address's last part, safe to join to a folder.
    pub(crate) fn file_name(&self) -> String {
        let name = match self {
            Address::Local(path) => path.file_name().map(|name| name.to_string_lossy()),
            Address::Remote(url) => url
                .path_segments()
                .and_then(|mut segments| segments.next_back())
                .map(|segment| percent_decode_str(segment).decode_utf8_lossy()),
        };
        name.filter(|name| is_inside(name) && !name.contains('/'))
            .map_or_else(|| "download".into(), String::from)
    }

    /// The file called `name` in the folder at this address.
    pub(crate) fn join(&self, name: &str) -> Address {
        let mut joined = self.clone();
        match &mut joined {
            Address::Local(folder) => folder.push(name),
            Address::Remote(url) => {
                if let Ok(mut segments) = url.path_segments_mut() {
                    segments.pop_if_empty().push(name);
                }
            }
        }
        joined
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Address::Local(path) => path.display().fmt(f),
            Address::Remote(url) => hide_credentials(url.as_str()).fmt(f),
        }
    }
}
