use std::io::Read;

use vcsp_core::formats::DecimalMark;

use crate::{SAMPLES, fixture, read, read_with, values};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_format_survives_the_ways_that_text_is_saved() {
    for name in SAMPLES {
        let text = std::fs::read_to_string(fixture(name)).unwrap();
        let mut gzipped = Vec::new();
        flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::fast())
            .read_to_end(&mut gzipped)
            .unwrap();
        let mut variants = vec![
            gzipped,
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
        ];
        let mut retyped = vec![
            format!("\u{feff}{text}"),
            text.trim_end().to_owned(),
            format!("\n\n{text}\n \n"),
        ];
        retyped.extend(
            ["\r\n", "\r", "\n\n", " \t\n", "\n  "].map(|ending| text.replace('\n', ending)),
        );
        if !name.ends_with("json") {
            retyped.extend([
                text.replace(" -", " \u{2212}"),
                text.to_uppercase(),
                format!("My first instance\n\n{text}"),
            ]);
        }
        if !name.ends_with("json") && !name.ends_with("csv") {
            retyped.extend([text.replace(' ', "\t"), text.replace(' ', "\u{a0}")]);
        }
        variants.extend(retyped.into_iter().map(String::into_bytes));
        let clean = read(&text).unwrap();
        for variant in variants {
            let shown = String::from_utf8_lossy(&variant).into_owned();
            let loaded = read(&variant).unwrap_or_else(|error| panic!("{error} in {shown}"));
            let summary = |loaded: &vcsp_core::formats::Loaded| {
                (
                    loaded.format,
                    loaded.instance.sense(),
                    values(&loaded.instance),
                )
            };
            assert_eq!(summary(&loaded), summary(&clean), "{shown}");
        }
    }
}

#[test]
fn characters_and_line_ends_may_straddle_a_buffer() {
    for padding in 65_500..65_540 {
        let text = format!(
            "vcsp 1\r\n#{}\r\nvariables \u{3b1}\u{1d6fd}\r\n1 oops\r\n",
            "-".repeat(padding)
        );
        assert_eq!(read(&text).unwrap_err().line(), Some(4));
        assert_eq!(
            read(text.replace("1 oops", "")).unwrap().instance.name(0),
            "\u{3b1}\u{1d6fd}"
        );
    }
}

#[test]
fn a_legacy_code_page_is_read_with_a_note() {
    let text = b"vcsp 1\nvariables caf\xe9\n1 caf\xe9\n";
    let loaded = read(text).unwrap();
    assert_eq!(
        (
            &*loaded.instance.name(0),
            loaded.notes[0].contains("Windows-1252")
        ),
        ("caf\u{e9}", true)
    );
    let cyrillic = read_with(text, |options| {
        options.encoding = Some("windows-1251".into())
    })
    .unwrap();
    assert_eq!(cyrillic.instance.name(0), "caf\u{439}");
}

#[test]
fn a_comma_is_a_decimal_mark_only_where_the_file_bears_that_out() {
    for (text, expected) in [
        ("2;1\n1;2;0,5\n", "0 0.5 0.5 0"),
        ("2,1\n1,2,3\n", "0 3 3 0"),
        ("2, 1\n1, 2, 3.5\n", "0 3.5 3.5 0"),
        ("g;fitness\n0;1,234\n1;2,345\n", "1.234 2.345"),
        ("g\tfitness\n0\t1,234\n1\t0,5\n", "1.234 0.5"),
        ("g;fitness\n0;1.234,5\n1;1 234,5\n", "1234.5 1234.5"),
        ("g,fitness\n0,\"1,234.5\"\n1,2\n", "1234.5 2"),
    ] {
        assert_eq!(values(&read(text).unwrap().instance), expected, "{text:?}");
    }
    for (text, as_point, as_comma) in [
        ("g\tfitness\n0\t1,234\n1\t7\n", "1234 7", "1.234 7"),
        ("g;fitness\n0;1,234\n1;2.000\n", "1234 2", "1.234 2000"),
    ] {
        let error = read(text).unwrap_err();
        assert_eq!(
            (error.line(), error.cause().contains("option `decimal")),
            (Some(2), true)
        );
        for (mark, expected) in [
            (DecimalMark::Point, as_point),
            (DecimalMark::Comma, as_comma),
        ] {
            assert_eq!(
                values(
                    &read_with(text, |options| options.decimal = Some(mark))
                        .unwrap()
                        .instance
                ),
                expected
            );
        }
    }
    assert!(
        read("g;fitness\n0;0,5\n1;1.250\n")
            .unwrap_err()
            .cause()
            .contains("option `decimal")
    );
}
