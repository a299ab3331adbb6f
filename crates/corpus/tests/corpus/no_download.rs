//! The crate without its `download` feature.

use crate::support::*;

const FILES: Files = &[("a", b"text")];
const URL: &str = "http://127.0.0.1:1/data.zip";

#[test]
fn a_url_fails_with_the_name_of_the_feature() {
    let desk = Desk::new();
    let manifest = desk.manifest(&[URL], FILES);
    assert_fails(desk.fetch(&manifest), &[URL, "without its `download` feature", "by hand"]);
}

#[test]
fn a_local_address_or_mirror_still_works() {
    let desk = Desk::new();
    desk.write("data.zip", zip(FILES));
    assert_holds(&desk.fetch(&desk.manifest(&[URL, "data.zip"], FILES)).unwrap(), FILES);

    let desk = Desk::new();
    desk.write("mirror/data.zip", zip(FILES));
    let cache = desk.cache_with(desk.path("mirror").to_str(), false);
    assert_holds(&cache.fetch(&desk.manifest(&[URL], FILES), &desk.log).unwrap(), FILES);
}
