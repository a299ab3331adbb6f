//! The `needs` attribute. Use it through `ltcb-testkit`.

#![expect(clippy::unwrap_used, reason = "a panic in a macro is a compile error")]

use std::env;

use proc_macro::{TokenStream, TokenTree};

const VARIABLE: &str = "LTCB_TEST_DATA";

/// Ignores a test unless `LTCB_TEST_DATA` is set, and gives what it needs as the reason.
///
/// Write it above `#[test]`, as in `#[needs(data, gzip)]`. `data` stands for the files in the
/// variable's folder, and any other name for a program or a kernel feature. The names only make
/// the reason: the test itself fails if one is missing.
///
/// The test harness cannot ignore a test that has started, so the variable is read at compile time.
#[proc_macro_attribute]
pub fn needs(names: TokenStream, test: TokenStream) -> TokenStream {
    // A `#[test]` above this attribute has already been expanded, and would not see `#[ignore]`.
    assert!(has_test_attribute(&test), "write `#[needs(..)]` above `#[test]`");
    let reason = reason(&names.to_string());
    // `option_env!` makes cargo rebuild the test when the variable changes.
    let mut prefix = format!("const _: Option<&str> = option_env!({VARIABLE:?});");
    if env::var_os(VARIABLE).is_none_or(|folder| folder.is_empty()) {
        prefix += &format!("#[ignore = {reason:?}]");
    }
    TokenStream::from_iter([prefix.parse().unwrap(), test])
}

fn has_test_attribute(item: &TokenStream) -> bool {
    let is_test = |token| matches!(token, TokenTree::Group(group) if group.to_string() == "[test]");
    item.clone().into_iter().any(is_test)
}

fn reason(names: &str) -> String {
    let names = names.split(',').map(str::trim).filter(|name| !name.is_empty());
    let names = Vec::from_iter(names.map(|name| if name == "data" { "test data" } else { name }));
    assert!(!names.is_empty(), "name what the test needs, as in `#[needs(data, gzip)]`");
    format!("needs {}; set {VARIABLE} to run it", names.join(", "))
}

#[cfg(test)]
mod tests {
    use super::reason;

    #[test]
    fn the_reason_names_each_need_and_the_variable() {
        assert_eq!(reason("data,\ngzip,"), "needs test data, gzip; set LTCB_TEST_DATA to run it");
    }

    #[test]
    #[should_panic(expected = "name what the test needs")]
    fn an_empty_list_is_refused() {
        reason("");
    }
}
