//! The crate without its `download` feature.

use crate::support::*;

const FILES: Files = &[("a", b"text")];
const URL: &str = "http://127.0.0.1:1/data.zip";

#[test]
fn a_url_fails_with_the_name_of_the_feature() {
    let user = UserFolder::new();
    let manifest = user.manifest(&[URL], FILES);
    assert_fails(user.fetch(&manifest), &[URL, "without its `download` feature", "by hand"]);
}

#[test]
fn a_local_address_or_mirror_still_works() {
    let user = UserFolder::new();
    user.write("data.zip", zip(FILES));
    assert_holds(&user.fetch(&user.manifest(&[URL, "data.zip"], FILES)).unwrap(), FILES);

    let user = UserFolder::new();
    user.write("mirror/data.zip", zip(FILES));
    let cache = user.cache_with(user.path("mirror").to_str(), false);
    assert_holds(&cache.fetch(&user.manifest(&[URL], FILES), &user.log).unwrap(), FILES);
}
