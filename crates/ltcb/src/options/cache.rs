use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;
use ltcb_corpus::Cache;

use crate::exit::usage;

#[derive(clap::Args)]
#[command(next_help_heading = "Corpus cache")]
pub struct CacheOptions {
    /// Keep corpora in this folder
    #[arg(long, global = true, env = "LTCB_CACHE", value_name = "FOLDER")]
    cache: Option<OsString>,
    /// Take archives from this folder or URL, and from nowhere else
    #[arg(
        long,
        global = true,
        env = "LTCB_MIRROR",
        hide_env_values = true,
        value_name = "FOLDER|URL"
    )]
    mirror: Option<String>,
    /// Never connect to anything
    #[arg(long, global = true)]
    offline: bool,
}

impl CacheOptions {
    /// A variable that is set but empty counts as unset.
    pub fn open(self) -> Result<Cache> {
        // Credentials can be hidden only in what is known to be a URL.
        if let Some(mirror) = &self.mirror
            && mirror.contains(['@', '?'])
            && !mirror.contains("://")
            && !Path::new(mirror).exists()
        {
            return Err(usage("the mirror is no folder: start a URL with https:// or http://"));
        }
        let root = self.cache.filter(|root| !root.is_empty()).map(Into::into);
        Ok(Cache::new(root, self.mirror, self.offline))
    }
}
