//! Small pieces of text for people.

use std::fmt::{self, Write};

/// Escapes what could move a terminal's cursor, restyle it, or reorder a line.
pub fn safe(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
        {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// A library's message in the command's terms: "the option `decimal=comma`" becomes `--decimal comma`.
pub fn as_flags(message: &str) -> String {
    let mut pieces = message.split("the option `");
    let mut reworded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (option, rest) = piece.split_once('`').unwrap_or((piece, ""));
        match option.split_once('=') {
            Some(("sense", sense)) => reworded.extend(["--", sense]),
            _ => reworded.extend(["--", &option.replace('_', "-").replace('=', " ")]),
        }
        reworded += rest;
    }
    reworded
}

/// The last line of a list that was cut short.
pub fn remainder(output: &mut impl Write, total: usize, shown: usize) -> fmt::Result {
    if total > shown {
        writeln!(
            output,
            "  and {} more; --json lists them all",
            total - shown
        )?;
    }
    Ok(())
}

/// `1 step`, or `2 steps`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first `most` items, and how many more there are.
pub fn some_of<T>(
    mut items: impl Iterator<Item = T>,
    most: usize,
    show: impl Fn(T) -> String,
) -> String {
    let shown: Vec<String> = items.by_ref().take(most).map(show).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A statistic to one decimal place, or none if it is whole.
pub fn rounded(number: f64) -> String {
    match number.abs() {
        1e12.. => format!("{number:.2e}"),
        _ if number.fract() == 0.0 => format!("{number:.0}"),
        _ => format!("{number:.1}"),
    }
}

/// Prints rows in columns, indented. The columns listed in `right` are aligned to the right.
pub fn table(output: &mut impl Write, rows: &[Vec<String>], right: &[usize]) -> fmt::Result {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.chars().count());
            line.extend(if right.contains(&column) {
                ["  ", &padding, cell]
            } else {
                ["  ", cell, &padding]
            });
        }
        writeln!(output, "{}", line.trim_end())?;
    }
    Ok(())
}
