//! The table of attributes beside a Shapefile, and its code page.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use serde_json::{Map, Value};

/// The code pages that a table's language driver stands for. Drivers that mean "ANSI" are left to the guess.
const DRIVERS: [(u16, &[u8]); 21] = [
    (437, &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]),
    (737, &[0x6a, 0x86]),
    (850, &[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1255, &[0x7d]),
    (1257, &[0xcc]),
];

#[derive(Clone, Copy)]
pub(crate) enum CodePage {
    Web(&'static Encoding),
    Dos(&'static oem_cp::code_table_type::TableType),
}

impl CodePage {
    /// The one that a .cpg file names, or else the table's language driver.
    pub fn of(label: &str, driver: u8) -> Option<Self> {
        let by_driver = DRIVERS.iter().find(|known| known.1.contains(&driver) && label.is_empty());
        let digits = label.trim_start_matches(|c: char| !c.is_ascii_digit());
        let number = by_driver.map_or_else(|| digits.to_owned(), |known| known.0.to_string());
        let name = match number.as_str() {
            "932" => "shift_jis".into(),
            "936" => "gbk".into(),
            "949" => "euc-kr".into(),
            "950" => "big5".into(),
            "65001" => "utf-8".into(),
            number => number.strip_prefix("8859").map_or_else(
                || format!("cp{number}"),
                |part| format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
            ),
        };
        let web = Encoding::for_label(label.as_bytes()).or_else(|| Encoding::for_label(name.as_bytes()));
        web.map(Self::Web).or_else(|| DECODING_TABLE_CP_MAP.get(&number.parse().ok()?).map(Self::Dos))
    }

    fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(table) => table.decode_string_lossy(bytes),
        }
    }
}

/// The rows of a dBase table, `None` for a deleted one. The dbase crate drops those, which shifts
/// the rest against their shapes, and fails the whole table on one bad number.
pub(crate) fn read_table(
    bytes: &[u8],
    code_page: Option<CodePage>,
) -> Option<Vec<Option<Map<String, Value>>>> {
    let text = |bytes: &[u8]| {
        let guess = || CodePage::Web(if std::str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
        code_page.unwrap_or_else(guess).decode(bytes).split('\0').next().unwrap_or_default().trim().to_owned()
    };
    let header = bytes.first_chunk::<32>()?;
    let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
    let [start, width] = [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
    let fields = bytes.get(32..start)?.chunks_exact(32).take_while(|field| field[0] != b'\r');
    let fields: Vec<(String, u8, usize)> =
        fields.map(|field| (text(&field[..11]), field[11], field[16].into())).collect();
    let row = |row: &[u8]| {
        let (mut rest, mut values) = (&row[1..], Map::new());
        for (name, kind, width) in &fields {
            let text = text(rest.split_off(..*width)?);
            let value = match kind {
                _ if text.is_empty() => Value::Null,
                b'N' | b'F' => text
                    .parse::<i64>()
                    .map_or_else(|_| text.replace(',', ".").parse::<f64>().ok().into(), Value::from),
                b'L' => (text != "?").then(|| "TtYy".contains(&text)).into(),
                b'D' if text.bytes().all(|byte| b"0*".contains(&byte)) => Value::Null,
                b'D' if text.len() == 8 && text.is_ascii() => {
                    format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]).into()
                }
                _ => text.into(),
            };
            values.insert(name.clone(), value);
        }
        Some((row[0] != b'*').then_some(values))
    };
    bytes[start..].chunks_exact(width.max(1)).take(count).map(row).collect()
}
