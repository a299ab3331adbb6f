//! Made-up text in the shape of C.

use super::random::{NOUNS, Random};

const VERBS: [&str; 8] = ["update", "check", "reset", "load", "merge", "release", "scale", "find"];
const FIELDS: [&str; 8] = ["count", "size", "flags", "offset", "weight", "limit", "state", "age"];

pub(super) fn c_module() -> Vec<u8> {
    let mut random = Random(4);
    let mut text =
        String::from("#include <errno.h>\n#include <stddef.h>\n\n#include \"stores.h\"\n");
    for number in 0..72 {
        let (verb, noun) = (random.pick(&VERBS), random.pick(&NOUNS));
        text += &format!(
            "\n/* Returns 0 if it could {verb} the {noun}, or a negative error code. */\n\
             int {noun}_{verb}_{number}(struct {noun} *{noun}, size_t length)\n{{\n"
        );
        for _ in 0..2 + random.below(4) {
            statement(&mut random, noun, 1, &mut text);
        }
        text += "    return 0;\n}\n";
    }
    text.into_bytes()
}

fn statement(random: &mut Random, noun: &str, depth: usize, text: &mut String) {
    let indent = "    ".repeat(depth);
    let field = format!("{noun}->{}", random.pick(&FIELDS));
    let (other, value) = (random.pick(&NOUNS), 1 << random.skewed(12));
    let line = match random.below(if depth < 3 { 6 } else { 3 }) {
        0 => format!("{field} {} {value};", random.pick(&["=", "+=", "-=", "|="])),
        1 => format!("{field} = {}_{other}({noun}, length);", random.pick(&VERBS)),
        2 => format!("if ({field} > MAX_{}) return -ERANGE;", other.to_uppercase()),
        3 => format!("for (size_t i{depth} = 0; i{depth} < length; i{depth}++) {{"),
        _ => format!("if ({field} {} {value}) {{", random.pick(&["==", "<", ">=", "&"])),
    };
    *text += &format!("{indent}{line}\n");
    if line.ends_with('{') {
        for _ in 0..=random.skewed(3) {
            statement(random, noun, depth + 1, text);
        }
        *text += &format!("{indent}}}\n");
    }
}
