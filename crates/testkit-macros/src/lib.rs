//! The `needs` attribute. Use it through `ltcb-testkit`.

#![expect(clippy::unwrap_used, reason = "a panic in a macro is a compile error")]

use std::env;

use proc_macro::{TokenStream, TokenTree};

const VARIABLE: &str = "LTCB_TEST_DATA";

/// Ignores a test that lacks something, and names that as the reason.
///
/// Write it above `#[test]`, as in `#[needs(data, gzip)]`. `data` stands for the files in the folder
/// that `LTCB_TEST_DATA` names. Any other name is looked for on `PATH`, so a kernel feature or
/// a library always counts as missing. A name that is no Rust word goes in quotes.
/// With the variable set no test is ignored, and one that lacks something fails.
///
/// The test harness cannot ignore a test that has started, so all this is decided at compile time.
#[proc_macro_attribute]
pub fn needs(names: TokenStream, test: TokenStream) -> TokenStream {
    // A `#[test]` above this attribute has already been expanded, and would not see `#[ignore]`.
    assert!(has_test_attribute(&test), "write `#[needs(..)]` above `#[test]`");
    let reason = reason_to_ignore(&names.to_string(), is_installed);
    // `option_env!` makes cargo rebuild the test when the variable changes.
    let mut prefix = format!("const _: Option<&str> = option_env!({VARIABLE:?});");
    if let Some(reason) = reason
        && env::var_os(VARIABLE).is_none_or(|folder| folder.is_empty())
    {
        prefix += &format!("#[ignore = {reason:?}]");
    }
    TokenStream::from_iter([prefix.parse().unwrap(), test])
}

fn has_test_attribute(item: &TokenStream) -> bool {
    let is_test = |token| matches!(token, TokenTree::Group(group) if group.to_string() == "[test]");
    item.clone().into_iter().any(is_test)
}

fn is_installed(program: &str) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders).any(|folder| folder.join(program).is_file())
}

/// None if the test needs only programs, and all are installed.
fn reason_to_ignore(names: &str, is_installed: fn(&str) -> bool) -> Option<String> {
    let mut names = Vec::from_iter(
        names.split(',').map(|name| name.trim().trim_matches('"')).filter(|name| !name.is_empty()),
    );
    assert!(!names.is_empty(), "name what the test needs, as in `#[needs(data, gzip)]`");
    names.retain(|name| *name == "data" || !is_installed(name));
    let missing = names.iter().map(|name| if *name == "data" { "test data" } else { name });
    let missing = Vec::from_iter(missing).join(", ");
    (!names.is_empty()).then(|| format!("needs {missing}; set {VARIABLE} to run it"))
}

#[cfg(test)]
mod tests {
    use super::reason_to_ignore;

    #[test]
    fn the_reason_names_only_what_is_missing() {
        let reason = |names| reason_to_ignore(names, |name| name != "zpaq");
        assert_eq!(reason("gzip, xz"), None);
        assert_eq!(
            reason("data,\ngzip, zpaq,").unwrap(),
            "needs test data, zpaq; set LTCB_TEST_DATA to run it"
        );
    }

    #[test]
    #[should_panic(expected = "name what the test needs")]
    fn an_empty_list_is_refused() {
        reason_to_ignore("", |_| true);
    }
}
