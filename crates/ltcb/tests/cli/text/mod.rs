//! `clean`, and the analyses of a text.
