//! Manifests, download, verification and cache of compression corpora.
