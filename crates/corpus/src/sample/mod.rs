//! The files of the `sample` corpus. They use integers only, so they are the same everywhere.

use ltcb_codec::did_you_mean;

/// Makes the content of one member, given the size that its manifest states.
pub(crate) type Generator = fn(u64) -> Vec<u8>;

const GENERATORS: [(&str, Generator); 6] = [
    ("markov", crate::source::walk::markov),
    ("sample-prose", |_| include_bytes!("prose.txt").to_vec()),
    ("sample-source", |_| c_module()),
    ("sample-log", |_| server_log()),
    ("sample-json", |_| orders()),
    ("sample-table", |_| sensor_table()),
];

pub(crate) fn generator(name: &str) -> Result<Generator, String> {
    let found = GENERATORS.iter().find(|(known, _)| *known == name);
    found.map(|(_, generator)| *generator).ok_or_else(|| {
        let hint = did_you_mean(name, GENERATORS.map(|(known, _)| known));
        format!("there is no generator `{name}`{hint}")
    })
}

const NOUNS: [&str; 24] = [
    "lamp", "rope", "chart", "barrel", "lens", "anchor", "ledger", "wick", "crate", "buoy", "sail",
    "compass", "kettle", "ladder", "hinge", "oar", "flag", "bell", "net", "pump", "chain", "stove",
    "blanket", "gauge",
];

/// A linear congruential generator with Knuth's MMIX constants. It is written out because the
/// manifest's checksums depend on its every bit, which no library promises across versions.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
    }

    /// Like `below`, but small numbers are far likelier, as in most real data.
    fn skewed(&mut self, bound: u32) -> u32 {
        let bound = self.below(bound) + 1;
        self.below(bound)
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.skewed(choices.len() as u32) as usize]
    }
}

const VERBS: [&str; 8] = ["update", "check", "reset", "load", "merge", "release", "scale", "find"];
const FIELDS: [&str; 8] = ["count", "size", "flags", "offset", "weight", "limit", "state", "age"];

/// Made-up text in the shape of C.
fn c_module() -> Vec<u8> {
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

fn server_log() -> Vec<u8> {
    let mut random = Random(1);
    let mut log = String::new();
    let mut millis = 8 * 3_600_000;
    for _ in 0..700 {
        millis += random.skewed(9000);
        let (hour, minute) = (millis / 3_600_000, millis / 60_000 % 60);
        let time = format!("{hour:02}:{minute:02}:{:02}.{:03}", millis / 1000 % 60, millis % 1000);
        let client = random.skewed(60) * 4 + 3;
        let method = random.pick(&["GET", "GET", "GET", "POST", "PUT", "DELETE"]);
        let section = random.pick(&["items", "search", "stock", "orders", "images"]);
        let (noun, id) = (random.pick(&NOUNS), random.skewed(400));
        let status = random.pick(&["200", "200", "200", "304", "404", "500"]);
        let (bytes, took) = (180 + random.skewed(20_000), 1 + random.skewed(250));
        log += &format!(
            "2025-03-14T{time}Z 192.0.2.{client} {method} /{section}/{noun}/{id} \
             status={status} bytes={bytes} took={took}ms\n"
        );
    }
    log.into_bytes()
}

fn orders() -> Vec<u8> {
    let mut random = Random(2);
    let mut lines = String::new();
    for order in 52_000..52_280 {
        let mut items = Vec::new();
        for _ in 0..=random.skewed(5) {
            let (item, count) = (random.pick(&NOUNS), 1 + random.skewed(12));
            let cents = item.bytes().map(u32::from).sum::<u32>() * 5;
            items.push(format!(r#"{{"item":"{item}","count":{count},"cents":{cents}}}"#));
        }
        let depot = random.pick(&["north", "harbour", "east", "island"]);
        let state = random.pick(&["delivered", "shipped", "packed", "returned"]);
        let (account, items) = (random.below(1 << 24), items.join(","));
        lines += &format!(
            r#"{{"order":{order},"account":"{account:06x}","depot":"{depot}","state":"{state}","items":[{items}]}}"#
        );
        lines.push('\n');
    }
    lines.into_bytes()
}

/// Rows of 16 bytes, little-endian: time, sensor, flags, a drifting reading and a rising count.
fn sensor_table() -> Vec<u8> {
    let mut random = Random(3);
    let mut sensors = [(21_500i32, 0u32), (101_325, 0), (-4_000, 0), (640, 0)];
    let mut table = Vec::new();
    for tick in 0..768u32 {
        for (sensor, (reading, count)) in (1u16..).zip(&mut sensors) {
            *reading += random.below(41) as i32 - 20;
            *count += random.skewed(30);
            table.extend((1_741_939_200 + 15 * tick).to_le_bytes());
            table.extend(sensor.to_le_bytes());
            table.extend(u16::from(random.below(50) == 0).to_le_bytes());
            table.extend(reading.to_le_bytes());
            table.extend(count.to_le_bytes());
        }
    }
    table
}
