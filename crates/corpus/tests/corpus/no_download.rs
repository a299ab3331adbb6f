//! The crate without its `download` feature.

use crate::support::*;

const URL: &str = "http://127.0.0.1:1/data.zip";

#[test]
fn a_url_fails_with_the_name_of_the_feature() {
    let user = UserFolder::new();
    let manifest = user.manifest(&[URL], TEXT);
    assert_fails(user.fetch(&manifest), &[URL, "without its `download` feature", "by hand"]);
}

#[test]
fn a_local_address_or_mirror_still_works() {
    let user = UserFolder::new();
    user.write("data.zip", zip(TEXT));
    user.get(&[URL, "data.zip"], TEXT).unwrap();

    let user = UserFolder::new();
    user.write("mirror/data.zip", zip(TEXT));
    let cache = user.cache_with(user.path("mirror").to_str(), false);
    assert_holds(&cache.fetch(&user.manifest(&[URL], TEXT), &user.log).unwrap(), TEXT);
}
