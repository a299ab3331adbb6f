use std::ffi::OsString;

use ltcb_corpus::Cache;

#[derive(clap::Args)]
#[command(next_help_heading = "Corpus cache")]
pub struct CacheOptions {
    /// Keep corpora in this folder
    #[arg(long, global = true, env = "LTCB_CACHE", value_name = "FOLDER")]
    cache: Option<OsString>,
    /// Take archives from this folder or URL, and from nowhere else
    #[arg(long, global = true, env = "LTCB_MIRROR", value_name = "FOLDER|URL")]
    mirror: Option<String>,
    /// Never connect to anything
    #[arg(long, global = true)]
    offline: bool,
}

impl CacheOptions {
    /// A variable that is set but empty counts as unset.
    pub fn open(self) -> Cache {
        let root = self.cache.filter(|root| !root.is_empty()).map(Into::into);
        Cache::new(root, self.mirror.filter(|mirror| !mirror.is_empty()), self.offline)
    }
}
