use crate::sandbox::{Sandbox, number, text};

#[test]
fn every_model_has_a_row_whose_real_size_is_its_codecs() {
    let sandbox = Sandbox::with_text();
    let ended = sandbox.csv("analyze models text --plot models.svg");
    assert!(ended.text().starts_with("model,text_bytes,dict_bytes,total_bytes,vocabulary,"));
    let rows = ended.csv();
    assert_eq!(rows.len(), 16);
    for row in &rows {
        let [text, dict, total] =
            ["text_bytes", "dict_bytes", "total_bytes"].map(|key| number(row, key));
        assert_eq!(text + dict, total);
    }
    let run = sandbox.sizes("text --codec words:model=spaces").ok();
    let spaces = rows.iter().find(|row| row["model"] == "spaces").unwrap();
    assert_eq!(run.column("compressed_bytes"), [spaces["real_bytes"].clone()]);
    assert!(sandbox.read_text("models.svg").contains("5-gram"));
}

#[test]
fn it_takes_empty_and_binary_input_from_a_pipe() {
    let sandbox = Sandbox::new();
    let empty = sandbox.csv("analyze models - --plot empty.svg");
    assert_eq!(empty.column("total_bytes"), ["0"; 16]);
    let every_byte = Vec::from_iter(0..=255).repeat(4);
    let rows = sandbox.pipe("analyze models - --format csv", &every_byte).ok().csv();
    let bytes = ["model", "text_bytes", "dict_bytes", "vocabulary"].map(|key| &*rows[1][key]);
    assert_eq!(bytes, ["1-gram", "1024", "256", "256"]);
    sandbox.ltcb("analyze models missing").exits(2, "cannot read missing");
}

#[test]
fn a_large_file_has_no_real_sizes_by_default() {
    let sandbox = Sandbox::new();
    let large = sandbox.pipe("analyze models - --format csv", &vec![0; (8 << 20) + 1]).ok();
    assert_eq!(large.column("real_bytes"), [""; 16]);
    sandbox
        .pipe("analyze models - --ideal", &text(100))
        .ok()
        .prints_all(&["Pass --real", "Stemming rules"]);
}

#[test]
fn scripts_can_have_the_stemming_rules() {
    let words = b"rotate rotating rotating rotates";
    let ended = Sandbox::new().pipe("analyze models - --rules --format csv", words).ok();
    assert!(ended.text().starts_with("suffix,replacement,applied\ning,e,2\ns,,1\ned,,0\n"));
    assert_eq!(ended.csv().len(), 23);
}
