//! Made-up records: a log, JSON lines and a binary table.

use super::random::{NOUNS, Random};

pub(super) fn server_log() -> Vec<u8> {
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

pub(super) fn orders() -> Vec<u8> {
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
pub(super) fn sensor_table() -> Vec<u8> {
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
