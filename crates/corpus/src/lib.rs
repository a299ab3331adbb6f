//! Corpora for compression benchmarks: manifests, download, verification and cache.
//!
//! A [`Manifest`] lists a corpus's members with their sizes and checksums. A [`Cache`] turns it
//! into verified files, and [`scan`] does the same for files and folders that have no manifest.
//! Both give [`Input`]s. Nothing here prints: progress and warnings go to an [`Observer`].
//! A [`Cleaner`] filters a Wikipedia dump down to clean text.
//!
//! The default feature `download` brings in the HTTP client. Without it the interface is the same,
//! and the cache, local addresses, folder mirrors and generated corpora work. A fetch that needs
//! the network then fails with [`Error::Unavailable`].

mod address;
mod archive;
mod cache;
mod check;
mod clean;
#[doc(hidden)]
pub mod compressed;
mod digest;
#[cfg_attr(not(feature = "download"), path = "no_download.rs")]
mod download;
mod downloaded;
mod error;
mod exclusions;
mod export;
mod file_type;
mod manifest;
mod names;
mod observer;
mod sample;
mod scan;
mod source;
mod sparse;

pub use cache::{Cache, Content, HubFile, Repository, Revision};
pub use clean::{Cleaner, open_dump};
pub use error::{Error, Result};
pub use exclusions::{Exclusions, is_version_control};
pub use export::export;
pub use ltcb_files::Input;
pub use manifest::{Manifest, Member};
pub use observer::{Event, Observer};
pub use scan::{LOOSE_FILES, ListedFile, Listing, scan};
pub use source::SourceModel;
pub use source::entropy::Entropy;
pub use source::walk::{Seed, Walk};
