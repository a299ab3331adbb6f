//! Established compression libraries as ltcb codecs.
